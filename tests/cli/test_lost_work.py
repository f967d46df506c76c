"""Signals, kills and full disks do not cost a run its answer."""

import errno
import gzip
import os
import signal
import subprocess
import sys
import time

import pytest

from exactfsclp import load, solve, write_certificate
from exactfsclp.checker import UnreadableCertificateError, verify_file

ENDLESS = ["solve", "network", "--method", "bisect", "--gap", "1e-9000", "--time-limit", "100"]
SAVING_SOON = """
import sys
from exactfsclp._cli import main
from exactfsclp._solve import checkpoints
checkpoints.FIRST_SECONDS = checkpoints.LATER_SECONDS = 0.05
sys.exit(main(sys.argv[1:]))
"""


def started(*command):
    """A process that has printed its first bounds."""
    process = subprocess.Popen([sys.executable, *map(str, command)], stdout=subprocess.PIPE, text=True)
    assert process.stdout.readline()
    return process


@pytest.mark.skipif(os.name != "posix", reason="signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGXCPU"])
def test_a_request_to_terminate_saves_the_bounds(name, tmp_path):
    with started("-m", "exactfsclp", *ENDLESS, "--certificate", tmp_path / "c.json") as process:
        process.send_signal(getattr(signal, name))
        assert "Interrupted" in process.communicate()[0]
    assert (process.returncode, verify_file(tmp_path / "c.json").status) == (3, "bounds")


def test_a_kill_leaves_recent_bounds(tmp_path):
    path = tmp_path / "c.json.gz"
    with started("-c", SAVING_SOON, *ENDLESS, "--certificate", path) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.02)
        assert process.poll() is None
        process.kill()
    verdict = verify_file(path)
    assert verdict.lower < solve(load("network")).upper < verdict.upper


@pytest.fixture
def full_disk(monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)


@pytest.mark.parametrize(
    ("command", "option", "name", "key"),
    [
        (["solve"], "--certificate", "c.json", "upper"),
        (["solve"], "--table", "t.csv", "upper"),
        (["bounds", "--steps", 2], "--certificate", "c.json", "lower"),
        (["cuts"], "--certificates", "proofs", "cuts"),
        (["compare"], "--certificates", "proofs", "regret"),
    ],
)
def test_a_full_disk_does_not_hide_the_answer(command, option, name, key, run_cli, tmp_path, full_disk):
    plain, arguments = (
        run_cli(*command, "network", "--json").json,
        [*command, "network", option, tmp_path / name],
    )
    run = run_cli(*arguments, "--json")
    assert (run.status, run.json[key]) == (2, plain[key])
    assert "no space left" in run.json["error"]["message"]
    run = run_cli(*arguments)
    assert (run.status, run.out) == (2, run_cli(*command, "network").out)
    assert "no space left" in run.err


def test_running_out_of_memory_keeps_the_bounds():
    def progress(state):
        if state.iteration is not None:
            raise MemoryError

    result = solve(load("network"), method="bisect", progress=progress)
    assert (result.status, result.stopped_early) == ("bounds", True)
    assert "Memory ran out" in result.notes[-1]


def test_compact_and_gzipped_certificates_prove_the_same(run_cli, tmp_path):
    plain, compact, packed = (tmp_path / name for name in ("a.json", "b.json", "b.json.GZ"))
    answer = run_cli("solve", "network", "--certificate", plain, "--json").json
    for path in (compact, packed):
        assert run_cli("solve", "network", "--compact", "--certificate", path, "--json").json == answer
        assert verify_file(path) == verify_file(plain)
    assert gzip.decompress(packed.read_bytes()) == compact.read_bytes()
    assert compact.stat().st_size < plain.stat().st_size


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-20], lambda data: data[:30] + b"\xff" * 9 + data[39:]]
)
def test_a_damaged_gzip_file_is_not_judged(damage, tmp_path):
    write_certificate(solve(load("network")), path := tmp_path / "c.json.gz")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(UnreadableCertificateError, match="gzip"):
        verify_file(path)
