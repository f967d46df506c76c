"""The exact check of an answer against its program. It shares no code with the simplex."""

from collections.abc import Sequence

from flint import fmpq

from exactfsclp._errors import InternalError
from exactfsclp.lp._program import Outcome, Program


def check_outcome(program: Program, outcome: Outcome) -> None:
    """Raise `InternalError` unless the outcome's witness proves it."""
    if outcome.status == "infeasible":
        if not program.has_crossed_bounds():
            bound = _dual_objective(program, [fmpq()] * len(program.cost), outcome.duals)
            _require(bound > 0, "the Farkas vector gives no contradiction")
        return
    _check_bounds(program, outcome.x, is_ray=False)
    if outcome.status == "unbounded":
        _check_bounds(program, outcome.ray, is_ray=True)
        _require(_dot(program.cost, outcome.ray) < 0, "the cost does not fall along the ray")
    else:
        value = _dot(program.cost, outcome.x)
        _require(value + program.offset == outcome.objective, "the objective is not the cost of x")
        _require(value == _dual_objective(program, program.cost, outcome.duals), "the duals leave a gap")


def _check_bounds(program: Program, x: Sequence[fmpq], *, is_ray: bool) -> None:
    name = "the ray" if is_ray else "x"
    _require(len(x) == len(program.columns), f"{name} has the wrong length")
    activity = [fmpq()] * len(program.row_lower)
    for value, column in zip(x, program.columns):
        if value:
            for i, entry in column:
                activity[i] += entry * value
    lower, upper = [*program.lower, *program.row_lower], [*program.upper, *program.row_upper]
    for value, low, high in zip([*x, *activity], lower, upper):
        _require(low is None or value >= (0 if is_ray else low), f"{name} breaks a lower bound")
        _require(high is None or value <= (0 if is_ray else high), f"{name} breaks an upper bound")


def _dual_objective(program: Program, cost: Sequence[fmpq], duals: Sequence[fmpq]) -> fmpq:
    """A lower bound on cost'x = (cost − A'duals)'x + duals'Ax over all feasible x."""
    _require(len(duals) == len(program.row_lower), "the duals have the wrong length")
    reduced = [c - sum(entry * duals[i] for i, entry in column) for c, column in zip(cost, program.columns)]
    lower, upper = [*program.lower, *program.row_lower], [*program.upper, *program.row_upper]
    total = fmpq()
    for price, low, high in zip([*reduced, *duals], lower, upper):
        if price:
            bound = low if price > 0 else high
            _require(bound is not None, "a dual value or reduced cost has the wrong sign")
            total += price * (bound or 0)
    return total


def _dot(left: Sequence[fmpq], right: Sequence[fmpq]) -> fmpq:
    return sum((a * b for a, b in zip(left, right)), fmpq())


def _require(condition: bool, failure: str) -> None:
    if not condition:
        raise InternalError(f"the answer to a linear program failed its own check: {failure}")
