"""The problem that a solver is handed: ranked, without holding costs or capacities, and in plain numbers.

The decimals written there are the problem, and answers are judged against them. Rounding 1/3 would break the
ties that a problem was built to have, so units are first changed to make the numbers short decimals.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq

from exactfsclp._errors import InputError
from exactfsclp._formats.json_layout import json_lines
from exactfsclp._model.problem import Problem
from exactfsclp._rational import to_float
from exactfsclp._reductions.chain import standard_form
from exactfsclp._sparse import Column

Plain = dict[str, Any]
PIECE_DATA = ("a", "b", "gamma", "c")
# What can be read off a problem, as opposed to the tags that come with it.
FEATURES = ("piecewise", "empty-buffers", "no-resources", "unlimited-controls", "infeasible", "unbounded")

_LARGEST_FACTOR = 1000


def to_plain(problem: Problem) -> Plain:
    form = standard_form(problem)
    pieces = form.pieces
    time = _decimal_factor(piece.until for piece in pieces)
    G, H = dense_rows(form.G, form.stocks), dense_rows(form.H, form.resources)
    alpha, slopes = [stock * time for stock in form.alpha], [[c / time for c in piece.c] for piece in pieces]
    per_stock = [
        _decimal_factor([*row, alpha[k], *(piece.a[k] for piece in pieces)]) for k, row in enumerate(G)
    ]
    per_resource = [_decimal_factor([*row, *(piece.b[i] for piece in pieces)]) for i, row in enumerate(H)]
    money = _decimal_factor(cost for piece, c in zip(pieces, slopes) for cost in (*piece.gamma, *c))
    return assemble(
        {
            "name": problem.name,
            "G": [[_plain(entry * factor) for entry in row] for row, factor in zip(G, per_stock)],
            "H": [[_plain(entry * factor) for entry in row] for row, factor in zip(H, per_resource)],
            "alpha": _scaled(alpha, per_stock),
        },
        [
            {
                "until": _plain(piece.until * time),
                "a": _scaled(piece.a, per_stock),
                "b": _scaled(piece.b, per_resource),
                "gamma": [_plain(cost * money) for cost in piece.gamma],
                "c": [_plain(cost * money) for cost in c],
            }
            for piece, c in zip(pieces, slopes)
        ],
    )


def assemble(fixed: Plain, pieces: list[Plain]) -> Plain:
    """Every key stands at the top level. Only data that change with time add `pieces`, each of them complete."""
    plain = {"name": fixed["name"], "T": pieces[-1]["until"]} | {
        key: fixed[key] for key in ("G", "H", "alpha")
    }
    plain |= {key: pieces[0][key] for key in PIECE_DATA}
    return plain | {"pieces": pieces} if len(pieces) > 1 else plain


def pieces_of(plain: Plain) -> list[Plain]:
    return plain.get("pieces") or [{"until": plain["T"]} | {key: plain[key] for key in PIECE_DATA}]


def plain_text(plain: Plain) -> str:
    return "".join(json_lines(plain))


def size_of(plain: Plain) -> dict[str, int]:
    counted = {
        "control": plain["gamma"],
        "buffer": plain["G"],
        "resource": plain["H"],
        "piece": pieces_of(plain),
    }
    return {noun: len(entries) for noun, entries in counted.items()}


def features(plain: Plain) -> set[str]:
    """Those of `FEATURES` that show without solving."""
    limits = [row for row in plain["H"] if min(row) >= 0]
    present = {
        "piecewise": "pieces" in plain,
        "empty-buffers": 0 in plain["alpha"],
        "no-resources": not plain["H"],
        "unlimited-controls": not limits or not all(map(any, zip(*limits))),
    }
    return {feature for feature, holds in present.items() if holds}


def plain_number(value: float) -> float:
    return int(value) if abs(value) < 2**53 and value == int(value) else value


def _plain(value: fmpq) -> float:
    nearest = to_float(value)
    if math.isinf(nearest) or (value and not nearest):
        raise InputError("a number is beyond the range of floating point")
    return plain_number(nearest)


def _scaled(values: Iterable[fmpq], factors: Iterable[int]) -> list[float]:
    return [_plain(value * factor) for value, factor in zip(values, factors)]


def dense_rows(columns: Sequence[Column], count: int) -> list[list[fmpq]]:
    rows = [[fmpq(0)] * len(columns) for _ in range(count)]
    for j, column in enumerate(columns):
        for i, entry in column:
            rows[i][j] = entry
    return rows


def _decimal_factor(values: Iterable[fmpq]) -> int:
    """The least integer that makes decimals of all the values; or 1, if it would spoil the problem's scaling."""
    factor = math.lcm(*(int(value.q) for value in values))
    while (common := math.gcd(factor, 10)) > 1:
        factor //= common
    return factor if factor <= _LARGEST_FACTOR else 1
