"""The examples that several claims share."""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hypothesis import strategies as st

from exactfsclp import Problem
from exactfsclp.testing._strategies.numbers import INSIDE, POSITIVE, SIGNED
from exactfsclp.testing.strategies import partitions, problems, rankings
from proofs_checks.claim import Example
from proofs_checks.direct import piece_ends

PROBLEMS = problems()
# For the searches: most counterexamples need only one of everything, and these are quick to draw.
SMALL_PROBLEMS = problems(max_controls=1, max_buffers=1, max_resources=1, max_pieces=1)
# For the checks in fuzzy arithmetic, which is slower and needs a linear ranking.
LINEAR_PROBLEMS = problems(max_controls=2, max_pieces=2, ranking=rankings(linear=True))
LEVELS = st.just(Fraction(1)) | INSIDE


def along_with(
    source: st.SearchStrategy[Problem], *others: Callable[[Problem], st.SearchStrategy[Any]]
) -> st.SearchStrategy[Example]:
    """A problem, followed by one thing drawn for it from each of `others`."""
    return source.flatmap(lambda problem: st.tuples(st.just(problem), *(other(problem) for other in others)))


PARTITIONED = along_with(PROBLEMS, partitions)


def points(*times: int | str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, times))


def tiny(**changes: Any) -> Problem:
    """The least problem, but for `changes`: one free control of rate at most 1, which touches no stock, on [0, 1]."""
    least: dict[str, Any] = {"T": 1, "G": [[0]], "H": [[1]], "alpha": [0], "b": [1]}
    return Problem(**least | changes)


def ramp(switch: str) -> Problem:
    """The cost t − switch: the control should run until that time, and then stop."""
    return tiny(gamma=[-Fraction(switch)], c=[1])


RAMP_UNDIVIDED = (ramp("1/2"), points(0, 1))


def _sawtooth(T: Fraction, teeth: int, rate: Fraction, slopes: list[Fraction]) -> Problem:
    """Separate controls, whose costs cross 0 in the middle of each of some equal pieces.

    On the piece ends, FDP is 0 and FAP runs each control at full rate for half of every piece. So every bound is
    attained: FDP − FAP = 2α = ‖P‖K.
    """
    count, ends = len(slopes), [T * k / teeth for k in range(teeth + 1)]
    pieces = [
        {"until": end, "gamma": [-slope * (start + end) / 2 for slope in slopes]}
        for start, end in pairwise(ends)
    ]
    H = [[int(i == j) for j in range(count)] for i in range(count)]
    return tiny(T=T, G=[[0] * count], H=H, b=[rate] * count, c=slopes, pieces=pieces)


# Random problems stay far inside the error bounds, and would pass with constants that are too small.
SAWTEETH = st.builds(
    _sawtooth, POSITIVE, st.integers(1, 3), POSITIVE, st.lists(SIGNED.filter(bool), min_size=1, max_size=2)
)
TIGHTLY_PARTITIONED = SAWTEETH.map(lambda problem: (problem, piece_ends(problem)))
