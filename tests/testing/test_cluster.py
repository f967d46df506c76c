"""When a cluster, or the campaign on it, goes away, the other side notices and says why."""

import json
import logging
import os
import re
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from exactfsclp import InputError
from exactfsclp.testing import regress
from tests.support.campaigns import HANGS_WITH_A_CHILD, MAIN, have_ended, wait_until
from tests.support.solvers_under_test import REST, python

# A scheduler and one worker, in a process that a test can kill. Each line of input sets the number of workers.
CLUSTER = """
import sys
from distributed import LocalCluster
with LocalCluster(
    n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", host="127.0.0.1", local_directory=".",
    dashboard_address=None, scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
) as cluster:
    print(cluster.scheduler_address, flush=True)
    for line in sys.stdin:
        cluster.scale(int(line))
"""


def without_progress(errors):
    return [line for line in errors.splitlines() if not re.match(r"\[\d[^]]*\] ", line)]


@contextmanager
def started_cluster(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], cwd=folder, env=environment, **pipes) as process:
        try:
            process.address = process.stdout.readline().strip()
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started_cluster(tmp_path_factory.mktemp("cluster")) as process:
        yield process


@contextmanager
def hanging_campaign(cluster, folder):
    """The command line, once its solver is running on the worker. That solver must end during the block."""
    pids = folder / "pids"
    solver = shlex.join(python("-c", HANGS_WITH_A_CHILD, "{problem}", pids))
    command = [sys.executable, "-c", MAIN, "regress", "--solver", solver, "--count=1", "--time-limit=999"]
    command += ["--json", "--scheduler", cluster.address]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, **pipes) as campaign:
        try:
            wait_until(lambda: pids.exists() and pids.read_text())
            yield campaign
            wait_until(lambda: have_ended(pids))
        finally:
            campaign.kill()


@pytest.mark.parametrize(("ending", "status"), [(signal.SIGINT, 3), (signal.SIGKILL, -9)])
def test_the_workers_end_the_solver_with_the_campaign(cluster, tmp_path, ending, status):
    with hanging_campaign(cluster, tmp_path) as campaign:
        campaign.send_signal(ending)
        assert without_progress(campaign.communicate(timeout=60)[1]) == []
        assert campaign.returncode == status


def test_a_lost_scheduler_is_one_sentence(tmp_path):
    with started_cluster(tmp_path) as doomed, hanging_campaign(doomed, tmp_path) as campaign:
        doomed.kill()
        printed, errors = campaign.communicate(timeout=100)
    assert (campaign.returncode, without_progress(errors)) == (3, [])
    assert json.loads(printed)["stopped_because"] == f"The scheduler at {doomed.address} was lost."


def test_a_solver_that_a_worker_cannot_find_is_bad_input(cluster, tmp_path, monkeypatch):
    def run(*command):
        return regress([*command, "{problem}"], problems=[REST], shrink_time=0, scheduler=cluster.address)

    monkeypatch.chdir(tmp_path)
    (tmp_path / "only-here.py").write_text("raise SystemExit('a bug')")
    with pytest.raises(
        InputError, match="'no-such-program' is not a program that can be run on the worker tcp:"
    ):
        run("no-such-program")
    for script in ("only-here.py", "nowhere.py"):
        with pytest.raises(InputError, match=f"the worker tcp:.* cannot find '{script}'"):
            run(*python(script))
    # A crash stays a crash, even if the command names a file that the worker lacks.
    assert run(*python(tmp_path / "only-here.py", "--log=only-here.py")).verdicts == {"crash": 1}


def test_a_campaign_without_workers_says_so_and_stops(cluster, tmp_path, caplog):
    pids = tmp_path / "pids"
    hangs_after_one = (
        f"import sys\nif '\"first\"' in open(sys.argv[1]).read(): sys.exit(1)\n{HANGS_WITH_A_CHILD}"
    )

    def lose_the_worker(outcome, count):
        wait_until(lambda: pids.exists() and pids.read_text())
        print(0, file=cluster.stdin, flush=True)

    try:
        with caplog.at_level(logging.WARNING, "exactfsclp"):
            campaign = regress(
                python("-c", hangs_after_one, "{problem}", pids),
                problems=[REST.replace(name="first"), REST.replace(name="second")],
                time_limit=999,
                shrink_time=0,
                scheduler=cluster.address,
                worker_wait=0.2,
                progress=lose_the_worker,
            )
        wait_until(lambda: have_ended(pids))
    finally:
        print(1, file=cluster.stdin, flush=True)
    assert caplog.messages == ["The cluster has no workers. Waiting up to 0.2 s for one."]
    assert campaign.stopped_because == "The cluster has had no workers for 0.2 s."
    assert [outcome.name for outcome in campaign.outcomes] == ["first"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"worker_wait": 5}, "give a scheduler"),
        ({"worker_wait": -1, "scheduler": ""}, "worker_wait: .*negative"),
    ],
)
def test_a_bad_wait_for_workers_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        regress(python("{problem}"), **options)
