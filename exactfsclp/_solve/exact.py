"""The exact method: the parametric finder where it applies, and the grid for whatever that leaves."""

from exactfsclp._solve.grid.search import search_on_grids
from exactfsclp._solve.search import Search


def solve_exactly(search: Search) -> None:
    piece, *later = search.form.pieces
    if not later and piece.b and min(piece.b) >= 0:
        from exactfsclp._solve.parametric.search import search_parametrically  # slow to import

        search_parametrically(search)
    if not search.is_done:
        search_on_grids(search)
