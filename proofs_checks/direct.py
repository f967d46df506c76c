"""The paper's problems written out as it displays them: the second route for everything that involves FSCLP.

Nothing here comes from `exactfsclp.discrete`. The LPs are in rates where the library's are in volumes, and costs
are integrated by Simpson's rule where the library prices a midpoint. Only the simplex and the ranking are shared.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

from exactfsclp import Control, Dual, Piece, Problem, solve
from exactfsclp.lp import LinearProgram, LPResult, solve_lp
from proofs_checks.claim import confirm

Times = Sequence[Fraction]
_Value = TypeVar("_Value")


def dot(left: Iterable[Fraction], right: Iterable[Fraction]) -> Fraction:
    return sum((p * q for p, q in zip(left, right, strict=True)), Fraction(0))


def known(value: _Value | None) -> _Value:
    """A value or solution that exists under Assumption 1."""
    confirm(value is not None, "a feasible, bounded problem came out without a solution")
    assert value is not None
    return value


@lru_cache(maxsize=2048)  # several claims draw the same problems
def optimal_pair(problem: Problem) -> tuple[Control, Dual]:
    """The exact method's solutions, whose certificate the independent checker has passed."""
    result = solve(problem)
    confirm(result.status == "optimal", "the exact method ended with the status {}", result.status)
    return known(result.control), known(result.dual)


def optimum(problem: Problem) -> Fraction:
    """V[FSCLP]. Its certificate rests on weak duality, so a check of duality needs `enclosure` instead."""
    return cost(problem, optimal_pair(problem)[0])


def enclosure(problem: Problem, partition: Times) -> tuple[Fraction, Fraction]:
    """Bounds on V[FSCLP] that use no dual of FSCLP. They meet if no cost varies within a piece.

    The upper one is FDP, the cost of a feasible control. For the lower one, replace any feasible control by its
    mean on each interval, which is feasible for FDP. As 0 ≤ x ≤ M, on an interval of length h that changes the
    cost by |∫ (t − midpoint)·c'x dt| ≤ ‖c‖₁·M·h²/8.
    """
    solution, width = fdp(problem, partition), len(problem.controls)
    rates = known(solution.x)
    control = Control(partition, [rates[k : k + width] for k in range(0, len(rates), width)])
    confirm(is_feasible(problem, control), "FDP's control is not feasible")
    variation = sum(
        abs(problem.ranking(c)) * (end - start) ** 2 / 8
        for start, end, piece, _ in stretches(problem, control)
        for c in piece.c
    )
    upper = cost(problem, control)
    return upper - largest_rate(problem) * variation, upper


def largest_rate(problem: Problem) -> Fraction:
    """M = sup‖x‖∞."""
    count = len(problem.controls)
    programs = (
        LinearProgram(cost=[int(j == k) for j in range(count)], matrix=problem.H, row_upper=b, maximise=True)
        for b in {piece.b for piece in problem.pieces}
        for k in range(count)
    )
    return max(known(solve_lp(program, warm_start=False).objective) for program in programs)


def decided(status: str) -> str:
    """A solver that gave up has shown neither that a problem is feasible nor that it is not."""
    confirm(status in ("optimal", "infeasible"), "a bounded problem ended with the status {}", status)
    return status


def piece_ends(problem: Problem) -> tuple[Fraction, ...]:
    return (Fraction(0), *(piece.until for piece in problem.pieces))


def piece_after(problem: Problem, time: Fraction) -> Piece:
    return next(piece for piece in problem.pieces if time < piece.until)


def halved(partition: Times) -> tuple[Fraction, ...]:
    return tuple(sorted({*partition, *((start + end) / 2 for start, end in pairwise(partition))}))


def norm(partition: Times) -> Fraction:
    return max(end - start for start, end in pairwise(partition))


def ranked_cost(problem: Problem, piece: Piece, time: Fraction) -> list[Fraction]:
    return [problem.ranking(gamma) + time * problem.ranking(c) for gamma, c in zip(piece.gamma, piece.c)]


def stretches(problem: Problem, control: Control) -> Iterator[tuple[Fraction, Fraction, Piece, Times]]:
    """The start, end, data and rates of each interval of a control whose breakpoints include the piece ends."""
    for (start, end), rates in zip(pairwise(control.t), control.x, strict=True):
        yield start, end, piece_after(problem, start), rates


def cost(problem: Problem, control: Control) -> Fraction:
    """The rank of ∫ (γ̃ + t·c̃)'x dt."""
    return sum(
        (
            (end - start) * weight / 6 * dot(ranked_cost(problem, piece, time), rates)
            for start, end, piece, rates in stretches(problem, control)
            for weight, time in ((1, start), (4, (start + end) / 2), (1, end))
        ),
        Fraction(0),
    )


def stock_levels(problem: Problem, control: Control) -> list[tuple[Fraction, ...]]:
    levels = [problem.alpha]
    for start, end, piece, rates in stretches(problem, control):
        changes = ((end - start) * (a - dot(row, rates)) for a, row in zip(piece.a, problem.G))
        levels.append(tuple(level + change for level, change in zip(levels[-1], changes)))
    return levels


def is_feasible(problem: Problem, control: Control) -> bool:
    return min(map(min, (*stock_levels(problem, control), *control.x))) >= 0 and all(
        dot(row, rates) <= limit
        for _, _, piece, rates in stretches(problem, control)
        for row, limit in zip(problem.H, piece.b)
    )


def fdp(problem: Problem, partition: Times) -> LPResult:
    """FDP(P) as printed: it asks for y ≥ 0 only after time 0."""
    return _solve(problem, partition, halved(partition)[1::2])


def fap(problem: Problem, partition: Times) -> LPResult:
    """FAP(P) as printed, but for the slip in its last balance row."""
    return _solve(problem, halved(partition), [time for ends in pairwise(partition) for time in ends])


def _solve(problem: Problem, times: Times, priced_at: Times) -> LPResult:
    """The stocks are eliminated: ŷ ≥ 0 says that what has been drained is at most what has been supplied."""
    costs: list[Fraction] = []
    rows: list[dict[int, Fraction]] = []
    limits: list[Fraction] = []
    drained: list[dict[int, Fraction]] = [{} for _ in problem.G]
    supplied = list(problem.alpha)
    for (start, end), moment in zip(pairwise(times), priced_at, strict=True):
        piece, length, first = piece_after(problem, start), end - start, len(costs)
        costs += [length * price for price in ranked_cost(problem, piece, moment)]
        drained = [
            so_far | {j: length * entry for j, entry in enumerate(row, first) if entry}
            for so_far, row in zip(drained, problem.G)
        ]
        supplied = [so_far + length * a for so_far, a in zip(supplied, piece.a)]
        rows += drained + [dict(enumerate(row, first)) for row in problem.H]
        limits += [*supplied, *piece.b]
    return solve_lp(LinearProgram(cost=costs, matrix=rows, row_upper=limits))
