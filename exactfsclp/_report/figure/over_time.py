"""Panels over time. A few functions are drawn one by one, and many as the rows of a heat map."""

import math
from collections.abc import Sequence
from itertools import cycle, pairwise

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from exactfsclp._model.kinds import KIND
from exactfsclp._model.problem import Problem
from exactfsclp._report.conflict import Constraint
from exactfsclp._report.figure.style import BLUE, COLOURS, RED, SMALL, Unit, label
from exactfsclp._report.figure.time_axis import Floats, TimeAxis
from exactfsclp._report.tracks import Track

_MOST_LINES = len(COLOURS)
_SAMPLES = 1200
_LANE = 0.56  # of the space between two lanes; the rest is for the rate in figures
_LETTER = 0.022  # of a panel's width
_MOST_ROW_NAMES = 20
_WIDE_RANGE = 30
_FAINTEST = 1e-4
_LEGEND_LETTERS = 56
# Lines often coincide. Dashes let the lower one show through, and survive printing in grey.
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1.2, 1, 1.2)))
_HEAT = ListedColormap(colormaps["YlGnBu"](np.linspace(0.12, 1, 256))).with_extremes(bad="white")
_SIGNED_HEAT = colormaps["coolwarm"].with_extremes(bad="white")


class _Curves:
    """A track in floats."""

    def __init__(self, track: Track, time: TimeAxis) -> None:
        rows = {id(row): row for row in (*track.starts, *track.ends)}  # an end is usually the next start
        self.unit = Unit(value for row in rows.values() for value in row)
        floats = {key: [*map(self.unit, row)] for key, row in rows.items()}
        self.t = time.floats(track.t)
        self.starts, self.ends = (
            np.array([floats[id(row)] for row in side]) for side in (track.starts, track.ends)
        )

    def corners(self) -> tuple[Floats, Floats]:
        values = np.stack([self.starts, self.ends], axis=1)
        return np.repeat(self.t, 2)[1:-1], values.reshape(-1, self.starts.shape[1])

    def at(self, times: Floats) -> Floats:
        k = np.searchsorted(self.t, times, side="right") - 1
        share = (times - self.t[k]) / (self.t[k + 1] - self.t[k])
        return np.asarray(self.starts[k] + share[:, None] * (self.ends[k] - self.starts[k]))


def draw_track(axes: Axes, track: Track, title: str, time: TimeAxis, problem: Problem) -> None:
    curves = _Curves(track, time)
    time.apply(axes)
    axes.set_title(curves.unit.named(title))
    if len(track.names) > _MOST_LINES:
        _heat_map(axes, curves, track.names, time)
    elif track.symbol == "x":
        _lanes(axes, curves, track.names, time)
    else:
        lines = _lines(axes, curves, time)
        names = [*map(label, track.names)]
        if track.symbol == "y":
            # A capacity far above the stocks would flatten them, and tells nothing.
            limits = {k: curves.unit(limit) for k, limit in enumerate(problem.capacity) if limit is not None}
            near = [k for k, limit in limits.items() if limit <= 2 * curves.corners()[1].max()]
            for k in near:
                axes.axhline(limits[k], color=COLOURS[k], linewidth=0.6, linestyle=(0, (8, 4)))
            if near:
                lines.append(Line2D([], [], color="0.3", linewidth=0.6, linestyle=(0, (8, 4))))
                names.append("capacity")
        _legend(axes, lines, names)


def _lanes(axes: Axes, curves: _Curves, names: Sequence[str], time: TimeAxis) -> None:
    """Rates are often equal, so each control has a lane of its own, scaled to its highest rate."""
    shares = time.shares(curves.t)
    for j, rates in enumerate(curves.starts.T):
        heights = rates / (rates.max() or 1) * _LANE - j
        axes.stairs(heights, curves.t, baseline=-j, fill=True, color=BLUE, alpha=0.25, linewidth=0)
        axes.stairs(heights, curves.t, baseline=None, color=BLUE, linewidth=1)
        changes = [0, *(np.flatnonzero(np.diff(rates)) + 1), len(rates)]
        texts = [
            (f"{rates[k]:.3g}" if rates[k] < 1000 else f"{rates[k]:.0f}", k, shares[k], shares[after])
            for k, after in pairwise(changes)
            if rates[k]
        ]
        taken: list[tuple[float, float]] = []
        for text, k, left, right in sorted(texts, key=lambda entry: (-rates[entry[1]], entry[2] - entry[3])):
            half = _LETTER * len(text) / 2
            middle = min(max((left + right) / 2, half), 1 - half)
            # The highest rate gives the lane its scale, so it is written even where it is brief.
            if not taken or (right - left > 2 * half and all(abs(middle - m) > half + h for m, h in taken)):
                taken.append((middle, half))
                where = axes.get_yaxis_transform()
                axes.text(
                    middle, heights[k] + 0.02, text, transform=where, ha="center", va="bottom", size=SMALL - 1
                )
    _name_rows(axes, [_LANE / 2 - j for j in range(len(names))], names)
    axes.set_ylim(0.85 - len(names), 1)


def _lines(axes: Axes, curves: _Curves, time: TimeAxis) -> list[Line2D]:
    times, values = curves.corners()
    if time.is_log:  # which bends straight lines
        between = time.samples(_SAMPLES // 4)
        between = between[~np.isin(between, times)]
        places = np.searchsorted(times, between)
        times, values = (
            np.insert(times, places, between),
            np.insert(values, places, curves.at(between), axis=0),
        )
    axes.grid(axis="y", color="0.92", linewidth=0.5)
    return [
        axes.plot(times, column, color=colour, linestyle=dashes)[0]
        for column, colour, dashes in zip(values.T, COLOURS, cycle(_DASHES))
    ]


def track_height(track: Track) -> float:
    """In inches, with room for the legend."""
    count = len(track.names)
    if count > _MOST_LINES:
        return 2.9
    if track.symbol == "x":
        return max(2.0, 0.8 + 0.34 * count)
    return 1.95 + 0.17 * math.ceil(count / _legend_columns([*map(label, track.names)]))


def _legend_columns(names: Sequence[str]) -> int:
    """As few rows as fit, and those evenly filled."""
    most = max(1, _LEGEND_LETTERS // (max(map(len, names)) + 7))
    return math.ceil(len(names) / math.ceil(len(names) / most))


def _legend(axes: Axes, lines: Sequence[Line2D], names: Sequence[str]) -> None:
    """Under the time axis, where it hides nothing."""
    legend = axes.legend(
        lines,
        ["name"] * len(names),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.3,
        borderpad=0,
        ncols=_legend_columns(names),
        columnspacing=1,
        handletextpad=0.5,
    )
    for text, name in zip(legend.get_texts(), names):
        text.set_text(name)  # only now, or a name that starts with _ would be left out


def _heat_map(axes: Axes, curves: _Curves, names: Sequence[str], time: TimeAxis) -> None:
    values = curves.at(time.samples(_SAMPLES)).T
    has_both_signs = values.min() < 0 < values.max()  # as prices may
    sign = "−" if values.min() < 0 and not has_both_signs else ""
    sizes = np.abs(values)
    present = sizes[sizes > 0] if sizes.any() else np.ones(1)
    top = present.max()
    faint = max(np.quantile(present, 0.02), top * _FAINTEST)
    norm = LogNorm(faint, top) if top > _WIDE_RANGE * np.quantile(present, 0.25) else Normalize(0, top)
    if has_both_signs:
        sizes, norm = values, Normalize(-top, top)
    # The columns are evenly spaced on the page, whatever the scale of time.
    page = axes.inset_axes((0, 0, 1, 1), zorder=0)
    page.set_axis_off()
    shown = np.ma.masked_equal(sizes, 0)
    image = page.imshow(
        shown,
        cmap=_SIGNED_HEAT if has_both_signs else _HEAT,
        norm=norm,
        aspect="auto",
        interpolation="nearest",
    )
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.035, 1)))
    bar.formatter = FuncFormatter(lambda size, _: f"{sign}{size:g}" if size else "0")
    bar.minorformatter = NullFormatter()
    bar.ax.set_title("white: 0", size=SMALL - 1, loc="left")
    bar.ax.spines["outline"].set_linewidth(0.4)
    rows = [*range(len(names))]
    if len(rows) > _MOST_ROW_NAMES:
        numbers = MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]).tick_values(0, len(names))
        rows = [0, *(int(number) - 1 for number in numbers if 1 < number <= len(names))]
    _name_rows(axes, rows, [names[row] for row in rows])
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.spines[:].set_visible(True)


def draw_conflict(axes: Axes, constraints: Sequence[Constraint], time: TimeAxis) -> None:
    rows = {key: row for row, key in enumerate(dict.fromkeys(entry[:2] for entry in constraints))}
    for kind, name, start, end in constraints:
        marker = "o" if start == end else "|"
        axes.plot(
            time.floats([start, end]), [rows[kind, name]] * 2, color=RED, marker=marker, ms=6, clip_on=False
        )
    demands = {"stock": "≥ 0", "capacity": "≤ capacity", "resource": "≤ limit"}
    demands |= {key: f"{KIND[key].sign} {key}" for key in ("min_rate", "max_rate", "final_min", "final_max")}
    shown = [*rows][:: -(-len(rows) // _MOST_ROW_NAMES)]
    axes.set_yticks([rows[key] for key in shown], [f"{label(name)} {demands[kind]}" for kind, name in shown])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.grid(axis="y", color="0.92", linewidth=0.5)
    axes.set_title("Constraints that no control meets together")
    time.apply(axes)


def _name_rows(axes: Axes, places: Sequence[float], names: Sequence[str]) -> None:
    axes.set_yticks(places, [*map(label, names)])
    axes.tick_params(axis="y", length=0)
