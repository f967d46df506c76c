"""`table`: a solution or its iterations, as LaTeX or CSV."""

from exactfsclp._errors import InputError
from exactfsclp._input.keys import fold
from exactfsclp._model.result import Result, check_result
from exactfsclp._rational import quote
from exactfsclp._report.choices import choice
from exactfsclp._report.latex import latex_tables
from exactfsclp._report.sheets import PARTS, iteration_sheet, part_tracks, track_sheet
from exactfsclp._report.spreadsheet import sheet_csv, tracks_csv
from exactfsclp._report.sweep_tables import sweep_csv, sweep_latex
from exactfsclp._sweep.result import ExactCuts, Sweep

TABLES = ("solution", *PARTS, "iterations")
_MOST_DECIMALS = 30


def table(
    result: Result | Sweep | ExactCuts,
    part: str = "solution",
    *,
    format: str = "latex",
    decimals: int | str | None = None,
) -> str:
    """A table's text: `controls`, `stocks`, `states`, `duals`, `prices`, the `solution` (all five), or `iterations`.

    `format` is `latex` or `csv`. Numbers are exact where they are short enough to read. `decimals=4` rounds
    them all to four places, and `decimals="exact"` rounds none.

    A sweep, or exact cuts, has one part, the `solution`: its regimes. They are always exact.
    """
    if isinstance(result, Sweep | ExactCuts):
        choice(part, ("solution",), "part")
        if read_decimals(decimals) not in (None, "exact"):
            raise InputError("decimals: formulas are never rounded")
        return (
            sweep_csv(result) if choice(format, ("latex", "csv"), "format") == "csv" else sweep_latex(result)
        )
    check_result(result)
    part, format = choice(part, TABLES, "part"), choice(format, ("latex", "csv"), "format")
    decimals = read_decimals(decimals)
    if lacking := why_no_table(result, part):
        raise InputError(f"part: {lacking}")
    if part == "iterations":
        sheets = [iteration_sheet(result)]
    else:
        parts = PARTS if part == "solution" else [part]
        tracks = [track for each in parts for track in part_tracks(result, each, exact=decimals == "exact")]
        if format == "csv" and part in ("solution", "states", "duals"):
            return tracks_csv(tracks, decimals)
        sheets = [*map(track_sheet, tracks)]
    return sheet_csv(sheets[0], decimals) if format == "csv" else latex_tables(sheets, decimals)


def why_no_table(result: Result, part: str) -> str | None:
    if result.control is None:
        return f"the problem is infeasible, so it has no {part}"
    if part in ("duals", "prices") and result.dual is None:
        side = "lower" if result.problem.sense == "min" else "upper"
        return f"this result ({result.status}) has no {side} bound, so it has no {part}"
    if part == "states" and not result.control.z_start:
        return "the problem has neither F nor backlog, so it has no states"
    if part == "iterations" and not result.iterations:
        return "this result has no iterations; only the method bisect makes them"
    return None


def read_decimals(value: object) -> int | str | None:
    if value is None:
        return None
    text = fold(value) if isinstance(value, str) else quote(value)
    if text == "exact":
        return text
    if text not in map(str, range(_MOST_DECIMALS + 1)):
        raise InputError(
            f"decimals: expected a whole number from 0 to {_MOST_DECIMALS}, or 'exact'; got {quote(value)}"
        )
    return int(text)
