"""Closing a sequence of bases: with the rates known, only the lengths and the prices at T are left to find.

They are N + a few unknowns, where `grid.closing` has N for each variable. Without ties the equations leave no freedom.
With ties an LP in whatever freedom they leave meets the inequalities.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from flint import fmpq, fmpz, fmpz_mat

from exactfsclp._deadline import Deadline
from exactfsclp._long_sums import over_one_denominator
from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.parametric.levels import Levels
from exactfsclp._solve.sclp_simplex.bases import BasisSequence
from exactfsclp.lp._program import Program
from exactfsclp.lp._solve import solve_program

_ZERO, _ONE = fmpq(0), fmpq(1)

# A linear form. The unknowns are the lengths, the jumps of π at T, η at T, and last the constant 1.
Form = dict[int, fmpq]


@dataclass(frozen=True)
class Timing:
    """The length of each basis's interval, and π and η just before T."""

    lengths: list[fmpq]
    final_pi: list[fmpq]
    final_eta: list[fmpq]


def solve_timing(
    form: StandardForm, sequence: BasisSequence, levels: Sequence[Levels], deadline: Deadline
) -> Timing | None:
    """Lengths and final prices that make these bases optimal, or None if there are none."""
    count, jumping = len(levels), sorted(sequence.emptied)
    first_eta = count + len(jumping)
    constant = first_eta + form.resources
    zero: list[Form] = [dict.fromkeys(range(count), _ONE) | {constant: -form.T}]
    not_negative: list[Form] = [{unknown: _ONE} for unknown in range(first_eta)]

    jump_of = {k: unknown for unknown, k in enumerate(jumping, count)}
    boundaries: list[Form] = [{constant: level} for level in form.alpha]
    for flow, use, cost in zip(form.G, form.H, form.pieces[0].cost_at(form.T)):
        jumps = {jump_of[k]: entry for k, entry in flow if k in jump_of}
        boundaries.append(jumps | {first_eta + i: entry for i, entry in use} | {constant: cost})
    boundaries += [{first_eta + i: _ONE} for i in range(form.resources)]

    for variable, boundary in enumerate(boundaries):
        is_stock = variable < form.stocks
        order = range(count) if is_stock else range(count)[::-1]
        steps = [(n, levels[n][variable], (sequence.bases[n] >> variable & 1) == is_stock) for n in order]
        # A control below zero, or a falling price: the basis was only feasible for slightly different data.
        zero += [{n: _ONE} for n, level, moves in steps if not moves and level < 0]
        for condition, is_zero in _state_conditions(boundary, steps, ends_at_zero=variable in jump_of):
            (zero if is_zero else not_negative).append(condition)

    values = _solve(zero, not_negative, constant, deadline)
    if values is None:
        return None
    final_pi = [-values[jump_of[k]] if k in jump_of else _ZERO for k in range(form.stocks)]
    return Timing(values[:count], final_pi, values[first_eta:])


def _state_conditions(
    boundary: Form, steps: Sequence[tuple[int, fmpq, bool]], *, ends_at_zero: bool
) -> Iterator[tuple[Form, bool]]:
    """A state is zero wherever it stops moving, and not negative at its low points.

    `steps` gives each interval, the state's rate there, and whether it moves, in the state's own direction of time.
    """
    state, is_low = dict(boundary), True
    for moves, stretch in groupby(steps, key=lambda step: step[2]):
        if not moves:
            yield state, True
            state, is_low = {}, False
            continue
        for interval, rate, _ in stretch:
            if rate:
                if is_low and rate > 0:
                    yield dict(state), False
                state[interval], is_low = rate, rate < 0
    if is_low or ends_at_zero:
        yield state, ends_at_zero


def _solve(
    zero: list[Form], not_negative: list[Form], unknowns: int, deadline: Deadline
) -> list[fmpq] | None:
    # All of an interval's rates share its basis's determinant, so scaling by columns keeps the integers short.
    scales = [fmpz(1)] * (unknowns + 1)
    for form in zero + not_negative:
        for unknown, factor in form.items():
            if scales[unknown] % factor.q:
                scales[unknown] = scales[unknown].lcm(factor.q)

    def integer_matrix(forms: list[Form]) -> fmpz_mat:
        matrix = fmpz_mat(len(forms), unknowns + 1)
        for row, form in enumerate(forms):
            for unknown, factor in form.items():
                matrix[row, unknown] = factor.p * (scales[unknown] // factor.q)
        return matrix

    deadline.check()
    solutions = _null_space(integer_matrix(zero))
    deadline.check()
    slacks = integer_matrix([*not_negative, {unknowns: _ONE}]) * solutions
    weights = _feasible_combination(slacks, deadline)
    if weights is None:
        return None
    *tops, bottom = (top * scale for top, scale in zip((solutions * weights).entries(), scales))
    return [fmpq(top, bottom) for top in tops]


def _null_space(matrix: fmpz_mat) -> fmpz_mat:
    """A basis, as columns."""
    echelon, denominator, rank = matrix.rref()
    width, pivots = matrix.ncols(), [-1]
    for row in range(rank):
        pivots.append(next(j for j in range(pivots[-1] + 1, width) if echelon[row, j]))
    free = sorted(set(range(width)) - set(pivots))
    basis = fmpz_mat(width, len(free))
    for column, j in enumerate(free):
        basis[j, column] = denominator
        for row, pivot in enumerate(pivots[1:]):
            basis[pivot, column] = -echelon[row, j]
    return basis


def _feasible_combination(slacks: fmpz_mat, deadline: Deadline) -> fmpz_mat | None:
    """Weights on the columns that leave no row negative, and the last one positive."""
    height, width = slacks.nrows(), slacks.ncols()
    if width == 0:
        return None
    if width == 1:
        sign = 1 if slacks[height - 1, 0] > 0 else -1
        is_feasible = slacks[height - 1, 0] and all(sign * slack >= 0 for slack in slacks.entries())
        return fmpz_mat([[sign]]) if is_feasible else None
    *conditions, constant = slacks.tolist()
    rows = [*filter(any, conditions), constant]
    sizes = [max(map(abs, row)) or 1 for row in rows]
    columns = [[(i, fmpq(row[j], sizes[i])) for i, row in enumerate(rows) if row[j]] for j in range(width)]
    least = [*[_ZERO] * (len(rows) - 1), _ONE]
    program = Program(columns, [_ZERO] * width, [None] * width, [None] * width, least, [None] * len(rows))
    outcome = solve_program(program, deadline=deadline)
    if outcome.status != "optimal":
        return None
    weights, _ = over_one_denominator(outcome.x)
    return fmpz_mat(width, 1, [weight.p for weight in weights])
