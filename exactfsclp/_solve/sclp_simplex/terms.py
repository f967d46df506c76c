"""The matrices that turn lengths into states, kept up to date by writing only the rows and columns that are new.

A step of the walk changes a few intervals and a few sums among thousands. So each keeps a *slot*, a fixed column or
row of a roomy array, for as long as it lasts, and nothing moves when its neighbours come and go.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from exactfsclp._solve.sclp_simplex.precision import Array, Precision

_MOST_TERMS_WRITTEN_AFRESH = 20_000  # so few are sooner written than matched with the old ones


class Spans(NamedTuple):
    """Sum i adds up rate·length of the state `variable[i]`, over the intervals `start[i]` to `stop[i]` − 1."""

    variable: Array
    start: Array
    stop: Array


class RateTable:
    """Interval n has its rates in `rates[slots[n]]`, and a number `serials[n]` that no other interval ever gets.

    The last variable is the dummy. It stands for time here, and so has the rate 1.
    """

    def __init__(self, precision: Precision, size: int) -> None:
        self.precision, self.rates = precision, precision.zeros(4, size)
        self.slots = self.serials = np.zeros(0, int)
        self.slots_used = self.serials_used = 0
        self._free: list[int] = []

    def replace(self, start: int, stop: int, rates: Sequence[Array]) -> None:
        self._free += self.slots[start:stop].tolist()
        missing = max(len(rates) - len(self._free), 0)
        self._free += range(self.slots_used, self.slots_used + missing)
        self.slots_used += missing
        self.rates = _with_room(self.rates, self.slots_used, self.rates.shape[1])
        slots = np.array([self._free.pop() for _ in rates], int)
        for slot, row in zip(slots, rates):
            self.rates[slot] = row
            self.rates[slot, -1] += 1
        serials = np.arange(self.serials_used, self.serials_used + len(rates))
        self.serials_used += len(rates)
        self.slots = np.concatenate((self.slots[:start], slots, self.slots[stop:]))
        self.serials = np.concatenate((self.serials[:start], serials, self.serials[stop:]))

    def block(self, spans: Spans, intervals: Array) -> Array:
        """The terms of these sums in these intervals."""
        slots = self.slots[intervals]
        inside = (intervals >= spans.start[:, None]) & (intervals < spans.stop[:, None])
        if len(slots) < len(spans.variable) or self.rates.size < _MOST_TERMS_WRITTEN_AFRESH:
            rates = self.rates[slots].T[spans.variable]
        else:
            rates = self.rates[: self.slots_used].take(spans.variable, axis=1)[slots].T
        return np.where(inside, rates, self.precision.zeros(1))


class Terms:
    """A row for each sum, and a column for each interval. `serials` names the rows, as the table's do the columns.

    A row keeps its name for as long as it keeps its entries in the columns that remain.
    """

    def __init__(self, table: RateTable, *, with_magnitudes: bool = False) -> None:
        self.table, self._with_magnitudes = table, with_magnitudes
        self.spans = Spans(*np.zeros((3, 0), int))
        self.serials = self._slots = self._intervals = np.zeros(0, int)
        self.serials_used = self._slots_used = self._intervals_seen = 0
        self._stored = self._magnitudes = table.precision.zeros(0, 0)
        self._is_nonzero = np.zeros((0, 0), bool)
        self._nonzeros: _Nonzeros | None = None  # for Decimals, where a zero takes as long as any number
        self._is_in_slots = False

    def update(self, spans: Spans) -> None:
        table, count = self.table, len(spans.variable)
        if table.precision.is_double and count * len(table.slots) <= _MOST_TERMS_WRITTEN_AFRESH:
            self._stored, self._is_in_slots = table.block(spans, np.arange(len(table.slots))), False
            self._magnitudes = abs(self._stored) if self._with_magnitudes else self._stored
            self.serials = np.arange(self.serials_used, self.serials_used + count)
            self.serials_used += count
        else:
            self._update_slots(spans)
        self.spans, self._intervals, self._intervals_seen = spans, table.serials, table.serials_used

    def times(self, vector: Array) -> Array:
        if self._nonzeros:
            return self._nonzeros.times(vector)
        return self._product(self._stored, vector)

    def magnitudes_times(self, vector: Array) -> Array:
        if self._nonzeros:
            return self._nonzeros.magnitudes.times(vector)
        return self._product(self._magnitudes, vector)

    def block(self, rows: Array | slice = slice(None), columns: Array | slice = slice(None)) -> Array:
        """A copy of these entries."""
        if not self._is_in_slots:
            return self._stored[rows][:, columns].copy()
        rows, columns = self._slots[rows], self.table.slots[columns]
        if len(columns) < len(rows):
            return self._stored.take(columns, axis=1)[rows]
        return self._stored.take(rows, axis=0).take(columns, axis=1)

    def _product(self, stored: Array, vector: Array) -> Array:
        if not self._is_in_slots:
            return np.asarray(stored @ vector)
        spread = self.table.precision.zeros(self.table.slots_used)
        spread[self.table.slots] = vector
        return np.asarray((stored[: self._slots_used, : len(spread)] @ spread)[self._slots])

    def _update_slots(self, spans: Spans) -> None:
        table, count = self.table, len(spans.variable)
        slots, serials = np.zeros((2, count), int)
        is_old_interval = table.serials < self._intervals_seen
        is_new = np.ones(count, bool)
        if self._is_in_slots:
            remains = np.zeros(table.serials_used, bool)
            remains[table.serials] = True
            _, old, kept = np.intersect1d(
                _keys(self.spans, remains[self._intervals]),
                _keys(spans, is_old_interval),
                return_indices=True,
            )
            slots[kept], serials[kept], is_new[kept] = self._slots[old], self.serials[old], False
        else:
            self._slots_used = 0
        self._slots_used = max(self._slots_used, count)
        is_free = np.ones(self._slots_used, bool)
        is_free[slots[~is_new]] = False
        rows, columns = np.flatnonzero(is_new), np.flatnonzero(~is_old_interval)
        slots[rows], serials[rows] = (
            np.flatnonzero(is_free)[: len(rows)],
            self.serials_used + np.arange(len(rows)),
        )
        self._slots, self.serials, self._is_in_slots = slots, serials, True
        self.serials_used += len(rows)
        self._slots_used = int(slots.max(initial=-1)) + 1

        self._write(spans, rows, columns)

    def _write(self, spans: Spans, rows: Array, columns: Array) -> None:
        table, slots, is_double = self.table, self._slots, self.table.precision.is_double
        shape = self._slots_used, table.slots_used
        self._stored = _with_room(self._stored, *shape)
        if not is_double:
            self._is_nonzero = _with_room(self._is_nonzero, *shape)
        elif self._with_magnitudes:
            self._magnitudes = _with_room(self._magnitudes, *shape)
        for sums, intervals in ((rows, np.arange(len(table.slots))), (slice(None), columns)):
            place = slots[sums, None], table.slots[intervals]
            self._stored[place] = block = table.block(Spans(*(part[sums] for part in spans)), intervals)
            if not is_double:
                self._is_nonzero[place] = block.astype(bool)
            elif self._with_magnitudes:
                self._magnitudes[place] = abs(block)
        if not is_double:
            rows, columns = np.nonzero(self._is_nonzero[slots].take(table.slots, axis=1))
            self._nonzeros = _Nonzeros(
                len(slots), rows, columns, self._stored[slots[rows], table.slots[columns]]
            )


@dataclass(frozen=True)
class _Nonzeros:
    """A matrix of Decimals, listed row by row."""

    height: int
    rows: Array
    columns: Array
    values: Array

    @cached_property
    def magnitudes(self) -> "_Nonzeros":
        return replace(self, values=abs(self.values))

    @cached_property
    def _row_starts(self) -> Array:
        return np.flatnonzero(np.diff(self.rows, prepend=-1))

    def times(self, vector: Array) -> Array:
        product, starts = np.full(self.height, Decimal(0), object), self._row_starts
        product[self.rows[starts]] = np.add.reduceat(self.values * vector[self.columns], starts)
        return product


def _keys(spans: Spans, is_shared: Array) -> Array:
    """Equal for two sums of the same state over the same ones of the intervals that two timelines share."""
    shared_before = np.append(0, is_shared.cumsum())
    base = shared_before[-1] + 1
    return np.asarray((spans.variable * base + shared_before[spans.start]) * base + shared_before[spans.stop])


def _with_room(array: Array, *needed: int) -> Array:
    if all(need <= size for need, size in zip(needed, array.shape)):
        return array
    shape = [size if need <= size else need + need // 4 + 8 for need, size in zip(needed, array.shape)]
    larger = np.full(shape, Decimal(0) if array.dtype == object else 0, array.dtype)
    larger[: len(array), : array.shape[1]] = array
    return larger
