"""The grid finder's rounds in floats. Their bounds are proved only when somebody needs them."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from flint import fmpq

from exactfsclp._model.findings import Findings
from exactfsclp._solve.grid.estimate import Estimate
from exactfsclp._solve.grid.finder import Run, crowding, group_into_runs
from exactfsclp._solve.grid.float_program import FloatsFail, FloatStage
from exactfsclp._solve.grid.program import fap_grid, fdp_grid
from exactfsclp._solve.grid.refinement import refine_sparingly
from exactfsclp._solve.grid.rounding import rounded_control, rounded_dual
from exactfsclp._solve.grid.stage import Stage
from exactfsclp._solve.search import Search

_log = logging.getLogger(__name__)

_MOST_ROUNDS, _MOST_BLURRED_ROUNDS = 24, 4


class FloatRounds:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._rounds = self._blurred_rounds = 0
        self._fdp: Estimate | None = None
        # The breakpoints of the last round, until their bounds have been offered.
        self._unproved: list[fmpq] = []

    @cached_property
    def _stage(self) -> FloatStage:
        with np.errstate(all="ignore"):
            return FloatStage(Stage(self._search.guessed_form))

    @property
    def last_steps(self) -> int:
        """How many steps the interior-point method took in the last round."""
        return self._fdp.steps if self._fdp else 0

    def solve(self, partition: Sequence[fmpq]) -> tuple[list[Run], list[fmpq]] | None:
        """FDP's runs on this partition, and the next partition; or None once floats have given all that they can."""
        search = self._search
        try:
            if self._rounds >= _MOST_ROUNDS or self._blurred_rounds >= _MOST_BLURRED_ROUNDS:
                raise FloatsFail("the shape does not become clear")
            self._fdp = Estimate(self._stage, fdp_grid(search.form, partition), self._fdp, search.deadline)
        except FloatsFail as trouble:
            _log.info("leaving floats for exact LPs: %s", trouble)
            return None
        self._rounds += 1
        self._blurred_rounds += self._fdp.is_blurred
        runs = group_into_runs(self._fdp.cells())
        _log.info(
            "%d cells in floats make %d runs, of crowding %.2f", len(partition) - 1, len(runs), crowding(runs)
        )
        self._unproved = [*(partition[run.first] for run in runs), partition[-1]]
        return runs, refine_sparingly(partition, runs, self._fdp.drifts())

    def prove_bounds(self) -> None:
        """Offer FDP and FAP on the ends of the last round's runs: rounded if that works, and else exact."""
        search, form, times = self._search, self._search.form, self._unproved
        if not times:
            return

        def upper() -> Findings:
            control = rounded_control(self._stage, fdp_grid(form, times), search.deadline)
            return Findings(upper=form.cost(control), control=control)

        def lower() -> Findings:
            dual = rounded_dual(self._stage, fap_grid(form, times), search.deadline)
            assert search.best is not None
            return replace(search.best, lower=form.dual_objective(dual), dual=dual)

        search.report("proving the bounds so far")
        failed = [
            exact
            for rounded, exact in ((upper, search.bound_above), (lower, search.bound_below))
            if not self._offer(rounded)
        ]
        for exact in failed:
            exact(times)
        self._unproved = []

    def _offer(self, rounded: Callable[[], Findings]) -> bool:
        try:
            findings = rounded()
        except FloatsFail as trouble:
            _log.info("rounding proves no bound: %s", trouble)
            return False
        if passes := self._search.passes(findings):
            self._search.offer(findings)
        return passes
