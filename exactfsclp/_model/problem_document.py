"""Problems to and from the plain data of files and certificates."""

from fractions import Fraction
from typing import Any

from exactfsclp._input.keys import match_keys
from exactfsclp._model.problem import PIECE_KEYS, PROBLEM_KEYS, Problem, to_arguments
from exactfsclp._rational import ZERO, exact_text
from exactfsclp.fuzzy._ranking import Ranking
from exactfsclp.fuzzy._trapezoid import Trapezoid


def problem_from_document(document: object) -> Problem:
    """Build a problem from a table with the keys of a problem file, in any letter case."""
    return Problem(**match_keys(document, PROBLEM_KEYS, required=("T", "G", "alpha")))


def problem_to_document(problem: Problem) -> dict[str, Any]:
    """The problem as a certificate carries it: exact strings, and no default left for a checker to know.

    `b`, `gamma` and `c` always stand at the top level, and in every piece as well if they vary.
    """
    given = to_arguments(problem)
    varying = [key for key in PIECE_KEYS if key != "a" and key in given.get("pieces", [()])[0]]
    document = {"name": problem.name, "T": problem.T, "ranking": problem.ranking}
    document |= {key: given[key] for key in ("controls", "buffers", "resources") if key in given}
    document |= {"G": problem.G, "H": problem.H, "alpha": problem.alpha}
    document |= {key: getattr(problem.pieces[0], key) for key in ("b", "gamma", "c")}
    document |= {key: given[key] for key in ("holding", "capacity") if key in given}
    document["pieces"] = [
        {key: getattr(piece, key) for key in ("until", "a", *varying)} for piece in problem.pieces
    ]
    return {key: _plain(value) for key, value in document.items()}


def _plain(value: object) -> Any:
    if isinstance(value, tuple | list):
        return ["0" if entry is ZERO else _plain(entry) for entry in value]
    if type(value) is Fraction:
        return exact_text(value)
    if isinstance(value, Trapezoid):
        return {"corners": _plain(value.corners)}
    if isinstance(value, Ranking):
        return {"weights": _plain(value.weights)}
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return value
