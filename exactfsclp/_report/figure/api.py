"""`plot`: check the options, draw, and save."""

from typing import TYPE_CHECKING

from exactfsclp._errors import InputError
from exactfsclp._formats.text import FilePath, write_atomically
from exactfsclp._model.result import Result
from exactfsclp._rational import quote
from exactfsclp._report.choices import choice, suffix
from exactfsclp._solve.cuts import Cuts
from exactfsclp._sweep.result import ExactCuts, Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawable = Result | Cuts | Sweep | ExactCuts

PLOT_FORMATS = ("png", "svg", "pdf")


def plot(result: Drawable, path: FilePath | None = None, *, time_axis: str = "auto") -> "Figure":
    """A matplotlib figure of a result, cuts or a sweep, saved to `path` if one is given.

    `path` ends in .png, .svg or .pdf. `time_axis` is `linear`, `log`, or `auto`, which is logarithmic where the
    breakpoints crowd near 0. The figure needs no display, and pyplot does not know of it.
    """
    if not isinstance(result, Drawable):
        raise InputError(
            f"result: expected what solve, bounds, cuts, sweep or exact_cuts returns, got {quote(result)}"
        )
    time_axis = choice(time_axis, ("auto", "linear", "log"), "time_axis")
    format = None if path is None else suffix(path, PLOT_FORMATS, "path")
    require_matplotlib("plot")
    from exactfsclp._report.figure.layout import draw
    from exactfsclp._report.figure.sweeps import draw_formulas

    figure = draw_formulas(result) if isinstance(result, Sweep | ExactCuts) else draw(result, time_axis)
    if path is not None and format is not None:
        write_atomically(path, figure.image(format))
    return figure


def require_matplotlib(where: str) -> None:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise InputError(f"{where}: needs matplotlib: install the extra 'exactfsclp[plot]'") from None
