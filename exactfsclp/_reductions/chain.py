"""The reductions, one after the other on the way there, and in reverse on the way back."""

from exactfsclp._model.findings import Findings
from exactfsclp._model.prices import Prices
from exactfsclp._model.problem import Problem
from exactfsclp._model.solution import Dual
from exactfsclp._reductions import ranking
from exactfsclp._reductions.capacity import Capacity
from exactfsclp._reductions.holding import Holding
from exactfsclp._reductions.reduction import Reduction
from exactfsclp._reductions.standard_form import StandardForm

REDUCTIONS: tuple[type[Reduction], ...] = (Holding, Capacity)  # after ranking, which makes the first form


class Reduced:
    """A problem's standard `form`, and the way back from it."""

    def __init__(self, problem: Problem) -> None:
        self.form, data = ranking.apply(problem, problem.ranking.weights)
        self._applied: list[Reduction] = []
        for reduction in REDUCTIONS:
            self._applied.append(reduction(self.form, data))
            self.form = self._applied[-1].apply()

    def undo(self, findings: Findings) -> Findings:
        for reduction in reversed(self._applied):
            findings = reduction.undo(findings)
        return findings

    def users_dual(self, prices: Prices) -> Dual:
        restored = self.undo(Findings(dual=prices)).dual
        assert restored is not None
        return Dual._of(restored)


def standard_form(problem: Problem) -> StandardForm:
    return Reduced(problem).form
