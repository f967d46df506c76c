"""Judging another solver's answer against what is proved."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from exactfsclp._errors import InputError
from exactfsclp._formats.solution_file import Claim, read_claim, to_claim
from exactfsclp._model.arguments import check_problem
from exactfsclp._model.evaluate import Violation
from exactfsclp._model.problem import Problem
from exactfsclp._model.result import Result
from exactfsclp._printing import printable
from exactfsclp._rational import ZERO, decimal_text, quote, to_amount
from exactfsclp._solve.api import solve
from exactfsclp.testing._audit.feasibility import DEFAULT_TOLERANCE, Measurement, describe, measure

Verdict = Literal["ok", "infeasible", "suboptimal", "wrong-objective", "wrong-status"]
_Finding = tuple[Verdict, str]

# Violations within the tolerance buy a little cost, at prices that may be well above the costs themselves.
_BARGAIN = 1000


@printable
@dataclass(frozen=True, kw_only=True)
class Audit:
    """The verdict on a solver's answer. `findings` says in words all that is wrong, the verdict's cause first.

    `violation` is the largest one, absolute, even if it is within the tolerance. `worst` is the largest beyond
    the tolerance or, if there is none, within it. `objective` is the control's true cost and `claimed` the cost
    that the solver gave. If `reference` holds only bounds, an answer may be `ok` without being `decided`.
    """

    verdict: Verdict
    decided: bool
    findings: tuple[str, ...]
    violation: Fraction
    worst: Violation | None
    objective: Fraction | None
    claimed: Fraction | None
    tolerance: Fraction
    notes: tuple[str, ...]
    reference: Result = field(repr=False)

    @property
    def optimum(self) -> Fraction | None:
        """The exact optimum, if the problem has one and it is known."""
        return self.reference.upper if self.reference.status == "optimal" else None

    @property
    def gap(self) -> Fraction | None:
        """`objective` − `optimum`."""
        return None if self.objective is None or self.optimum is None else self.objective - self.optimum


def audit(
    problem: Problem,
    solution: object,
    *,
    tolerance: object = None,
    reference: Result | None = None,
    time_limit: object = None,
) -> Audit:
    """Judge `solution`: the path of a solution file, a mapping with its keys, a `Control` or a `Result`.

    `tolerance` is relative to the size of each row, and 1e-8 by default. The problem is solved, within
    `time_limit` seconds, unless `reference` is its result already.
    """
    check_problem(problem)
    allowed = read_tolerance(tolerance)
    is_path = isinstance(solution, str | os.PathLike)
    claim = read_claim(solution, problem) if is_path else to_claim(solution, problem)  # type: ignore[arg-type]
    if reference is None:
        reference = solve(problem, time_limit=time_limit)
    elif not isinstance(reference, Result) or reference.problem != problem:
        raise InputError(f"reference: expected the result of solving this problem, got {quote(reference)}")
    return judge(claim, reference, allowed)


def read_tolerance(value: object) -> Fraction:
    return DEFAULT_TOLERANCE if value is None else to_amount(value, "tolerance")


def judge(claim: Claim, reference: Result, tolerance: Fraction) -> Audit:
    notes = [
        f"The key {quote(key)} is not part of a solution, and was ignored." for key in claim.ignored_keys
    ]
    if claim.control is None:
        measured = Measurement([], [])
        findings = [*_status_findings(claim, reference)]
        decided = reference.status != "bounds"
    else:
        measured = measure(reference.problem, claim.control, tolerance)
        findings = [*_control_findings(claim, measured, reference)]
        decided = reference.status != "bounds" or _is_proved_by_bounds(claim, measured, reference)
        if not findings and reference.status == "infeasible":
            notes.append("The problem is infeasible, but by less than the tolerance.")
        elif not findings and not _claims_optimality(claim):
            notes.append("The answer does not claim to be optimal, so its gap is no fault.")
    if not findings and not decided:
        notes.append("The optimum is only bracketed. The bounds neither refute the answer nor prove it.")
    return Audit(
        verdict=findings[0][0] if findings else "ok",
        decided=decided or bool(findings),
        findings=tuple(sentence for _, sentence in findings),
        violation=max((violation.amount for violation in measured.violations), default=ZERO),
        worst=_largest(measured.faults or measured.violations),
        objective=measured.cost,
        claimed=claim.objective,
        tolerance=tolerance,
        notes=tuple(notes),
        reference=reference,
    )


def _largest(violations: list[Violation]) -> Violation | None:
    return max(violations, key=lambda violation: violation.amount, default=None)


def _claims_optimality(claim: Claim) -> bool:
    return claim.status in (None, "optimal")


def _is_proved_by_bounds(claim: Claim, measured: Measurement, reference: Result) -> bool:
    floor, slack = measured.cost, measured.cost_tolerance
    if not _claims_optimality(claim):
        floor, slack = claim.lower, measured.figure_tolerance
    return floor is None or (reference.lower is not None and floor <= reference.lower + slack)


def _status_findings(claim: Claim, reference: Result) -> Iterator[_Finding]:
    truth: str = reference.status
    if truth in ("optimal", "bounds"):
        truth = "feasible" if reference.lower is None else "feasible and bounded"
    if truth != claim.status and (truth, claim.status) != ("feasible", "unbounded"):
        yield "wrong-status", f"the answer says {claim.status or 'optimal'}, but the problem is {truth}"


def _control_findings(claim: Claim, measured: Measurement, reference: Result) -> Iterator[_Finding]:
    fault, cost, slack = _largest(measured.faults), measured.cost, measured.cost_tolerance
    if fault is not None and reference.status == "infeasible" and claim.status is not None:
        yield from _status_findings(claim, reference)
    if fault is not None:
        yield "infeasible", describe(fault, reference.problem)
    if reference.status == "unbounded" and _claims_optimality(claim):
        yield from _status_findings(claim, reference)
    if cost is None:
        return
    lower, upper = reference.lower, reference.upper
    costs, exact = f"the control costs {decimal_text(cost)}", reference.status == "optimal"
    if fault is None and lower is not None and cost < lower - _BARGAIN * slack:
        yield "infeasible", f"{costs}, and no feasible one costs less than {decimal_text(lower)}"
    if upper is not None and cost > upper + slack and _claims_optimality(claim):
        best = "the optimum" if exact else "a known control"
        yield "suboptimal", f"{costs}, which is {decimal_text(cost - upper)} more than {best}"
    if claim.objective is not None and abs(claim.objective - cost) > measured.figure_tolerance:
        error = decimal_text(abs(claim.objective - cost), 3)
        yield (
            "wrong-objective",
            f"{costs}, but the answer says {decimal_text(claim.objective)}: off by {error}",
        )
    if claim.lower is not None and (
        reference.status == "unbounded"
        or (upper is not None and claim.lower > upper + measured.figure_tolerance)
    ):
        yield "wrong-objective", f"the lower bound {decimal_text(claim.lower)} is above the optimum"
