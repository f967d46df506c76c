"""The state that every method shares: the problem, when to stop, and the best bounds so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpq

from exactfsclp._deadline import NEVER, Deadline
from exactfsclp._model.answer import Answer
from exactfsclp._model.crisp import Crisp
from exactfsclp._model.result import Iteration, Progress
from exactfsclp.discrete._bracket import answer_from_fdp, with_fap
from exactfsclp.discrete._grid import GridSolution, fap_grid, fdp_grid, solve_grid


class GivingUp(Exception):
    """The search cannot close the gap. The message tells the user why."""

    @classmethod
    def at_size_limit(cls) -> "GivingUp":
        return cls("The next partition would pass the limit on the size of an LP.")


@dataclass
class Search:
    crisp: Crisp
    gap: Fraction = Fraction(0)
    deadline: Deadline = NEVER
    progress: Callable[[Progress], None] | None = None
    best: Answer | None = None
    iterations: list[Iteration] = field(default_factory=list)

    @property
    def is_done(self) -> bool:
        if self.best is None:
            return False
        if self.best.status != "bounds":
            return True
        return bool(self.gap) and (reached := self.best.gap) is not None and reached <= self.gap

    @property
    def best_gap(self) -> Fraction:
        """The gap between the best bounds, once there are both."""
        assert self.best is not None and self.best.gap is not None
        return self.best.gap

    def offer(self, answer: Answer) -> None:
        self.best = answer if self.best is None else self.best.improved_by(answer)

    def report(self, stage: str, iteration: Iteration | None = None) -> None:
        if self.progress is not None:
            best = self.best or Answer()
            self.progress(Progress(stage, best.lower, best.upper, iteration))

    def bound_above(self, partition: Sequence[fmpq]) -> GridSolution:
        """Solve FDP, and keep what it proves."""
        fdp = solve_grid(fdp_grid(self.crisp, partition), self.deadline)
        self.offer(answer_from_fdp(fdp))
        return fdp

    def bound_below(self, partition: Sequence[fmpq]) -> GridSolution:
        """Solve FAP, and keep what it proves. A feasible control must be known already."""
        assert self.best is not None
        fap = solve_grid(fap_grid(self.crisp, partition), self.deadline)
        self.offer(with_fap(self.best, fap))
        return fap
