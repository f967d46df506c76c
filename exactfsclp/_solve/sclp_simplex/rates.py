"""The rates LP: dense tableaus, the simplex method on them, and the bases that it visits.

Every interval has the same LP but for its sign rules, which follow from the states that are positive (Weiss 2008):

    a positive stock may fall, so its ẏ is free, and stays basic;
    a control or slack with a positive reduced cost is held at zero, and stays out of the basis;
    every other variable is ≥ 0.

So one mask, `positive`, names the variables that the simplex method must not pivot on.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from exactfsclp._solve.sclp_simplex.bases import Members
from exactfsclp._solve.sclp_simplex.precision import Array, LostTrack, Precision

_CACHE_BYTES = 150 * 2**20
_PIVOTS_PER_REFRESH = 30  # rounding errors build up along a chain of pivots


@dataclass(frozen=True)
class RatesTableau:
    """basic = last column − entries·nonbasic; the last row holds minus the reduced costs.

    `basic` and `nonbasic` number the rows' and columns' variables. Both end with a dummy, the last variable.
    `age` counts the pivots since the entries were last worked out from the data.
    """

    entries: Array
    basic: Array
    nonbasic: Array
    age: int = 0

    def pivoted(self, row: int, column: int) -> "RatesTableau":
        """Exchange the variables of row r and column c. With the pivot p = E_rc, the entries become

        E_ij − E_ic·E_rj/p in general,  E_rj/p in row r,  −E_ic/p in column c,  and 1/p where these cross.
        """
        pivot = self.entries[row, column]
        across, down = self.entries[row] / pivot, self.entries[:, column]
        entries = np.multiply.outer(down, across)
        np.subtract(self.entries, entries, out=entries)
        entries[row], entries[:, column], entries[row, column] = across, down / -pivot, 1 / pivot
        basic, nonbasic = self.basic.copy(), self.nonbasic.copy()
        basic[row], nonbasic[column] = nonbasic[column], basic[row]
        return RatesTableau(entries, basic, nonbasic, self.age + 1)

    def dual(self) -> "RatesTableau":
        """The dual LP's tableau, −E': values and reduced costs change places."""
        return RatesTableau(-self.entries.T, self.nonbasic, self.basic, self.age)

    def levels(self) -> Array:
        """Each variable's value if it is basic, and else its reduced cost."""
        levels = np.empty(len(self.basic) + len(self.nonbasic) - 1, self.entries.dtype)
        levels[self.basic], levels[self.nonbasic] = self.entries[:, -1], -self.entries[-1]
        return levels


@dataclass(eq=False)
class RatesBasis:
    """`is_basic` and the bits of `members` say the same; `rates` are those of the states.

    A state's rate is its variable's level if the state moves, and else zero. `tableau` is a cache, and may be dropped.
    """

    is_basic: Array
    members: Members
    rates: Array
    tableau: RatesTableau | None


class RatesLP:
    """`matrix` is [[G, a], [H, b], [−d, 0]]."""

    def __init__(self, matrix: Array, stocks: int, precision: Precision) -> None:
        height, width = matrix.shape
        self.precision, self.stocks, self.size = precision, stocks, height + width - 1
        self.is_stock = np.arange(self.size) < stocks
        controls = np.arange(stocks, stocks + width - 1)
        others = np.r_[:stocks, stocks + width - 1 : self.size]
        self.slack_tableau = self._latest = RatesTableau(matrix, others, np.append(controls, self.size - 1))
        self._with_tableau: deque[RatesBasis] = deque()
        self._room = 4 + _CACHE_BYTES // (matrix.size * (8 if precision.is_double else 160))
        self._noise = precision.noise

    def basis(self, tableau: RatesTableau) -> RatesBasis:
        is_basic = np.zeros(self.size, bool)
        is_basic[tableau.basic[:-1]] = True
        rates = tableau.levels()
        rates[is_basic != self.is_stock] = rates[-1] = self.precision.zeros(1)[0]
        basis = RatesBasis(
            is_basic, int.from_bytes(np.packbits(is_basic, bitorder="little"), "little"), rates, None
        )
        self._keep(basis, tableau)
        return basis

    def tableau(self, basis: RatesBasis) -> RatesTableau:
        tableau = basis.tableau
        if tableau is None or (tableau.age > _PIVOTS_PER_REFRESH and self.precision.is_double):
            self._keep(basis, tableau := self.tableau_of(basis.members))
        return tableau

    def tableau_of(self, members: Members) -> RatesTableau:
        """Doubles start from the data, to shed rounding errors. Decimals are slow, and start from the last answer."""
        octets = np.frombuffer(members.to_bytes(self.size // 8 + 1, "little"), np.uint8)
        is_basic = np.unpackbits(octets, bitorder="little").astype(bool)
        tableau = self.slack_tableau if self.precision.is_double else self._latest
        rows, columns = (
            np.flatnonzero(~is_basic[tableau.basic[:-1]]),
            np.flatnonzero(is_basic[tableau.nonbasic]),
        )
        if self.precision.is_double:
            return _block_pivoted(tableau, rows, columns)
        for row in rows:
            best = abs(tableau.entries[row, columns]).argmax()
            tableau, columns = tableau.pivoted(int(row), columns[best]), np.delete(columns, best)
        self._latest = tableau
        return tableau

    def primal_simplex(
        self, tableau: RatesTableau, positive: Array, entering: int | None = None
    ) -> RatesTableau:
        """Optimise, without pivoting on a variable whose state is `positive`, except that `entering` goes first.

        The column with the most negative reduced cost enters (Dantzig's rule). The row that leaves has the least
        value / speed, among those that fall as it enters. Ties are left to the caller's perturbation.
        """
        for _ in range(20 * self.size):
            costs = tableau.entries[-1]
            if entering is None:
                gains = np.where(positive[tableau.nonbasic[:-1]], 0, costs[:-1])
                column = int(gains.argmax())
                if gains[column] <= self._noise:
                    return tableau
            else:
                column, entering = int((tableau.nonbasic == entering).argmax()), None
            speeds = tableau.entries[:-1, column] * (1 if costs[column] > 0 else -1)
            rows = np.flatnonzero((speeds > 100 * self._noise) & ~positive[tableau.basic[:-1]])
            if not len(rows):
                raise LostTrack("a rates LP has no optimum")
            tableau = tableau.pivoted(rows[(tableau.entries[rows, -1] / speeds[rows]).argmin()], column)
        raise LostTrack("a rates LP cycles")

    def dual_simplex(
        self, tableau: RatesTableau, positive: Array, leaving: int | None = None
    ) -> RatesTableau:
        """The primal method on the dual LP. `leaving` goes first."""
        return self.primal_simplex(tableau.dual(), positive, leaving).dual()

    def _keep(self, basis: RatesBasis, tableau: RatesTableau) -> None:
        basis.tableau = tableau
        self._with_tableau.append(basis)
        if len(self._with_tableau) > self._room:
            self._with_tableau.popleft().tableau = None


def _block_pivoted(tableau: RatesTableau, rows: Array, columns: Array) -> RatesTableau:
    """Many pivots at once. With the block P where `rows` and `columns` cross, and the rest in any order,

    [[P, Q], [R, S]]  becomes  [[P⁻¹, P⁻¹Q], [−RP⁻¹, S − RP⁻¹Q]].
    """
    old, block = tableau.entries, np.ix_(rows, columns)
    try:
        inverse = np.linalg.inv(old[block])
    except np.linalg.LinAlgError:
        raise LostTrack("a basis is singular") from None
    across, down = inverse @ old[rows], old[:, columns]
    entries = old - down @ across
    entries[rows], entries[:, columns] = across, -(down @ inverse)
    entries[block] = inverse
    basic, nonbasic = tableau.basic.copy(), tableau.nonbasic.copy()
    basic[rows], nonbasic[columns] = nonbasic[columns], basic[rows]
    return RatesTableau(entries, basic, nonbasic)
