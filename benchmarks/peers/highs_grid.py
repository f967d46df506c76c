"""Cut time into equal steps and call HiGHS with its default options: highs_grid.py PROBLEM.json STEPS.

Each step has a column for the volume that each control moves, then one for each stock at the step's end. Its
rows balance the stocks, then limit the resources.
"""

import json
import sys
from typing import Any

import highspy
import numpy as np


def grid_program(problem: dict[str, Any], steps: int) -> highspy.HighsLp:
    pieces = problem["pieces"]
    ends = [piece["until"] for piece in pieces]
    times = np.union1d(np.linspace(0, ends[-1], steps + 1), ends)
    lengths, middles = np.diff(times)[:, None], (times[:-1] + times[1:]) / 2
    held = np.searchsorted(ends, middles)
    a, b, gamma, c = (np.array([piece[key] for piece in pieces])[held] for key in ("a", "b", "gamma", "c"))
    cells, stocks = a.shape
    controls, resources = c.shape[1], b.shape[1]

    # One step's rows, over the stocks of the step before and then over its own columns.
    identity, beside = np.eye(stocks), np.zeros((resources, stocks))
    H = np.reshape(problem["H"], (resources, controls))
    stage = np.block([[-identity, np.array(problem["G"]), identity], [beside, H, beside]])
    row, column = np.nonzero(stage)
    cell = np.arange(cells)[:, None]
    rows, columns = row + cell * (stocks + resources), column - stocks + cell * (controls + stocks)
    kept = columns >= 0
    inflow = lengths * a
    inflow[0] += problem["alpha"]

    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = cells * (stocks + resources), cells * (controls + stocks)
    program.offset_ = problem["offset"]
    program.col_cost_ = np.hstack([gamma + middles[:, None] * c, np.zeros_like(a)]).ravel()
    program.col_lower_, program.col_upper_ = np.zeros(program.num_col_), np.full(program.num_col_, np.inf)
    program.row_lower_ = np.hstack([inflow, np.full(b.shape, -np.inf)]).ravel()
    program.row_upper_ = np.hstack([inflow, lengths * b]).ravel()
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_ = np.searchsorted(rows[kept], np.arange(program.num_row_ + 1))
    program.a_matrix_.index_ = columns[kept]
    program.a_matrix_.value_ = np.tile(stage[row, column], (cells, 1))[kept]
    return program


def main() -> None:
    with open(sys.argv[1]) as file:
        problem = json.load(file)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.passModel(grid_program(problem, int(sys.argv[2])))
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    print(json.dumps({"status": status, "objective": highs.getObjectiveValue()}))


if __name__ == "__main__":
    main()
