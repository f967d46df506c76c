"""The exact method: two finders take turns, and whichever closes first ends the search.

Neither suits every problem. The walk is far quicker on hundreds of short intervals, and the grid on ties. The walk
runs, and tells the effort of each step. Once that has paid for the grid's next step, the grid takes it. Effort is
counted and never timed, so the same input gives the same result.
"""

import logging
from contextlib import suppress
from contextvars import copy_context

from exactfsclp._solve.grid.search import grid_steps
from exactfsclp._solve.parametric import why_not_walk
from exactfsclp._solve.search import GivingUp, GridTooLarge, Search

_log = logging.getLogger(__name__)

_HEAD_START, _PAID_BEFORE_LAST_STEPS = 200_000, 250_000  # efforts


class _GridIsDone(Exception):
    """Unwinds the walk."""


class _GridTurns:
    def __init__(self, search: Search) -> None:
        self._search, self._steps = search, grid_steps(search)
        self._owed = 0  # the effort still to be paid for the grid's next step
        self._paid = 0
        self._failure: GridTooLarge | MemoryError | None = None
        self._context = copy_context()  # without the walk's settings for decimals and for errors in floats

    def spend(self, effort: int) -> None:
        self._owed -= effort
        self._paid += effort
        if self._search.on_stop is None and self._paid > _PAID_BEFORE_LAST_STEPS:
            self._search.on_stop = self._last_steps
        while self._owed < 0 and self._failure is None:
            try:
                self._owed += self._context.run(next, self._steps, 0)
            except (GridTooLarge, MemoryError) as failure:
                _log.info("the grid can go no further, and the walk goes on alone: %r", failure)
                self._failure = failure
            if self._search.is_done:
                raise _GridIsDone

    def _last_steps(self) -> None:
        """If the search is cut short during a long walk, the grid gets what little time is left."""
        with suppress(GivingUp):
            self.finish()

    def finish(self) -> None:
        if self._failure is not None:
            raise self._failure
        for _ in self._steps:
            pass


def solve_exactly(search: Search) -> None:
    grid = _GridTurns(search)
    if search.form.has_constant_costs:
        return grid.finish()
    if reason := why_not_walk(search.form):
        _log.info("the walk does not apply: %s", reason)
        return grid.finish()
    try:
        # Clocks and states make even a small walk long, so there the grid may well be done before it could start.
        if len(search.form.pieces) > 1 or search.form.controls > len(search.problem.controls):
            grid.spend(_HEAD_START)
        from exactfsclp._solve.parametric.search import search_parametrically  # slow to import

        _log.info("walking")
        search_parametrically(search, grid.spend)
    except _GridIsDone:
        _log.info("the grid has finished first")
    except MemoryError:
        _log.info("the parametric finder ran out of memory")
    if not search.is_done:
        _log.info("falling back to the grid")
        grid.finish()
    return None
