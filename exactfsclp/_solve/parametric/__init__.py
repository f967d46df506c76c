"""The exact method by the walk: `sclp_simplex` proposes a sequence of bases, and this package closes it.

The docstring of `sclp_simplex` explains the terms. The files here, in reading order:

search    asks the walk for sequences, and chooses between an exact answer, rounded bounds and the grid
levels    each basis's values and reduced costs, exactly
jumps     how the prices may jump at a piece's end
timing    the lengths of the intervals and the sizes of the jumps, exactly
closing   puts the two together as a control and a dual
rounding  bounds in short decimals, for when the exact numbers are too long

Large sparse problems, and all rounded bounds, take the same steps on only what changes from basis to basis:

changes      the levels
breakpoints  the timing
assembly     the control and the dual
"""

from exactfsclp._reductions.standard_form import StandardForm

_MOST_PIECES = 200  # each adds a row, a column and an interval to every step of the walk


def why_not_walk(form: StandardForm) -> str | None:
    """Why the walk should leave this problem to the grid, or None if it should try. Asking does not import numpy."""
    if len(form.pieces) > _MOST_PIECES:
        return f"the data have more than {_MOST_PIECES} pieces"
    return None
