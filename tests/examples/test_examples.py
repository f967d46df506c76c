"""The bundled examples, and the command that lists and copies them."""

from fractions import Fraction as F

import pytest

from exactfsclp import load, solve
from exactfsclp.examples import example_names, example_text


def test_the_reentrant_line_solves_to_352_in_its_own_names(run_cli):
    assert run_cli("solve", "reentrant", "--json").json["upper"] == "352"
    assert "step 3" in run_cli("solve", "reentrant").out


def test_the_warehouse_fills_up_before_the_peak():
    # It makes 17 at 1 and buys 1 at 4, and its stock is a triangle of area 9.
    result = solve(load("warehouse"))
    assert result.y(6) == (3,)
    assert result.fuzzy_value.corners == tuple(21 + 9 * F(cost, 10) for cost in (1, 2, 2, 5))
    assert solve(result.problem.replace(capacity=None)).upper < result.upper


def test_the_list_describes_every_example(run_cli):
    entries = run_cli("examples", "--json").json["examples"]
    lines = run_cli("examples").out.splitlines()
    assert tuple(entry["name"] for entry in entries) == example_names()
    assert [line.split(maxsplit=1) for line in lines] == [[e["name"], e["description"]] for e in entries]


def test_a_name_alone_prints_the_file(run_cli):
    assert run_cli("examples", "ramp").out == example_text("ramp")
    document = run_cli("examples", "RAMP", "--json").json
    assert (document["name"], document["text"], document["output"]) == ("ramp", example_text("ramp"), None)


def test_a_copy_replaces_a_file_only_by_force(run_cli, tmp_path):
    path = tmp_path / "mine.toml"
    assert run_cli("examples", "warehouse", "-o", path).status == 0
    refused = run_cli("examples", "ramp", "-o", path)
    assert (refused.status, "already exists" in refused.err) == (2, True)
    assert load(path) == load("warehouse")
    assert run_cli("examples", "ramp", "-o", path, "--force", "--json").json["output"] == str(path)
    assert load(path) == load("ramp")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rentrant"], "did you mean 'reentrant'?"),
        (["-o", "a.toml"], "name the example"),
        (["ramp", "--force"], "only with -o"),
        (["ramp", "-o", "a.json"], "are TOML files"),
        (["ramp", "-o", "."], "it is a folder"),
        (["ramp", "-o", "nowhere/a.toml"], "no such folder"),
    ],
)
def test_bad_requests_write_nothing(arguments, message, run_cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = run_cli("examples", *arguments)
    assert (run.status, list(tmp_path.iterdir())) == (2, [])
    assert message in run.err
