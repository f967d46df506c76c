"""Theorem 3, the objective of FAP* on which its proof rests, and Corollary 2."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactfsclp import Dual, Problem, Trapezoid
from exactfsclp.discrete import FuzzyDual, dual_violations, solve_fap, solve_fap_star, solve_fdp
from exactfsclp.fuzzy import PiecewisePolynomial, integral, stieltjes_integral
from exactfsclp.testing._strategies.numbers import NONNEGATIVE
from exactfsclp.testing.strategies import duals, partitions
from proofs_checks import direct, symbols
from proofs_checks.claim import (
    Claim,
    Figures,
    Identity,
    Property,
    Sampler,
    confirm_equal,
    require,
    require_equal,
    require_rising,
)
from proofs_checks.claims.weak_duality import DUAL_REPAIR, dual_overshoots, dual_rank
from proofs_checks.describe import share
from proofs_checks.direct import Times
from proofs_checks.examples import LINEAR_PROBLEMS, PARTITIONED, PROBLEMS, along_with, points, tiny
from proofs_checks.fuzzy_duals import fuzzy_duals


def _fap_star_dual(problem: Problem, partition: Times) -> Dual:
    return direct.known(solve_fap_star(problem, partition).dual)


def _fap_is_a_lower_bound(problem: Problem, partition: Times) -> None:
    fap, value = solve_fap(problem, partition), direct.known(direct.fap(problem, partition).objective)
    confirm_equal("FAP in the library and as displayed", fap.value, value)
    require_equal("FAP* and FAP", solve_fap_star(problem, partition).value, value)
    require_rising("FAP ≤ V", value, direct.optimum(problem))
    dual = direct.known(fap.dual)
    require_equal("the violations of (12) and (13) with a crisp π", dual_violations(problem, dual), [])
    require_equal("their value and FAP's", dual_rank(problem, dual), value)


def _fuzzy_solution_maps_to_a_feasible_dual(problem: Problem, partition: Times, spread: Fraction) -> None:
    """A symmetric spread changes no rank, so FAP*'s optimal solution stays optimal when π̃ is given one."""
    crisp = FuzzyDual.from_ranks(_fap_star_dual(problem, partition), problem.ranking)
    blur = Trapezoid(-spread, 0, 0, spread)
    starts, ends = (
        [[value + blur for value in row] for row in table] for table in (crisp.pi_start, crisp.pi_end)
    )
    broken = dual_violations(problem, FuzzyDual(crisp.t, starts, ends, crisp.eta_start, crisp.eta_end))
    require(not broken, "a corner of π̃ falls at the times {}", [violation.time for violation in broken])


def _printed_eta_is_feasible(problem: Problem, partition: Times) -> None:
    """(13) heads for η̂(t_k+). There is none at T, so the last interval is left as it should be."""
    dual = _fap_star_dual(problem, partition)
    ends = (*dual.eta_start[1:], dual.eta_end[-1])
    broken = dual_violations(problem, Dual(dual.t, dual.pi_start, dual.pi_end, dual.eta_start, ends))
    require(
        not broken, "a reduced cost is negative before the times {}", [violation.time for violation in broken]
    )


THEOREM_3 = Claim(
    name="Theorem 3",
    printed="V[FAP(P)] ≤ V[FSCLP] for every partition",
    as_printed=(
        Property("FAP's value is that of a feasible dual, and at most V", PARTITIONED, _fap_is_a_lower_bound),
    ),
    cautions=(
        Property(
            "(12) maps every optimal solution of FAP* into FSCLP*",
            along_with(LINEAR_PROBLEMS, partitions, lambda _: NONNEGATIVE),
            _fuzzy_solution_maps_to_a_feasible_dual,
            instead="It does so for a crisp one, which always exists",
            witness=(tiny(), points(0, 1), Fraction(1)),
        ),
        Property(
            "(13), which runs towards η̂(t_k+), is feasible",
            PARTITIONED,
            _printed_eta_is_feasible,
            instead="It must mirror (12)",
            witness=(tiny(T=2, pieces=[{"until": 1, "gamma": [-1]}, {"until": 2}]), points(0, 1, 2)),
        ),
    ),
)


def _sum_is_the_dual_objective(problem: Problem, fuzzy: FuzzyDual) -> None:
    dual = fuzzy.ranks(problem.ranking)
    total = direct.dot(problem.alpha, dual.pi_start[0])
    for k, (start, end) in enumerate(pairwise(dual.t)):
        piece = direct.piece_after(problem, start)
        for pi, eta in ((dual.pi_start, dual.eta_start), (dual.pi_end, dual.eta_end)):
            total += (end - start) / 2 * (direct.dot(piece.a, pi[k]) - direct.dot(piece.b, eta[k]))
    require_equal("FAP*'s sum and FSCLP*'s integrals", total, dual_rank(problem, fuzzy))


def _objective_sides() -> Iterator[tuple[Any, Any]]:
    """On one interval and the jump that ends it, the integrals exceed the sum's term by the fall in A·R(π̃).

    Here A = alpha + ∫a is the supply. Over all the intervals, the falls add up to A(0)·R(π̃(0)) − A(T)·R(π̃(T)).
    As π̃(T) = 0, that is alpha·R(π̃(0)), the one other term of the sum.
    """
    breaks, rank = symbols.times(1), symbols.linear_ranking()
    (start, end), (level, a, b) = breaks, map(symbols.real, ("level", "a", "b"))
    pi = symbols.fuzzy_function("pi", breaks, 1, symbols.formal("next"))
    eta, supply = symbols.fuzzy_function("eta", breaks, 1), PiecewisePolynomial(breaks, [[level, a]])

    def at_both_ends(function: PiecewisePolynomial) -> Any:
        return (end - start) / 2 * (rank(function(start)) + rank(function.left_limit(end)))

    term = a * at_both_ends(pi) - b * at_both_ends(eta)
    fall = (level + a * start) * rank(pi(start)) - (level + a * end) * rank(pi.final)
    yield term + fall, rank(-stieltjes_integral(supply, pi)) - b * rank(integral(eta))


FAP_STAR_OBJECTIVE = Claim(
    name="FAP* objective",
    printed="FAP*'s objective, a sum, ranks as FSCLP*'s objective at the functions (12) and (13)",
    as_printed=(
        Identity(
            "the sum ranks as the objective",
            "any linear ranking, any fuzzy values, and one buffer, resource and interval with the jump that ends "
            "it (both sides are sums over those)",
            _objective_sides,
        ),
        Property(
            "the sum ranks as the objective",
            along_with(LINEAR_PROBLEMS, fuzzy_duals),
            _sum_is_the_dual_objective,
        ),
    ),
)


def _dual_stays_below_fdp(problem: Problem, dual: FuzzyDual) -> None:
    value, upper = dual_rank(problem, dual), direct.known(direct.fdp(problem, dual.t).objective)
    require(value <= upper, "the dual is feasible and worth {}, above FDP's {}", value, upper)


def _chain_holds(problem: Problem, P: Times, Q: Times, dual: Dual) -> None:
    lower, upper = direct.known(direct.fap(problem, Q).objective), direct.known(solve_fdp(problem, P).value)
    best_dual = max(dual_rank(problem, dual), dual_rank(problem, _fap_star_dual(problem, Q)))
    require_rising("FAP(Q) ≤ FSCLP* ≤ FSCLP ≤ FDP(P)", lower, best_dual, direct.optimum(problem), upper)


def _survey_the_generators(sample: Sampler) -> Figures:
    examples = sample(PARTITIONED)
    cases = [_hard_cases(*example) for example in examples]
    return {name: share(sum(case[name] for case in cases), len(cases)) for name in cases[0]}


def _hard_cases(problem: Problem, partition: Times) -> dict[str, bool]:
    lower, upper = solve_fap(problem, partition).value, solve_fdp(problem, partition).value
    # No control can drain this much, so the bound moves only if some stock was holding it back.
    ample = problem.replace(alpha=[level + 10**6 for level in problem.alpha])
    return {
        "examples with a positive gap": lower != upper,
        "examples with a binding stock": solve_fdp(ample, partition).value != upper,
        "examples with several pieces": len(problem.pieces) > 1,
    }


COROLLARY_2 = Claim(
    name="Corollary 2",
    printed="V[FAP(Q)] ≤ V[FSCLP*] ≤ V[FSCLP] ≤ V[FDP(P)] for any two partitions",
    as_printed=dual_overshoots(_dual_stays_below_fdp, "V[FSCLP*] ≤ V[FDP(P)]"),
    corrected=f"It holds {DUAL_REPAIR}",
    as_corrected=(
        Property(
            "the chain holds, with the better of two feasible duals in the place of V[FSCLP*]",
            along_with(PROBLEMS, partitions, partitions, duals),
            _chain_holds,
        ),
    ),
    survey=_survey_the_generators,
)
