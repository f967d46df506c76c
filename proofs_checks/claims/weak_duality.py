"""Theorem 2 and Corollary 1, on arbitrary feasible pairs.

The two ways in which the printed dual overshoots are shared with Corollary 2 and Theorem 4.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import sympy
from hypothesis import strategies as st

from exactfsclp import Control, Dual, Problem, Ranking, Trapezoid
from exactfsclp.discrete import (
    FuzzyDual,
    complementary_slackness,
    dual_value,
    dual_violations,
    solve_fap_star,
)
from exactfsclp.fuzzy import FormalTrapezoid
from exactfsclp.testing._strategies.numbers import POSITIVE, SIGNED
from exactfsclp.testing.strategies import controls, duals, partitions, problems, rankings
from proofs_checks import direct, symbols
from proofs_checks.claim import (
    Claim,
    Identity,
    Property,
    confirm,
    confirm_equal,
    require,
    require_equal,
    require_rising,
)
from proofs_checks.examples import LINEAR_PROBLEMS, PROBLEMS, along_with, tiny
from proofs_checks.fuzzy_duals import fuzzy_duals

DUAL_REPAIR = (
    "once the dual also requires η̃ ≥ 0 in rank, and either π̃ is crisp or the ranking has no negative weight"
)
_LINEAR = rankings(linear=True)
_NOT_MONOTONE = rankings(linear=True, monotone=False).filter(lambda ranking: not ranking.is_monotone)


def _one_tank(ranking: st.SearchStrategy[Ranking]) -> st.SearchStrategy[Problem]:
    def build(alpha: Fraction, gamma: Fraction, weights: Ranking) -> Problem:
        return tiny(G=[[1]], alpha=[alpha], gamma=[gamma], ranking=weights)

    return st.builds(build, POSITIVE, SIGNED, ranking)


_UNSIGNED = along_with(_one_tank(_LINEAR), partial(fuzzy_duals, signed=False))


def dual_rank(problem: Problem, dual: Dual | FuzzyDual) -> Fraction:
    return problem.ranking(dual_value(problem, dual))


def dual_overshoots(test: Callable[[Problem, FuzzyDual], None], statement: str) -> tuple[Property, Property]:
    """`test` on the two kinds of dual that the paper allows and should not. It must fail on each."""

    def on_printed_dual(problem: Problem, dual: FuzzyDual) -> None:
        if all(violation.kind == "eta" for violation in dual_violations(problem, dual)):
            test(problem, dual)

    wide = Trapezoid(-1, 0, 0, 0)
    return (
        Property(
            f"{statement}, with no sign on η̃",
            _UNSIGNED,
            on_printed_dual,
            witness=(tiny(gamma=[1]), FuzzyDual([0, 1], [[0]], [[0]], [[-1]], [[-1]])),
        ),
        Property(
            f"{statement}, with η̃ ≥ 0 and any linear ranking",
            along_with(_one_tank(_NOT_MONOTONE), fuzzy_duals),
            on_printed_dual,
            witness=(
                tiny(alpha=[1], ranking=[-1, 2, 2, -1]),
                FuzzyDual([0, 1], [[wide]], [[wide]], [[0]], [[0]]),
            ),
        ),
    )


def stays_below_the_optimum(problem: Problem, dual: FuzzyDual) -> None:
    """For constant costs, where the optimum is known without duality."""
    value, (lower, optimum) = dual_rank(problem, dual), direct.enclosure(problem, direct.piece_ends(problem))
    confirm_equal("the two bounds on the optimum", lower, optimum)
    require(value <= optimum, "the dual is feasible and worth {}, above the optimum {}", value, optimum)


def _slackness(problem: Problem, control: Control, dual: Dual | FuzzyDual) -> list[Fraction]:
    terms = complementary_slackness(problem, control, dual)
    return [problem.ranking(term) for term in (terms.controls, terms.stocks, terms.resources)]


def _gap_is_three_nonnegative_terms(problem: Problem, control: Control, dual: Dual | FuzzyDual) -> None:
    confirm(direct.is_feasible(problem, control), "the control is not feasible")
    confirm_equal("the dual's violations", dual_violations(problem, dual), [])
    value, cost = dual_rank(problem, dual), direct.cost(problem, control)
    require_rising("dual value ≤ cost", value, cost)
    terms = _slackness(problem, control, dual)
    require(min(terms) >= 0, "a term of the gap is negative among {}", terms)
    require_equal("the gap and the sum of its three terms", cost - value, sum(terms))


def fap_star_rank(problem: Problem, partition: direct.Times) -> Fraction:
    """The value of a dual that is feasible and, unlike a random one, nearly optimal."""
    dual = direct.known(solve_fap_star(problem, partition).dual)
    confirm_equal("the violations of FAP*'s dual", dual_violations(problem, dual), [])
    return dual_rank(problem, dual)


def _good_dual_stays_below_a_good_control(problem: Problem, P: direct.Times, Q: direct.Times) -> None:
    require_rising("dual value ≤ cost", fap_star_rank(problem, Q), direct.enclosure(problem, P)[1])


def _repair_excludes_the_overshoot(problem: Problem, dual: FuzzyDual) -> None:
    negative = any(problem.ranking(eta) < 0 for row in (*dual.eta_start, *dual.eta_end) for eta in row)
    kinds = sorted({violation.kind for violation in dual_violations(problem, dual)})
    confirm_equal("the kinds of violation", kinds, ["eta"] if negative else [])


def _decomposition_sides() -> Iterator[tuple[Any, Any]]:
    """The gap less its three terms is the change in R(π̃)'G∫x, which is 0 at time 0 and at T.

    That is shown where everything is differentiable, and then across a jump of π̃.
    """
    t, rank, pair = symbols.t, symbols.linear_ranking(), range(2)

    def vector(name: str) -> Any:
        return sympy.Matrix([sympy.Function(f"{name}{k}")(t) for k in pair])

    def signed(name: str) -> Any:
        return sympy.Matrix(2, 2, lambda i, j: (-1) ** (i + j) * symbols.nonnegative(f"{name}{i}{j}"))

    def ranks(values: list[FormalTrapezoid]) -> Any:
        return sympy.Matrix([*map(rank, values)])

    G, H, moved, supply, b = signed("G"), signed("H"), vector("X"), vector("A"), vector("b")
    x, y = moved.diff(t), supply - G * moved
    # The values at one instant: nothing is assumed of how they vary.
    cost, pi, slope, jump, eta = (
        [symbols.formal(f"{name}{k}") for k in pair] for name in ("cost", "pi", "slope", "jump", "eta")
    )
    reduced = [sum((eta[i] * H[i, j] - pi[i] * G[i, j] for i in pair), cost[j]) for j in pair]
    gap = ranks(cost).dot(x) + supply.dot(ranks(slope)) + ranks(eta).dot(b)
    terms = ranks(reduced).dot(x) + y.dot(ranks(slope)) + ranks(eta).dot(b - H * x)
    yield gap - terms, ranks(slope).dot(G * moved) + ranks(pi).dot((G * moved).diff(t))
    after = [value + step for value, step in zip(pi, jump)]
    yield (supply - y).dot(ranks(jump)), ranks(after).dot(G * moved) - ranks(pi).dot(G * moved)


THEOREM_2 = Claim(
    name="Theorem 2",
    printed="Under any linear ranking, no feasible solution of FSCLP* ranks above V[FSCLP]",
    as_printed=dual_overshoots(stays_below_the_optimum, "weak duality holds"),
    corrected=f"It holds {DUAL_REPAIR}",
    as_corrected=(
        Identity(
            "the gap ranks as the sum of Corollary 1's three integrals",
            "any linear ranking, any piecewise differentiable data and solutions, jumps of π̃ included, and two "
            "controls, buffers and resources with symbolic G and H that have entries of both signs",
            _decomposition_sides,
            is_whole_claim=False,
        ),
        Property(
            "weak duality holds for fuzzy duals",
            along_with(LINEAR_PROBLEMS, controls, fuzzy_duals),
            _gap_is_three_nonnegative_terms,
        ),
        Property(
            "it holds between FAP*'s dual and FDP's control, which are close and often equal in value",
            along_with(PROBLEMS, partitions, partitions),
            _good_dual_stays_below_a_good_control,
        ),
        Property(
            "the library refuses a dual of the printed kind exactly when η̃ ranks below 0",
            _UNSIGNED,
            _repair_excludes_the_overshoot,
        ),
        Property(
            "weak duality holds for crisp duals under any weights",
            along_with(problems(max_pieces=2, ranking=rankings(monotone=False)), controls, duals),
            _gap_is_three_nonnegative_terms,
        ),
    ),
)


def _slackness_gives_strong_duality(problem: Problem, dual: FuzzyDual) -> None:
    if not any(_slackness(problem, *direct.optimal_pair(problem))):
        stays_below_the_optimum(problem, dual)


def _slackness_marks_the_optimal_pairs(problem: Problem, control: Control, dual: Dual) -> None:
    best_control, best_dual = direct.optimal_pair(problem)
    terms = _slackness(problem, best_control, best_dual)
    require_equal("the three integrals of an optimal pair", terms, [0, 0, 0])
    optimum = direct.cost(problem, best_control)
    for x, prices, is_optimal in (
        (control, best_dual, direct.cost(problem, control) == optimum),
        (best_control, dual, dual_rank(problem, dual) == optimum),
    ):
        require_equal(
            "complementary slackness and optimality", not any(_slackness(problem, x, prices)), is_optimal
        )


COROLLARY_1 = Claim(
    name="Corollary 1",
    printed="Strong duality holds exactly when some feasible pair makes the three slackness integrals rank 0",
    as_printed=dual_overshoots(_slackness_gives_strong_duality, "such a pair implies strong duality"),
    corrected=f"It holds {DUAL_REPAIR}",
    as_corrected=(
        Property(
            "the three integrals vanish for the optimal pairs and no others",
            along_with(LINEAR_PROBLEMS, controls, duals),
            _slackness_marks_the_optimal_pairs,
        ),
    ),
)
