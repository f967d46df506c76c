"""Results for `--json`. Programs rely on these keys: each is always present, and none may be renamed."""

from exactfsclp._model.result import Bounds, Iteration, Result
from exactfsclp._rational import exact_text
from exactfsclp._report.summary import exact_or_null


def solve_document(result: Result) -> dict[str, object]:
    value = result.fuzzy_value
    return _shared(result) | {
        "fuzzy_value": None if value is None else {"corners": [*map(exact_text, value.corners)]},
        "iterations": [*map(_iteration_document, result.iterations)],
    }


def bounds_document(bounds: Bounds) -> dict[str, object]:
    return _shared(bounds) | {
        "alpha": exact_or_null(bounds.alpha),
        "K": exact_or_null(bounds.K),
        "partition": [*map(exact_text, bounds.partition)],
    }


def _shared(result: Result) -> dict[str, object]:
    return {
        "status": result.status,
        "lower": exact_or_null(result.lower),
        "upper": exact_or_null(result.upper),
        "stopped_early": result.stopped_early,
        "notes": result.notes,
        "primal": result.certificate.get("primal"),  # already printed there, which is the slow part
    }


def _iteration_document(iteration: Iteration) -> dict[str, object]:
    return {
        "upper": exact_or_null(iteration.upper),
        "lower": exact_or_null(iteration.lower),
        "breakpoints": iteration.breakpoints,
        "kept": iteration.kept,
    }
