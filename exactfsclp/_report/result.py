"""A result in words: what is proved, and the control that shows it."""

from collections.abc import Iterable
from fractions import Fraction

from exactfsclp._model.result import Bounds, Result
from exactfsclp._rational import readable_text
from exactfsclp._report.control import control_table
from exactfsclp._report.summary import Fact, counted, facts_text, proved_facts
from exactfsclp.fuzzy._ranking import Ranking

_LONGEST_CORNER = 24


def result_text(result: Result) -> str:
    sections = [_title(result), facts_text(_facts(result)), "\n".join(f"Note: {n}" for n in result.notes)]
    names = result.problem.controls
    if result.control is not None:
        sections.append(f"{_control_heading(result)}\n{control_table(result.control, names)}")
    if result.ray is not None:
        heading = "Adding any multiple of this keeps it feasible and lowers its cost:"
        sections.append(f"{heading}\n{control_table(result.ray, names)}")
    return "\n\n".join(filter(None, sections))


def _title(result: Result) -> str:
    problem = result.problem
    sizes = [
        counted(len(problem.controls), "control"),
        counted(len(problem.buffers), "buffer"),
        counted(len(problem.resources), "resource"),
        f"T = {readable_text(problem.T)}",
        f"ranking {_ranking_text(problem.ranking)}",
    ]
    return f"{problem.name or 'Problem'}: {', '.join(sizes)}"


def _ranking_text(ranking: Ranking) -> str:
    return ranking.name or f"weights ({', '.join(map(readable_text, ranking.weights))})"


def _facts(result: Result) -> list[Fact]:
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
    numbers = {
        "upper (FDP)": bounds.upper,
        "lower (FAP)": bounds.lower,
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


def _control_heading(result: Result) -> str:
    if result.status == "optimal":
        return "Optimal control:"
    return "A feasible control:" if result.upper is None else "Control that achieves the upper bound:"
