"""Which constraints a floating-point control breaks, and which of those rounding explains."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from exactfsclp._model.evaluate import Violation, violations
from exactfsclp._model.problem import Problem
from exactfsclp._model.solution import Control, interval_at
from exactfsclp._printing import printable
from exactfsclp._rational import ZERO, decimal_text, from_fmpq, quote
from exactfsclp._reductions.chain import standard_form
from exactfsclp.testing._audit.scales import Scales

DEFAULT_TOLERANCE = Fraction(1, 10**8)


@printable
@dataclass(frozen=True)
class Measurement:
    """`faults` are the `violations` beyond the tolerance. A control that does not span [0, T] has no `cost`.

    The constant in the cost cancels between two controls, so it widens only the tolerance on a stated figure.
    """

    violations: list[Violation]
    faults: list[Violation]
    cost: Fraction | None = None
    cost_tolerance: Fraction = ZERO
    figure_tolerance: Fraction = ZERO


def measure(problem: Problem, given: Control, tolerance: Fraction) -> Measurement:
    moment = tolerance * problem.T
    misplaced = _misplaced_breakpoints(given, problem.T)
    faults = [violation for violation in misplaced if violation.amount > moment]
    if faults:
        return Measurement(misplaced, faults)
    control, form = _mended(given, problem), standard_form(problem)
    scales, broken = Scales(form, control), violations(problem, control)
    by_row = defaultdict(list)
    for violation in broken:
        if violation.amount > tolerance * scales.of(violation):
            by_row[violation.kind, violation.index].append(violation)
    slivers = set()
    for row in by_row.values():
        if not _is_momentary(row, scales, moment):
            faults += row
        else:
            slivers |= {each for each in row if scales.interval(each) <= DEFAULT_TOLERANCE * problem.T}
    found = misplaced + [violation for violation in broken if violation not in slivers]
    size, constant = scales.of_cost(), abs(from_fmpq(form.offset))
    return Measurement(found, faults, form.cost(control), tolerance * size, tolerance * (size + constant))


def _is_momentary(row: list[Violation], scales: Scales, moment: Fraction) -> bool:
    """A breakpoint a hair past a piece's end leaves the old rates under the new limits, but moves nothing."""
    if row[0].kind not in ("negative-rate", "resource"):
        return False
    duration = sum(map(scales.interval, row))
    excess = sum(violation.amount * scales.interval(violation) for violation in row)
    return duration <= moment and excess <= moment * scales.of(row[0], under_way=False)


def _misplaced_breakpoints(control: Control, horizon: Fraction) -> list[Violation]:
    found, latest, last = [], ZERO, len(control.t) - 1
    for index, time in enumerate(control.t):
        amount = max(latest - time, time - horizon, time * (index == 0), (horizon - time) * (index == last))
        if amount > 0:
            found.append(Violation("breakpoint", index, time, amount))
        latest = max(latest, time)
    return found


def _mended(given: Control, problem: Problem) -> Control:
    """Without the intervals of no length, from exactly 0 to exactly T, and cut at the piece ends."""
    times, rates = [ZERO], []
    for (start, end), row in zip(pairwise(given.t), given.x):
        if min(end, problem.T) > max(start, times[-1]):
            times.append(min(end, problem.T))
            rates.append(row)
    kept = (*(times[:-1] or times), problem.T)
    cut = tuple(sorted({*kept, *(piece.until for piece in problem.pieces)}))
    return Control(cut, [(rates or given.x)[interval_at(kept, time)] for time in cut[:-1]])


def describe(violation: Violation, problem: Problem) -> str:
    amount, time = decimal_text(violation.amount), decimal_text(violation.time)
    if violation.kind == "breakpoint":
        return (
            f"breakpoint {violation.index + 1}, at {time}, is out of place by {amount}: "
            f"t must rise from 0 to T = {decimal_text(problem.T)}"
        )
    names, sentence = {
        "negative-rate": (problem.controls, "control {} is negative by {} from t = {}"),
        "resource": (problem.resources, "resource {} is over its limit by {} from t = {}"),
        "negative-stock": (problem.buffers, "buffer {} is negative by {} at t = {}"),
        "capacity": (problem.buffers, "buffer {} is over its capacity by {} at t = {}"),
    }[violation.kind]
    return sentence.format(quote(names[violation.index]), amount, time)
