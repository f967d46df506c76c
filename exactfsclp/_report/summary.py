"""The few labelled lines with which every report opens."""

from collections.abc import Sequence
from fractions import Fraction

from exactfsclp._rational import decimal_text, exact_text, readable_text

Fact = tuple[str, str]

_MEANINGS = {
    "infeasible": "infeasible: nothing meets all the constraints",
    "unbounded": "unbounded: the objective improves without limit",
    "stopped": "stopped before an answer was found",
}


def facts_text(facts: Sequence[Fact]) -> str:
    width = max(len(label) for label, _ in facts)
    return "\n".join(f"{label:<{width}}  {text}" for label, text in facts)


def proved_facts(status: str, lower: Fraction | None, upper: Fraction | None) -> list[Fact]:
    """The status, and after it the numbers that the status leaves worth showing."""
    facts = [("status", _MEANINGS.get(status, status))]
    if status == "optimal" and upper is not None:
        facts.append(("optimum", readable_text(upper)))
    elif status == "bounds":
        for label, bound in (("lower", lower), ("upper", upper)):
            facts.append((label, "none proved" if bound is None else readable_text(bound)))
        if lower is not None and upper is not None:
            facts.append(("gap", readable_text(upper - lower)))
    return facts


def progress_text(stage: str, lower: Fraction | None, upper: Fraction | None) -> str:
    bounds = [
        f"{label} {decimal_text(bound)}"
        for label, bound in (("lower", lower), ("upper", upper))
        if bound is not None
    ]
    return ", ".join([stage, *bounds])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def exact_or_null(value: Fraction | None) -> str | None:
    return None if value is None else exact_text(value)
