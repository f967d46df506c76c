"""A verdict says no more than its checks show."""

from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import pytest

from exactfsclp import Problem
from proofs_checks import direct, symbols
from proofs_checks.claim import Identity
from proofs_checks.claims import CLAIMS, discretisations, error_bound, halving, strong_duality
from proofs_checks.examples import ramp
from proofs_checks.report import headline
from proofs_checks.runner import Effort, judge, run_check

BY_NAME = {claim.name: claim for claim in CLAIMS}
FEW = Effort(examples=2)


def true_checks(name):
    return BY_NAME[name].as_corrected or BY_NAME[name].as_printed


def results(name):
    return [run_check(check, FEW).result for check in true_checks(name)]


@pytest.fixture
def solver_gives_up(monkeypatch):
    direct.optimal_pair.cache_clear()
    for module in (direct, discretisations):
        monkeypatch.setattr(module, "solve", lambda _: SimpleNamespace(status="limit"))


@pytest.mark.parametrize("name", ["Lemma 6", "Lemma 7", "Theorem 3", "Lemma 10", "Corollary 1"])
def test_a_solver_that_gives_up_refutes_nothing(name, solver_gives_up):
    found = results(name)
    assert "error" in found
    assert "refuted" not in found


def test_a_missing_solution_is_an_error_that_names_the_example(monkeypatch):
    monkeypatch.setattr(error_bound, "solve_fap", lambda *_: SimpleNamespace(control=None, value=None))
    outcome = run_check(true_checks("Lemma 9")[0], FEW)
    assert outcome.result == "error"
    assert "without a solution, at problem = " in outcome.fault


def test_duality_is_checked_without_the_exact_method(solver_gives_up):
    assert judge(BY_NAME["Theorem 2"], FEW).faults == ()
    assert [run_check(check, FEW).fault for check in BY_NAME["Theorem 4"].as_printed] == [None, None]
    assert results("Theorem 4")[:2] == ["held", "held"]


def test_the_enclosure_is_attained():
    assert direct.enclosure(ramp("1/2"), (Fraction(0), Fraction(1))) == (Fraction(-1, 8), 0)
    tank = Problem(T=1, G=[[1]], H=[[1]], alpha=["1/3"], b=[1], gamma=[-2])
    assert direct.enclosure(tank, direct.piece_ends(tank)) == (Fraction(-2, 3), Fraction(-2, 3))


@pytest.mark.parametrize("name", ["Lemma 9", "Corollary 3", "Lemma 10", "Lemma 11", "Theorem 4"])
def test_each_bound_fails_with_a_slightly_smaller_constant(name, monkeypatch):
    right = error_bound.constant_k
    for module in (error_bound, halving, strong_duality):
        monkeypatch.setattr(module, "constant_k", lambda problem: right(problem) * Fraction(999, 1000))
    # The bound itself must fail, not the comparison with the library's K.
    monkeypatch.setattr(error_bound, "confirm_equal", lambda *_: None)
    assert "refuted" in results(name)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("Lemma 4", "proved symbolically for piecewise smooth g̃ and"),
        ("Theorem 1", "proved symbolically for piecewise smooth functions and"),
        ("FAP* objective", "proved symbolically and"),
    ],
)
def test_a_headline_rests_on_the_general_step(name, said):
    (proof,) = (check for check in true_checks(name) if isinstance(check, Identity) and check.is_whole_claim)
    assert "sums over those" in proof.generality
    claim = replace(BY_NAME[name], as_printed=true_checks(name), as_corrected=())
    assert headline(judge(claim, FEW)).startswith(said)


@pytest.mark.parametrize("name", ["Theorem 1", "FAP* objective"])
def test_the_general_step_needs_a_linear_ranking(name, monkeypatch):
    monkeypatch.setattr(symbols, "linear_ranking", symbols.any_ranking)
    assert run_check(true_checks(name)[0], FEW).result == "refuted"


def test_integration_by_parts_needs_the_jump(monkeypatch):
    monkeypatch.setattr(
        symbols, "stieltjes_of_any", lambda f, g, _: symbols.integral_of_any(f * g.diff(symbols.t))
    )
    assert run_check(true_checks("Theorem 1")[0], FEW).result == "refuted"
