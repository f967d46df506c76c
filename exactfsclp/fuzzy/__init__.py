"""Trapezoidal fuzzy numbers, their rankings and their integrals, with rational or symbolic parts."""

from exactfsclp.fuzzy._function import PiecewisePolynomial
from exactfsclp.fuzzy._integrals import integral, stieltjes_integral
from exactfsclp.fuzzy._ranking import Ranking, mean_of_density
from exactfsclp.fuzzy._trapezoid import FormalTrapezoid, Trapezoid

__all__ = [
    "FormalTrapezoid",
    "PiecewisePolynomial",
    "Ranking",
    "Trapezoid",
    "integral",
    "mean_of_density",
    "stieltjes_integral",
]
