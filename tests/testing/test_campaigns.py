"""Campaigns leave no process behind, resume, and run on a cluster."""

import os
import shlex
import signal
import subprocess
import sys
import time

import psutil
import pytest

from exactfsclp.testing import regress
from tests.support.campaigns import HANGS_WITH_A_CHILD, MAIN, have_ended, wait_until
from tests.support.solvers_under_test import REST, python

PROBLEMS = [REST.replace(name=f"p{number}", gamma=[-1 if number == 0 else 1]) for number in range(4)]
IDLE = """
import json, sys
problem = json.load(open(sys.argv[1]))
print(json.dumps({"t": [0, problem["T"]], "x": [[0] * len(problem["c"])]}))
"""


def test_a_timeout_ends_all_that_the_solver_started(tmp_path):
    pids = tmp_path / "pids"
    command = python("-c", HANGS_WITH_A_CHILD, "{problem}", pids)
    for seconds in (0.25, 2, 30):  # a busy machine may not have got as far as the child
        assert regress(command, problems=[REST], time_limit=seconds, shrink_time=0).verdicts == {"timeout": 1}
        if pids.exists() and pids.read_text():
            break
    assert len(pids.read_text().split()) == 2
    wait_until(lambda: have_ended(pids))


@pytest.mark.parametrize(("ending", "status"), [(signal.SIGINT, 3), (signal.SIGKILL, -9)])
def test_the_solver_ends_with_the_campaign(tmp_path, ending, status):
    pids = tmp_path / "pids"
    solver = shlex.join(python("-c", HANGS_WITH_A_CHILD, "{problem}", pids))
    command = [sys.executable, "-c", MAIN, "regress", "--solver", solver, "--count=1", "--time-limit=999"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as campaign:
        wait_until(lambda: pids.exists() and pids.read_text())
        campaign.send_signal(ending)
        assert ("Not run: 1 problem" in campaign.communicate()[0]) == (status == 3)
    assert campaign.returncode == status
    wait_until(lambda: have_ended(pids))


def test_only_the_same_unfinished_campaign_resumes(tmp_path):
    script, output = tmp_path / "solver.py", tmp_path / "out"
    script.write_text(IDLE)

    def run(*, stop_at=None, **changes):
        def progress(outcome, count):
            seen.append(outcome)
            if len(seen) == stop_at:
                raise KeyboardInterrupt

        seen = []
        options = {
            "problems": PROBLEMS[:1],
            "count": 3,
            "time_limit": 999,
            "shrink_time": 0,
            "jobs": 1,
        } | changes
        return regress(python(script, "{problem}"), output=output, progress=progress, **options)

    first = run(stop_at=2)
    assert (len(first.outcomes), first.stopped_because) == (2, "Interrupted.")
    [journal] = output.glob("*.jsonl")
    assert run(tolerance="1e-3", stop_at=1).resumed == 0
    script.write_text(IDLE + "# mended")
    assert run(stop_at=1).resumed == 0
    script.write_text(IDLE)
    assert run(seed=1, stop_at=1).resumed == 0
    journal.write_text(journal.read_text() + '\n["cut sh')
    finished = run()
    assert (finished.resumed, finished.outcomes[:2], len(finished.outcomes)) == (2, first.outcomes, 3)
    assert run(stop_at=1).resumed == 0
    assert run(resume=False, stop_at=1).resumed == 0


def test_a_cluster_finishes_without_a_lost_worker(tmp_path):
    from distributed import LocalCluster

    marker = tmp_path / "lost"

    def solver(problem):
        if problem["name"] == "p2" and not marker.exists():
            marker.write_text(str(os.getpid()))
            worker = psutil.Process().parent().parent()
            assert worker.pid in workers
            worker.kill()
            time.sleep(1000)
        return {"t": [0, 1], "x": [[0]]}

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, local_directory=tmp_path, **options) as cluster:
        workers = [nanny.pid for nanny in cluster.workers.values()]
        campaign = regress(
            solver, problems=PROBLEMS, scheduler=cluster.scheduler_address, time_limit=999, output=tmp_path
        )
        assert not all(map(psutil.pid_exists, workers))
    assert [outcome.verdict for outcome in campaign.outcomes] == ["suboptimal", "ok", "ok", "ok"]
    assert (tmp_path / "p0" / "certificate.json").exists()
    wait_until(lambda: have_ended(marker))
