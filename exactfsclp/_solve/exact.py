"""The exact method: the parametric finder where it applies, and the grid for whatever that leaves."""

import logging

from exactfsclp._solve.grid.search import search_on_grids
from exactfsclp._solve.parametric import why_not_walk
from exactfsclp._solve.search import Search

_log = logging.getLogger(__name__)


def solve_exactly(search: Search) -> None:
    if reason := why_not_walk(search.form):
        _log.info("the walk does not apply: %s", reason)
    else:
        from exactfsclp._solve.parametric.search import search_parametrically  # slow to import

        _log.info("walking")
        try:
            search_parametrically(search, lambda effort: None)
        except MemoryError:  # its tableaus are dense, and the grid's LPs are not
            _log.info("the parametric finder ran out of memory")
    if not search.is_done:
        _log.info("falling back to the grid")
        search_on_grids(search)
