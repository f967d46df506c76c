"""What all panels share: the look, text that stays text, and numbers that fit a float."""

import io
import logging
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure

from exactfsclp._rational import to_float
from exactfsclp._report.columns import printable

_log = logging.getLogger(__name__)

# Okabe and Ito's colours, which stay apart for colour-blind readers, and three more.
COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#000000",
    "#882255",
    "#999933",
    "#888888",
)
BLUE, RED = COLOURS[:2]
SMALL = 7
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "figure.titlesize": 10,
    "legend.fontsize": SMALL,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "xtick.labelsize": SMALL,
    "ytick.labelsize": SMALL,
    "text.usetex": False,
    "text.parse_math": True,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.hashsalt": "exactfsclp",
}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_LONGEST_NAME = 24
_PLAIN_POWERS = range(-3, 6)


class ReportFigure(Figure):
    def image(self, format: str, dpi: int = 200) -> bytes:
        """The same bytes for the same result."""
        content = io.BytesIO()
        with rc_context(STYLE):
            self.savefig(content, format=format, dpi=dpi, metadata=_UNDATED.get(format))
        return content.getvalue()

    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain `Figure` only once pyplot has been set up."""
        return self.image("png", dpi=110)


def label(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's name, never read as mathematics. A character that no font has is given by its code."""
    text = printable(name)
    if len(text) > longest:
        text = f"{text[: longest - 9]}…{text[-8:]}"  # names often differ only at their ends
    missing = _missing(text, font_manager.FontProperties().get_family())
    return "".join(f"[U+{ord(c):04X}]" if c in missing else c for c in text).replace("$", r"\$")


def font_families(names: Iterable[str]) -> list[str]:
    """The usual font, and after it any installed ones that hold the characters it lacks."""
    families = [*font_manager.FontProperties().get_family()]
    missing = _missing("".join(names), families)
    upright = (
        font for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400
    )
    for family in sorted({font.name for font in upright if "Last Resort" not in font.name}):
        if missing and (left := _missing(missing, [family])) != missing:
            _log.info("adding the font %s for letters that the others lack", family)
            families.append(family)
            missing = left
    return families


def _missing(text: Iterable[str], families: Iterable[str]) -> set[str]:
    missing = {letter for letter in text if not letter.isascii()}
    for family in families if missing else ():
        try:
            path = font_manager.findfont(
                font_manager.FontProperties(family=[family]), fallback_to_default=False
            )
            font = font_manager.get_font(path)
            missing = {letter for letter in missing if not font.get_char_index(ord(letter))}
        except (OSError, RuntimeError, ValueError) as error:  # a font that was removed, or has only bitmaps
            _log.info("the font %s is passed over: %s", family, error)
    return missing


def log10(value: Fraction) -> float:
    return math.log10(abs(value.numerator)) - math.log10(value.denominator)


class Unit:
    """The power of ten in which some values are drawn, so that any size fits a float and a tick."""

    def __init__(self, values: Iterable[Fraction]) -> None:
        power = math.floor(max((log10(value) for value in values if value), default=0))
        self._power = 0 if power in _PLAIN_POWERS else power
        self._size = Fraction(10) ** self._power

    def __call__(self, value: Fraction) -> float:
        return to_float(value / self._size if self._power else value)

    def named(self, quantity: str) -> str:
        return f"{quantity}, in units of $10^{{{self._power}}}$" if self._power else quantity
