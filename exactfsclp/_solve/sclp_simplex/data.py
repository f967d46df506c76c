"""A problem as the walk takes it: constant, scaled, perhaps perturbed, with the horizon 1, and its first basis."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain

import numpy as np
from flint import fmpq

from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.rate_limits import unbounded_controls
from exactfsclp._solve.sclp_simplex.bases import (
    BasisSequence,
    Members,
    PieceEnd,
    leaving,
    members_of,
    without_variables,
)
from exactfsclp._solve.sclp_simplex.clocks import Clocks, ConstantArrays, PieceArrays, Uneven
from exactfsclp._solve.sclp_simplex.precision import Array, Precision
from exactfsclp._solve.sclp_simplex.rates import RatesLP
from exactfsclp._solve.sclp_simplex.steep import SteepRatesLP
from exactfsclp._solve.sclp_simplex.timeline import Line, Timeline
from exactfsclp._solve.search import Spend

_STEEPNESS_OVER_RATE_LIMIT = 10


def rates_matrix(form: StandardForm, precision: Precision) -> Array:
    """[[G, a], [H, b], [−d, 0]] in the first piece, where d = −c."""
    piece = form.pieces[0]
    matrix = precision.zeros(form.stocks + form.resources + 1, form.controls + 1)
    for j, (flow, use) in enumerate(zip(form.G, form.H)):
        rows = [k for k, _ in flow] + [form.stocks + i for i, _ in use]
        matrix[rows, j] = precision.array(entry for _, entry in flow + use)
    matrix[:-1, -1], matrix[-1, :-1] = precision.array(piece.a + piece.b), precision.array(piece.c)
    return matrix


@dataclass(frozen=True)
class Variant:
    """A problem close to the true one, and easier to walk. It is the closer, the greater its `steepness` is.

    Ties are broken by random changes of relative size `perturbation`. What no basis can express is a jump, so each
    becomes a steep climb that takes a moment:

    - A control that H does not limit might move stock in no time. All such share one more, very large, resource.
    - Prices may jump at a piece's end. `clocks` sees to that, and to a negative b.
    - Without clocks, they may still jump at T, if the cost is not zero there. So each stock gets a supply control
      that costs `steepness`·(T − t), and runs only for a last moment.
    """

    form: StandardForm
    perturbation: fmpq
    steepness: fmpq

    @cached_property
    def clocks(self) -> Clocks | None:
        piece, *later = self.form.pieces
        return Clocks(self.form) if later or any(b < 0 for b in piece.b) else None

    @cached_property
    def supplies(self) -> int:
        """How many supply controls there are. They are numbered after the true controls."""
        return 0 if self.clocks else self.form.stocks * any(self.form.pieces[0].cost_at(self.form.T))

    @cached_property
    def _unlimited(self) -> list[int]:
        return unbounded_controls(self.form)

    def rates_lp(self, precision: Precision, spend: Spend) -> RatesLP:
        return _rates_lp(self._arrays(precision), precision, spend)

    def first_timeline(self, precision: Precision, spend: Spend) -> Timeline:
        """The one basis that is optimal for a horizon near zero.

        First the boundary values. The stocks' are alpha. The others are the reduced costs of the LP that holds at T,
        minimise g'x subject to Hx + s = b, and are zero if g is. Then solve the rates LP under the sign rules
        that those values set: the primal method with every ẏ free, and the dual one to keep empty stocks from falling.
        """
        matrix, alpha, final_cost, _ = arrays = self._arrays(precision)
        stocks, lp = len(alpha), _rates_lp(arrays, precision, spend)
        tableau, states = lp.slack_tableau, precision.zeros(lp.size)
        if final_cost.any():
            final = RatesLP(
                np.vstack((matrix[:-1], np.append(-final_cost, matrix[-1, -1]))), stocks, precision, spend
            )
            basis = final.basis(final.primal_simplex(final.slack_tableau, lp.is_stock))
            tableau, states = lp.tableau_of(basis.members), basis.rates * (basis.rates > precision.noise)
        states[:stocks] = alpha
        tableau = lp.dual_simplex(lp.primal_simplex(tableau, (states > 0) | lp.is_stock), states > 0)
        line = Line(states, precision.zeros(lp.size), True, np.zeros(lp.size, bool))
        return Timeline(lp, line, [lp.basis(tableau)], precision.zeros(1)[0])

    def true_sequence(self, bases: Sequence[Members]) -> BasisSequence:
        """Without the added variables, and so without the moments that stand for jumps."""
        form, count, (_, added_controls, added_slacks) = self.form, len(self.form.pieces), self._added
        # In a basis of the true problem, the added variables stand in one way for each piece.
        mask, limit = members_of(chain(*self._added)), members_of(added_slacks[: bool(self._unlimited)])
        patterns = self.clocks.patterns(added_controls.start, added_slacks.stop) if self.clocks else [0]
        piece_of = {pattern | limit: piece for piece, pattern in enumerate(patterns)}
        by_piece: list[list[Members]] = [[] for _ in form.pieces]
        emptied: list[Members] = [0] * count
        latest = 0
        for basis in bases:
            if piece_of.get(basis & mask, -1) < latest:
                emptied[latest] |= ~basis & (1 << form.stocks) - 1
                continue
            latest = piece_of[basis & mask]
            emptied[latest] = 0
            for added in reversed(self._added):
                basis = without_variables(basis, added)
            by_piece[latest].append(basis)
        stops = accumulate(map(len, by_piece))
        *inner, last = (PieceEnd(stop, frozenset(leaving(bits, 0))) for stop, bits in zip(stops, emptied))
        return BasisSequence(tuple(chain(*by_piece)), last.emptied, tuple(inner))

    @cached_property
    def _added(self) -> list[range]:
        """The numbers of the added stocks, controls and slacks. Each kind follows the true ones of its kind."""
        form, clocks, limits = self.form, self.clocks, int(bool(self._unlimited))
        counts = (
            (clocks.stocks, clocks.controls, limits + clocks.resources)
            if clocks
            else (0, self.supplies, limits)
        )
        ranges = [range(0)]
        for true, added in zip((form.stocks, form.controls, form.resources), counts):
            start = ranges[-1].stop + true
            ranges.append(range(start, start + added))
        return ranges[1:]

    def _arrays(self, precision: Precision) -> ConstantArrays:
        generator = random.Random(0)

        def uneven(size: fmpq, count: int) -> Array:
            return precision.array(
                size * fmpq(2**40 + generator.getrandbits(40), 2**41) for _ in range(count)
            )

        data = self._perturbed(_scaled(self.form, precision), uneven)
        if self._unlimited:
            use = precision.zeros(self.form.controls)
            use[self._unlimited] = uneven(fmpq(1), len(self._unlimited))
            limit = precision.array([self.steepness / _STEEPNESS_OVER_RATE_LIMIT] * len(data.right))
            data = data._replace(
                flows=np.vstack((data.flows, use)), right=np.column_stack((data.right, limit))
            )
        if self.clocks:
            return self.clocks.arrays(data, self.steepness, uneven, precision)
        controls, supplies = self.form.controls, range(self.supplies)
        matrix = precision.zeros(len(data.flows) + 1, controls + self.supplies + 1)
        matrix[:-1, :controls], matrix[:-1, -1], matrix[-1, :controls] = (
            data.flows,
            data.right[0],
            -data.cost_slope[0],
        )
        matrix[:, controls:-1][supplies, supplies] -= 1
        matrix[-1, controls:-1] -= uneven(self.steepness, self.supplies)
        return ConstantArrays(
            matrix, data.alpha, np.append(data.final_cost[0], precision.zeros(self.supplies))
        )

    def _perturbed(self, data: PieceArrays, uneven: Uneven) -> PieceArrays:
        """Every piece is changed in the same way, so that what is equal in two of them stays equal."""
        size, (height, width) = self.perturbation, data.flows.shape
        return data._replace(
            right=data.right + uneven(size, height),
            cost_slope=data.cost_slope + uneven(size, width),
            alpha=data.alpha + data.alpha * uneven(size, len(data.alpha)),
            final_cost=data.final_cost + data.final_cost * uneven(size, width),
        )


def _rates_lp(arrays: ConstantArrays, precision: Precision, spend: Spend) -> RatesLP:
    matrix, stocks, steep = arrays.matrix, len(arrays.alpha), arrays.steep
    return (
        SteepRatesLP(matrix, stocks, precision, spend, steep)
        if steep
        else RatesLP(matrix, stocks, precision, spend)
    )


def _scaled(form: StandardForm, precision: Precision) -> PieceArrays:
    """The data in units that bring their largest entries near 1. A change of units changes no optimal basis."""
    flows, T = rates_matrix(form, precision)[:-1, :-1], form.T
    rows = _largest(flows, axis=1)
    flows = flows / rows[:, None]
    columns = _largest(flows, axis=0)

    def by_piece(vectors: Iterable[Iterable[fmpq]]) -> Array:
        return np.array([*map(precision.array, vectors)])

    alpha = precision.array(level / T for level in form.alpha) / rows[: form.stocks]
    right = by_piece(piece.a + piece.b for piece in form.pieces) / rows
    final_cost = by_piece((cost / T for cost in piece.cost_at(T)) for piece in form.pieces) / columns
    cost_slope = -by_piece(piece.c for piece in form.pieces) / columns
    for edge, boundary in ((right, alpha), (cost_slope, final_cost)):
        unit = _largest(np.append(edge, boundary)[None], axis=1)
        edge /= unit
        boundary /= unit
    return PieceArrays(flows / columns, alpha, right, final_cost, cost_slope)


def _largest(matrix: Array, axis: int) -> Array:
    largest: Array = abs(matrix).max(axis)
    return np.where(largest > 0, largest, largest + 1)
