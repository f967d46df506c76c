"""What a control does to the buffers and the resources, in tables that fit a screen.

Only the few that are shown are worked out, so they can be exact at any size.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from exactfsclp._model.problem import Problem
from exactfsclp._model.solution import Control
from exactfsclp._report.columns import columns_text, fits_screen
from exactfsclp._report.summary import counted, listed, number_cell, short_cell
from exactfsclp._report.tracks import fully_used, merged_spans, stock_track

_MOST_COLUMNS = 16
_MOST_ROWS = 31
_MOST_NAMES = 10
_MOST_SPANS = 2


def stock_table(problem: Problem, control: Control) -> str:
    """Every stock at every breakpoint where that fits, and otherwise a line for each of the first buffers."""
    is_small = len(problem.buffers) <= _MOST_COLUMNS and len(control.t) <= _MOST_ROWS
    track = stock_track(problem, control, exact=True, first=None if is_small else _MOST_NAMES)
    if is_small:
        for cell in (number_cell, short_cell):
            rows = [[*map(cell, (t, *row))] for t, row in track.points()]
            if fits_screen(table := columns_text(rows, ["t", *track.names])):
                return table
    rows = []
    for k, name in enumerate(track.names[:_MOST_NAMES]):
        levels = [problem.alpha[k], *(row[k] for row in track.ends)]
        shown = (levels[0], max(levels), levels[-1])
        empty = [not (first or last) for first, last in pairwise(levels)]
        rows.append([name, *map(short_cell, shown), _times_when(track.t, empty)])
    size = counted(len(problem.buffers), "buffer")
    table = columns_text(rows, ["buffer", "at 0", "highest", "at T", "empty"])
    return f"{table}\nThis is a summary of {size}. For every stock, use --table or --plot."


def resource_table(problem: Problem, control: Control) -> str:
    by_resource = zip(*fully_used(problem, control, _MOST_NAMES))
    rows = [[name, _times_when(control.t, used)] for name, used in zip(problem.resources, by_resource)]
    more = len(problem.resources) - _MOST_NAMES
    return columns_text(rows, ["resource", "fully used"]) + (f"\nand {more:,} more" if more > 0 else "")


def _times_when(t: Sequence[Fraction], holds: Sequence[bool]) -> str:
    spans = merged_spans(span for span, held in zip(pairwise(t), holds) if held)
    return (
        listed([f"{short_cell(start)} to {short_cell(end)}" for start, end in spans], _MOST_SPANS) or "never"
    )
