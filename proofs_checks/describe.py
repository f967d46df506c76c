"""Examples and exact numbers as short text."""

from dataclasses import is_dataclass

from exactfsclp import Ranking, Trapezoid
from exactfsclp.fuzzy import FormalTrapezoid
from exactfsclp.testing._strategies.shown import plain_arguments


def describe(value: object) -> str:
    """A trapezoid appears as its corners, in round brackets."""
    match value:
        case Trapezoid() if value.is_crisp:
            return str(value.corners[0])
        case FormalTrapezoid():
            return f"({', '.join(map(str, value.corners))})"
        case Ranking():
            return value.name or f"weights {describe(value.weights)}"
        case {"corners": corners}:
            return describe(FormalTrapezoid(*corners))
        case dict():
            return "{" + ", ".join(f"{key}={describe(entry)}" for key, entry in value.items()) + "}"
        case list() | tuple():
            return f"[{', '.join(map(describe, value))}]"
        case _ if is_dataclass(value):
            return describe(plain_arguments(value))
    return str(value)


def share(count: int, total: int) -> str:
    return f"{count / max(total, 1):.0%} of {total}"
