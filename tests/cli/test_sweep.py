"""`sweep`, `cuts --exact`, and `verify` on their certificates."""

import gzip
import json
import subprocess
import sys

import pytest

from exactfsclp import write_problem
from exactfsclp.examples import load
from tests.support import ROOT
from tests.support.sweeps import GOLDEN

RAMP = ("sweep", "ramp", "--vary", "T", "--from", "0", "--to", "2")


@pytest.fixture(autouse=True)
def in_a_fresh_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_json_has_regimes_and_policies(run_cli):
    answer = run_cli(*RAMP, "--json").json
    assert (answer["parameter"], answer["unproved"], answer["stopped_early"]) == ("T", [], False)
    first, second = answer["regimes"]
    assert first["to"] == second["from"] == {"polynomial": ["-1", "10"], "interval": ["1/10", "1/10"]}
    assert (first["numerator"], first["denominator"]) == (["0", "-1/10", "1/2"], ["1"])
    assert [t["numerator"] for t in second["policies"][0]["t"]] == [["0"], ["1/10"], ["0", "1"]]


def test_a_regime_without_an_optimum_has_no_formula(run_cli):
    first = run_cli("sweep", "network", "--vary", "alpha.y1", "--from", 7, "--to", 9, "--json").json[
        "regimes"
    ][0]
    assert (first["status"], first["numerator"], first["includes_to"]) == ("infeasible", None, False)


def test_a_range_may_be_negative(run_cli):
    assert "-0.5 ≤ p ≤ 0" in run_cli("sweep", "ramp", "--vary", "gamma.x1", "--from", "-1/2", "--to", "0").out


def test_an_irrational_end_is_shown_exactly(run_cli):
    write_problem(GOLDEN, "golden.json")
    assert "λ ≤ (-1 + √5)/2 (≈ 0.618034)" in run_cli("sweep", "golden.json", "--vary", "optimism").out


def test_towards_another_problem(run_cli):
    write_problem(load("ramp").replace(b=[3]), "other.json")
    assert "-1/200 - s/100" in run_cli("sweep", "ramp", "--towards", "other.json").out
    run = run_cli("sweep", "ramp", "--towards", "other.json", "--certificate", "other.json")
    assert run.status == 2 and "would be overwritten" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sweep ramp", "--vary --towards"),
        ("sweep ramp --vary T", "--from: is needed"),
        ("sweep ramp --vary T --from 2 --to 1", "--to: 1 is below"),
        ("sweep ramp --vary T --from x --to 1", "--from:"),
        ("sweep ramp --vary b.nobody --from 0 --to 1", "--vary: 'nobody'"),
        ("sweep ramp --vary optimism --ranking yager", "--ranking:"),
        ("sweep ramp --towards network", "--towards:"),
        ("sweep ramp --vary optimism --latex a --certificate a", "--latex: a is already"),
        ("cuts ramp --exact --levels 0", "--levels: applies only without --exact"),
        ("cuts ramp --latex a.tex", "--latex: applies only with --exact"),
    ],
)
def test_errors_name_the_option(run_cli, arguments, message):
    run = run_cli(*arguments.split())
    assert run.status == 2 and message in run.err


def test_a_stopped_sweep_names_the_rest_and_saves_its_proof(run_cli):
    run = run_cli(*RAMP, "--time-limit", "1e-9", "--certificate", "c.json")
    assert run.status == 3 and "Nothing is proved for 0" in run.out
    checked = run_cli("verify", "c.json", "--json").json
    assert (checked["valid"], checked["status"], checked["regimes"]) == (True, "partial", [])
    assert checked["unproved"][0]["to"]["interval"] == ["2", "2"]


def test_a_failed_write_still_prints_the_answer(run_cli, monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.replace", refuse)
    run = run_cli(*RAMP, "--certificate", "c.json", "--latex", "f.tex")
    assert run.status == 2 and "-1/200" in run.out
    assert "--certificate:" in run.err and "--latex:" in run.err


def test_verify_finds_the_format_anywhere_and_rejects_a_wrong_formula(run_cli, tmp_path):
    swept = run_cli(*RAMP, "--certificate", "c.json.gz", "--json").json
    checked = run_cli("verify", "c.json.gz", "--json").json
    assert (checked["status"], checked["lower"], checked["upper"]) == ("complete", None, None)
    assert checked["regimes"] == [regime | {"policies": []} for regime in swept["regimes"]]
    certificate = json.loads(gzip.decompress((tmp_path / "c.json.gz").read_bytes()))
    backwards = tmp_path / "backwards.json"
    backwards.write_text(" " * 200_000 + json.dumps(dict(reversed(certificate.items()))), "utf-16")
    assert run_cli("verify", backwards).status == 0
    certificate["regimes"][-1]["numerator"][0] = "7"
    backwards.write_text(json.dumps(certificate))
    run = run_cli("verify", backwards)
    assert run.status == 1 and "regimes[" in run.out


def test_exact_cuts_save_a_certificate_for_each_end(run_cli):
    answer = run_cli("cuts", "network", "--exact", "--certificates", "proofs", "--json").json
    assert [regime["numerator"] for regime in answer["left"]] == [["-23", "779/10"], ["-43/2", "352/5"]]
    for side, path in answer["certificates"].items():
        checked = run_cli("verify", path, "--json").json["regimes"]
        assert [regime["numerator"] for regime in checked] == [regime["numerator"] for regime in answer[side]]


def test_a_certificate_may_be_piped_and_sympy_is_not_loaded(run_cli, tmp_path):
    run_cli(*RAMP, "--certificate", "c.json")
    script = (
        "import sys; from exactfsclp._cli import main\n"
        "assert main(['verify', '/dev/stdin']) == 0 and 'exactfsclp._solve' not in sys.modules\n"
        f"assert main({[*RAMP]}) == 0 and 'sympy' not in sys.modules"
    )
    piped = (tmp_path / "c.json").read_bytes()
    run = subprocess.run([sys.executable, "-c", script], input=piped, capture_output=True, cwd=ROOT)
    assert run.returncode == 0, run.stderr
