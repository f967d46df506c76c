"""A problem on a grid, written straight from its definition and solved in floats. It uses none of our reductions."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.optimize import linprog


def solve_on_grid(problem, times):
    """The status and the optimum, with constant rates and linear states between `times` and the piece ends."""
    times = sorted({0, *times, *(piece.until for piece in problem.pieces)})
    buffers, controls = range(len(problem.buffers)), range(len(problem.controls))
    maximises = problem.sense == "max"
    bounds, objective, at_most, equal = {}, defaultdict(float), [], []

    def charge(variable, amount, cost, *, is_gain):
        """The objective is the rank of the cost, or of the profit."""
        signed = -1 * cost if maximises and not is_gain else cost
        objective[variable] += float(amount * problem.ranking(signed))

    states = [([row[s] for row in problem.F], cost, True) for s, cost in enumerate(problem.d)]
    states += [
        ([-(i == k) for i in buffers], cost, False)
        for k, cost in enumerate(problem.backlog)
        if cost is not None
    ]
    for k in buffers:
        bounds["n", 0, k] = (problem.alpha[k],) * 2
    for n, (start, end) in enumerate(pairwise(times)):
        piece, length = next(p for p in problem.pieces if start < p.until), end - start
        for j in controls:
            bounds["x", n, j] = 0, None
            at_most.append(({("x", n, j): -1}, -piece.min_rate[j]))
            if piece.max_rate[j] is not None:
                at_most.append(({("x", n, j): 1}, piece.max_rate[j]))
            charge(("x", n, j), length, piece.gamma[j] + (start + end) / 2 * piece.c[j], is_gain=True)
        at_most += [({("x", n, j): row[j] for j in controls}, b) for row, b in zip(problem.H, piece.b)]
        for k in buffers:
            bounds["n", n + 1, k] = None, None
            flow = {("x", n, j): length * problem.G[k][j] for j in controls}
            equal.append((flow | {("n", n + 1, k): 1, ("n", n, k): -1}, length * piece.a[k]))
        for side in (0, 1):
            for s, (_, cost, is_gain) in enumerate(states):
                bounds["z", n, side, s] = 0, None
                charge(("z", n, side, s), length / 2, cost, is_gain=is_gain)
            for k in buffers:
                bounds["y", n, side, k] = 0, problem.capacity[k]
                held = {("z", n, side, s): column[k] for s, (column, _, _) in enumerate(states)}
                equal.append((held | {("y", n, side, k): 1, ("n", n + side, k): -1}, 0))
                charge(("y", n, side, k), length / 2, piece.holding[k], is_gain=False)
    for k in buffers:
        final = "n", len(times) - 1, k
        charge(final, 1, problem.terminal[k], is_gain=True)
        for sign, limit in ((-1, problem.final_min[k]), (1, problem.final_max[k])):
            at_most += [({final: sign}, sign * limit)] if limit is not None else []

    def arrays(rows):
        return np.array([[float(row.get(v, 0)) for v in bounds] for row, _ in rows]), [
            float(b) for _, b in rows
        ]

    sign, limits = (
        -1 if maximises else 1,
        [[None if b is None else float(b) for b in pair] for pair in bounds.values()],
    )
    constraints = (*arrays(at_most), *arrays(equal), limits)
    if linprog([0] * len(bounds), *constraints).status == 2:
        return "infeasible", None
    found = linprog([sign * objective[v] for v in bounds], *constraints)
    return ("optimal", sign * found.fun) if found.status == 0 else ("unbounded", None)
