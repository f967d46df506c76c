"""Sweeps and exact cuts as LaTeX, which needs amsmath, and as CSV. Both are exact at any length."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from exactfsclp._rational import decimal_text, exact_text
from exactfsclp._report.algebra import Spelling, approximate, in_order, letter_for
from exactfsclp._report.spreadsheet import csv_text
from exactfsclp._sweep.formulas import Algebraic
from exactfsclp._sweep.result import ExactCuts, Regime, Sweep

_MOST_CASES = 14  # on a page
_LONGEST_FORMULA, _LONGEST_END = 75, 26  # characters of source


def sweep_latex(found: Sweep | ExactCuts) -> str:
    """What would not fit a line gets a name, and is spelled out below, where lines can break."""
    sides = {"V": found} if isinstance(found, Sweep) else {"V_L": found.left, "V_R": found.right}
    writer = _Cases(Spelling(letter_for(next(iter(sides.values())).parameter), latex=True))
    displays = [display for name, side in sides.items() for display in writer.displays(name, side)]
    breakable = (re.sub(r"\d{20}(?=\d)", r"\g<0>\\allowbreak ", line) for line in writer.definitions)
    lines = [*displays, *(rf"{{\raggedright\noindent {line}\par}}" for line in breakable)]
    return "".join(f"{line}\n" for line in lines)


class _Cases:
    def __init__(self, spelling: Spelling) -> None:
        self._spelling = spelling
        self._ends: dict[Algebraic, str] = {}
        self.definitions: list[str] = []

    def displays(self, name: str, found: Sweep) -> Iterator[str]:
        rows = [
            f"  {self._outcome(regime)} & "
            + self._spelling.stretch(regime, self._end(regime.start), self._end(regime.end))
            for regime in in_order(found.regimes, found.unproved)
        ]
        for first in range(0, len(rows), _MOST_CASES):
            body = " \\\\[1ex]\n".join(rows[first : first + _MOST_CASES])
            yield f"\\[\n{name}({self._spelling.symbol}) = \\begin{{cases}}\n{body}\n\\end{{cases}}\n\\]"

    def _outcome(self, regime: Regime) -> str:
        if (formula := regime.optimum) is None:
            return rf"\text{{{regime.status}}}"
        if len(text := self._spelling.formula(formula)) <= _LONGEST_FORMULA:
            return text
        parts = [formula.numerator] + [formula.denominator] * (len(formula.denominator) > 1)
        return " / ".join(map(self._named_polynomial, parts))

    def _named_polynomial(self, coefficients: Sequence[Fraction]) -> str:
        name = f"P_{{{len(self.definitions) + 1}}}({self._spelling.symbol})"
        self.definitions.append(f"${name} = {self._flat(coefficients)}$.")
        return name

    def _flat(self, coefficients: Sequence[Fraction]) -> str:
        """With slashes, since no line breaks inside a fraction."""
        return re.sub(r"\\frac\{(.*?)\}\{(\d+)\}", r"\1/\2", self._spelling.polynomial(coefficients))

    def _end(self, number: Algebraic) -> str:
        if (text := self._spelling.number(number)) is not None and len(text) <= _LONGEST_END:
            return text
        if number not in self._ends:
            name = self._ends[number] = f"r_{{{len(self._ends) + 1}}}"
            low, high = (self._flat([end]) for end in number.interval)
            meaning = f"the root of ${self._flat(number.polynomial)}$ between ${low}$ and ${high}$"
            decimal = re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", decimal_text(approximate(number)))
            self.definitions.append(
                rf"${name} \approx {decimal}$ is {f'${low}$' if low == high else meaning}."
            )
        return self._ends[number]


def sweep_csv(found: Sweep | ExactCuts) -> str:
    """A row per regime. A polynomial is its coefficients in brackets, the constant first."""
    headers = ["from", "to", "includes_from", "includes_to", "status", "numerator", "denominator"]
    headers += ["from_polynomial", "from_interval", "to_polynomial", "to_interval"]
    if isinstance(found, Sweep):
        return csv_text(headers, _rows(found))
    sides = {"left": found.left, "right": found.right}
    return csv_text(["side", *headers], ([side, *row] for side, end in sides.items() for row in _rows(end)))


def _rows(found: Sweep) -> Iterator[list[str]]:
    def vector(entries: Sequence[Fraction]) -> str:
        return f"[{' '.join(map(exact_text, entries))}]"

    for regime in in_order(found.regimes, found.unproved):
        ends, formula = (regime.start, regime.end), regime.optimum
        yield [
            *(decimal_text(approximate(end), 17) for end in ends),
            *(str(closed).lower() for closed in (regime.includes_start, regime.includes_end)),
            regime.status,
            *((vector(formula.numerator), vector(formula.denominator)) if formula else ("", "")),
            *(vector(part) for end in ends for part in (end.polynomial, end.interval)),
        ]
