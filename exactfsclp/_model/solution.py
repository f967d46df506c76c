"""Solutions of the continuous problem and of its dual."""

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction

Vector = tuple[Fraction, ...]
Table = tuple[Vector, ...]


@dataclass(frozen=True)
class Control:
    """A piecewise constant control: the rates `x[k]` hold from `t[k]` up to `t[k + 1]`."""

    t: Vector
    x: Table


@dataclass(frozen=True)
class Dual:
    """A piecewise linear dual solution, in rank, given at the start and end of each interval of `t`.

    An `_end` value is the limit from the left. `rho` prices the upper limits on stock: it has one entry per
    buffer, 0 where there is no limit, and its tables are empty when the problem has no `capacity`.
    """

    t: Vector
    pi_start: Table
    pi_end: Table
    eta_start: Table
    eta_end: Table
    rho_start: Table = ()
    rho_end: Table = ()


def interval_at(breakpoints: Vector, time: Fraction) -> int:
    """The interval that holds `time`. Each holds its left end, and the last its right end too."""
    return min(bisect_right(breakpoints, time), len(breakpoints) - 1) - 1
