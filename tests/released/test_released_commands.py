"""The flags, JSON keys and exit statuses of release c293ab8. Never edit this to make it pass.

`data/commands.json` was recorded from that release. Later ones may add flags and keys.
"""

import json
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data"
COMMANDS = json.loads((DATA / "commands.json").read_text(encoding="utf-8"))


def key_paths(value, path=""):
    """Each key with the type of its value, as in `.primal.t[]:str`."""
    if isinstance(value, dict):
        return {path}.union(*(key_paths(part, f"{path}.{key}") for key, part in value.items()))
    if isinstance(value, list):
        return {path}.union(*(key_paths(part, f"{path}[]") for part in value))
    return {path, f"{path}:{type(value).__name__}"}


def words(line):
    return [word.replace("PYTHON", shlex.quote(sys.executable)) for word in shlex.split(line)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(DATA, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("command", COMMANDS["flags"])
def test_flags_are_offered(command, run_cli):
    run = run_cli(*command.split(), "--help")
    assert run.status == 0
    assert set(COMMANDS["flags"][command].split()) <= set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", run.out))


@pytest.mark.parametrize("line", COMMANDS["runs"])
def test_json_runs(line, run_cli, folder):
    released = COMMANDS["runs"][line]
    run = run_cli(*words(line), "--json")
    assert run.status == released["exit"], run.err
    assert set(released["keys"].split()) - key_paths(run.json) == set()
    assert {key: run.json[key] for key in released["values"]} == released["values"]
    if "error" in released:
        assert run.json["error"]["kind"] == released["error"] and run.err
    for name in released["writes"]:
        assert (folder / name).stat().st_size > 0


@pytest.mark.parametrize(("line", "status"), COMMANDS["text"].items())
def test_exit_statuses_without_json(line, status, run_cli, folder):
    run = run_cli(*words(line))
    assert run.status == status and (run.out or run.err)
