"""Piecewise linear fuzzy functions as plain data, integrated from their h-cuts as the paper defines it.

This is the second route for Lemmas 1 to 5 and Theorem 1. The library integrates polynomials corner by corner; here
one end of one cut is a real function, and is integrated by the trapezium rule, which is exact for it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hypothesis import strategies as st

from exactfsclp import Trapezoid
from exactfsclp.fuzzy import FormalTrapezoid, PiecewisePolynomial
from exactfsclp.testing._strategies.numbers import INSIDE, NONNEGATIVE, POSITIVE, SIGNED

Reading = Callable[[Trapezoid], Fraction]


def cut_ends(number: FormalTrapezoid, h: Any) -> tuple[Any, Any]:
    """The paper's formula for an h-cut, from the centres and spreads. It extends to formal trapezoids."""
    (left, right), (below, above) = number.core, number.spreads
    return left - (1 - h) * below, right + (1 - h) * above


@dataclass(frozen=True)
class Path:
    """Runs straight from `starts[k]` towards `ends[k]` on interval k, and is `final` at the last time."""

    t: tuple[Fraction, ...]
    starts: tuple[Trapezoid, ...]
    ends: tuple[Trapezoid, ...]
    final: Trapezoid

    @property
    def function(self) -> PiecewisePolynomial:
        return PiecewisePolynomial.linear(self.t, self.starts, self.ends, final=self.final)

    def read(self, reading: Reading, time: Fraction, *, from_left: bool = False) -> Fraction:
        for (t0, t1), start, end in zip(pairwise(self.t), self.starts, self.ends):
            if time < t1 or (from_left and time == t1):
                return reading(start) + (time - t0) / (t1 - t0) * (reading(end) - reading(start))
        return reading(self.final)


def line(start: object, end: object, span: Iterable[Fraction | int] = (0, 1)) -> Path:
    first, last = (
        value if isinstance(value, Trapezoid) else Trapezoid.crisp(value) for value in (start, end)
    )
    return Path(tuple(map(Fraction, span)), (first,), (last,), last)


def stieltjes_cut(f: Path, g: Path, h: Fraction) -> tuple[Fraction, Fraction]:
    """Definition 1's interval at level h for ∫ f dg. One of the two is crisp."""

    def integrate(reading: Reading) -> Fraction:
        total = Fraction(0)
        for start, end in pairwise(sorted({*f.t, *g.t})):
            mean = (f.read(reading, start) + f.read(reading, end, from_left=True)) / 2
            before = g.read(reading, end, from_left=True)
            total += mean * (before - g.read(reading, start))
            total += f.read(reading, end) * (g.read(reading, end) - before)
        return total

    return integrate(lambda value: cut_ends(value, h)[0]), integrate(lambda value: cut_ends(value, h)[1])


def integral_cut(f: Path, h: Fraction) -> tuple[Fraction, Fraction]:
    return stieltjes_cut(f, line(f.t[0], f.t[-1], (f.t[0], f.t[-1])), h)


# Both paths of an example run over one span, so it is drawn once and shared.
_SPAN = st.shared(st.tuples(NONNEGATIVE, POSITIVE) | st.tuples(SIGNED, POSITIVE), key="span of the paths")
CRISP = SIGNED.map(Trapezoid.crisp)


def paths(
    values: st.SearchStrategy[Trapezoid], *, continuous: bool = False, rising: bool = False
) -> st.SearchStrategy[Path]:
    """Paths of up to three pieces. With `rising`, no corner ever falls."""

    def build(
        span: tuple[Fraction, Fraction],
        first: Trapezoid,
        bends: list[tuple[Fraction, Trapezoid, Trapezoid]],
        last: Trapezoid,
        final: Trapezoid,
    ) -> Path:
        start, length = span
        inner = sorted({share: (before, after) for share, before, after in bends}.items())
        points = [first, *(value for _, sides in inner for value in sides), last, final]
        if rising:  # sorting each corner's values over time keeps the corners in order
            by_corner = (sorted(values) for values in zip(*(point.corners for point in points)))
            points = [Trapezoid(*corners) for corners in zip(*by_corner)]
        ends = points[1::2]
        *starts, final = [points[0], *ends] if continuous else points[::2]
        times = (start, *(start + share * length for share, _ in inner), start + length)
        return Path(times, tuple(starts), tuple(ends), final)

    bends = st.lists(st.tuples(INSIDE, values, values), max_size=2)
    return st.builds(build, _SPAN, values, bends, values, values)
