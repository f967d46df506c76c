"""The paper's claims come out as docs/errata.md says, and the machinery that judges them can fail."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from hypothesis import strategies as st

from exactfsclp.discrete import _approximations
from proofs_checks import command
from proofs_checks.claim import Claim, Identity, Property, require
from proofs_checks.claims import CLAIMS, YAGER
from proofs_checks.claims.halving import halving_bounds
from proofs_checks.claims.table_1 import PUBLISHED, READINGS
from proofs_checks.report import headline, to_document, to_row, to_table
from proofs_checks.runner import Effort, judge, refute
from tests.support import ROOT

ERRATA = (ROOT / "docs/errata.md").read_text(encoding="utf-8")
QUICK = Effort(examples=10)
BY_NAME = {claim.name: claim for claim in CLAIMS}
# What each witness shows, worked out from the paper's formulas.
FALSE_AS_PRINTED = {
    "Yager's ranking": ["1/2 against 1"],
    "Lemma 4": ["centres [1, 0]"],
    "Theorem 1": ["∫g df is empty"],
    "Theorem 2": ["worth 1, above the optimum 0"] * 2,
    "Corollary 1": ["worth 1, above the optimum 0"] * 2,
    "Lemma 7": ["FAP is optimal and FSCLP is infeasible"],
    "Corollary 2": ["worth 1, above FDP's 0"] * 2,
    "Lemma 8": ["-1/8 against 1/8"],
    "Theorem 4": ["worth 1, above the optimum 0"] * 2,
    "Redundancy test": ["-17/2 against -15/2"],
    "Table 1": ["[3141/40, 327/4]"],
}


@pytest.mark.parametrize("name", BY_NAME)
def test_the_verdict(name):
    verdict = judge(BY_NAME[name], QUICK)
    assert verdict.faults == ()
    assert verdict.holds_as_printed is (name not in FALSE_AS_PRINTED)
    assert verdict.holds_as_corrected is (True if name in FALSE_AS_PRINTED else None)
    refuted = verdict.cautions + (verdict.as_printed if name in FALSE_AS_PRINTED else ())
    assert all(outcome.found and outcome.witness for outcome in refuted)
    if refuted:
        assert name in ERRATA


@pytest.mark.parametrize("name", FALSE_AS_PRINTED)
def test_the_witnesses(name):
    for check, shown in zip(BY_NAME[name].as_printed, FALSE_AS_PRINTED[name], strict=True):
        assert shown in refute(check, check.witness).reason


def test_every_numbered_claim_has_a_row_and_a_property_test():
    counts = {"Lemma": 11, "Theorem": 4, "Corollary": 3, "Table": 1}
    assert {f"{kind} {n + 1}" for kind, count in counts.items() for n in range(count)} <= set(BY_NAME)
    for claim in CLAIMS:
        assert any(isinstance(check, Property) for check in claim.as_corrected or claim.as_printed)


def test_the_errata_set_table_1_beside_the_exact_tables():
    ours = [halving_bounds(problem, len(PUBLISHED)) for problem in READINGS.values()]
    for row, (published, *readings) in enumerate(zip(PUBLISHED, *ours), 1):
        cells = [f"{float(value):.4f}" for value in published[:2]]
        cells += [str(value) for _, *values in readings for value in values]
        assert f"| {row} | {' | '.join(cells)} |" in ERRATA


def below(limit, **options):
    def test(n):
        require(n < limit, "{} is too large", n)

    return Property(f"n < {limit}", st.tuples(st.integers(0, 30)), test, **options)


def judged(*checks, effort=QUICK, **parts):
    return judge(Claim(name="Claim", printed="It is so", as_printed=checks, **parts), effort)


def test_sampling_is_never_called_proof():
    x = sympy.Symbol("x")
    square = [((x + 1) ** 2, x**2 + 2 * x + 1)]
    assert headline(judged(below(2000))) == "held on 10 examples"
    assert headline(judged(Identity("square", "any x", lambda: square))) == "proved symbolically"
    part = Identity("square", "any x", lambda: square, is_whole_claim=False)
    assert headline(judged(part, below(2000))) == "held on 10 examples"


def test_only_distinct_examples_count():
    assert headline(judged(Property("any", st.tuples(st.booleans()), lambda _: None))) == "held on 2 examples"


@pytest.mark.parametrize(
    ("check", "holds", "fault"),
    [
        (below(1), None, "is too large"),
        (below(2000, witness=(5,)), True, "its witness does not refute it"),
        (below(2000, witness=(2000,)), False, "no counterexample was found"),
        (Identity("wrong", "any x", lambda: [(sympy.Symbol("x"), 0)]), None, "differ by x"),
        (Identity("empty", "nothing", list), None, "no equation"),
        (Property("crash", st.tuples(st.just(0)), lambda n: 1 / n), None, "ZeroDivisionError"),
    ],
)
def test_a_check_that_does_not_come_out_as_it_says_is_a_fault(check, holds, fault):
    verdict = judged(check)
    assert verdict.holds_as_printed is holds
    assert fault in verdict.faults[0]
    assert headline(verdict) == to_document(verdict)["verdict"] == "CHECK FAILED"
    assert "FAULT" in to_table([to_row(verdict)])


def test_a_deep_run_shrinks_what_it_finds():
    verdict = judged(below(17, witness=(500,)), effort=Effort(examples=10, shrink=True))
    assert (verdict.as_printed[0].found.example, verdict.faults) == ("n = 17", ())


def test_a_broken_library_fails_the_run(monkeypatch, capsys):
    right = _approximations.alpha_gap
    monkeypatch.setattr(_approximations, "alpha_gap", lambda fap: -right(fap))
    assert command.main(["Lemma 8", "--json"]) == 1
    (row,) = json.loads(capsys.readouterr().out)
    assert row["holds_as_corrected"] is None
    assert "the library's α" in row["faults"][0]


def test_the_module_prints_json_and_nothing_else():
    arguments = [sys.executable, "-m", "proofs_checks", "lemma-8", "--json", "--examples", "3", "LEMMA3"]
    arguments += ["--jobs", "2"]
    run = subprocess.run(arguments, cwd=ROOT, capture_output=True, check=True)
    false, true = json.loads(run.stdout)
    assert (false["claim"], false["holds_as_printed"]) == ("Lemma 8", False)
    assert Fraction(false["witness"]["reason"].split()[-1]) == Fraction(1, 8)
    assert (true["claim"], true["verdict"], true["witness"]) == ("Lemma 3", "held on 3 examples", None)


def test_the_table_gives_the_correction_and_the_witness(capsys):
    assert command.main(["yagers ranking", "--deep", "--examples", "40"]) == 0
    table = capsys.readouterr().out
    assert "false as printed; the correction is proved symbolically and held on 40 examples" in table
    assert "(aL + aR)/2" in table
    assert f"\n{' ' * len(YAGER.name)}    witness: a = 1 " in table


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Lema 8"], "did you mean 'Lemma 8'"),
        (["--examples", "0"], "at least 1"),
        (["--seed", "x"], "--seed"),
    ],
)
def test_bad_arguments(arguments, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        command.main(arguments)
    assert message in capsys.readouterr().err


def test_an_interrupted_run_keeps_its_verdicts(monkeypatch, capsys):
    def interrupt(_):
        raise KeyboardInterrupt

    checks = {"first": below(2000), "second": Property("stop", st.tuples(st.none()), interrupt)}
    claims = [Claim(name=name, printed="", as_printed=(check,)) for name, check in checks.items()]
    monkeypatch.setattr(command, "CLAIMS", claims)
    assert command.main(["--json", "--jobs", "1"]) == 3
    assert [row["claim"] for row in json.loads(capsys.readouterr().out)] == ["first"]
