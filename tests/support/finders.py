"""Solving with one finder alone."""

import pytest

from exactfsclp import solve
from exactfsclp._solve import exact
from exactfsclp._solve.grid import search as grid_search


def on_the_grid(problem, *, floats=None, **options):
    """`floats` moves the grid to floats at once, or never; by default it chooses."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "why_not_walk", lambda form: "a test bars it")
        if floats is not None:
            patch.setattr(grid_search._GridFinder, "_floats_pay", lambda *_: floats)
        return solve(problem, **options)
