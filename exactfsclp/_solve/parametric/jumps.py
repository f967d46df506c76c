"""How the prices may jump at a piece's end, in terms of a few unknowns.

Write δ for a value just before the end, less that just after it. After T, all costs and prices are zero. Give each row
of A = [G; H] a price q, which is −π for a stock and η for a resource. The reduced costs r = cost + A'q then obey

    δr = δcost + A'δq.

So the δ of the variables in the piece's last basis fix those of all others, by one solve with that basis. And most of
the former are zero: a stock that is not empty keeps its price, and a control or slack that is basic on both sides has
the reduced cost 0 on both. What remains are the unknowns.

For example, one control with G = H = 1 holds a stock at zero, so it and the slack are basic, and its cost rises by 3.
Then δcost = −3 and δr = δη = 0, so δq = 3: π jumps up by 3.
"""

from typing import NamedTuple

from flint import fmpq, fmpq_mat

from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.parametric.levels import SingularBasis
from exactfsclp._solve.sclp_simplex.bases import BasisSequence, is_member, leaving

Jump = dict[int, fmpq]  # from a variable of the rates LP to its δq or δr; whatever is absent is zero

_ZERO, _ONE = fmpq(0), fmpq(1)


class Jumps(NamedTuple):
    """δ = `forced` + Σ u·`free[v]`, where the unknown u is the δ of the basic variable v."""

    forced: Jump
    free: dict[int, Jump]


def jumps_after(form: StandardForm, sequence: BasisSequence, piece: int) -> Jumps:
    stop, emptied = sequence.ends[piece]
    basis, time = sequence.bases[stop - 1], form.pieces[piece].until
    costs, unknown = form.pieces[piece].cost_at(time), {k for k in emptied if is_member(k, basis)}
    if piece + 1 < len(form.pieces):
        costs = [before - after for before, after in zip(costs, form.pieces[piece + 1].cost_at(time))]
        unknown.update(leaving(basis, sequence.bases[stop]))
    if not unknown and not any(costs):
        return Jumps({}, {})

    first_slack = form.stocks + form.controls
    columns = {
        form.stocks + j: flow + [(first_slack + i, entry) for i, entry in use]
        for j, (flow, use) in enumerate(zip(form.G, form.H))
    }
    running = [control for control in columns if is_member(control, basis)]
    rows = [*range(form.stocks), *range(first_slack, first_slack + form.resources)]
    tight = {row: place for place, row in enumerate(row for row in rows if not is_member(row, basis))}
    # Case 0 is the forced jump.
    case_of = {variable: case for case, variable in enumerate(sorted(unknown), 1)}

    # One equation for each basic control:  Σ_tight A·δq = δr − δcost − Σ_other A·δq.
    matrix, right = fmpq_mat(len(running), len(tight)), fmpq_mat(len(running), len(case_of) + 1)
    for equation, control in enumerate(running):
        right[equation, 0] = -costs[control - form.stocks]
        if control in case_of:
            right[equation, case_of[control]] = _ONE
        for row, entry in columns[control]:
            if row in tight:
                matrix[equation, tight[row]] = entry
            elif row in case_of:
                right[equation, case_of[row]] = -entry
    try:
        solved = matrix.solve(right).transpose().tolist() if running else [[]] * right.ncols()
    except ZeroDivisionError:
        raise SingularBasis from None

    idle: dict[int, list[tuple[int, fmpq]]] = {row: [] for row in rows}
    for control in columns.keys() - running:
        for row, entry in columns[control]:
            idle[row].append((control, entry))

    def completed(given: Jump, prices: list[fmpq]) -> Jump:
        jump = given | {row: price for row, price in zip(tight, prices) if price}
        for row in jump.keys() & idle.keys():
            for control, entry in idle[row]:
                jump[control] = jump.get(control, _ZERO) + entry * jump[row]
        return {variable: amount for variable, amount in jump.items() if amount}

    idle_costs = {control: cost for control, cost in zip(columns, costs) if not is_member(control, basis)}
    return Jumps(
        completed(idle_costs, solved[0]),
        {variable: completed({variable: _ONE}, solved[case]) for variable, case in case_of.items()},
    )
