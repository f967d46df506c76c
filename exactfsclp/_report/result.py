"""A result in words: what is proved, and the control that shows it."""

from collections.abc import Iterable
from fractions import Fraction

from exactfsclp._model.fuzzy_limits import fuzzy_keys
from exactfsclp._model.kinds import KINDS, Kind
from exactfsclp._model.problem import Problem, vectors
from exactfsclp._model.result import Bounds, Result
from exactfsclp._model.solution import Control
from exactfsclp._rational import readable_text
from exactfsclp._report.columns import printable
from exactfsclp._report.conflict import conflict_lines
from exactfsclp._report.control import control_table
from exactfsclp._report.stocks import level_table, price_table, resource_table, stock_table
from exactfsclp._report.summary import (
    Fact,
    bounding_programs,
    counted,
    facts_text,
    listed,
    number_cell,
    proved_facts,
)
from exactfsclp._report.tracks import state_tracks
from exactfsclp.fuzzy._ranking import Ranking

STATE_HEADINGS = {"z": "States", "backlog": "Backlog"}
PRICE_HEADING = "Shadow prices, the change in the optimum per unit of stock added"
_LONGEST_CORNER = 24
_MOST_NAMES = 5


def result_text(result: Result) -> str:
    problem, control = result.problem, result.control
    sections = [
        "\n".join(map(printable, problem_lines(problem))),
        facts_text(result_facts(result)),
        "\n".join(f"Note: {printable(note)}" for note in result.notes),
    ]
    if control is None:
        sections.append("\n  ".join(map(printable, conflict_lines(result))))
    else:
        sections.append(f"{control_heading(result)}:\n{control_table(control, problem.controls)}")
        if result.ray is not None:
            sections += _state_sections(problem, control)
            sections.append(f"{ray_heading(problem)}:\n{control_table(result.ray, problem.controls)}")
            sections += _state_sections(problem, result.ray, " added with it")
        else:
            sections.append(f"Stocks:\n{stock_table(problem, control)}")
            sections += _state_sections(problem, control)
            sections.append(resource_table(problem, control) if problem.resources else "")
        if result.status == "optimal":
            sections.append(f"{PRICE_HEADING}:\n{price_table(result)}")
    return "\n\n".join(filter(None, sections))


def _state_sections(problem: Problem, control: Control, remark: str = "") -> list[str]:
    return [
        f"{STATE_HEADINGS[track.symbol]}{remark}:\n{level_table(track, len(track.names))}"
        for track in state_tracks(problem, control)
    ]


def ray_heading(problem: Problem) -> str:
    effect = "lowers its cost" if problem.sense == "min" else "raises its profit"
    return f"Adding any multiple of this keeps it feasible and {effect}"


def problem_lines(problem: Problem) -> list[str]:
    """The problem's name and size, and then the kinds of cost and limit that not every problem has."""
    sizes = [
        counted(len(problem.controls), "control"),
        counted(len(problem.buffers), "buffer"),
        counted(len(problem.resources), "resource"),
        *([counted(len(problem.states), "state")] if problem.states else []),
        *(["maximising"] if problem.sense == "max" else []),
        f"T = {readable_text(problem.T)}",
        f"ranking {ranking_text(problem.ranking)}",
    ]
    extras = {kind.heading: _set_entries(problem, kind) for kind in KINDS if kind.heading}
    extras["Fuzzy limits in"] = [*fuzzy_keys(problem)]
    return [
        f"{problem.name or 'Problem'}: {', '.join(sizes)}",
        *(f"{heading} {listed(entries, _MOST_NAMES)}" for heading, entries in extras.items() if entries),
    ]


def _set_entries(problem: Problem, kind: Kind) -> list[str]:
    """The names that have this kind of cost or limit, with the limit if it is crisp and never changes."""
    entries = []
    for name, values in zip(getattr(problem, kind.per), zip(*vectors(problem, kind))):
        if values.count(kind.default) < len(values):
            is_shown = (
                kind.sign and isinstance(values[0], Fraction) and values.count(values[0]) == len(values)
            )
            entries.append(f"{name} {kind.sign} {number_cell(values[0])}" if is_shown else name)
    return entries


def ranking_text(ranking: Ranking) -> str:
    return ranking.name or f"weights ({', '.join(map(readable_text, ranking.weights))})"


def result_facts(result: Result) -> list[Fact]:
    if isinstance(result, Bounds) and result.status in ("bounds", "optimal"):
        facts = _partition_facts(result)
    else:
        facts = proved_facts(result.status, result.lower, result.upper)
    if result.stopped_early:
        facts[0] = ("status", f"{result.status} (stopped early)")
    if result.fuzzy_value is not None and not result.fuzzy_value.is_crisp:
        facts += _corner_facts(result.fuzzy_value.corners)
    return facts


def _partition_facts(bounds: Bounds) -> list[Fact]:
    gap = None if bounds.lower is None or bounds.upper is None else bounds.upper - bounds.lower
    # After a stop, FAP's bound may be that of another partition, which a note then names.
    above, below = (
        "" if name == "FAP" and bounds.stopped_early else f" ({name})"
        for name in bounding_programs(bounds.problem.sense)
    )
    numbers = {
        f"upper{above}": bounds.upper,
        f"lower{below}": bounds.lower,
        "gap": gap,
        "α": bounds.alpha,
        "K": bounds.K,
    }
    return [
        ("status", bounds.status),
        ("partition", counted(len(bounds.partition) - 1, "interval")),
        *((label, "none" if value is None else readable_text(value)) for label, value in numbers.items()),
    ]


def _corner_facts(corners: Iterable[Fraction]) -> list[Fact]:
    a, b, c, d = (readable_text(corner, _LONGEST_CORNER) for corner in corners)
    return [("fuzzy value", f"core     {b}  to  {c}"), ("", f"support  {a}  to  {d}")]


def control_heading(result: Result) -> str:
    if result.status == "optimal":
        return "Optimal control"
    side = "upper" if result.problem.sense == "min" else "lower"
    return "A feasible control" if result.value is None else f"Control that achieves the {side} bound"
