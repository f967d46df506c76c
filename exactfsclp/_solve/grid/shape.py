"""The shape of a solution: what may be positive when, with the times and the values left open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Phase:
    """One interval of a shape, and the controls, resource slacks and stocks that may be positive in it.

    A stock is zero at the interval's end if the next phase does not list it, or if it is in `emptied`.
    """

    piece: int
    controls: frozenset[int]
    slacks: frozenset[int]
    stocks: frozenset[int]
    emptied: frozenset[int] = frozenset()


Shape = tuple[Phase, ...]
