"""The constants of the paper's error bound, and Lemma 10's step count."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from exactfsclp._deadline import NEVER, Deadline
from exactfsclp._errors import InputError
from exactfsclp._model.arguments import check_problem
from exactfsclp._model.crisp import Crisp, to_crisp
from exactfsclp._model.problem import Problem
from exactfsclp._rational import brief_text, from_fmpq, to_fraction
from exactfsclp.lp._program import Program
from exactfsclp.lp._solve import solve_program


@dataclass(frozen=True)
class Constants:
    """M = sup‖x‖∞ over Hx ≤ b, x ≥ 0; C = the largest ‖R(c)‖₁ of any piece; K = MCT/4.

    M and K are None when H leaves a control unbounded.
    """

    M: Fraction | None
    C: Fraction
    K: Fraction | None


def constants(problem: Problem) -> Constants:
    """The constants of Lemma 9: on any partition P, α ≤ ‖P‖·K/2 and FDP − FAP ≤ ‖P‖·K."""
    check_problem(problem)
    return crisp_constants(to_crisp(problem))


def crisp_constants(crisp: Crisp, deadline: Deadline = NEVER) -> Constants:
    slope = max(sum(map(abs, piece.c), fmpq(0)) for piece in crisp.pieces)
    if unbounded_controls(crisp, deadline):
        return Constants(None, from_fmpq(slope), None)
    budgets = {tuple(piece.b) for piece in crisp.pieces}
    rate = max(_largest_rate(crisp, b, deadline) for b in budgets)
    return Constants(from_fmpq(rate), from_fmpq(slope), from_fmpq(rate * slope * crisp.T / 4))


def steps_needed(problem: Problem, gap: object) -> int:
    """Lemma 10: this many equal steps are sure to bring FDP − FAP down to `gap`."""
    wanted = to_fraction(gap, "gap")
    if wanted <= 0:
        raise InputError(f"gap: must be positive, got {brief_text(wanted)}")
    constant = constants(problem).K
    if constant is None:
        raise InputError(
            "H leaves a control unbounded, so Assumption 1 fails and Lemma 10 gives no step count"
        )
    return max(1, math.ceil(problem.T * constant / wanted))


def unbounded_controls(crisp: Crisp, deadline: Deadline = NEVER) -> list[int]:
    """The controls that some direction d ≥ 0 with Hd ≤ 0 raises."""
    if _only_consumes(crisp):
        return [j for j, column in enumerate(crisp.H) if not column]
    # Directions add up and scale, so maximising Σ min(d_j, 1) brings every such control to 1 at once.
    count, zero, one = crisp.controls, fmpq(0), fmpq(1)
    program = Program(
        columns=crisp.H * 2,
        cost=[-one] * count + [zero] * count,
        lower=[zero] * (2 * count),
        upper=[one] * count + [None] * count,
        row_lower=[None] * crisp.resources,
        row_upper=[zero] * crisp.resources,
    )
    return [j for j, share in enumerate(solve_program(program, deadline=deadline).x[:count]) if share]


def _only_consumes(crisp: Crisp) -> bool:
    return all(entry > 0 for column in crisp.H for _, entry in column)


def _largest_rate(crisp: Crisp, b: tuple[fmpq, ...], deadline: Deadline) -> fmpq:
    """The most that any control can run at under the budgets `b`; 0 if they allow no rates at all."""
    zero, count = fmpq(0), crisp.controls
    if _only_consumes(crisp):
        return max(zero, *(min(b[i] / entry for i, entry in column) for column in crisp.H))
    costs = ([fmpq(-(j == control)) for j in range(count)] for control in range(count))
    programs = (Program(crisp.H, cost, [zero] * count, [None] * count, [None] * len(b), b) for cost in costs)
    return max(-(solve_program(program, deadline=deadline).objective or zero) for program in programs)
