"""`solve` and `bounds`: check the options, run a search, and return its best answer once the checker has passed it."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from exactfsclp._deadline import NEVER, Deadline, TimeUp
from exactfsclp._errors import InputError
from exactfsclp._interrupts import careful_interrupts
from exactfsclp._limits import MAX_SOLUTION_DIGITS
from exactfsclp._model.arguments import check_problem
from exactfsclp._model.certificate import checked_certificate
from exactfsclp._model.partition import make_partition
from exactfsclp._model.problem import Problem
from exactfsclp._model.result import Bounds, Progress, Result
from exactfsclp._rational import brief_text, quote, to_float, to_fmpqs, to_fraction
from exactfsclp._solve.bisection import DEFAULT_GAP, bisect
from exactfsclp._solve.exact import solve_exactly
from exactfsclp._solve.search import DEFAULT_MAX_DIGITS, GivingUp, Search
from exactfsclp.discrete._approximations import alpha_gap
from exactfsclp.discrete._bracket import bad_initial_stock
from exactfsclp.discrete._constants import crisp_constants, unbounded_controls

_METHODS = {"exact": solve_exactly, "bisect": bisect}
_COARSER_BOUNDS = {
    "FDP": "The partition asked for was not solved. These results are for the coarsest one, the piece ends alone.",
    "FAP": "FAP was not solved on this partition, but on the coarsest one, the piece ends alone.",
}


def solve(
    problem: Problem,
    *,
    method: str = "exact",
    gap: object = None,
    ranking: object = None,
    time_limit: object = None,
    max_digits: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The exact optimum or, with `method="bisect"`, the paper's Discretization Algorithm.

    The search ends once upper − lower ≤ `gap`: by default 0, or 1e-6 for `bisect`. After `time_limit` seconds, or
    on Ctrl-C, the result holds the best proved bounds and has `stopped_early` set. `ranking` replaces the problem's.
    The exact method also stops at bounds, very tight ones, if it foresees numbers of more than `max_digits` digits
    (by default 30,000).
    """
    if not isinstance(method, str) or method not in _METHODS:
        raise InputError(f"method: expected 'exact' or 'bisect', got {quote(method)}")
    default_gap = DEFAULT_GAP if method == "bisect" else Fraction(0)
    wanted = default_gap if gap is None else _not_negative(gap, "gap")
    deadline = _deadline(time_limit)
    problem = _ranked(problem, ranking)
    search = Search(problem, wanted, deadline, progress, _digit_limit(max_digits))
    return Result(**_run(search, _METHODS[method]))


def bounds(
    problem: Problem,
    *,
    partition: object = None,
    steps: int | None = None,
    ranking: object = None,
    time_limit: object = None,
) -> Bounds:
    """FAP and FDP on the given `partition`, or on `steps` equal steps. The piece ends are always added."""
    deadline = _deadline(time_limit)
    problem = _ranked(problem, ranking)
    points = make_partition(problem, partition, steps=steps)
    figures: dict[str, Any] = {"partition": points, "alpha": None, "K": None}
    unsolved: list[str] = []

    def bracket(search: Search) -> None:
        times = to_fmpqs(points)
        unsolved.append("FDP")
        if search.bound_above(times).outcome.status == "optimal":
            unsolved[0] = "FAP"
            fap = search.bound_below(times)
            unsolved.clear()
            figures["alpha"] = alpha_gap(fap) if fap.outcome.status == "optimal" else None
            figures["K"] = crisp_constants(search.crisp, search.deadline).K
        unsolved.clear()

    found = _run(Search(problem, deadline=deadline), bracket)
    coarsest = make_partition(problem, steps=1)
    if unsolved and points != coarsest:
        found["notes"] = (_COARSER_BOUNDS[unsolved[0]], *found["notes"])
        figures["partition"] = coarsest if unsolved == ["FDP"] else points
    return Bounds(**found, **figures)


@careful_interrupts()
def _run(search: Search, method: Callable[[Search], None]) -> dict[str, Any]:
    """The fields of a result. Whatever stops the search, the best answer so far is checked and returned."""
    try:
        search.best = bad_initial_stock(search.crisp)
        if not search.is_done:
            method(search)
        return _checked(search, None)
    except TimeUp:
        reason = "The time limit was reached. These are the best bounds proved so far."
    except KeyboardInterrupt:
        reason = "Interrupted. These are the best bounds proved so far."
    except GivingUp as error:
        reason = str(error)
    # The coarsest bounds take a moment at any size, and are worth more than an empty result.
    search.deadline = NEVER
    if search.best is None:
        search.bound_above(search.crisp.piece_ends)
    if search.best is not None and search.best.status == "bounds" and search.best.lower is None:
        search.bound_below(search.crisp.piece_ends)
    return _checked(search, None if search.is_done else reason)


def _checked(search: Search, stopped_because: str | None) -> dict[str, Any]:
    assert search.best is not None
    search.report("checking the certificate")
    problem, answer = search.problem, search.finished(search.best)
    notes = [_assumption_note(search), stopped_because]
    return {
        "problem": problem,
        "status": answer.status,
        "lower": answer.lower,
        "upper": answer.upper,
        "control": answer.control,
        "dual": answer.dual,
        "ray": answer.ray,
        "certificate": checked_certificate(problem, answer),
        "notes": tuple(note for note in notes if note),
        "stopped_early": stopped_because is not None,
        "iterations": tuple(search.iterations),
    }


def _assumption_note(search: Search) -> str | None:
    names = [search.problem.controls[j] for j in unbounded_controls(search.crisp)]
    if not names:
        return None
    listed = ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
    return (
        f"Assumption 1 fails: H sets no limit on {listed}. The paper's constant K does not exist, "
        "and the infimum need not be attained; what is reported here is proved all the same."
    )


def _ranked(problem: Problem, ranking: object) -> Problem:
    check_problem(problem)
    return problem if ranking is None else problem.replace(ranking=ranking)


def _deadline(time_limit: object) -> Deadline:
    return NEVER if time_limit is None else Deadline(to_float(_not_negative(time_limit, "time_limit")))


def _digit_limit(max_digits: object) -> int:
    if max_digits is None:
        return DEFAULT_MAX_DIGITS
    limit = to_fraction(max_digits, "max_digits")
    if limit < 1 or limit.denominator != 1:
        raise InputError(f"max_digits: expected a whole number, 1 or more, got {quote(max_digits)}")
    if limit > MAX_SOLUTION_DIGITS:
        raise InputError(f"max_digits: {quote(max_digits)} is more than {MAX_SOLUTION_DIGITS:,}, the limit")
    return int(limit)


def _not_negative(value: object, name: str) -> Fraction:
    number = to_fraction(value, name)
    if number < 0:
        raise InputError(f"{name}: must not be negative, got {brief_text(number)}")
    return number
