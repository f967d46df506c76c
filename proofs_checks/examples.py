"""The examples that several claims share."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from exactfsclp import Problem
from exactfsclp.testing._strategies.numbers import INSIDE
from exactfsclp.testing.strategies import partitions, problems, rankings
from proofs_checks.claim import Example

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
