"""A problem in the crisp standard form that the solvers work on, and the way back for its dual.

Ranking removes the fuzziness, because x, y and t are never negative. A holding cost becomes a cost on the
controls and a constant: with W(t) = ∫ₜᵀ h, ∫h'y = alpha'W(0) + ∫W'(a − Gx). An upper limit on a stock becomes
one more stock, the room that is left.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from exactfsclp._model.problem import Problem
from exactfsclp._model.sloped_dual import SlopedDual
from exactfsclp._model.solution import Dual, Table
from exactfsclp._rational import ZERO, to_fmpq, to_fmpqs
from exactfsclp.fuzzy._trapezoid import Trapezoid

Column = list[tuple[int, fmpq]]


@dataclass(frozen=True)
class StandardPiece:
    start: fmpq
    until: fmpq
    a: list[fmpq]
    b: list[fmpq]
    gamma: list[fmpq]
    c: list[fmpq]

    def cost_at(self, time: fmpq) -> list[fmpq]:
        return [constant + time * slope for constant, slope in zip(self.gamma, self.c)]


@dataclass(frozen=True)
class StandardForm:
    """Minimise offset + ∫(gamma + t·c)'x. `G` and `H` are sparse, one column per control."""

    G: list[Column]
    H: list[Column]
    alpha: list[fmpq]
    pieces: list[StandardPiece]
    offset: fmpq
    capped: list[int]  # the buffers whose room left makes up the last stocks

    @property
    def T(self) -> fmpq:
        return self.pieces[-1].until

    @property
    def controls(self) -> int:
        return len(self.G)

    @property
    def stocks(self) -> int:
        return len(self.alpha)

    @property
    def resources(self) -> int:
        return len(self.pieces[0].b)

    @property
    def piece_ends(self) -> list[fmpq]:
        """The coarsest partition: 0 and the end of every piece."""
        return [fmpq(0), *(piece.until for piece in self.pieces)]

    def piece_after(self, time: fmpq) -> StandardPiece:
        """The piece that holds just after `time`, which lies in [0, T)."""
        return self.pieces[bisect_right(self.pieces, time, key=lambda piece: piece.start) - 1]


def dot(left: Iterable[fmpq], right: Iterable[fmpq]) -> fmpq:
    return sum((p * q for p, q in zip(left, right) if p and q), fmpq(0))


def matrix_times(columns: Sequence[Column], vector: Sequence[fmpq], rows: int) -> list[fmpq]:
    product = [fmpq(0)] * rows
    for column, factor in zip(columns, vector):
        if factor:
            for row, entry in column:
                product[row] += entry * factor
    return product


def transpose_times(columns: Sequence[Column], vector: Sequence[fmpq]) -> list[fmpq]:
    return [sum((entry * vector[row] for row, entry in column), fmpq(0)) for column in columns]


def standard_form(problem: Problem, weights: Sequence[Fraction | int] | None = None) -> StandardForm:
    """The standard form under the problem's ranking, or under other corner `weights`."""
    corner_weights = [to_fmpq(weight) for weight in weights or problem.ranking.weights]

    def ranks(costs: Iterable[Trapezoid]) -> list[fmpq]:
        return [dot(corner_weights, to_fmpqs(cost.corners)) for cost in costs]

    limits = {k: to_fmpq(limit) for k, limit in enumerate(problem.capacity) if limit is not None}
    G = _sparse_columns(problem.G, len(problem.controls))
    alpha = to_fmpqs(problem.alpha)
    future_holding = [fmpq(0)] * len(alpha)
    offset = fmpq(0)
    pieces = []
    for piece in reversed(problem.pieces):
        start, until, a = to_fmpq(piece.start), to_fmpq(piece.until), to_fmpqs(piece.a)
        gamma, c, holding = ranks(piece.gamma), ranks(piece.c), ranks(piece.holding)
        if any(holding) or any(future_holding):
            intercept = [w + until * h for w, h in zip(future_holding, holding)]
            gamma = [cost - saved for cost, saved in zip(gamma, transpose_times(G, intercept))]
            c = [cost + saved for cost, saved in zip(c, transpose_times(G, holding))]
            offset += (until - start) * (dot(a, intercept) - (start + until) / 2 * dot(a, holding))
            future_holding = [w - start * h for w, h in zip(intercept, holding)]
        pieces.append(StandardPiece(start, until, a + [-a[k] for k in limits], to_fmpqs(piece.b), gamma, c))
    room_row = {k: len(alpha) + position for position, k in enumerate(limits)}
    return StandardForm(
        G=[column + [(room_row[k], -entry) for k, entry in column if k in room_row] for column in G],
        H=_sparse_columns(problem.H, len(G)),
        alpha=alpha + [limit - alpha[k] for k, limit in limits.items()],
        pieces=pieces[::-1],
        offset=offset + dot(alpha, future_holding),
        capped=list(limits),
    )


def _sparse_columns(matrix: Table, count: int) -> list[Column]:
    columns: list[Column] = [[] for _ in range(count)]
    for i, row in enumerate(matrix):
        for j, entry in enumerate(row):
            if entry is not ZERO and entry:
                columns[j].append((i, to_fmpq(entry)))
    return columns


def restore_dual(form: StandardForm, dual: Dual) -> Dual:
    """A dual of the standard form as a dual of the user's problem: the prices of room left become rho."""
    if not form.capped:
        return dual
    buffers = form.stocks - len(form.capped)

    def pi(table: Table) -> Table:
        return tuple(row[:buffers] for row in table)

    def rho(table: Table) -> Table:
        by_buffer = (dict(zip(form.capped, row[buffers:])) for row in table)
        return tuple(tuple(row.get(k, ZERO) for k in range(buffers)) for row in by_buffer)

    if isinstance(dual, SlopedDual):
        first, slopes = (dual.initial["pi"],), dual.slopes["pi"]
        return SlopedDual(
            dual.t,
            {**dual.initial, "pi": pi(first)[0], "rho": rho(first)[0]},
            {**dual.slopes, "pi": pi(slopes), "rho": rho(slopes)},
        )
    start, end = dual.pi_start, dual.pi_end
    return Dual(dual.t, pi(start), pi(end), dual.eta_start, dual.eta_end, rho(start), rho(end))
