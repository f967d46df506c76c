"""Lemmas 1 to 3: the integral of a trapezoid-valued function."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hypothesis import strategies as st

from exactfsclp import Trapezoid
from exactfsclp.fuzzy import FormalTrapezoid, PiecewisePolynomial, integral
from exactfsclp.testing._strategies.numbers import SIGNED
from exactfsclp.testing.strategies import trapezoids
from proofs_checks import symbols
from proofs_checks.claim import Claim, Identity, Property, confirm_equal, require, require_equal
from proofs_checks.examples import LEVELS
from proofs_checks.paths import Path, cut_ends, integral_cut, paths

_PATHS = paths(trapezoids())
_ANY = "any integrable centres and spreads, given that real integrals are linear"
_POLYNOMIAL = "two pieces of degree 2 with symbolic coefficients and breakpoints, and any level"


def _integral_is_componentwise(f: Path, h: Fraction) -> None:
    result = integral(f.function)
    require(isinstance(result, Trapezoid), "{} is not a trapezoid", result)
    require_equal(
        "the componentwise integral's cut and the definition's", cut_ends(result, h), integral_cut(f, h)
    )


def _cut_of_integral(f: PiecewisePolynomial) -> list[Any]:
    """The definition: the integrals of the two ends of the h-cut."""
    return [
        sum(
            symbols.integrate(symbols.in_t([cut_ends(term, symbols.h)[side] for term in piece]), start, end)
            for (start, end), piece in zip(pairwise(f.t), f.pieces)
        )
        for side in (0, 1)
    ]


def _componentwise(f: FormalTrapezoid) -> FormalTrapezoid:
    (left, right), (below, above) = (
        map(symbols.integral_of_any, f.core),
        map(symbols.integral_of_any, f.spreads),
    )
    return FormalTrapezoid(left - below, left, right, right + above)


def _lemma_1_for_any_function() -> Iterator[tuple[Any, Any]]:
    f = symbols.any_function("f")
    return zip(map(symbols.integral_of_any, cut_ends(f, symbols.h)), cut_ends(_componentwise(f), symbols.h))


def _lemma_1_in_the_library() -> Iterator[tuple[Any, Any]]:
    f = symbols.fuzzy_function("f", symbols.times(2), 2)
    return zip(cut_ends(integral(f), symbols.h), _cut_of_integral(f))


LEMMA_1 = Claim(
    name="Lemma 1",
    printed="The integral of a trapezoid-valued function is the trapezoid of the integrals of its centres and spreads",
    as_printed=(
        Identity(
            "the two have the same h-cuts",
            _ANY,
            _lemma_1_for_any_function,
        ),
        Identity(
            "the library's integral has those cuts",
            _POLYNOMIAL,
            _lemma_1_in_the_library,
            is_whole_claim=False,
        ),
        Property("the two have the same h-cuts", st.tuples(_PATHS, LEVELS), _integral_is_componentwise),
    ),
)


def _integral_is_linear(f: Path, g: Path, λ: Fraction, h: Fraction) -> None:
    whole = integral(f.function + g.function * λ)
    low, high = integral_cut(f, h)
    least, most = sorted(λ * end for end in integral_cut(g, h))
    require_equal("the cuts of ∫(f + λg) and ∫f + λ∫g", cut_ends(whole, h), (low + least, high + most))


def _lemma_2_sides() -> Iterator[tuple[Any, Any]]:
    f, g = symbols.any_function("f"), symbols.any_function("g")
    for λ in (symbols.nonnegative("k"), -symbols.nonnegative("k")):
        by_definition = map(symbols.integral_of_any, cut_ends(f + g * λ, symbols.h))
        yield from zip(by_definition, cut_ends(_componentwise(f) + _componentwise(g) * λ, symbols.h))


LEMMA_2 = Claim(
    name="Lemma 2",
    printed="∫(f̃ + λg̃) = ∫f̃ + λ∫g̃ for any real λ",
    as_printed=(
        Identity("the two sides have the same h-cuts", f"λ of either sign and {_ANY}", _lemma_2_sides),
        Property(
            "the two sides have the same h-cuts",
            st.tuples(_PATHS, _PATHS, SIGNED, LEVELS),
            _integral_is_linear,
        ),
    ),
)


def _integral_is_nonnegative(f: Path) -> None:
    least = integral_cut(f, Fraction(0))[0]
    require(least >= 0, "the integral's support starts at {}", least)
    confirm_equal("the start of the support, by both routes", integral(f.function).corners[0], least)


LEMMA_3 = Claim(
    name="Lemma 3",
    printed="If no value of f̃ has any membership below 0, neither has ∫f̃",
    as_printed=(
        Property(
            "the integral's support starts at or above 0",
            st.tuples(paths(trapezoids(nonnegative=True))),
            _integral_is_nonnegative,
        ),
    ),
)
