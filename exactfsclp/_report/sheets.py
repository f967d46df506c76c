"""The tables of a result as numbers under headings, before LaTeX, CSV or HTML spells them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from exactfsclp._model.result import Result
from exactfsclp._report.summary import bounding_programs
from exactfsclp._report.tracks import (
    Track,
    control_track,
    dual_tracks,
    price_tracks,
    state_tracks,
    stock_track,
)

PARTS = ("controls", "stocks", "states", "duals", "prices")
_SOLUTION = ("controls", "stocks", "states", "duals")  # programs read its CSV, and expect no prices there


class Sheet(NamedTuple):
    """The first columns are the `keys`, which say what a row is about. There is one more for each of `names`."""

    symbol: str  # a track's, or "iterations"
    keys: tuple[str, ...]
    names: Sequence[str]
    rows: Sequence[Sequence[Fraction | int]]  # an int is a count
    exact: bool = True


def part_tracks(result: Result, part: str, *, exact: bool = False) -> list[Track]:
    """The tracks of the `solution` or one of `PARTS`, if it has any. A witness of infeasibility is no price."""
    if result.control is None:
        return []
    if part == "solution":
        return [track for each in _SOLUTION for track in part_tracks(result, each, exact=exact)]
    if part == "controls":
        return [control_track(result.problem, result.control)]
    if part == "stocks":
        return [stock_track(result.problem, result.control, exact=exact)]
    if part == "states":
        return state_tracks(result.problem, result.control)
    if part == "prices":
        return price_tracks(result, exact=exact)
    return dual_tracks(result, exact=exact)


def track_sheet(track: Track) -> Sheet:
    """A control has a row per interval, and the rest a row per breakpoint, or two at a jump."""
    if track.symbol == "x":
        rows = [(*track.t[k : k + 2], *rates) for k, rates in enumerate(track.starts)]
        return Sheet("x", ("from", "to"), track.names, rows)
    return Sheet(track.symbol, ("t",), track.names, [(t, *row) for t, row in track.points()], track.exact)


def iteration_sheet(result: Result) -> Sheet:
    rows = [
        (i, row.upper, row.lower, row.gap, row.breakpoints, row.kept)
        for i, row in enumerate(result.iterations, 1)
    ]
    return Sheet("iterations", ("i",), (*bounding_programs(result.problem.sense), "δ", "#BP", "#BPR"), rows)
