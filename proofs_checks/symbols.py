"""Symbolic trapezoids, rankings, times and functions for the proofs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import sympy

from exactfsclp import Ranking, Trapezoid
from exactfsclp.fuzzy import FormalTrapezoid, PiecewisePolynomial

t = sympy.Symbol("t", real=True)
h = sympy.Symbol("h", nonnegative=True)


def real(name: str) -> Any:
    return sympy.Symbol(name, real=True)


def positive(name: str) -> Any:
    return sympy.Symbol(name, positive=True)


def nonnegative(name: str) -> Any:
    return sympy.Symbol(name, nonnegative=True)


def trapezoid(name: str) -> Trapezoid:
    """Any trapezoid: a left centre, and three widths that may be 0."""
    centre, (core, left, right) = real(name), (nonnegative(f"{name}_{part}") for part in ("core", "l", "r"))
    return Trapezoid.from_spreads(centre, centre + core, left, right)


def formal(name: str) -> FormalTrapezoid:
    """Any four corners. As a coefficient it lets a function narrow as well as widen."""
    return FormalTrapezoid(*(real(f"{name}_{corner}") for corner in "abcd"))


def any_ranking() -> Ranking:
    return Ranking([real(f"w{k}") for k in range(4)])


def linear_ranking() -> Ranking:
    outer, inner = real("w_outer"), real("w_inner")
    return Ranking([outer, inner, inner, outer])


def times(intervals: int, *, from_zero: bool = False) -> list[Any]:
    return [0 if from_zero else real("t0"), *(real(f"t{k + 1}") for k in range(intervals))]


def fuzzy_function(
    name: str, breaks: Sequence[Any], degree: int, final: object = None
) -> PiecewisePolynomial:
    """Any piecewise polynomial of that degree. Its pieces are unrelated, so it jumps at every breakpoint."""
    pieces = [[formal(f"{name}{k}{power}") for power in range(degree + 1)] for k in range(len(breaks) - 1)]
    return PiecewisePolynomial(breaks, pieces, final=final)


def polynomial(name: str, degree: int) -> list[Any]:
    return [real(f"{name}{power}") for power in range(degree + 1)]


def in_t(coefficients: Sequence[Any]) -> Any:
    return sum(coefficient * t**power for power, coefficient in enumerate(coefficients))


def integrate(integrand: Any, start: Any, end: Any) -> Any:
    """∫ of a polynomial in t, by sympy alone."""
    antiderivative = sympy.Poly(integrand, t).integrate().as_expr()
    return antiderivative.xreplace({t: end}) - antiderivative.xreplace({t: start})


def any_function(name: str) -> FormalTrapezoid:
    return FormalTrapezoid(*(sympy.Function(f"{name}_{corner}")(t) for corner in "abcd"))


def integral_of_any(integrand: Any) -> Any:
    """∫ of unknown functions from a to b, which sympy can take apart by linearity and nothing else."""
    split = sympy.Integral(integrand, (t, real("a"), real("b"))).expand()
    return sum(map(sympy.factor_terms, sympy.Add.make_args(split)))


def stieltjes_of_any(f: Any, g: Any, after: Any) -> Any:
    """∫ f dg over (a, b], for a real g that is smooth until it jumps to `after` at b."""
    return integral_of_any(f * sympy.diff(g, t)) + (f * (after - g)).subs(t, real("b"))


def stieltjes(f: Any, pieces: Sequence[Any], breaks: Sequence[Any], final: Any) -> Any:
    """∫ f dg by sympy alone, for a polynomial f, and the real function g with these polynomial pieces."""
    return sum(
        integrate(f * sympy.diff(piece, t), start, end) + (f * (following - piece)).xreplace({t: end})
        for (start, end), (piece, following) in zip(pairwise(breaks), pairwise([*pieces, final]))
    )
