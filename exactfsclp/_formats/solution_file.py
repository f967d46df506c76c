"""Another solver's answer. Only its form is checked here: whether it is right is for the audit to say."""

import difflib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactfsclp._arrays import Axis, to_list, to_vector
from exactfsclp._errors import InputError
from exactfsclp._formats.document import read_document
from exactfsclp._formats.text import FilePath
from exactfsclp._input.keys import fold, match_keys, suggest
from exactfsclp._input.labels import in_named_order
from exactfsclp._limits import MAX_SOLUTION_DIGITS, MAX_SOLUTION_STEPS
from exactfsclp._model.problem import Problem
from exactfsclp._model.result import Result
from exactfsclp._model.solution import Control
from exactfsclp._rational import quote, to_fraction

_KEYS = ("t", "x", "objective", "status", "primal", "lower", "upper")
_STATUSES = ("optimal", "feasible", "bounds", "infeasible", "unbounded")
# What `solve --json`, `bounds --json` and certificates hold besides.
_OUR_OTHER_KEYS = {
    *("stopped_early", "notes", "fuzzy_value", "iterations", "alpha", "k", "partition"),
    *("name", "controls", "buffers", "resources", "conflict"),
    *("format", "version", "problem", "dual", "ray", "initial_stock"),
}


@dataclass(frozen=True)
class Claim:
    """What a solver says. The control's breakpoints are as given: not yet known to rise from 0 to T."""

    status: str | None = None
    control: Control | None = None
    objective: Fraction | None = None
    lower: Fraction | None = None
    ignored_keys: tuple[str, ...] = ()


def read_claim(path: FilePath, problem: Problem) -> Claim:
    document = read_document(path)
    try:
        return to_claim(document, problem)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def to_claim(solution: object, problem: Problem) -> Claim:
    """Read a table with the keys of a solution file, a `Control` or a `Result`."""
    if isinstance(solution, Result):
        solution = solution.certificate
    elif isinstance(solution, Control):
        solution = vars(solution)
    if not isinstance(solution, Mapping):
        raise InputError(f"expected a solution: a table with the keys t and x; got {quote(solution)}")
    extra = dict.fromkeys(filter(_is_extra, solution))
    table = match_keys({key: value for key, value in solution.items() if key not in extra}, _KEYS)
    ignored = tuple(key for key in extra if fold(key) not in _OUR_OTHER_KEYS)
    status = _read_status(table.get("status"))
    if status in ("infeasible", "unbounded"):  # solvers leave NaN, or their last iterate, in the other fields
        return Claim(status, ignored_keys=ignored)
    numbers = {
        key: to_fraction(table[key], key, digits=MAX_SOLUTION_DIGITS)
        for key in ("objective", "upper", "lower")
        if table.get(key) is not None
    }
    objective = numbers.get("objective", numbers.get("upper"))
    return Claim(status, _read_control(table, problem), objective, numbers.get("lower"), ignored)


def _is_extra(key: object) -> bool:
    """Solvers add keys of their own. One that resembles ours is refused, or its claim would go unchecked."""
    if not isinstance(key, str) or fold(key) in _KEYS:
        return False
    word = fold(key)[:100]
    return not (word.startswith("obj") or difflib.get_close_matches(word, _KEYS, 1, 0.75))


def _read_status(value: object) -> str | None:
    if value is None:
        return None
    if not isinstance(value, str) or fold(value) not in _STATUSES:
        raise InputError(f"status: unknown status {quote(value)}; {suggest(value, _STATUSES, 'statuses')}")
    return fold(value)


def _with_full_rates(primal: Mapping[str, Any], controls: int) -> dict[str, object]:
    """A certificate of version 3 gives, for each interval, only the rates that are new."""
    given = match_keys(primal, ("t", "x_change"), "primal", required=("t", "x_change"))
    rates: dict[str, object] = {str(j): 0 for j in range(controls)}
    rows = []
    for position, changed in enumerate(to_list(given["x_change"], "primal, x_change"), 1):
        where = f"primal, x_change, entry {position}"
        if not isinstance(changed, Mapping) or not changed.keys() <= rates.keys():
            raise InputError(f"{where}: expected a table of rates, by indices from 0 to {controls - 1}")
        rates |= {j: to_fraction(rate, where, digits=MAX_SOLUTION_DIGITS) for j, rate in changed.items()}
        rows.append([*rates.values()])
    return {"t": given["t"], "x": rows}


def _read_control(table: dict[str, Any], problem: Problem) -> Control:
    own = {key: table[key] for key in ("t", "x") if table.get(key) is not None}
    nested = table.get("primal") is not None
    if nested and own:
        raise InputError("primal: the control is given twice, here and as t and x")
    if nested and isinstance(table["primal"], Mapping) and "x_change" in table["primal"]:
        table["primal"] = _with_full_rates(table["primal"], len(problem.controls))
    given = match_keys(table["primal"] if nested else own, ("t", "x"), "primal" * nested, required=("t", "x"))
    prefix = "primal, " * nested
    times = to_list(given["t"], f"{prefix}t")
    most = MAX_SOLUTION_STEPS + 1
    if not 2 <= len(times) <= most:
        raise InputError(f"{prefix}t: has {len(times):,} breakpoints, expected from 2 to {most:,}")
    rows = given["x"].tolist() if hasattr(given["x"], "tolist") else given["x"]  # one row stays a row
    rows = in_named_order(rows, f"{prefix}x", problem.controls)
    controls = Axis(len(problem.controls), "control")
    return Control(
        to_vector(times, f"{prefix}t", digits=MAX_SOLUTION_DIGITS),
        [
            to_vector(row, f"{prefix}x, row {position}", controls, digits=MAX_SOLUTION_DIGITS)
            for position, row in enumerate(
                to_list(rows, f"{prefix}x", Axis(len(times) - 1, "interval of t")), 1
            )
        ],
    )
