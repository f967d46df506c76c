"""A limit on the final net stock becomes one more stock, which may be negative until T: the margin to that limit.

    n(t) − final_min,   or   final_max − n(t)

Its price π is level until T. On the way back, −π is the price of the limit.
"""

from dataclasses import replace
from functools import cached_property

from flint import fmpq

from exactfsclp._model.findings import Findings
from exactfsclp._model.prices import FINAL_PRICES, Prices
from exactfsclp._reductions.reduction import Reduction
from exactfsclp._reductions.standard_form import Origin, StandardForm

_SIGNS = {"final_min": 1, "final_max": -1}


class FinalLimits(Reduction):
    @cached_property
    def _margins(self) -> dict[Origin, int]:
        limited = [
            Origin(key, k) for key in _SIGNS for k, limit in enumerate(self.data[key][0]) if limit is not None
        ]
        return {origin: stock for stock, origin in enumerate(limited, self.before.stocks)}

    def apply(self) -> StandardForm:
        form, margins = self.before, self._margins
        if not margins:
            return form
        return replace(
            form,
            G=[
                column
                + [
                    (margins[Origin(key, k)], sign * entry)
                    for key, sign in _SIGNS.items()
                    for k, entry in column
                    if Origin(key, k) in margins
                ]
                for column in form.G
            ],
            alpha=form.alpha + [_SIGNS[key] * (form.alpha[k] - self.data[key][0][k]) for key, k in margins],
            pieces=[replace(p, a=p.a + [_SIGNS[key] * p.a[k] for key, k in margins]) for p in form.pieces],
            origins=[*form.origins, *margins],
            final_only=frozenset(margins.values()),
        )

    def undo(self, findings: Findings) -> Findings:
        if findings.dual is None or not self._margins:
            return findings
        paths, buffers = findings.dual.paths, range(len(self.data["alpha"][0]))
        split = {"pi": paths["pi"].selected(range(self.before.stocks))}
        for key, name in zip(_SIGNS, FINAL_PRICES):
            if any(origin.kind == key for origin in self._margins):
                split[name] = (
                    paths["pi"]
                    .selected([self._margins.get(Origin(key, k)) for k in buffers])
                    .scaled(fmpq(-1))
                )
        return replace(findings, dual=Prices({**paths, **split}))
