"""`plot`: check the options, draw, and save."""

from typing import TYPE_CHECKING

from exactfsclp._errors import InputError
from exactfsclp._formats.text import FilePath, write_atomically
from exactfsclp._model.result import Result
from exactfsclp._rational import quote
from exactfsclp._report.choices import choice, suffix
from exactfsclp._solve.cuts import Cuts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_FORMATS = ("png", "svg", "pdf")


def plot(result: Result | Cuts, path: FilePath | None = None, *, time_axis: str = "auto") -> "Figure":
    """A matplotlib figure of what `solve`, `bounds` or `cuts` returned, saved to `path` if one is given.

    `path` ends in .png, .svg or .pdf. `time_axis` is `linear`, `log`, or `auto`, which is logarithmic where the
    breakpoints crowd near 0. The figure needs no display, and pyplot does not know of it.
    """
    if not isinstance(result, Result | Cuts):
        raise InputError(f"result: expected what solve, bounds or cuts returns, got {quote(result)}")
    time_axis = choice(time_axis, ("auto", "linear", "log"), "time_axis")
    format = None if path is None else suffix(path, PLOT_FORMATS, "path")
    require_matplotlib("plot")
    from exactfsclp._report.figure.layout import draw

    figure = draw(result, time_axis)
    if path is not None and format is not None:
        write_atomically(path, figure.image(format))
    return figure


def require_matplotlib(where: str) -> None:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise InputError(f"{where}: needs matplotlib: install the extra 'exactfsclp[plot]'") from None
