"""Solutions of the continuous problem and of its dual."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from exactfsclp._arrays import to_matrix, to_vector
from exactfsclp._rational import from_fmpq, to_fmpq, to_fmpqs

Vector = tuple[Fraction, ...]
Table = tuple[Vector, ...]
Rows = Iterable[Iterable[object]]
DUAL_TABLES = ("pi_start", "pi_end", "eta_start", "eta_end", "rho_start", "rho_end")


@dataclass(frozen=True, init=False)
class Control:
    """A piecewise constant control: the rates `x[k]` hold from `t[k]` up to `t[k + 1]`.

    Numbers may be given in any form that a `Problem` takes. Sizes and order are checked where it is used.
    """

    t: Vector
    x: Table

    def __init__(self, t: Iterable[object], x: Rows) -> None:
        vars(self).update(t=_exact_vector(t, "control, t"), x=_exact_table(x, "control, x"))


@dataclass(frozen=True, init=False)
class Dual:
    """A piecewise linear dual solution, in rank, given at the start and end of each interval of `t`.

    An `_end` value is the limit from the left. `rho` prices the upper limits on stock: it has one entry per
    buffer, 0 where there is no limit, and its tables are empty when the problem has no `capacity`.
    Numbers are read as in `Control`.
    """

    t: Vector
    pi_start: Table
    pi_end: Table
    eta_start: Table
    eta_end: Table
    rho_start: Table
    rho_end: Table

    def __init__(
        self,
        t: Iterable[object],
        pi_start: Rows,
        pi_end: Rows,
        eta_start: Rows = (),
        eta_end: Rows = (),
        rho_start: Rows = (),
        rho_end: Rows = (),
    ) -> None:
        vars(self)["t"] = _exact_vector(t, "dual, t")
        for name, table in zip(DUAL_TABLES, (pi_start, pi_end, eta_start, eta_end, rho_start, rho_end)):
            vars(self)[name] = _exact_table(table, f"dual, {name}")

    def _at(self, name: str, time: Fraction) -> Vector:
        """The prices `name` (pi, eta or rho) at a time; at a breakpoint, those that start there."""
        return interpolate(self.t, getattr(self, f"{name}_start"), getattr(self, f"{name}_end"), time)


def _exact_vector(value: object, where: str) -> Vector:
    """The solver's own rows are exact already, and pass at the cost of a look at their types."""
    if type(value) is tuple and {*map(type, value)} <= {Fraction}:
        return value
    return to_vector(value, where)


def _exact_table(value: object, where: str) -> Table:
    if isinstance(value, tuple | list):
        return tuple(_exact_vector(row, f"{where}, row {position}") for position, row in enumerate(value, 1))
    return to_matrix(value, where)


def interval_at(breakpoints: Vector, time: Fraction) -> int:
    """The interval that holds `time`. Each holds its left end, and the last its right end too."""
    return min(bisect_right(breakpoints, time), len(breakpoints) - 1) - 1


def interpolate(times: Vector, starts: Table, ends: Table, time: Fraction) -> Vector:
    k = interval_at(times, time)
    start, end = to_fmpqs(times[k : k + 2])
    share = (to_fmpq(time) - start) / (end - start)
    return tuple(from_fmpq(p + share * (q - p)) for p, q in zip(to_fmpqs(starts[k]), to_fmpqs(ends[k])))
