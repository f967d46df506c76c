"""The constraints that a witness of infeasibility plays off against each other."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from exactfsclp._model.result import Result
from exactfsclp._rational import ZERO
from exactfsclp._report.summary import number_cell, span_text
from exactfsclp._report.tracks import Track, dual_tracks, merged_spans

_KINDS = {"pi": "stock", "rho": "capacity", "eta": "resource"}
_DEMANDS = {
    "stock": "the stock of {} is not negative",
    "capacity": "the stock of {} is within its capacity",
    "resource": "the use of {} is within its limit",
}


class Constraint(NamedTuple):
    kind: str  # stock, capacity or resource
    name: str
    start: Fraction
    end: Fraction


def conflict(result: Result) -> list[Constraint]:
    """Constraints that no control meets together, though fewer might do; none if the problem is feasible."""
    if result.status != "infeasible":
        return []
    problem = result.problem
    if (k := result.certificate.get("initial_stock")) is not None:
        return [Constraint("stock" if problem.alpha[k] < 0 else "capacity", problem.buffers[k], ZERO, ZERO)]
    return [
        Constraint(_KINDS[track.symbol], name, *span)
        for track in dual_tracks(result, exact=True)
        for j, name in enumerate(track.names)
        for span in merged_spans(_priced_spans(track, j))
    ]


def _priced_spans(track: Track, j: int) -> Iterator[tuple[Fraction, Fraction]]:
    """η prices a resource where it is positive; π and ρ price a stock where they rise, as they do to 0 at T."""
    for k, (start, end) in enumerate(zip(track.starts, track.ends)):
        if (start[j] or end[j]) if track.symbol == "eta" else start[j] != end[j]:
            yield track.t[k], track.t[k + 1]
        following = track.starts[k + 1][j] if k + 1 < len(track.starts) else 0
        if track.symbol != "eta" and end[j] != following:
            yield track.t[k + 1], track.t[k + 1]


def conflict_lines(result: Result, most: int = 20) -> list[str]:
    """A sentence, and the list that it introduces if it needs one."""
    problem = result.problem
    if (k := result.certificate.get("initial_stock")) is not None:
        stock, limit = problem.alpha[k], problem.capacity[k]
        bound = "below 0" if stock < 0 or limit is None else f"above its capacity of {number_cell(limit)}"
        return [f"The stock of {problem.buffers[k]} is {number_cell(stock)} at t = 0, {bound}."]
    found = conflict(result)
    lines = [
        f"{_DEMANDS[kind].format(name)} {span_text(start, end)}" for kind, name, start, end in found[:most]
    ]
    more = [f"and {len(found) - most:,} more"] if len(found) > most else []
    return ["These cannot all hold:", *lines, *more]
