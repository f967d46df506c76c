"""How pivots are chosen, in the primal and the dual simplex alike.

Floats steer, but never decide a sign or a smallest ratio.

Devex picks the violation v_j to mend: the largest |v_j| / w_j, where w_j estimates the length of the edge along
which it would be mended. Weights start at 1. When q is exchanged for r, and α is the line of the tableau that
holds the pivot α_q,

    w_j ← max(w_j, w_q·|α_j / α_q|),      w_r ← max(w_q / |α_q|, 1).

Below, mending variable 0 shows the edge of variable 1 to be at least 8/2 long, so 2/1 now beats 3/4:

>>> rules = PivotRules(None)
>>> rules.choose({1: 3.0, 2: 2.0})
1
>>> rules.reweigh(0, 3, {0: 2.0, 1: 8.0})
>>> rules.choose({1: 3.0, 2: 2.0})
2

A simulated perturbation picks among degenerate ties. If that leads back to a basis seen before, Bland's rule
(always the candidate of least index) takes over until the objective moves, so the simplex cannot cycle.

P. M. J. Harris, "Pivot selection methods of the Devex LP code", Mathematical Programming 5 (1973).
R. G. Bland, "New finite pivoting rules for the simplex method", Mathematics of Operations Research 2 (1977).
"""

import logging
from collections.abc import Mapping
from random import Random

from flint import fmpq

_log = logging.getLogger(__name__)

_TINY, _HUGE = 1e-70, 1e70  # the square of their ratio is still a float
_NEAR = 1 + 1e-9  # far more than the rounding error of a float ratio
_DEVEX_RESET = 1e6


def rough(value: fmpq) -> float:
    """A float with exactly the sign of `value`, and its size unless that is extreme."""
    try:
        result = float(value)  # faster than `to_float`, and this is the innermost loop
    except OverflowError:
        return _HUGE if value > 0 else -_HUGE
    if _TINY < abs(result) < _HUGE or not value:
        return result
    size = _HUGE if abs(result) > 1 else _TINY
    return size if value > 0 else -size


def smallest_ratios(gaps: Mapping[int, fmpq], rates: Mapping[int, fmpq]) -> list[int]:
    """The keys of `gaps` at which |gap / rate| is smallest."""
    keys = list(gaps)
    sizes = [(abs(rough(gaps[j])), abs(rough(rates[j]))) for j in keys]
    if all(_TINY < gap < _HUGE and _TINY < rate < _HUGE for gap, rate in sizes):
        limit = _NEAR * min(gap / rate for gap, rate in sizes)
        keys = [j for j, (gap, rate) in zip(keys, sizes) if gap <= limit * rate]
    if len(keys) == 1:
        return keys
    ratios = [abs(gaps[j] / rates[j]) for j in keys]
    least = min(ratios)
    return [j for j, ratio in zip(keys, ratios) if ratio == least]


class PivotRules:
    """The memory of one run of the simplex. `first` is a variable to choose before any other."""

    def __init__(self, first: int | None) -> None:
        self._first = first
        self._random = Random(0)
        self._weights: dict[int, float] = {}
        self._room: dict[int, float] = {}
        self._fingerprint = 0
        self._seen = {0}
        self._bland = False

    def choose(self, violations: Mapping[int, float]) -> int:
        """The variable whose violation is to be mended next."""
        first, self._first = self._first, None
        if first is not None and first in violations:
            return first
        if self._bland:
            return min(violations)
        weight = self._weights.get
        return max(violations, key=lambda j: abs(violations[j]) / weight(j, 1.0))

    def break_tie(self, chosen: int, rates: Mapping[int, float]) -> int:
        """The partner of `chosen` in a step of length zero.

        `rates` says how fast each variable with no room would use room up; some rate is positive. Each is
        lent a random amount, and the ratio test is played out on those.
        """
        blocking = [j for j, rate in rates.items() if rate > 0]
        if self._bland:
            return min(blocking)
        room, random = self._room, self._random.random
        for j in rates:
            if j not in room:
                room[j] = 1 + random()
        partner = min(blocking, key=lambda j: room[j] / rates[j])
        step = min(room[partner] / rates[partner], _HUGE)
        for j, rate in rates.items():
            room[j] = max(room[j] - step * rate, _TINY)
        room[chosen] = step
        # An exchange toggles two members of the basis, so the XOR of the members' hashes identifies it.
        self._fingerprint ^= hash((chosen, 1)) ^ hash((partner, 1))
        self._bland = self._fingerprint in self._seen
        if self._bland:
            _log.info("a degenerate basis came back: using Bland's rule until the objective moves")
        self._seen.add(self._fingerprint)
        return partner

    def note_progress(self) -> None:
        """The objective moved, so no earlier basis can come back."""
        self._room.clear()
        self._seen = {self._fingerprint}
        self._bland = False

    def reweigh(self, chosen: int, partner: int, line: Mapping[int, float]) -> None:
        """Update the Devex weights from the pivot row or column that holds `chosen`."""
        weights = self._weights
        weight = weights.pop(chosen, 1.0)
        if weight > _DEVEX_RESET:
            weights.clear()
            return
        scale = weight / abs(line[chosen])
        for j, entry in line.items():
            if (candidate := abs(entry) * scale) > weights.get(j, 1.0):
                weights[j] = candidate
        weights[partner] = max(scale, 1.0)
