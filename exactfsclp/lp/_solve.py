"""The kernel's entry point: guess a basis in floating point, then pivot exactly until it proves an answer."""

from dataclasses import replace

from flint import fmpq

from exactfsclp._deadline import NEVER, Deadline
from exactfsclp.lp._factors import Vector, add_multiple, without_zeros
from exactfsclp.lp._program import AT_LOWER, AT_UPPER, BASIC, Basis, Column, Outcome, Program
from exactfsclp.lp._simplex import make_feasible, make_optimal
from exactfsclp.lp._tableau import ONE, ZERO, Tableau


def solve_program(
    program: Program, *, start: Basis | None = None, warm_start: bool = True, deadline: Deadline = NEVER
) -> Outcome:
    """Solve exactly, or raise `TimeUp`. `start` seeds HiGHS, or the exact simplex if `warm_start` is off."""
    deadline.check()
    width, height = len(program.columns), len(program.row_lower)
    if program.has_crossed_bounds():
        return Outcome("infeasible", None, [], [ZERO] * height, [], _slack_basis(program))
    program = _tidied(program)
    if warm_start:
        start = _propose(program, start, deadline) or start
    start = start or _slack_basis(program)
    tableau = Tableau(program, start, deadline)
    if (farkas := make_feasible(tableau, start.culprit)) is not None:
        return Outcome("infeasible", None, [], _dense(farkas, height), [], tableau.basis())
    ray = make_optimal(tableau, start.culprit)
    x = tableau.x[:width]
    if ray is not None:
        return Outcome("unbounded", None, x, [], _dense(ray, width), tableau.basis())
    objective = sum((cost * value for cost, value in zip(program.cost, x) if cost and value), program.offset)
    return Outcome("optimal", objective, x, _dense(tableau.duals(), height), [], tableau.basis())


def propose_basis(program: Program, start: Basis | None = None, deadline: Deadline = NEVER) -> Basis | None:
    """The floating-point step alone: HiGHS's last basis from `start`, or None if it has none."""
    return _propose(_tidied(program), start, deadline)


def _propose(program: Program, start: Basis | None, deadline: Deadline) -> Basis | None:
    try:
        from exactfsclp.lp._highs import run_highs
    except ImportError:
        return None
    return run_highs(program, start, deadline)


def _slack_basis(program: Program) -> Basis:
    return Basis(
        [AT_UPPER if cost < 0 else AT_LOWER for cost in program.cost], [BASIC] * len(program.row_lower)
    )


def _tidied(program: Program) -> Program:
    """The same program with no zero and no repeated row in any column."""
    columns = [c if len({i for i, value in c if value}) == len(c) else _merged(c) for c in program.columns]
    return replace(program, columns=columns)


def _merged(column: Column) -> Column:
    sums: Vector = {}
    add_multiple(sums, ONE, column)
    return list(without_zeros(sums).items())


def _dense(vector: Vector, length: int) -> list[fmpq]:
    return [vector.get(k, ZERO) for k in range(length)]
