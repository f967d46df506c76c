"""A result's controls, stocks and duals in one form, for every report to draw on.

The exact stocks and prices of a large result take minutes and gigabytes, since each is as long as all the
breakpoints together. Unless exact values are asked for, those are summed in ball arithmetic instead. Unlike a
float, a ball cannot overflow, and it tells an empty buffer from a nearly empty one by holding 0.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from exactfsclp._model.problem import Piece, Problem, sparse
from exactfsclp._model.result import Result
from exactfsclp._model.solution import Control, Dual, Table, Vector
from exactfsclp._rational import ZERO, from_fmpq, to_fmpq
from exactfsclp._report.balls import Ball
from exactfsclp._sparse import Column

_EXACT_BITS = 2_000_000  # in a whole track
_SHORT_BITS = 128  # numbers this short are summed as quickly as balls


class Track(NamedTuple):
    """Named functions of time, linear from `starts[k]` to `ends[k]` on the k-th interval of `t`."""

    symbol: str  # x, y, pi, eta or rho
    names: Sequence[str]
    t: Vector
    starts: Table
    ends: Table
    exact: bool = True

    def points(self) -> Iterator[tuple[Fraction, Vector]]:
        """The values at each breakpoint; at a jump, those before it and then those after."""
        for k, (start, end) in enumerate(zip(self.starts, self.ends)):
            if k == 0 or start != self.ends[k - 1]:
                yield self.t[k], start
            yield self.t[k + 1], end

    def only(self, columns: Sequence[int]) -> "Track":
        starts, ends = (
            tuple(tuple(row[j] for j in columns) for row in rows) for rows in (self.starts, self.ends)
        )
        return self._replace(names=[self.names[j] for j in columns], starts=starts, ends=ends)


def control_track(problem: Problem, control: Control) -> Track:
    return Track("x", problem.controls, control.t, control.x, control.x)


def stock_track(
    problem: Problem, control: Control, *, exact: bool = False, first: int | None = None
) -> Track:
    """The stocks of all the buffers, or of the `first` few."""
    names = problem.buffers[:first]
    exact = exact or _is_small(control.t, control.x, len(names))
    slopes = _left_over(
        problem, control, sparse(problem, "G").columns(first), lambda piece: piece.a[:first], exact
    )
    return _summed("y", names, control.t, problem.alpha[:first], slopes, exact)


def fully_used(problem: Problem, control: Control, first: int) -> list[list[bool]]:
    """For each interval, which of the `first` few resources have Hx = b."""
    rows = _left_over(
        problem, control, sparse(problem, "H").columns(first), lambda piece: piece.b[:first], exact=True
    )
    return [[not slack for slack in row] for row in rows]


def dual_tracks(result: Result, *, exact: bool = False) -> list[Track]:
    """π, then η if there are resources, and ρ for the buffers that have a capacity."""
    problem, dual = result.problem, result.dual
    if dual is None:
        return []
    tracks = [_price_track(dual, "pi", problem.buffers, exact)]
    if problem.resources:
        tracks.append(_price_track(dual, "eta", problem.resources, exact))
    if capped := [k for k, limit in enumerate(problem.capacity) if limit is not None]:
        tracks.append(_price_track(dual, "rho", problem.buffers, exact).only(capped))
    return tracks


def merged_spans(spans: Iterable[tuple[Fraction, Fraction]]) -> list[tuple[Fraction, Fraction]]:
    """Stretches of time, given in order, with those that touch made one."""
    merged: list[tuple[Fraction, Fraction]] = []
    for start, end in spans:
        merged.append((merged.pop()[0] if merged and merged[-1][1] == start else start, end))
    return merged


def _price_track(dual: Dual, symbol: str, names: Sequence[str], exact: bool) -> Track:
    path = dual._prices.paths[symbol]
    if exact or path.knows_ends or _is_small(dual.t, [], len(names)):
        return Track(symbol, names, dual.t, getattr(dual, f"{symbol}_start"), getattr(dual, f"{symbol}_end"))
    starts: list[Vector] = []
    ends: list[Vector] = []
    values = [Ball.around(ZERO)] * path.size
    for (start, end), jumps, slopes in zip(
        pairwise(map(Ball.around, path.t)), path.changes.jumps, path.slopes()
    ):
        values = [value + Ball.around(jumps[k]) if k in jumps else value for k, value in enumerate(values)]
        starts.append(tuple(map(Ball.midpoint, values)) if jumps or not ends else ends[-1])
        values = [
            value + (end - start) * Ball.around(slope) if slope else value
            for value, slope in zip(values, slopes)
        ]
        ends.append(tuple(map(Ball.midpoint, values)))
    return Track(symbol, names, dual.t, tuple(starts), tuple(ends), exact=False)


def _is_small(times: Vector, rows: Sequence[Vector], columns: int) -> bool:
    bits = max((value.denominator.bit_length() for row in (times, *rows) for value in row), default=0)
    return bits <= _SHORT_BITS or bits * len(times) * columns <= _EXACT_BITS


def _left_over(
    problem: Problem, control: Control, matrix: list[Column], supply: Callable[[Piece], Vector], exact: bool
) -> Iterator[list[Any]]:
    """supply − matrix·x on each interval. A result's control has a breakpoint at the end of every piece."""
    number: Callable[[Fraction], Any] = to_fmpq if exact else Ball.around
    columns = [[(i, entry if exact else Ball.around(entry)) for i, entry in column] for column in matrix]
    k = 0
    for piece in problem.pieces:
        supplied = [*map(number, supply(piece))]
        while control.t[k] != piece.until:
            row = supplied.copy()
            for column, rate in zip(columns, control.x[k]):
                if column and rate:
                    factor = number(rate)
                    for i, entry in column:
                        row[i] -= entry * factor
            yield row
            k += 1


def _summed(
    symbol: str, names: Sequence[str], t: Vector, initial: Vector, slopes: Iterable[list[Any]], exact: bool
) -> Track:
    number: Callable[[Fraction], Any] = to_fmpq if exact else Ball.around
    fraction: Callable[[Any], Fraction] = from_fmpq if exact else Ball.midpoint
    rows = [initial]
    values = [*map(number, initial)]
    for (start, end), row in zip(pairwise(map(number, t)), slopes):
        length = end - start
        values = [value + length * slope for value, slope in zip(values, row)]
        rows.append(tuple(map(fraction, values)))
    return Track(symbol, names, t, tuple(rows[:-1]), tuple(rows[1:]), exact)
