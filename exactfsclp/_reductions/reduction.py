"""What every reduction has: a way there and a way back."""

from abc import ABC, abstractmethod

from exactfsclp._model.evaluate import Ranked
from exactfsclp._model.findings import Findings
from exactfsclp._reductions.standard_form import StandardForm


class Reduction(ABC):
    """Folds one kind of cost or limit into `before`. New stocks, controls and resources go after the old ones."""

    def __init__(self, before: StandardForm, data: Ranked) -> None:
        self.before, self.data = before, data

    @abstractmethod
    def apply(self) -> StandardForm:
        """A standard form with the same optimum as `before` has with this kind."""

    @abstractmethod
    def undo(self, findings: Findings) -> Findings:
        """Findings about the form that `apply` made, as findings about `before` with this kind."""
