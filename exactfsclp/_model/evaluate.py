"""What a control does and costs, straight from the problem's definition."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq

from exactfsclp._errors import InputError
from exactfsclp._long_sums import integral_of_lines, long_sum, weighted_sum
from exactfsclp._model.arguments import check_control
from exactfsclp._model.kinds import KINDS
from exactfsclp._model.problem import Problem, sparse, vectors
from exactfsclp._model.solution import Control, Table
from exactfsclp._printing import printable
from exactfsclp._rational import ZERO, from_fmpq, from_fmpqs, readable_text, to_fmpq, to_fmpqs
from exactfsclp._sparse import dot, matrix_times
from exactfsclp.fuzzy._trapezoid import Trapezoid

# Each kind's vectors, one per piece or one in all, with costs as their ranks. None is no limit.
Ranked = dict[str, list[list[Any]]]


@printable
@dataclass(frozen=True)
class Violation:
    """A broken constraint. `index` counts controls, resources or buffers from 0, as `kind` says."""

    kind: str  # "negative-rate", "resource", "negative-stock" or "capacity"
    index: int
    time: Fraction
    amount: Fraction


class Stretches(NamedTuple):
    """A control within one piece: `rates[n]` hold from `times[n]` to `times[n + 1]`."""

    times: list[fmpq]
    rates: list[list[fmpq]]


def ranked(problem: Problem, weights: Sequence[Fraction | int]) -> Ranked:
    """Pieces that share a vector share its ranks too."""
    corner_weights = [*map(to_fmpq, weights)]
    total = sum(corner_weights, fmpq(0))

    def crisp(entry: Trapezoid | Fraction | None) -> fmpq | None:
        if not isinstance(entry, Trapezoid):
            return None if entry is None else to_fmpq(entry)
        corners = entry.corners
        return total * to_fmpq(corners[0]) if entry.is_crisp else dot(corner_weights, to_fmpqs(corners))

    data: Ranked = {}
    for kind in KINDS:
        given = vectors(problem, kind)
        converted = {key: [*map(crisp, vector)] for key, vector in dict(zip(map(id, given), given)).items()}
        data[kind.key] = [converted[id(vector)] for vector in given]
    return data


def stretches_by_piece(piece_ends: Sequence[fmpq], control: Control) -> Iterator[Stretches]:
    times, n = to_fmpqs(control.t), 0
    for start, until in pairwise(piece_ends):
        inside = Stretches([start], [])
        while inside.times[-1] != until:
            inside.rates.append(to_fmpqs(control.x[n]))
            inside.times.append(min(times[n + 1], until))
            n += inside.times[-1] == times[n + 1]
        yield inside


def _stretches(problem: Problem, control: Control) -> Iterator[Stretches]:
    return stretches_by_piece(to_fmpqs([ZERO, *(piece.until for piece in problem.pieces)]), control)


def stock_path(problem: Problem, control: Control) -> Iterator[tuple[fmpq, list[fmpq]]]:
    """The time and the stocks at 0, at every later breakpoint and at every piece end."""
    flows, levels = sparse(problem, "G").columns(), to_fmpqs(problem.alpha)
    yield fmpq(0), levels
    for piece, (times, rates) in zip(problem.pieces, _stretches(problem, control)):
        inflow = to_fmpqs(piece.a)
        for (start, end), x in zip(pairwise(times), rates):
            length, drained = end - start, matrix_times(flows, x, len(levels))
            levels = [y if a == out else y + length * (a - out) for y, a, out in zip(levels, inflow, drained)]
            yield end, levels


def stocks(problem: Problem, control: Control) -> Table:
    """y at each of the control's breakpoints."""
    check_control(problem, control)
    wanted = set(control.t)
    return tuple(from_fmpqs(y) for time, y in stock_path(problem, control) if from_fmpq(time) in wanted)


def violations(problem: Problem, control: Control) -> list[Violation]:
    """Every constraint that the control breaks; rates at the start of an interval, stocks at its end."""
    check_control(problem, control)
    found = []

    def record(kind: str, index: int, time: fmpq, amount: fmpq) -> None:
        if amount > 0:
            found.append(Violation(kind, index, from_fmpq(time), from_fmpq(amount)))

    usage = sparse(problem, "H").columns()
    for piece, stretches in zip(problem.pieces, _stretches(problem, control)):
        limits = to_fmpqs(piece.b)
        for start, x in zip(*stretches):
            for j, rate in enumerate(x):
                record("negative-rate", j, start, -rate)
            for i, used in enumerate(matrix_times(usage, x, len(limits))):
                record("resource", i, start, used - limits[i])
    capacities = {k: to_fmpq(limit) for k, limit in enumerate(problem.capacity) if limit is not None}
    for time, levels in stock_path(problem, control):
        for k, level in enumerate(levels):
            record("negative-stock", k, time, -level)
        for k, limit in capacities.items():
            record("capacity", k, time, levels[k] - limit)
    return found


def cost(problem: Problem, control: Control, weights: Sequence[Fraction | int] | None = None) -> Fraction:
    """The rank of the control's cost, under the problem's ranking or under other corner `weights`.

    Stocks at breakpoints are long numbers, so only those at piece ends are worked out. In a piece from s to u,

        ∫ h'y dt = (u − s)·h'y(s) + ∫ (u − t)·h'(a − Gx) dt.
    """
    data = ranked(problem, weights or problem.ranking.weights)
    flows, (levels,), parts = sparse(problem, "G").columns(), data["alpha"], []
    for number, (times, rates) in enumerate(_stretches(problem, control)):
        a, gamma, c, holding = (data[key][number] for key in ("a", "gamma", "c", "holding"))
        start, until = times[0], times[-1]
        growth = [dot(holding, a) - dot(holding, matrix_times(flows, x, len(a))) for x in rates]
        constants = [dot(gamma, x) + until * held for x, held in zip(rates, growth)]
        slopes = [dot(c, x) - held for x, held in zip(rates, growth)]
        parts.append((until - start) * dot(holding, levels) + integral_of_lines(times, constants, slopes))
        if number + 1 < len(problem.pieces):
            volumes = weighted_sum(rates, [end - begin for begin, end in pairwise(times)])
            drained = matrix_times(flows, volumes, len(a))
            levels = [y + (until - start) * inflow - out for y, inflow, out in zip(levels, a, drained)]
    return from_fmpq(long_sum(parts))


def fuzzy_cost(problem: Problem, control: Control) -> Trapezoid:
    """A control's fuzzy cost: each corner is its cost under that corner of every cost.

    That needs the priced amounts not to be negative: the rates, and the stocks that have a holding cost.
    """
    check_control(problem, control)
    held = {k for piece in problem.pieces for k, rate in enumerate(piece.holding) if any(rate.corners)}
    if held or any(rate.numerator < 0 for row in control.x for rate in row):
        for broken in violations(problem, control):
            is_rate = broken.kind == "negative-rate"
            if is_rate or (broken.kind == "negative-stock" and broken.index in held):
                name = (problem.controls if is_rate else problem.buffers)[broken.index]
                raise InputError(
                    f"control: {name} is negative at t = {readable_text(broken.time)}, so there is no fuzzy cost; "
                    "violations() lists every broken constraint"
                )
    return corner_costs(problem, control)


def corner_costs(problem: Problem, control: Control) -> Trapezoid:
    """`fuzzy_cost`, of a control that is known to be feasible."""
    corners = ([int(k == corner) for k in range(4)] for corner in range(4))
    return Trapezoid(*(cost(problem, control, weights) for weights in corners))
