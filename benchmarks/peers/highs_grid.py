"""Cut time into equal steps and at the piece ends, and call HiGHS: highs_grid.py PROBLEM.npz STEPS METHOD.

Each step has a column for the volume that each control moves, then one for each stock at the step's end. Its
rows balance the stocks, then limit the resources.
"""

import json
import sys
from typing import Any

import highspy
import numpy as np


def grid_program(problem: dict[str, Any], steps: int) -> highspy.HighsLp:
    ends = problem["ends"]
    # A point that only rounding keeps apart from a piece's end would make a step of no length.
    points, sliver = np.linspace(0, ends[-1], steps + 1), ends[-1] * 1e-14
    apart = np.searchsorted(ends, points - sliver) == np.searchsorted(ends, points + sliver)
    times = np.union1d(points[apart], [0, *ends])
    lengths, middles = np.diff(times)[:, None], (times[:-1] + times[1:]) / 2
    held = np.searchsorted(ends, middles)
    a, b, gamma, c = (problem[key][held] for key in ("a", "b", "gamma", "c"))
    cells, stocks = a.shape
    controls, resources = c.shape[1], b.shape[1]

    # One step's rows, over the stocks of the step before and then over its own columns.
    # Each nonzero is a row, a column and a value.
    stock, ones = np.arange(stocks), np.ones(stocks)
    stage = np.vstack(
        [
            np.column_stack([stock, stock, -ones]),
            problem["G"].reshape(-1, 3) + np.array([0, stocks, 0]),
            np.column_stack([stock, stock + stocks + controls, ones]),
            problem["H"].reshape(-1, 3) + np.array([stocks, stocks, 0]),
        ]
    )
    stage = stage[np.argsort(stage[:, 0], kind="stable")]
    row, column = stage[:, :2].T.astype(int)
    cell = np.arange(cells)[:, None]
    rows, columns = row + cell * (stocks + resources), column - stocks + cell * (controls + stocks)
    kept = columns >= 0
    inflow = lengths * a
    inflow[0] += problem["alpha"]
    # A stock that starts outside its bounds makes the problem infeasible, whatever the first step does.
    starts_inside = (problem["alpha"] >= 0) & (problem["alpha"] <= problem["capacity"])
    capacity = np.where(starts_inside, problem["capacity"], -1)

    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = cells * (stocks + resources), cells * (controls + stocks)
    program.offset_ = float(problem["offset"])
    program.col_cost_ = np.hstack([gamma + middles[:, None] * c, np.zeros_like(a)]).ravel()
    program.col_lower_ = np.zeros(program.num_col_)
    program.col_upper_ = np.tile(np.append(np.full(controls, np.inf), capacity), cells)
    program.row_lower_ = np.hstack([inflow, np.full(b.shape, -np.inf)]).ravel()
    program.row_upper_ = np.hstack([inflow, lengths * b]).ravel()
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_ = np.searchsorted(rows[kept], np.arange(program.num_row_ + 1))
    program.a_matrix_.index_ = columns[kept]
    program.a_matrix_.value_ = np.tile(stage[:, 2], (cells, 1))[kept]
    return program


def main() -> None:
    with np.load(sys.argv[1]) as file:
        problem = dict(file)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", sys.argv[3])
    highs.passModel(grid_program(problem, int(sys.argv[2])))
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    print(json.dumps({"status": status, "objective": highs.getObjectiveValue()}))


if __name__ == "__main__":
    main()
