"""Runs a claim's checks, and draws the verdict from what happened."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import sympy
from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis.strategies import SearchStrategy

from proofs_checks.claim import Check, Claim, Example, Figures, Identity, OurFault, Property, Refuted
from proofs_checks.describe import describe

# A search stops at its first counterexample, so a generous limit costs nothing until the search is failing.
_SEARCH_LIMIT = 1000
# After its first ten examples, hypothesis mostly varies earlier ones. That makes ties, which suits a deep run, but
# leaves a short one with only a handful that are independent. So examples come in batches, each with its own seed.
_LEAST_BATCH = 9
_IDLE_BATCHES = 10  # after this many that bring nothing new, the strategy has run out


@dataclass(frozen=True, kw_only=True)
class Effort:
    examples: int = 25
    seed: int = 0
    shrink: bool = False


@dataclass(frozen=True)
class Counterexample:
    example: str
    reason: str


@dataclass(frozen=True)
class Outcome:
    """`examples` counts those tried, up to and including the first counterexample, which is `found`."""

    check: Check
    result: Literal["proved", "held", "refuted", "error"]
    examples: int = 0
    witness: Counterexample | None = None
    found: Counterexample | None = None
    fault: str | None = None  # how the run contradicts what the check says of itself


@dataclass(frozen=True)
class Verdict:
    claim: Claim
    as_printed: tuple[Outcome, ...]
    as_corrected: tuple[Outcome, ...]
    cautions: tuple[Outcome, ...]
    figures: Figures
    faults: tuple[str, ...]

    @property
    def holds_as_printed(self) -> bool | None:
        return _holds(self.as_printed)

    @property
    def holds_as_corrected(self) -> bool | None:
        return _holds(self.as_corrected)


def _holds(outcomes: tuple[Outcome, ...]) -> bool | None:
    """False takes a documented witness. Any other failure may be a bug of ours, so it leaves the question open."""
    if any(outcome.witness for outcome in outcomes):
        return False
    return True if outcomes and all(outcome.result in ("proved", "held") for outcome in outcomes) else None


def judge(claim: Claim, effort: Effort) -> Verdict:
    printed, corrected, cautions = (
        tuple(run_check(check, effort) for check in checks)
        for checks in (claim.as_printed, claim.as_corrected, claim.cautions)
    )
    faults = [f"{o.check.statement}: {o.fault}" for o in (*printed, *corrected, *cautions) if o.fault]
    figures: Figures = {}
    try:
        if claim.survey:
            figures = claim.survey(lambda examples: sample(examples, effort))
    except Exception as error:
        faults.append(f"The survey: {_error_text(error)}")
    return Verdict(claim, printed, corrected, cautions, figures, tuple(faults))


def run_check(check: Check, effort: Effort) -> Outcome:
    try:
        return _prove(check) if isinstance(check, Identity) else _test(check, effort)
    except Exception as error:  # one broken check must not cost the verdicts on the others
        return Outcome(check, "error", fault=_error_text(error))


def _prove(identity: Identity) -> Outcome:
    differences = [sympy.expand(sympy.sympify(left) - right) for left, right in identity.sides()]
    if not differences:
        return Outcome(identity, "error", fault="it has no equation to prove")
    for difference in differences:
        if difference != 0 and sympy.cancel(difference) != 0:
            return Outcome(identity, "refuted", fault=f"the two sides differ by {difference}")
    return Outcome(identity, "proved")


def _test(check: Property, effort: Effort) -> Outcome:
    tried, found = 0, None

    def attempt(example: Example) -> None:
        nonlocal tried, found
        tried += found is None
        if counterexample := refute(check, example):
            found = counterexample  # hypothesis runs the simplest one last
            raise Refuted

    try:
        _visit_distinct(check.examples, attempt, _SEARCH_LIMIT if check.witness else effort.examples, effort)
    except Refuted:
        assert found is not None
    witness = None if check.witness is None else refute(check, check.witness)
    if check.witness is None:
        fault = f"{found.reason}, at {found.example}" if found else None
    elif witness is None:
        fault = "its witness does not refute it"
    else:
        fault = None if found else f"no counterexample was found in {tried} examples"
    return Outcome(check, "refuted" if found or witness else "held", tried, witness, found, fault)


def refute(check: Property, example: Example) -> Counterexample | None:
    try:
        check.test(*example)
    except Refuted as refutation:
        return Counterexample(_example_text(check, example), str(refutation))
    except OurFault as fault:
        raise OurFault(f"{fault}, at {_example_text(check, example)}") from fault
    return None


def _example_text(check: Property, example: Example) -> str:
    names = inspect.signature(check.test).parameters
    return ", ".join(f"{name} = {describe(value)}" for name, value in zip(names, example))


def sample(examples: SearchStrategy[Example], effort: Effort) -> list[Example]:
    drawn: list[Example] = []
    _visit_distinct(examples, drawn.append, 2 * effort.examples, effort)
    return drawn


def _visit_distinct(
    examples: SearchStrategy[Example], visit: Callable[[Example], None], count: int, effort: Effort
) -> None:
    passed: set[Example] = set()
    failed = False

    def visit_if_new(example: Example) -> None:
        nonlocal failed
        if failed or (example not in passed and len(passed) < count):
            try:
                visit(example)
            except Exception:
                failed = True  # from here on hypothesis is replaying and shrinking, and must see every result
                raise
            passed.add(example)

    batch = idle = 0
    while (before := len(passed)) < count and idle < _IDLE_BATCHES:
        size = min(max(_LEAST_BATCH, effort.examples // 10), count - before + 1)
        _explore(examples, visit_if_new, size, effort, batch)
        batch, idle = batch + 1, idle + 1 if len(passed) == before else 0


def _explore(
    examples: SearchStrategy[Example],
    visit: Callable[[Example], None],
    limit: int,
    effort: Effort,
    batch: int,
) -> None:
    @seed(f"{effort.seed}/{batch}")
    @settings(
        max_examples=limit,
        phases=[Phase.generate, Phase.shrink] if effort.shrink else [Phase.generate],
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(examples)
    def explore(example: Example) -> None:
        visit(example)

    explore()


def _error_text(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
