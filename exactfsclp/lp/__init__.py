"""Exact linear programming over the rationals, with a checked witness for every answer."""

from exactfsclp.lp._api import LPResult, solve_lp
from exactfsclp.lp._linear_program import LinearProgram

__all__ = ["LPResult", "LinearProgram", "solve_lp"]
