"""A top rate becomes one more resource, which only its control uses. In a piece without a limit it is lifted.

On the way back, that resource's η becomes μ, the price of the top rate.
"""

from dataclasses import replace
from functools import cached_property

from flint import fmpq

from exactfsclp._model.findings import Findings
from exactfsclp._model.prices import Prices
from exactfsclp._reductions.reduction import Reduction
from exactfsclp._reductions.standard_form import StandardForm

_ZERO, _ONE = fmpq(0), fmpq(1)


class MaxRate(Reduction):
    @cached_property
    def _resource(self) -> dict[int, int]:
        """For each control that ever has a top rate, its resource."""
        distinct = {id(limits): limits for limits in self.data["max_rate"]}.values()
        limited = {j for limits in distinct for j, limit in enumerate(limits) if limit is not None}
        return {j: i for i, j in enumerate(sorted(limited), self.before.resources)}

    def apply(self) -> StandardForm:
        form, resource = self.before, self._resource
        if not resource:
            return form
        return replace(
            form,
            H=[
                [*column, (resource[j], _ONE)] if j in resource else column for j, column in enumerate(form.H)
            ],
            pieces=[
                replace(
                    piece,
                    b=piece.b + [limits[j] or _ZERO for j in resource],
                    lifted=piece.lifted | {i for j, i in resource.items() if limits[j] is None},
                )
                for piece, limits in zip(form.pieces, self.data["max_rate"])
            ],
        )

    def undo(self, findings: Findings) -> Findings:
        if findings.dual is None or not self._resource:
            return findings
        paths = findings.dual.paths
        split = {
            "eta": paths["eta"].selected(range(self.before.resources)),
            "mu": paths["eta"].selected([*map(self._resource.get, range(self.before.controls))]),
        }
        return replace(findings, dual=Prices({**paths, **split}))
