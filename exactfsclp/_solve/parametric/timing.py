"""Closing a sequence of bases: with the rates known, only the lengths and the prices at T are left to find.

They are N + a few unknowns, where `grid.closing` has N for each variable. Without ties the equations leave no freedom.
With ties an LP in whatever freedom they leave meets the inequalities.

The conditions are those of `sclp_simplex.timeline` (Weiss 2008), on the true data and with Σ τ_n = T. A state is its
boundary value plus Σ rate_n·τ_n. It is zero wherever it stops moving, and nowhere negative. The boundary values are

    alpha_k for stock k,   (g + G'·jump + H'η(T))_j for control j,   η_i(T) for the slack of resource i,

where g is the cost at T, and jump_k = −π_k(T) ≥ 0 is allowed only to a stock that ends at zero.

The example in `sclp_simplex` gives τ_0 + τ_1 = 2 for the horizon, 2 − 2τ_0 = 0 for the stock, and η(T) = 0 for the
slack, which is basic at the end. So τ = (1, 1).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_mat

from exactfsclp._deadline import Deadline
from exactfsclp._long_sums import over_one_denominator
from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.parametric.levels import Levels
from exactfsclp._solve.sclp_simplex.bases import BasisSequence, is_member
from exactfsclp.lp._program import Program
from exactfsclp.lp._solve import solve_program

_ZERO, _ONE = fmpq(0), fmpq(1)

# From an unknown to its factor. The unknowns are the lengths, the jumps of π at T, η at T, and last the constant 1.
LinearForm = dict[int, fmpq]


class _Condition(NamedTuple):
    """`state` = 0, or else `state` ≥ 0."""

    state: LinearForm
    is_equation: bool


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
    zero: list[LinearForm] = [dict.fromkeys(range(count), _ONE) | {constant: -form.T}]
    not_negative: list[LinearForm] = [{unknown: _ONE} for unknown in range(first_eta)]

    jump_of = {k: unknown for unknown, k in enumerate(jumping, count)}
    boundaries: list[LinearForm] = [{constant: level} for level in form.alpha]
    for flow, use, cost in zip(form.G, form.H, form.pieces[0].cost_at(form.T)):
        jumps = {jump_of[k]: entry for k, entry in flow if k in jump_of}
        boundaries.append(jumps | {first_eta + i: entry for i, entry in use} | {constant: cost})
    boundaries += [{first_eta + i: _ONE} for i in range(form.resources)]

    for variable, boundary in enumerate(boundaries):
        is_stock = variable < form.stocks
        order = range(count) if is_stock else range(count)[::-1]
        own_levels = [row[variable] for row in levels]
        moves = [is_member(variable, basis) == is_stock for basis in sequence.bases]
        # A control below zero, or a falling price: the basis was only feasible for slightly different data.
        zero += [{n: _ONE} for n in order if not moves[n] and own_levels[n] < 0]
        for condition in _state_conditions(
            boundary, order, own_levels, moves, ends_at_zero=variable in jump_of
        ):
            (zero if condition.is_equation else not_negative).append(condition.state)

    values = _solve(zero, not_negative, constant, deadline)
    if values is None:
        return None
    final_pi = [-values[jump_of[k]] if k in jump_of else _ZERO for k in range(form.stocks)]
    return Timing(values[:count], final_pi, values[first_eta:])


def _state_conditions(
    boundary: LinearForm, order: range, rates: Sequence[fmpq], moves: Sequence[bool], *, ends_at_zero: bool
) -> Iterator[_Condition]:
    """A state is zero wherever it stops moving, and not negative at its low points.

    `order` lists the intervals in the state's own direction of time. In interval n it has `rates[n]`, if `moves[n]`.
    """
    state, is_low = dict(boundary), True
    for is_moving, stretch in groupby(order, key=moves.__getitem__):
        if not is_moving:
            yield _Condition(state, is_equation=True)
            state, is_low = {}, False
            continue
        for interval in stretch:
            if rate := rates[interval]:
                if is_low and rate > 0:
                    yield _Condition(dict(state), is_equation=False)
                state[interval], is_low = rate, rate < 0
    if is_low or ends_at_zero:
        yield _Condition(state, is_equation=ends_at_zero)


def _solve(
    zero: list[LinearForm], not_negative: list[LinearForm], unknowns: int, deadline: Deadline
) -> list[fmpq] | None:
    """Values of the unknowns that meet the conditions, or None.

    With the constant as one more unknown, the equations read Az = 0, so z = Kw for a basis K of A's null space. Choose
    w so that the inequalities hold and z's last entry is positive, and divide by that entry.
    """
    # All of an interval's rates share its basis's determinant, so scaling by columns keeps the integers short.
    scales = [fmpz(1)] * (unknowns + 1)
    for condition in zero + not_negative:
        for unknown, factor in condition.items():
            if scales[unknown] % factor.q:
                scales[unknown] = scales[unknown].lcm(factor.q)

    def integer_matrix(conditions: list[LinearForm]) -> fmpz_mat:
        matrix = fmpz_mat(len(conditions), unknowns + 1)
        for row, condition in enumerate(conditions):
            for unknown, factor in condition.items():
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
    """Columns that span it: one for each column of the reduced echelon form that has no pivot."""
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
