"""Running a search to its end, however that comes, and having the checker pass its best findings."""

import logging
from collections.abc import Callable
from typing import Any

from exactfsclp._deadline import NEVER, TimeUp
from exactfsclp._interrupts import careful_interrupts
from exactfsclp._model.certificate import checked_certificate
from exactfsclp._model.solution import Dual
from exactfsclp._solve.grid.bracket import bad_initial_stock
from exactfsclp._solve.rate_limits import unbounded_controls
from exactfsclp._solve.search import GivingUp, Search

_log = logging.getLogger(__name__)


@careful_interrupts()
def run_search(search: Search, method: Callable[[Search], None]) -> dict[str, Any]:
    """The fields of a result. Whatever stops the search, the best answer so far is checked and returned."""
    try:
        search.best = bad_initial_stock(search.form)
        if not search.is_done:
            method(search)
        return _checked(search, None)
    except TimeUp:
        reason = "The time limit was reached. These are the best bounds proved so far."
    except KeyboardInterrupt:
        search.interrupted = True
        reason = "Interrupted. These are the best bounds proved so far."
    except GivingUp as error:
        reason = str(error)
    _log.info("the search has stopped: %s", reason)
    # The coarsest bounds take a moment at any size, and are worth more than an empty result.
    search.deadline = NEVER
    if search.best is None:
        search.bound_above(search.form.piece_ends)
    if search.best is not None and search.best.status == "bounds" and search.best.lower is None:
        search.bound_below(search.form.piece_ends)
    return _checked(search, None if search.is_done else reason)


def _checked(search: Search, stopped_because: str | None) -> dict[str, Any]:
    assert search.best is not None
    search.report("checking the certificate")
    problem, findings = search.problem, search.finished(search.best)
    notes = [_assumption_note(search), stopped_because]
    return {
        "problem": problem,
        "status": findings.status,
        "lower": findings.lower,
        "upper": findings.upper,
        "control": findings.control,
        "dual": findings.dual and Dual._of(findings.dual),
        "ray": findings.ray,
        "certificate": checked_certificate(problem, findings),
        "notes": tuple(note for note in notes if note),
        "stopped_early": stopped_because is not None,
        "iterations": tuple(search.iterations),
    }


def _assumption_note(search: Search) -> str | None:
    names = [search.problem.controls[j] for j in unbounded_controls(search.form)]
    if not names:
        return None
    listed = ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
    return (
        f"Assumption 1 fails: H sets no limit on {listed}. The paper's constant K does not exist, "
        "and the infimum need not be attained; what is reported here is proved all the same."
    )
