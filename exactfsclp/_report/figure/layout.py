"""Which panels a result gets, and where they go. A figure is as wide as a page with two columns."""

from collections.abc import Callable
from functools import partial

from matplotlib import rc_context
from matplotlib.axes import Axes

from exactfsclp._model.result import Result
from exactfsclp._rational import ZERO, decimal_text
from exactfsclp._report.conflict import conflict
from exactfsclp._report.figure.over_time import draw_conflict, draw_track, track_height
from exactfsclp._report.figure.style import STYLE, ReportFigure, font_families, label
from exactfsclp._report.figure.time_axis import TimeAxis
from exactfsclp._report.figure.values import draw_bounds, draw_cuts, draw_fuzzy_value, draw_gap
from exactfsclp._report.sheets import part_tracks
from exactfsclp._report.summary import is_short, number_cell
from exactfsclp._report.tracks import control_track, state_tracks
from exactfsclp._solve.cuts import Cuts

Panel = tuple[Callable[[Axes], None], float]  # and its height, in inches

_WIDTH = 7.2
_HEIGHT = 1.9
_TALL = 2.9
_TITLE_LETTERS = 84
_TITLES = {
    "x": "Controls $x(t)$",
    "y": "Stocks $y(t)$",
    "z": "States $z(t)$",
    "backlog": "Backlog",
    "price": "Shadow prices of the buffers",
    "mu": r"Top rate duals $\mu(t)$",
    "eta": r"Resource duals $\eta(t)$",
    "rho": r"Capacity duals $\rho(t)$",
}


def draw(result: Result | Cuts, time_axis: str) -> ReportFigure:
    problem = result.problem
    fonts = font_families(
        [problem.name, *problem.controls, *problem.buffers, *problem.resources, *problem.states]
    )
    with rc_context(STYLE | {"font.family": fonts}):
        if isinstance(result, Cuts):
            panels: list[Panel] = [(partial(draw_cuts, found=result), _TALL)]
        else:
            panels = _time_panels(result, time_axis) + _value_panels(result)
        rows = [panels[k : k + 2] for k in range(0, len(panels), 2)]
        heights = [max(height for _, height in row) for row in rows]
        figure = ReportFigure(figsize=(_WIDTH, sum(heights) + 0.3), layout="constrained")
        grid = figure.add_gridspec(len(rows), len(rows[0]), height_ratios=heights, hspace=0.06, wspace=0.05)
        for k, (fill, _) in enumerate(panels):
            fill(figure.add_subplot(grid[k] if k < len(panels) - 1 else grid[-1, k % 2 :]))
        stopped = " (stopped early)" if result.stopped_early else ""
        verdict = _verdict(result).replace(" -", " −") + stopped
        room = max(_TITLE_LETTERS - len(verdict), _TITLE_LETTERS // 4)
        figure.suptitle(f"{label(problem.name, room)}: {verdict}" if problem.name else verdict.capitalize())
    return figure


def _time_panels(result: Result, scale: str) -> list[Panel]:
    problem = result.problem
    if result.control is None:
        return [
            (
                partial(draw_conflict, constraints=conflict(result), time=TimeAxis([ZERO, problem.T], scale)),
                _TALL,
            )
        ]
    time = TimeAxis(result.control.t, scale)
    parts = ("controls", "stocks", "states", "prices", "duals")
    tracks = [
        (track, _TITLES[track.symbol])
        for part in parts
        for track in part_tracks(result, part)
        # Limits that never bind have no price, and need no panel.
        if track.symbol in _TITLES
        and (track.symbol not in ("rho", "mu") or any(map(any, track.starts + track.ends)))
    ]
    if result.ray is not None:
        effect = "cost falls" if problem.sense == "min" else "profit rises"
        tracks.append((control_track(problem, result.ray), f"A ray along which the {effect}"))
        tracks += [
            (track, f"{_TITLES[track.symbol]} of the ray") for track in state_tracks(problem, result.ray)
        ]
    return [
        (
            partial(draw_track, track=track, title=title, time=time, problem=problem),
            track_height(track),
        )
        for track, title in tracks
    ]


def _value_panels(result: Result) -> list[Panel]:
    panels: list[Callable[[Axes], None]] = []
    if result.iterations:
        panels.append(partial(draw_bounds, iterations=result.iterations, sense=result.problem.sense))
    if any(row.gap for row in result.iterations):
        panels.append(partial(draw_gap, iterations=result.iterations))
    if result.fuzzy_value is not None and not result.fuzzy_value.is_crisp:
        panels.append(partial(draw_fuzzy_value, result=result))
    return [(panel, _HEIGHT) for panel in panels]


def _verdict(result: Result | Cuts) -> str:
    if isinstance(result, Cuts):
        return "fuzzy optimum" if result.status in ("optimal", "bounds") else result.status
    if result.value is None:
        return result.status
    value = decimal_text(result.value)
    if result.status == "optimal":
        return f"optimum {number_cell(result.value) if is_short(result.value) else f'≈ {value}'}"
    if result.lower is None or result.upper is None:
        return f"optimum at {'most' if result.lower is None else 'least'} about {value}"
    return f"optimum between about {decimal_text(result.lower)} and {decimal_text(result.upper)}"
