"""The optimum against a parameter, and the optimal value's membership function."""

from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly
from matplotlib import rc_context
from matplotlib.axes import Axes

from exactfsclp._rational import to_fmpqs
from exactfsclp._report.algebra import approximate, parameter_name
from exactfsclp._report.figure.style import (
    BLUE,
    COLOURS,
    RED,
    STYLE,
    ReportFigure,
    Unit,
    font_families,
    label,
)
from exactfsclp._report.summary import objective_noun
from exactfsclp._sweep.result import ExactCuts, Regime, Sweep

Point = tuple[Fraction, Fraction]

_SIZE = (7.2, 3.6)
_STEPS = 64
_POLE_MARGIN = 4  # steps beside a pole that do not count for the axis
_BANDS = {"infeasible": (RED, ""), "unbounded": (COLOURS[4], ""), "unproved": ("0.4", "///")}


class _Curve(NamedTuple):
    points: list[Point]
    in_view: list[Point]
    ends: list[tuple[Point, bool]]  # and whether the regime includes it
    poles: list[Fraction]


def draw_formulas(found: Sweep | ExactCuts) -> ReportFigure:
    sides = [found] if isinstance(found, Sweep) else [found.left, found.right]
    problem, parameter = sides[0].problem, sides[0].parameter
    with rc_context(STYLE | {"font.family": font_families([problem.name, parameter])}):
        figure = ReportFigure(figsize=_SIZE, layout="constrained")
        axes = figure.add_subplot()
        _draw(axes, sides, upright=isinstance(found, ExactCuts))
        title = "the optimum" if isinstance(found, Sweep) else "membership function of the optimal value"
        title += " (stopped early)" * found.stopped_early
        figure.suptitle(f"{label(problem.name, 40)}: {title}" if problem.name else title.capitalize())
        legend = {name: handle for handle, name in zip(*axes.get_legend_handles_labels())}
        if legend:
            figure.legend(legend.values(), legend, loc="outside lower center", ncols=len(legend))
    return figure


def _draw(axes: Axes, sides: list[Sweep], *, upright: bool) -> None:
    """With `upright`, the parameter runs up the page."""
    first = sides[0]
    curves = [_curve(regime) for side in sides for regime in side.regimes if regime.optimum]
    values = [value for curve in curves for _, value in curve.in_view]
    along, cost = Unit([first.start, first.end]), Unit(values)
    band, rule = (axes.axhspan, axes.axhline) if upright else (axes.axvspan, axes.axvline)

    def placed(*points: Point) -> list[list[float]]:
        both = [[along(x) for x, _ in points], [cost(value) for _, value in points]]
        return both[::-1] if upright else both

    tops = [side(1) for side in sides if upright and side.regimes and 1 in side.regimes[-1]]
    if len(core := [(Fraction(1), top) for top in tops if top is not None]) == 2:
        axes.plot(*placed(*core), color=BLUE)
    for curve in curves:
        axes.plot(*placed(*curve.points), color=BLUE)
        for point, closed in curve.ends:
            face, name = (BLUE, "end of a regime") if closed else ("white", "end that is left out")
            axes.plot(*placed(point), "o", color=BLUE, mfc=face, label=name, zorder=3 + closed)
        for pole in curve.poles:
            rule(along(pole), color="0.4", linestyle="--", linewidth=0.7, label="pole")
    for regime in (each for side in sides for each in side.regimes + side.unproved if not each.optimum):
        colour, hatch = _BANDS[regime.status]
        start, end = (along(approximate(number)) for number in (regime.start, regime.end))
        if start == end:
            rule(start, color=colour, linewidth=2, alpha=0.5, label=regime.status)
        else:
            band(start, end, color=colour, alpha=0.18, hatch=hatch, linewidth=0, label=regime.status)
    parameter_axis, cost_axis = "yx" if upright else "xy"
    name = "membership $h$" if upright else label(parameter_name(first.parameter), 60)
    axes.set(**{f"{parameter_axis}label": along.named(name)})
    axes.set(**{f"{cost_axis}label": cost.named(f"optimal {objective_noun(first.problem.sense)}")})
    if not values:
        axes.set(**{f"{cost_axis}ticks": []})
    elif any(curve.poles for curve in curves) and (low := cost(min(values))) < (high := cost(max(values))):
        axes.set(**{f"{cost_axis}lim": (low - (high - low) / 10, high + (high - low) / 10)})


def _curve(regime: Regime) -> _Curve:
    """Values are found exactly: in floats, a formula of high degree cancels to noise."""
    formula = regime.optimum
    assert formula is not None
    below = fmpq_poly(to_fmpqs(formula.denominator))
    start, end = approximate(regime.start), approximate(regime.end)
    places = [start + (end - start) * Fraction(k, _STEPS) for k in range(_STEPS + 1)]
    left, right = (not below % number._root.polynomial for number in (regime.start, regime.end))
    points = [(x, formula(x)) for x in places[left : len(places) - right]]
    ends = [(points[0], regime.includes_start)] * (not left) + [(points[-1], regime.includes_end)] * (
        not right
    )
    in_view = points[left * _POLE_MARGIN : len(points) - right * _POLE_MARGIN]
    return _Curve(points, in_view, ends, [start] * left + [end] * right)
