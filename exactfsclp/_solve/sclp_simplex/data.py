"""A problem as the walk takes it: scaled, perhaps perturbed, with the horizon 1, and its first basis."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import fmpq

from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.sclp_simplex.bases import (
    BasisSequence,
    Members,
    is_member,
    members_of,
    without_variables,
)
from exactfsclp._solve.sclp_simplex.precision import Array, Precision
from exactfsclp._solve.sclp_simplex.rates import RatesLP
from exactfsclp._solve.sclp_simplex.timeline import Line, Timeline


def rates_matrix(form: StandardForm, precision: Precision) -> Array:
    """[[G, a], [H, b], [−d, 0]], where d = −c."""
    (piece,) = form.pieces
    matrix = precision.zeros(form.stocks + form.resources + 1, form.controls + 1)
    for j, (flow, use) in enumerate(zip(form.G, form.H)):
        rows = [k for k, _ in flow] + [form.stocks + i for i, _ in use]
        matrix[rows, j] = precision.array(entry for _, entry in flow + use)
    matrix[:-1, -1], matrix[-1, :-1] = precision.array(piece.a + piece.b), precision.array(piece.c)
    return matrix


class _Arrays(NamedTuple):
    matrix: Array  # of the rates LP
    alpha: Array
    final_cost: Array  # g, the controls' costs at T


@dataclass(frozen=True)
class Variant:
    """A problem close to the true one, and easier to walk.

    Ties are broken by random changes of relative size `perturbation`. And where the cost is not zero at T, prices may
    jump there, which no basis can express. So each stock gets a supply control that costs `supply_cost`·(T − t). It
    runs only for a last moment, in which the stock's price climbs steeply instead of jumping.
    """

    form: StandardForm
    perturbation: fmpq
    supply_cost: fmpq

    @property
    def supplies(self) -> int:
        """How many supply controls there are. They are numbered after the true controls."""
        return self.form.stocks * any(self.form.pieces[0].cost_at(self.form.T))

    def first_timeline(self, precision: Precision) -> Timeline:
        """The one basis that is optimal for a horizon near zero.

        First the boundary values. The stocks' are alpha. The others are the reduced costs of the LP that holds at T,
        minimise g'x subject to Hx + s = b, and are zero if g is. Then solve the rates LP under the sign rules
        that those values set: the primal method with every ẏ free, and the dual one to keep empty stocks from falling.
        """
        matrix, alpha, final_cost = self._arrays(precision)
        stocks = self.form.stocks
        lp = RatesLP(matrix, stocks, precision)
        tableau, states = lp.slack_tableau, precision.zeros(lp.size)
        if self.supplies:
            final = RatesLP(
                np.vstack((matrix[:-1], np.append(-final_cost, matrix[-1, -1]))), stocks, precision
            )
            basis = final.basis(final.primal_simplex(final.slack_tableau, lp.is_stock))
            tableau, states = lp.tableau_of(basis.members), basis.rates * (basis.rates > precision.noise)
        states[:stocks] = alpha
        tableau = lp.dual_simplex(lp.primal_simplex(tableau, (states > 0) | lp.is_stock), states > 0)
        line = Line(states, precision.zeros(lp.size), True, np.zeros(lp.size, bool))
        return Timeline(lp, line, [lp.basis(tableau)], precision.zeros(1)[0])

    def true_sequence(self, bases: Sequence[Members]) -> BasisSequence:
        """Without the supply controls, and so without the last moment."""
        stocks, first_supply = self.form.stocks, self.form.stocks + self.form.controls
        supplies = range(first_supply, first_supply + self.supplies)
        any_supply = members_of(supplies)
        kept = next((n for n, basis in enumerate(bases) if basis & any_supply), len(bases))
        return BasisSequence(
            tuple(without_variables(basis, supplies) for basis in bases[:kept]),
            frozenset(k for basis in bases[kept:] for k in range(stocks) if not is_member(k, basis)),
        )

    def _arrays(self, precision: Precision) -> _Arrays:
        """The data in units that bring their largest entries near 1. A change of units changes no optimal basis."""
        form, stocks = self.form, self.form.stocks
        matrix = rates_matrix(form, precision)
        alpha = precision.array(level / form.T for level in form.alpha)
        final_cost = precision.array(cost / form.T for cost in form.pieces[0].cost_at(form.T))
        rows = _largest(matrix[:-1, :-1], axis=1)
        matrix[:-1], alpha = matrix[:-1] / rows[:, None], alpha / rows[:stocks]
        columns = _largest(matrix[:-1, :-1], axis=0)
        matrix[:, :-1], final_cost = matrix[:, :-1] / columns, final_cost / columns
        for edge, boundary in ((matrix[:-1, -1], alpha), (matrix[-1, :-1], final_cost)):
            unit = _largest(np.append(edge, boundary)[None], axis=1)
            edge /= unit
            boundary /= unit

        generator = random.Random(0)

        def random_multiples(size: fmpq, count: int) -> Array:
            """Uniform between `size`/2 and `size`."""
            return precision.array(
                size * fmpq(2**40 + generator.getrandbits(40), 2**41) for _ in range(count)
            )

        matrix[:-1, -1] += random_multiples(self.perturbation, len(rows))
        matrix[-1, :-1] -= random_multiples(self.perturbation, len(columns))
        alpha += alpha * random_multiples(self.perturbation, stocks)
        final_cost += final_cost * random_multiples(self.perturbation, len(columns))
        supply = precision.zeros(len(matrix), self.supplies)
        supply[range(self.supplies), range(self.supplies)] -= 1
        supply[-1] -= random_multiples(self.supply_cost, self.supplies)
        matrix = np.hstack((matrix[:, :-1], supply, matrix[:, -1:]))
        return _Arrays(matrix, alpha, np.append(final_cost, precision.zeros(self.supplies)))


def _largest(matrix: Array, axis: int) -> Array:
    largest: Array = abs(matrix).max(axis)
    return np.where(largest > 0, largest, largest + 1)
