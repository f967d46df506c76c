"""What a control does to the buffers and the resources, in tables that fit a screen."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from exactfsclp._model.problem import Problem
from exactfsclp._model.solution import Control
from exactfsclp._report.columns import columns_text, fits_screen
from exactfsclp._report.summary import counted, listed, number_cell, short_cell
from exactfsclp._report.tracks import merged_spans, slack_track, stock_track

_MOST_COLUMNS = 16
_MOST_ROWS = 31
_MOST_NAMES = 10
_MOST_SPANS = 2


def stock_table(problem: Problem, control: Control) -> str:
    """Every stock at every breakpoint where that fits, and otherwise a line for each of the first buffers."""
    track = stock_track(problem, control)
    if len(track.names) <= _MOST_COLUMNS and len(track.t) <= _MOST_ROWS:
        for cell in (number_cell, short_cell):
            rows = [[cell(t), *(cell(y, track.exact) for y in row)] for t, row in track.points()]
            if fits_screen(table := columns_text(rows, ["t", *track.names])):
                return table
    rows = []
    for k, name in enumerate(track.names[:_MOST_NAMES]):
        levels = [problem.alpha[k], *(row[k] for row in track.ends)]
        later = (short_cell(level, track.exact) for level in (max(levels), levels[-1]))
        empty = [not (first or last) for first, last in pairwise(levels)]
        rows.append([name, short_cell(levels[0]), *later, _times_when(track.t, empty)])
    size = counted(len(track.names), "buffer")
    table = columns_text(rows, ["buffer", "at 0", "highest", "at T", "empty"])
    return f"{table}\nThis is a summary of {size}. For every stock, use --table or --plot."


def resource_table(problem: Problem, control: Control) -> str:
    track = slack_track(problem, control)
    rows = [
        [name, _times_when(track.t, [not row[i] for row in track.starts])]
        for i, name in enumerate(track.names[:_MOST_NAMES])
    ]
    more = len(track.names) - _MOST_NAMES
    return columns_text(rows, ["resource", "fully used"]) + (f"\nand {more:,} more" if more > 0 else "")


def _times_when(t: Sequence[Fraction], holds: Sequence[bool]) -> str:
    spans = merged_spans(span for span, held in zip(pairwise(t), holds) if held)
    return (
        listed([f"{short_cell(start)} to {short_cell(end)}" for start, end in spans], _MOST_SPANS) or "never"
    )
