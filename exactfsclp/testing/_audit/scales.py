"""The size of each constraint and of the cost, which a relative tolerance multiplies.

A row's size is the sum of the absolute values of its terms, so a small buffer beside a huge one is still
watched. Terms that should be zero hold noise too, hence two additions. One is the row's size if every control ran
at a typical rate, but at most 1, so that a huge limit or penalty that stands for infinity hides nothing. The other
is a millionth of the typical rate of each control in use: at the default tolerance, some fifty roundings of a double.
"""

from bisect import bisect_left
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from flint import fmpq

from exactfsclp._model.evaluate import Violation
from exactfsclp._model.solution import Control
from exactfsclp._rational import from_fmpq, to_fmpq, to_fmpqs
from exactfsclp._reductions.standard_form import Origin, StandardForm
from exactfsclp._sparse import Column, dot, matrix_times

_ROUNDING = fmpq(1, 10**6)
_ZERO, _ONE = fmpq(0), fmpq(1)


class Scales:
    """Sizes under one control, whose breakpoints include every piece end."""

    def __init__(self, form: StandardForm, control: Control) -> None:
        self._form = form
        self._times = to_fmpqs(control.t)
        self._rates = [_absolute(to_fmpqs(row)) for row in control.x]
        # Rounding a breakpoint moves much material if the interval beside it is short and fast.
        self._lengths = [end - start + _ROUNDING * end for start, end in pairwise(self._times)]
        G, H = ([[(i, abs(entry)) for i, entry in column] for column in M] for M in (form.G, form.H))
        self._moved = [_absolute(form.alpha)]
        self._used = [matrix_times(H, rates, form.resources) for rates in self._rates]
        for start, length, rates in zip(self._times, self._lengths, self._rates):
            flows = zip(self._moved[-1], form.piece_after(start).a, matrix_times(G, rates, form.stocks))
            self._moved.append([so_far + length * (abs(a) + drained) for so_far, a, drained in flows])
        self._limits = [max(_absolute(b)) for b in zip(*(piece.b for piece in form.pieces))]
        self._typical = self._typical_rates(G, H)
        self._noise = [
            _ROUNDING * rate if any(used) else _ZERO for rate, used in zip(self._typical, zip(*self._rates))
        ]
        self._stock_floors = self._floors(G, form.stocks, form.T)
        self._resource_floors = self._floors(H, form.resources, _ONE)

    def _floors(self, matrix: list[Column], rows: int, duration: fmpq) -> list[fmpq]:
        sizes = zip(matrix_times(matrix, self._typical, rows), matrix_times(matrix, self._noise, rows))
        return [min(duration * typical, _ONE) + duration * noise for typical, noise in sizes]

    def _typical_rates(self, G: list[Column], H: list[Column]) -> list[fmpq]:
        """For each control, a rate that would matter to the rows it is in, whether or not it is used."""
        stock_traffic = [moved / self._form.T for moved in self._moved[-1]]
        resource_traffic = [dot(self._lengths, used) / self._form.T for used in zip(*self._used)]
        typical = []
        for flows, uses in zip(G, H):
            busy = [stock_traffic[k] / entry for k, entry in flows]
            busy += [resource_traffic[i] / entry for i, entry in uses]
            possible = max([*busy, *(self._limits[i] / entry for i, entry in uses)], default=_ZERO)
            typical.append(min(possible or _ONE, _ONE) + min(filter(None, busy), default=_ZERO))
        return typical

    def interval(self, violation: Violation) -> Fraction:
        """How long a limit on the rates is broken for."""
        step = self._step(violation)
        return from_fmpq(self._times[step + 1] - self._times[step])

    def of(self, violation: Violation, *, under_way: bool = True) -> Fraction:
        """The size of the broken row; unless `under_way`, without the rates that hold at that moment."""
        step, row = self._step(violation), violation.index
        if violation.kind == "negative-rate":
            return from_fmpq(self._typical[row])
        if violation.kind == "resource":
            if not under_way:
                return from_fmpq(self._limits[row] + self._resource_floors[row])
            limit = abs(self._form.piece_after(self._times[step]).b[row])
            return from_fmpq(limit + self._used[step][row] + self._resource_floors[row])
        if violation.kind == "capacity":
            row = self._form.origins.index(Origin("capacity", row))
        return from_fmpq(self._moved[step][row] + self._stock_floors[row])

    def of_cost(self) -> Fraction:
        """The size of the part of the cost that depends on the control."""
        terms = typical = _ZERO
        for (start, end), length, rates in zip(pairwise(self._times), self._lengths, self._rates):
            piece = self._form.piece_after(start)
            prices = [abs(gamma) + (start + end) / 2 * abs(c) for gamma, c in zip(piece.gamma, piece.c)]
            terms += length * (dot(prices, rates) + dot(prices, self._noise))
            typical += length * dot(prices, self._typical)
        return from_fmpq(terms + min(typical or _ONE, _ONE))

    def _step(self, violation: Violation) -> int:
        return bisect_left(self._times, to_fmpq(violation.time))


def _absolute(values: Iterable[fmpq]) -> list[fmpq]:
    return [abs(value) for value in values]
