"""A continuous dual solution, held as its values at 0 and its slopes.

A price at a breakpoint is as long as all the breakpoints together, while a slope is short. At 200 buffers that is
the difference between megabytes and gigabytes.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactfsclp._long_sums import weighted_sum
from exactfsclp._model.solution import DUAL_TABLES, Dual, Table, Vector
from exactfsclp._rational import from_fmpq, to_fmpq, to_fmpqs


class SlopedDual(Dual):
    """`initial` and `slopes` have the keys pi, eta and perhaps rho. The tables are worked out only when read."""

    initial: Mapping[str, Vector]
    slopes: Mapping[str, Table]

    def __new__(cls, *_arguments: object, **fields: Any) -> Any:
        """`dataclasses.replace` calls this class with the fields of a `Dual`, and gets a plain one."""
        return Dual(**fields) if "pi_start" in fields else super().__new__(cls)

    def __init__(self, t: Vector, initial: Mapping[str, Vector], slopes: Mapping[str, Table]) -> None:
        rows = [*zip(*slopes.values())]
        bends = [k for k, row in enumerate(rows) if k == 0 or row != rows[k - 1]]
        kept = {name: tuple(table[k] for k in bends) for name, table in slopes.items()}
        vars(self).update(t=(*(t[k] for k in bends), t[-1]), initial=initial, slopes=kept)

    def __getattr__(self, table: str) -> Table:
        if table not in DUAL_TABLES:
            raise AttributeError(table)
        name = table.partition("_")[0]
        points = tuple(self._at_breakpoints(name)) if name in self.slopes else ()
        vars(self).update({f"{name}_start": points[:-1], f"{name}_end": points[1:]})
        return points[:-1] if table.endswith("start") else points[1:]

    def __eq__(self, other: object) -> bool:
        """A dataclass equals only its own class, but users see both forms as one `Dual`."""
        if isinstance(other, SlopedDual):
            return (self.t, self.initial, self.slopes) == (other.t, other.initial, other.slopes)
        return isinstance(other, Dual) and self.t == other.t and self.written_out() == other

    __hash__ = Dual.__hash__

    def __repr__(self) -> str:
        return f"<Dual on {len(self.t) - 1} intervals>"

    def written_out(self) -> Dual:
        return Dual(self.t, *(getattr(self, table) for table in DUAL_TABLES))

    def _at(self, name: str, time: Fraction) -> Vector:
        now = to_fmpq(time)
        times = [min(t, now) for t in to_fmpqs(self.t)]
        lengths = [end - start for start, end in pairwise(times)]
        rises = weighted_sum([*map(to_fmpqs, self.slopes[name])], lengths)
        return tuple(from_fmpq(to_fmpq(value) + rise) for value, rise in zip(self.initial[name], rises))

    def _at_breakpoints(self, name: str) -> Iterator[Vector]:
        row = list(self.initial[name])
        values = to_fmpqs(row)
        yield tuple(row)
        for (start, end), slopes in zip(pairwise(to_fmpqs(self.t)), self.slopes[name]):
            length = end - start
            for k, slope in enumerate(slopes):
                if slope:
                    values[k] += to_fmpq(slope) * length
                    row[k] = from_fmpq(values[k])
            yield tuple(row)
