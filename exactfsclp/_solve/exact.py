"""The exact method: the parametric finder where it applies, and the grid for whatever that leaves."""

import logging

from exactfsclp._solve.grid.search import search_on_grids
from exactfsclp._solve.search import Search

_log = logging.getLogger(__name__)


def solve_exactly(search: Search) -> None:
    piece, *later = search.form.pieces
    if later:
        _log.info("the walk does not apply: the data have several pieces")
    elif not piece.b or min(piece.b) < 0:
        _log.info("the walk does not apply: it needs a resource, and b >= 0")
    else:
        from exactfsclp._solve.parametric.search import search_parametrically  # slow to import

        _log.info("the data are constant: walking")
        try:
            search_parametrically(search, lambda effort: None)
        except MemoryError:  # its tableaus are dense, and the grid's LPs are not
            _log.info("the parametric finder ran out of memory")
    if not search.is_done:
        _log.info("falling back to the grid")
        search_on_grids(search)
