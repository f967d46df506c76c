"""The time axis that the panels of one figure share."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.scale import SymmetricalLogTransform
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, ScalarFormatter
from matplotlib.transforms import IdentityTransform, Transform
from numpy.typing import NDArray

from exactfsclp._report.figure.style import Unit
from exactfsclp._report.figure.text import name_axes, power_text, room, small

Floats = NDArray[np.float64]

_CROWDED = 0.1  # of the horizon, when it holds half the breakpoints
_FEW_BREAKPOINTS = 6
_MOST_DECADES = 12
_EMS_PER_TICK = 4


class TimeAxis:
    """Linear, or logarithmic after a first linear stretch that keeps 0 in view."""

    def __init__(
        self, breakpoints: Sequence[Fraction], window: tuple[Fraction, Fraction], scale: str
    ) -> None:
        self.window = window
        self._unit = Unit(window)
        self.start, self.end = map(self._unit, window)
        inner = [self._unit(time) for time in breakpoints if window[0] < time < window[1]]
        crowded = len(inner) >= _FEW_BREAKPOINTS and inner[len(inner) // 2] < _CROWDED * self.end
        self.is_log = scale == "log" or (scale == "auto" and crowded)
        early = min(inner[len(inner) // 20] if inner else self.end, self.end / 10)
        self._first_power = math.floor(math.log10(max(early, self.end / 10**_MOST_DECADES)))
        self._transform: Transform = (
            SymmetricalLogTransform(10, 10.0**self._first_power, 0.5) if self.is_log else IdentityTransform()
        )
        self._left, self._right = self._transform.transform(np.array([self.start, self.end]))

    def floats(self, times: Sequence[Fraction]) -> Floats:
        return np.array([*map(self._unit, times)])

    def shares(self, times: Floats) -> Floats:
        """How far along the axis each time is drawn, from 0 to 1."""
        return np.asarray((self._transform.transform(times) - self._left) / (self._right - self._left))

    def edges(self, count: int) -> Floats:
        """The ends of `count` stretches that are drawn equally long."""
        inner = self._transform.inverted().transform(np.linspace(self._left, self._right, count + 1)[1:-1])
        return np.array([self.start, *inner, self.end])

    def apply(self, axes: Axes) -> None:
        most_ticks = max(2, int(room(axes)[0] / small() / _EMS_PER_TICK))
        if self.is_log:
            axes.set_xscale("symlog", linthresh=10.0**self._first_power, linscale=0.5)
        powers = range(self._first_power, math.floor(math.log10(self.end)) + 1)
        if self.is_log and self.start * 100 <= self.end:
            shown = [10.0**power for power in reversed(powers[:: -math.ceil(len(powers) / most_ticks)])]
            is_apart = self.shares(np.array(shown[:1]))[0] * most_ticks > 0.7
            axes.xaxis.set_major_locator(FixedLocator([0, *shown[not is_apart :]]))
            axes.xaxis.set_major_formatter(FuncFormatter(_time_text))
        else:
            ticks = MaxNLocator(most_ticks // 2 if self.is_log else most_ticks, steps=[1, 2, 5, 10])
            axes.xaxis.set_major_locator(ticks)
            axes.xaxis.set_major_formatter(ScalarFormatter(useOffset=False))
        axes.set_xlim(self.start, self.end)
        name_axes(axes, x=self._unit.named("time") + (" (log scale)" if self.is_log else ""))


def _time_text(time: float, _position: int) -> str:
    return f"{time:g}" if time == 0 or 0.001 <= time <= 10_000 else power_text(round(math.log10(time)))
