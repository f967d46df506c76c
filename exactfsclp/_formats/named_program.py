"""FDP or FAP in the plainest form that every LP file can hold: no bounds but x ≥ 0, and no constant.

Readers disagree on the sign of a constant in the objective, so it is the cost of a column `one`, which a row
`unit` holds at 1. Names are generated, because no reader accepts all that users write; a legend gives theirs.
"""

from dataclasses import dataclass

from flint import fmpq

from exactfsclp._model.problem import Problem
from exactfsclp._solve.grid.bracket import bad_initial_stock
from exactfsclp._solve.grid.program import Grid, build_program, solve_grid
from exactfsclp.lp._program import Basis, LPOutcome, Program
from exactfsclp.lp._witness import check_outcome

_ZERO, _ONE = fmpq(0), fmpq(1)


@dataclass(frozen=True)
class NamedProgram:
    """Every row has an upper bound. Its lower bound is the same, or absent. A name is `family_cell`."""

    program: Program
    row_names: list[str]
    column_names: list[str]

    @property
    def sides(self) -> list[fmpq]:
        return [side or _ZERO for side in self.program.row_upper]

    @property
    def senses(self) -> list[str]:
        return ["L" if low is None else "E" for low in self.program.row_lower]


def named_program(grid: Grid) -> NamedProgram:
    form, program = grid.form, build_program(grid)

    def names(*families: tuple[str, int]) -> list[str]:
        labels = [f"{letter}{k + 1}" for letter, count in families for k in range(count)]
        return [f"{label}_{n + 1}" for n in range(grid.cells) for label in labels]

    rows = names(("s", form.stocks), ("r", form.resources))
    columns = names(("u", form.controls), ("y", form.stocks))
    bad_start = bad_initial_stock(form) is not None
    if not form.offset and not bad_start:
        return NamedProgram(program, rows, columns)
    # The grid constrains the stocks only after time 0, so a bad start needs a row of its own: one ≤ 0.
    added = [("unit", _ONE, _ONE), *[("start", None, _ZERO)] * bad_start]
    program = Program(
        [*program.columns, [(len(rows) + k, _ONE) for k in range(len(added))]],
        [*program.cost, form.offset],
        [*program.lower, _ZERO],
        [*program.upper, None],
        [*program.row_lower, *(low for _, low, _ in added)],
        [*program.row_upper, *(high for _, _, high in added)],
    )
    return NamedProgram(program, rows + [name for name, _, _ in added], [*columns, "one"])


def checked_outcome(named: NamedProgram, grid: Grid) -> LPOutcome:
    """The answer to `named_program(grid)`."""
    if bad_initial_stock(grid.form):
        farkas = [_ZERO] * (len(named.row_names) - 2) + [_ONE, -_ONE]
        outcome = LPOutcome("infeasible", None, [], farkas, [], Basis([], []))
    else:
        outcome = solve_grid(grid).outcome
        if grid.form.offset:
            outcome.x.append(_ONE)
            outcome.ray.append(_ZERO)
            outcome.duals.append(grid.form.offset if outcome.status == "optimal" else _ZERO)
    check_outcome(named.program, outcome)
    return outcome


def legend(problem: Problem, grid: Grid) -> list[str]:
    """What the names stand for."""
    stocks = [
        problem.buffers[k] if kind == "stock" else f"room left in {problem.buffers[k]}"
        for kind, k in grid.form.origins
    ]
    families = {"u": problem.controls, "y": stocks, "r": problem.resources}
    return [
        "uJ_N is the volume that control J moves in cell N, and yK_N is stock K at the end of that cell. "
        "Row sK_N balances that stock, and row rI_N limits resource I.",
        *(f"{letter}{k}: {name}" for letter, names in families.items() for k, name in enumerate(names, 1)),
    ]
