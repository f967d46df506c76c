"""Writing an answer down as a certificate, and having the checker pass it."""

from dataclasses import fields
from fractions import Fraction
from typing import Any

from flint import fmpz

from exactfsclp._errors import InternalError
from exactfsclp._model.findings import Findings
from exactfsclp._model.problem import Problem
from exactfsclp._model.problem_document import problem_to_document
from exactfsclp._model.sloped_dual import SlopedDual
from exactfsclp._model.solution import Control, Dual
from exactfsclp.checker import CertificateError, verify


def checked_certificate(problem: Problem, answer: Findings) -> dict[str, object]:
    """The certificate of an answer whose dual has been restored to the user's problem."""
    spelling = _Spelling()
    certificate: dict[str, object] = {
        "format": "exactfsclp-certificate",
        "version": 2 if isinstance(answer.dual, SlopedDual) else 1,
        "status": answer.status,
        "lower": None if answer.lower is None else spelling.number(answer.lower),
        "upper": None if answer.upper is None else spelling.number(answer.upper),
        "problem": problem_to_document(problem),
    }
    for key, solution in (("primal", answer.control), ("dual", answer.dual), ("ray", answer.ray)):
        if solution is not None:
            certificate[key] = spelling.solution(solution)
    if answer.initial_stock is not None:
        certificate["initial_stock"] = answer.initial_stock
    try:
        verify(certificate)
    except CertificateError as error:
        raise InternalError(f"the checker rejected the solver's own answer: {error}") from error
    return certificate


class _Spelling:
    """Prints each number object, and each denominator, once: solutions repeat them, at thousands of digits."""

    def __init__(self) -> None:
        self._numbers: dict[int, str] = {}
        self._denominators = {1: ""}

    def number(self, value: Fraction) -> str:
        if (text := self._numbers.get(id(value))) is None:
            if (bottom := self._denominators.get(value.denominator)) is None:
                bottom = self._denominators[value.denominator] = f"/{fmpz(value.denominator)}"
            text = self._numbers[id(value)] = f"{fmpz(value.numerator)}{bottom}"
        return text

    def solution(self, solution: Control | Dual) -> dict[str, object]:
        if isinstance(solution, SlopedDual):
            vectors = {"t": solution.t} | {f"{name}_0": row for name, row in solution.initial.items()}
            tables: dict[str, Any] = {f"{name}_slope": table for name, table in solution.slopes.items()}
        else:
            tables = {field.name: getattr(solution, field.name) for field in fields(solution)}
            vectors = {"t": tables.pop("t")}
        return {name: [*map(self.number, row)] for name, row in vectors.items()} | {
            name: [[*map(self.number, row)] for row in table] for name, table in tables.items() if table
        }
