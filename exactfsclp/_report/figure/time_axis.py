"""The time axis that the panels of one figure share."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.scale import SymmetricalLogTransform
from matplotlib.ticker import FixedLocator, FuncFormatter
from matplotlib.transforms import IdentityTransform, Transform
from numpy.typing import NDArray

from exactfsclp._report.figure.style import Unit

Floats = NDArray[np.float64]

_CROWDED = 0.1  # of the horizon, when it holds half the breakpoints
_FEW_BREAKPOINTS = 6
_MOST_DECADES = 12
_MOST_TICKS = 7


class TimeAxis:
    """Linear, or logarithmic after a first linear stretch that keeps 0 in view."""

    def __init__(self, breakpoints: Sequence[Fraction], scale: str) -> None:
        self._unit = Unit(breakpoints[-1:])
        *inner, self.end = map(self._unit, breakpoints[1:])
        crowded = len(inner) >= _FEW_BREAKPOINTS and inner[len(inner) // 2] < _CROWDED * self.end
        self.is_log = scale == "log" or (scale == "auto" and crowded)
        early = min(inner[len(inner) // 20] if inner else self.end, self.end / 10)
        self._first_power = math.floor(math.log10(max(early, self.end / 10**_MOST_DECADES)))
        self._transform: Transform = (
            SymmetricalLogTransform(10, 10.0**self._first_power, 0.5) if self.is_log else IdentityTransform()
        )

    def floats(self, times: Sequence[Fraction]) -> Floats:
        return np.array([*map(self._unit, times)])

    def shares(self, times: Floats) -> Floats:
        """How far along the axis each time is drawn, from 0 to 1."""
        places = self._transform.transform(np.append(times, self.end))
        return np.asarray(places[:-1] / places[-1])

    def samples(self, count: int) -> Floats:
        """The middles of `count` stretches that are drawn equally long."""
        length = self._transform.transform(np.array([self.end]))[0]
        return np.asarray(self._transform.inverted().transform((np.arange(count) + 0.5) / count * length))

    def apply(self, axes: Axes) -> None:
        if self.is_log:
            axes.set_xscale("symlog", linthresh=10.0**self._first_power, linscale=0.5)
            powers = range(self._first_power, math.floor(math.log10(self.end)) + 1)
            shown = powers[:: -math.ceil(len(powers) / _MOST_TICKS)]
            axes.xaxis.set_major_locator(FixedLocator([0, *(10.0**power for power in reversed(shown))]))
            axes.xaxis.set_major_formatter(FuncFormatter(_power_text))
        axes.set_xlim(0, self.end)
        axes.set_xlabel(self._unit.named("time $t$") + (" (log scale)" if self.is_log else ""))


def _power_text(time: float, _position: int) -> str:
    return f"{time:g}" if time == 0 or 0.01 <= time <= 1000 else f"$10^{{{round(math.log10(time))}}}$"
