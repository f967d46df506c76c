"""A small workshop, with each of the further keys in turn, and then with all of them."""

from collections.abc import Iterator
from typing import Any

from exactfsclp._model.problem import Problem

_WORKSHOP: dict[str, Any] = {
    "T": 6,
    "controls": ["cut", "finish"],
    "buffers": ["blanks", "goods"],
    "G": [[-1, 1], [0, -1]],
    "H": [[1, 2]],
    "b": [8],
    "alpha": [3, 2],
    "a": [0, -2],
    "gamma": [1, 2],
    "holding": [1, 2],
}
_RUSH = [{"until": 2, "a": [0, -6]}, {"until": 6}]
_SHED = {"F": [[1], [0]], "d": ["0.25"], "states": ["shed"]}
_VARIANTS: tuple[tuple[str, dict[str, Any], tuple[str, ...]], ...] = (
    ("minimum", {"min_rate": [1, 0]}, ("min-rate",)),
    ("top-speed", {"max_rate": ["1.25", None]}, ("max-rate",)),
    ("reserve", {"final_min": [None, 5]}, ("final-min",)),
    ("clearance", {"alpha": [14, 2], "holding": [0, 2], "final_max": [1, None]}, ("final-max",)),
    ("salvage", {"terminal": [0, -7]}, ("terminal",)),
    ("late", {"pieces": _RUSH, "backlog": [None, 5]}, ("backlog", "piecewise")),
    ("shed", _SHED, ("states",)),
    ("profit", {"sense": "max", "gamma": [-1, 6]}, ("maximise",)),
    ("overdue", {"final_min": [None, 20]}, ("final-min", "infeasible")),
    (
        "everything",
        _SHED
        | {"sense": "max", "gamma": [-1, -2], "d": ["-0.25"], "terminal": [4, 1], "pieces": _RUSH}
        | {"min_rate": ["0.5", 0], "max_rate": [None, 3], "backlog": [None, 5]}
        | {"final_min": [None, -1], "final_max": [1, None]},
        (
            *("maximise", "states", "terminal", "piecewise", "min-rate", "max-rate", "backlog"),
            *("final-min", "final-max"),
        ),
    ),
)


def workshops() -> Iterator[tuple[str, Problem, tuple[str, ...]]]:
    """Each with its name and its tags."""
    for name, changes, tags in _VARIANTS:
        yield f"workshop-{name}", Problem(**_WORKSHOP | changes), ("workshop", "extended", "holding", *tags)
