"""Lemmas 6 and 7: FDP bounds the optimum from above, and FAP is feasible when the problem is."""

from fractions import Fraction
from itertools import pairwise

from hypothesis import strategies as st

from exactfsclp import Control, Problem, solve
from exactfsclp.discrete import average, fuzzy_cost, solve_fap, solve_fdp, violations
from exactfsclp.testing._strategies.numbers import NONNEGATIVE, SHARE, SIGNED
from exactfsclp.testing.strategies import controls, partitions
from proofs_checks import direct
from proofs_checks.claim import Claim, Property, confirm_equal, require, require_equal, require_rising
from proofs_checks.direct import Times
from proofs_checks.examples import PARTITIONED, PROBLEMS, SMALL_PROBLEMS, along_with, points, tiny

# Any initial stock in the first buffer, so that many of these are infeasible.
_RESTOCKED = st.builds(
    lambda problem, level: problem.replace(alpha=[level, *problem.alpha[1:]]), PROBLEMS, SIGNED
)
_ANY_BUFFER = st.builds(lambda G, alpha, a: tiny(G=[[G]], alpha=[alpha], a=[a]), SIGNED, SIGNED, SIGNED)
_SUPPLYING = st.builds(lambda demand, alpha: tiny(G=[[-1]], a=[-demand], alpha=[alpha]), SHARE, NONNEGATIVE)
_IN_DEBT = (tiny(alpha=[-1], a=[2]), points(0, 1))


def _fdp_is_an_upper_bound(problem: Problem, partition: Times) -> None:
    solution = solve_fdp(problem, partition)
    value = direct.known(direct.fdp(problem, partition).objective)
    confirm_equal("FDP in the library and as displayed", solution.value, value)
    control = direct.known(solution.control)
    require(direct.is_feasible(problem, control), "the control of (4) is not feasible")
    confirm_equal("the stocks of (5)", list(solution.stocks or ()), direct.stock_levels(problem, control))
    require_equal("the cost of (4) and FDP's value", direct.cost(problem, control), value)
    confirm_equal("its fuzzy cost and FDP's value", problem.ranking(fuzzy_cost(problem, control)), value)
    require_rising("V ≤ FDP", direct.optimum(problem), value)


def _feasible_fdp_means_a_feasible_problem(problem: Problem, partition: Times) -> None:
    value = direct.fdp(problem, partition).objective
    require(
        value is None or direct.decided(solve(problem).status) != "infeasible",
        "FDP is worth {}, but V = ∞",
        value,
    )


LEMMA_6 = Claim(
    name="Lemma 6",
    printed="Under Assumption 1, V[FSCLP] ≤ V[FDP(P)] for every partition",
    as_printed=(
        Property("FDP's solution is a feasible control of equal cost", PARTITIONED, _fdp_is_an_upper_bound),
    ),
    cautions=(
        Property(
            "it holds without Assumption 1",
            along_with(_ANY_BUFFER, partitions),
            _feasible_fdp_means_a_feasible_problem,
            instead="FDP must then require alpha ≥ 0",
            witness=_IN_DEBT,
        ),
    ),
)


def _printed_fap_decides_feasibility(problem: Problem, partition: Times) -> None:
    fap, whole = direct.decided(direct.fap(problem, partition).status), direct.decided(solve(problem).status)
    require((fap == "infeasible") == (whole == "infeasible"), "FAP is {} and FSCLP is {}", fap, whole)


def _fap_decides_feasibility(problem: Problem, partition: Times) -> None:
    feasible = (
        min(problem.alpha) >= 0 and direct.decided(direct.fap(problem, partition).status) != "infeasible"
    )
    require_equal(
        "FSCLP and FAP being feasible", direct.decided(solve(problem).status) != "infeasible", feasible
    )
    control = solve_fap(problem, partition).control
    confirm_equal("the library's FAP and the displayed one being feasible", control is not None, feasible)
    require(control is None or direct.is_feasible(problem, control), "the control of (6) is not feasible")


def _averages_are_feasible(problem: Problem, control: Control, partition: Times) -> None:
    means = average(problem, control, partition, halves=True)
    confirm_equal("the half intervals", means.t, direct.halved(partition))
    require(direct.is_feasible(problem, means), "the means {} are not feasible", means)
    confirm_equal("the library's violations", violations(problem, means), [])
    for (start, end), rates in zip(pairwise(means.t), means.x):
        overlaps = [max(min(end, t1) - max(start, t0), Fraction(0)) for t0, t1 in pairwise(control.t)]
        moved = [direct.dot(overlaps, column) for column in zip(*control.x)]
        confirm_equal("the volumes moved", [(end - start) * rate for rate in rates], moved)


def _printed_averages_are_feasible(problem: Problem, control: Control, partition: Times) -> None:
    means = average(problem, control, partition, halves=True)
    factors = [(end - start) / (end + start) for start, end in pairwise(partition) for _ in range(2)]
    printed = Control(means.t, [[factor * rate for rate in row] for factor, row in zip(factors, means.x)])
    require(direct.is_feasible(problem, printed), "they give the infeasible rates {}", printed.x)


def _printed_switch_is_inside(partition: Times) -> None:
    for start, end in pairwise(partition):
        require(start < (end - start) / 2 < end, "on {} it switches at {}", (start, end), (end - start) / 2)


def _printed_row_spans_half_an_interval(partition: Times) -> None:
    for start, end in pairwise(partition[1:]):
        require_equal("its factor and half the length", (end + start) / 2 * start, (end - start) / 2)


_PARTITIONS = st.tuples(SMALL_PROBLEMS.flatmap(partitions))

LEMMA_7 = Claim(
    name="Lemma 7",
    printed="For any partition, FSCLP is feasible exactly when FAP(P) is",
    as_printed=(
        Property(
            "the two are feasible together",
            along_with(_ANY_BUFFER, partitions),
            _printed_fap_decides_feasibility,
            witness=_IN_DEBT,
        ),
    ),
    corrected="It holds once FAP also requires alpha ≥ 0",
    as_corrected=(
        Property(
            "the two are feasible together",
            along_with(_RESTOCKED, partitions),
            _fap_decides_feasibility,
        ),
        Property(
            "the means of a feasible control over the half intervals are feasible",
            along_with(PROBLEMS, controls, partitions),
            _averages_are_feasible,
        ),
    ),
    cautions=(
        Property(
            "FAP's last balance row supplies (t_k + t_{k−1})/2 · t_{k−1} · a",
            _PARTITIONS,
            _printed_row_spans_half_an_interval,
            instead="A minus sign is lost",
            witness=(points(0, 1, 2),),
        ),
        Property(
            "(6) switches at (t_k − t_{k−1})/2",
            _PARTITIONS,
            _printed_switch_is_inside,
            instead="The midpoint is meant",
            witness=(points(0, 1, 2),),
        ),
        Property(
            "dividing by (t_k + t_{k−1})/2 in (7) and (8) keeps a control feasible",
            along_with(_SUPPLYING, controls, partitions),
            _printed_averages_are_feasible,
            instead="Half the length is meant",
            witness=(tiny(T=2, G=[[-1]], a=[-1]), Control([0, 2], [[1]]), points(0, 1, 2)),
        ),
    ),
)
