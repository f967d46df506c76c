"""`--plot`, and the options that shape its figure."""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exactfsclp._report.figure.api import Drawable


def add_plot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="OUT", help="save a figure, as .png, .svg or .pdf")


def check_figure(options: argparse.Namespace) -> None:
    if options.plot is not None:
        from exactfsclp._report.choices import suffix
        from exactfsclp._report.figure.api import PLOT_FORMATS, require_matplotlib

        suffix(options.plot, PLOT_FORMATS, "--plot")
        require_matplotlib("--plot")


def save_figure(result: "Drawable", options: argparse.Namespace) -> str:
    from exactfsclp._report.figure.api import plot

    plot(result, options.plot)
    return f"Figure saved to {options.plot}"
