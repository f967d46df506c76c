"""Tables for LaTeX. They need no package, and are cut into blocks that fit a page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from fractions import Fraction

from exactfsclp._rational import exact_text
from exactfsclp._report.columns import printable
from exactfsclp._report.rounding import fixed_text, scientific_text
from exactfsclp._report.sheets import Sheet
from exactfsclp._report.summary import is_short

_DEFAULT_PLACES = 6
_MOST_ROWS = 30
_LINE_LENGTH = 64  # digits across an indented line of the article class
_COLUMN_GAP = 3
_TITLES = {
    "x": "Controls $x$",
    "y": "Stocks $y$",
    "z": "States $z$",
    "backlog": "Backlog",
    "price": "Shadow prices",
    "mu": r"Duals $\mu$ of the top rates",
    "final_min_price": "Duals of the least final stocks",
    "final_max_price": "Duals of the greatest final stocks",
    "pi": r"Duals $\pi$",
    "eta": r"Duals $\eta$",
    "rho": r"Duals $\rho$",
    "iterations": "Iterations",
}
_COMMANDS = {
    "\\": "textbackslash",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
}
_GREEK = {
    letter: unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_MATH = (
    {letter: name.lower() for letter, name in _GREEK.items()}
    | {letter: _GREEK[letter.lower()].title() for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"}
    | {"→": "to", "≤": "leq", "≥": "geq"}
)
_ESCAPES = str.maketrans(
    {letter: f"\\{letter}" for letter in "#$%&_{}"}
    | {letter: f"\\{command}{{}}" for letter, command in _COMMANDS.items()}
    | {letter: f"$\\{command}$" for letter, command in _MATH.items()}
    | {'"': r"\texttt{\char34}", "`": "{}`", "−": "$-$"}
)


def latex_text(name: str) -> str:
    """A name that typesets as itself."""
    return re.sub(r"([-',])(?=\1)", r"\1{}", printable(name).translate(_ESCAPES))  # -- would become a dash


def latex_tables(sheets: Sequence[Sheet], decimals: int | str | None) -> str:
    return "\\par\\medskip\n".join(block for sheet in sheets for block in _blocks(sheet, decimals))


def _blocks(sheet: Sheet, decimals: int | str | None) -> Iterator[str]:
    readable = sheet.exact and all(is_short(Fraction(value)) for row in sheet.rows for value in row)
    exact = decimals == "exact" or (decimals is None and readable and sheet.symbol != "iterations")
    places = None if exact else decimals if isinstance(decimals, int) else _DEFAULT_PLACES
    cells = [[_plain(value, places) for value in row] for row in sheet.rows]
    if sheet.symbol == "iterations" and places is not None:
        for row, values in zip(cells, sheet.rows):
            row[3] = scientific_text(Fraction(values[3]), min(places, 2))  # the gap spans many powers of ten
    title = _TITLES[sheet.symbol] + ("" if exact else ", rounded")
    headers = [f"${key}$" if len(key) == 1 else key for key in sheet.keys] + [*map(latex_text, sheet.names)]
    widths = [
        _COLUMN_GAP + max(len(name) + len(name) // 8, *map(len, column))
        for name, column in zip([*sheet.keys, *sheet.names], zip(*cells))
    ]
    for columns in _column_groups(widths, len(sheet.keys)):
        for first in range(0, len(cells), _MOST_ROWS):
            body = [[_math(row[j]) for j in columns] for row in cells[first : first + _MOST_ROWS]]
            yield _tabular(title, [headers[j] for j in columns], body)


def _column_groups(widths: Sequence[int], keys: int) -> Iterator[list[int]]:
    group = [*range(keys)]
    for j in range(keys, len(widths)):
        if len(group) > keys and sum(widths[k] for k in (*group, j)) > _LINE_LENGTH:
            yield group
            group = group[:keys]
        group.append(j)
    yield group


def _tabular(title: str, headers: Sequence[str], body: Sequence[Sequence[str]]) -> str:
    heading, *rows = (" & ".join(row) + r" \\" for row in (headers, *body))
    lines = [
        rf"\begin{{tabular}}{{{'r' * len(headers)}}}",
        rf"\multicolumn{{{len(headers)}}}{{l}}{{{title}}} \\",
        *(r"\hline", heading, r"\hline", *rows, r"\hline"),
        r"\end{tabular}",
    ]
    return "".join(f"{line}\n" for line in lines)


def _plain(value: Fraction | int, places: int | None) -> str:
    if isinstance(value, int):
        return str(value)
    return exact_text(value) if places is None else fixed_text(value, places)


def _math(number: str) -> str:
    mantissa, _, exponent = number.partition("e")
    return rf"${mantissa} \cdot 10^{{{int(exponent)}}}$" if exponent else f"${number}$"
