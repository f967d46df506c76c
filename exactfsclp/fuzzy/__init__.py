"""Trapezoidal fuzzy numbers, their rankings and their integrals, with rational or symbolic parts."""

from exactfsclp.fuzzy._ranking import Ranking, mean_of_density
from exactfsclp.fuzzy._trapezoid import FormalTrapezoid, Trapezoid

__all__ = ["FormalTrapezoid", "Ranking", "Trapezoid", "mean_of_density"]
