"""Lemma 11, on the Discretization Algorithm, and the test for redundant breakpoints."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from hypothesis import strategies as st

from exactfsclp import Control, Problem, solve
from exactfsclp.discrete import solve_fap, solve_fdp
from exactfsclp.testing._strategies.numbers import POSITIVE, SIGNED
from proofs_checks import direct
from proofs_checks.claim import Claim, Example, Property, confirm, require, require_equal, require_rising
from proofs_checks.claims.error_bound import constant_k, gap_of
from proofs_checks.direct import Times, known
from proofs_checks.examples import PARTITIONED, PROBLEMS, SAWTEETH, SMALL_PROBLEMS, points, ramp, tiny

_ITERATIONS = 4


def halving_bounds(problem: Problem, iterations: int) -> Iterator[tuple[Times, Fraction, Fraction]]:
    """The partition, FDP and FAP at each iteration of Steps 0 to 4, which remove nothing."""
    partition = direct.piece_ends(problem)
    for _ in range(iterations):
        yield (
            partition,
            known(solve_fdp(problem, partition).value),
            known(solve_fap(problem, partition).value),
        )
        partition = direct.halved(partition)


def _bounds_close_in(problem: Problem) -> None:
    K, optimum = constant_k(problem), direct.optimum(problem)
    partitions, uppers, lowers = zip(*halving_bounds(problem, _ITERATIONS))
    require_rising("FAP₁ ≤ FAP₂ ≤ … ≤ V ≤ … ≤ FDP₂ ≤ FDP₁", *lowers, optimum, *reversed(uppers))
    for partition, upper, lower in zip(partitions, uppers, lowers):
        require_rising("FDP − FAP ≤ ‖P‖K", upper - lower, direct.norm(partition) * K)


def _bisection_closes_in(problem: Problem) -> None:
    wanted = gap_of(problem, direct.piece_ends(problem)) / 100
    result = solve(problem, method="bisect", gap=wanted)
    lowers, uppers = [row.lower for row in result.iterations], [row.upper for row in result.iterations]
    chain = [*lowers, direct.optimum(problem), *reversed(uppers)]
    confirm(chain == sorted(chain), "the library's bounds do not close in on V: {}", chain)
    confirm(uppers[-1] - lowers[-1] <= wanted, "the library stopped short of the gap {}", wanted)


def _fdp_control(problem: Problem, partition: Times) -> Control:
    return known(solve_fdp(problem, partition).control)


def _redundant(problem: Problem, partition: Times, *, per_length: bool) -> set[Fraction]:
    """The breakpoints with equal rates on both sides or, as printed, equal rates over length. Piece ends stay."""
    control = _fdp_control(problem, partition)
    measures = [
        [rate / (end - start) if per_length else rate for rate in rates]
        for (start, end), rates in zip(pairwise(control.t), control.x)
    ]
    alike = {time for time, (before, after) in zip(control.t[1:], pairwise(measures)) if before == after}
    return alike - set(direct.piece_ends(problem))


def _removal_never_cycles(problem: Problem) -> None:
    partition = direct.piece_ends(problem)
    seen: list[Times] = []
    while len(seen) < _ITERATIONS and (gap := gap_of(problem, partition)):
        require(partition not in seen, "it comes back to {} for ever, with the gap {}", partition, gap)
        seen.append(partition)
        partition = direct.halved(sorted({*partition} - _redundant(problem, partition, per_length=True)))


LEMMA_11 = Claim(
    name="Lemma 11",
    printed="The Discretization Algorithm (Steps 0 to 4) stops at an optimum, or both its bounds tend to V[FSCLP]",
    as_printed=(
        Property(
            "the bounds close in on the exact optimum, within ‖P‖·K of each other",
            st.tuples(PROBLEMS),
            _bounds_close_in,
        ),
        Property("they do so where the first gap is all of ‖P‖·K", st.tuples(SAWTEETH), _bounds_close_in),
        Property(
            "so do those of the library's bisection, which removes breakpoints with more care",
            st.tuples(PROBLEMS),
            _bisection_closes_in,
        ),
    ),
    cautions=(
        Property(
            "it still converges when redundant breakpoints are removed, as in the example",
            st.tuples(SMALL_PROBLEMS),
            _removal_never_cycles,
            instead="Removal can undo every halving",
            witness=(ramp("1/5"),),
        ),
    ),
)


def _removal_costs_nothing(problem: Problem, partition: Times, *, per_length: bool = False) -> None:
    kept = sorted({*partition} - _redundant(problem, partition, per_length=per_length))
    before, after = solve_fdp(problem, partition).value, direct.fdp(problem, kept).objective
    require_equal("FDP before and after the removal", before, after)


def _printed_removal_costs_nothing(problem: Problem, partition: Times) -> None:
    _removal_costs_nothing(problem, partition, per_length=True)


def _draining(first: Fraction, second: Fraction, gamma: Fraction, c: Fraction) -> Example:
    """Random rates almost never pass the printed test unless they are 0. Here the rates `first` and `second`, each
    held for that long, would pass it, and just empty the stock. Whether FDP chooses them depends on the costs."""
    T, stock, fastest = first + second, first**2 + second**2, max(first, second)
    return tiny(T=T, G=[[1]], alpha=[stock], b=[fastest], gamma=[gamma], c=[c]), (Fraction(0), first, T)


def _repriced(before: object, after: object) -> Problem:
    return tiny(T=2, pieces=[{"until": 1, "gamma": [before]}, {"until": 2, "gamma": [after]}])


def _piece_ends_may_go(problem: Problem) -> None:
    """An interval of FDP has one set of data, so without the breakpoint the first piece's would run on."""
    ends = direct.piece_ends(problem)
    if len(set(_fdp_control(problem, ends).x)) == 1:
        require_equal(
            "FDP with and without it",
            solve_fdp(problem, ends).value,
            direct.fdp(problem, ends[::2]).objective,
        )


REDUNDANCY = Claim(
    name="Redundancy test",
    printed="A breakpoint can be removed at no cost if rate divided by interval length is equal on its two sides",
    as_printed=(
        Property(
            "removal by the printed test leaves FDP's value as it is",
            st.builds(_draining, POSITIVE, POSITIVE, SIGNED, SIGNED),
            _printed_removal_costs_nothing,
            witness=(tiny(T=3, G=[[1]], alpha=[5], b=[2], c=[-1]), points(0, 1, 3)),
        ),
    ),
    corrected="The rates themselves must be equal",
    as_corrected=(
        Property("removal where the rates are equal leaves FDP's value", PARTITIONED, _removal_costs_nothing),
    ),
    cautions=(
        Property(
            "a breakpoint of the data can be removed too, if the rates are equal there",
            st.tuples(st.builds(_repriced, SIGNED, SIGNED)),
            _piece_ends_may_go,
            instead="Piece ends must stay",
            witness=(_repriced(-1, -2),),
        ),
    ),
)
