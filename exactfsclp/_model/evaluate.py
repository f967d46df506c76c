"""What a control does and costs, and what a dual solution is worth."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import fmpq

from exactfsclp._errors import InputError
from exactfsclp._long_sums import over_one_denominator
from exactfsclp._model.arguments import check_control
from exactfsclp._model.problem import Problem
from exactfsclp._model.solution import Control, Dual, Table
from exactfsclp._rational import from_fmpq, from_fmpqs, readable_text, to_fmpq, to_fmpqs
from exactfsclp._reductions.standard_form import StandardForm, StandardPiece, dot, matrix_times, standard_form
from exactfsclp.fuzzy._trapezoid import Trapezoid


@dataclass(frozen=True)
class Violation:
    """A broken constraint. `index` counts controls, resources or buffers from 0, as `kind` says."""

    kind: str  # "negative-rate", "resource", "negative-stock" or "capacity"
    index: int
    time: Fraction
    amount: Fraction


def _stretches(
    form: StandardForm, control: Control
) -> Iterator[tuple[fmpq, fmpq, StandardPiece, list[fmpq]]]:
    """The control's intervals, cut at piece ends: start, end, the piece and the rates."""
    ends = form.piece_ends
    for (start, end), row in zip(pairwise(to_fmpqs(control.t)), control.x):
        rates = to_fmpqs(row)
        while start < end:
            piece = form.pieces[bisect_right(ends, start) - 1]
            stop = min(end, piece.until)
            yield start, stop, piece, rates
            start = stop


def stock_path(form: StandardForm, control: Control) -> Iterator[tuple[fmpq, list[fmpq]]]:
    """The time and the stocks at 0, at every later breakpoint and at every piece end."""
    levels = form.alpha
    yield fmpq(0), levels
    for start, end, piece, rates in _stretches(form, control):
        length = end - start
        drained = matrix_times(form.G, rates, form.stocks)
        levels = [y if a == out else y + length * (a - out) for y, a, out in zip(levels, piece.a, drained)]
        yield end, levels


def stocks(problem: Problem, control: Control) -> Table:
    """y at each of the control's breakpoints."""
    check_control(problem, control)
    wanted = set(control.t)
    path = stock_path(standard_form(problem), control)
    return tuple(
        from_fmpqs(levels[: len(problem.alpha)]) for time, levels in path if from_fmpq(time) in wanted
    )


def violations(problem: Problem, control: Control) -> list[Violation]:
    """Every constraint that the control breaks; rates at the start of an interval, stocks at its end."""
    check_control(problem, control)
    form = standard_form(problem)
    found = []

    def record(kind: str, index: int, time: fmpq, amount: fmpq) -> None:
        if amount > 0:
            found.append(Violation(kind, index, from_fmpq(time), from_fmpq(amount)))

    for start, _, piece, rates in _stretches(form, control):
        for j, rate in enumerate(rates):
            record("negative-rate", j, start, -rate)
        for i, used in enumerate(matrix_times(form.H, rates, form.resources)):
            record("resource", i, start, used - piece.b[i])
    buffers = len(problem.alpha)
    for time, levels in stock_path(form, control):
        for k, level in enumerate(levels[:buffers]):
            record("negative-stock", k, time, -level)
        for k, room in zip(form.capped, levels[buffers:]):
            record("capacity", k, time, -room)
    return found


def cost(form: StandardForm, control: Control) -> Fraction:
    """The control's cost, in rank."""
    ends, constants, slopes = [fmpq(0)], [], []
    for _, end, piece, rates in _stretches(form, control):
        ends.append(end)
        constants.append(dot(piece.gamma, rates))
        slopes.append(dot(piece.c, rates))
    # In whole numbers, so that the long times never meet a gcd.
    ticks, unit = over_one_denominator(ends)
    lengths = [end - start for start, end in pairwise(ticks)]
    squares = [length * (start + end) for length, (start, end) in zip(lengths, pairwise(ticks))]

    def integral(values: list[fmpq], weights: list[fmpq]) -> fmpq:
        numerators, denominator = over_one_denominator(values)
        return dot(numerators, weights) / denominator

    return from_fmpq(
        form.offset + (integral(constants, lengths) + integral(slopes, squares) / unit / 2) / unit
    )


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
    corners = ([int(k == corner) for k in range(4)] for corner in range(4))
    return Trapezoid(*(cost(standard_form(problem, weights), control) for weights in corners))


def dual_income(piece: StandardPiece, pi: tuple[Fraction, ...], eta: tuple[Fraction, ...]) -> fmpq:
    """The dual objective's integrand, a'π − b'η."""
    return dot(piece.a, map(to_fmpq, pi)) - dot(piece.b, map(to_fmpq, eta))


def dual_value(form: StandardForm, dual: Dual) -> Fraction:
    """The objective of a dual solution of the standard form."""
    total = form.offset + dot(form.alpha, to_fmpqs(dual.pi_start[0]))
    for k, (start, end) in enumerate(pairwise(to_fmpqs(dual.t))):
        piece = form.piece_after(start)
        first = dual_income(piece, dual.pi_start[k], dual.eta_start[k])
        total += (end - start) * (first + dual_income(piece, dual.pi_end[k], dual.eta_end[k])) / 2
    return from_fmpq(total)
