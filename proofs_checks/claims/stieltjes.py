"""Lemmas 4 and 5: the integral of a real function with respect to a trapezoid-valued one."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sympy
from hypothesis import strategies as st

from exactfsclp import Trapezoid
from exactfsclp.fuzzy import FormalTrapezoid, PiecewisePolynomial, stieltjes_integral
from exactfsclp.testing._strategies.numbers import NONNEGATIVE
from exactfsclp.testing.strategies import trapezoids
from proofs_checks import symbols
from proofs_checks.claim import Claim, Identity, Property, confirm_equal, require, require_equal
from proofs_checks.examples import LEVELS
from proofs_checks.paths import CRISP, Path, cut_ends, line, paths, stieltjes_cut


def _integral_is_a_trapezoid(f: Path, g: Path) -> None:
    result = stieltjes_integral(f.function, g.function)
    require(
        isinstance(result, Trapezoid), "∫f dg has the centres {} and spreads {}", result.core, result.spreads
    )


def _integral_is_componentwise(f: Path, g: Path, h: Fraction) -> None:
    result = stieltjes_integral(f.function, g.function)
    require_equal("the componentwise cut and Definition 1's", cut_ends(result, h), stieltjes_cut(f, g, h))
    (a, d), (b, c) = stieltjes_cut(f, g, Fraction(0)), stieltjes_cut(f, g, Fraction(1))
    confirm_equal("being a trapezoid and having nested cuts", isinstance(result, Trapezoid), a <= b <= c <= d)


def _lemma_4_on_one_piece() -> Iterator[tuple[Any, Any]]:
    f, g, after = sympy.Function("f")(symbols.t), symbols.any_function("g"), symbols.formal("after")

    def integrals(smooth: tuple[Any, Any], final: tuple[Any, Any]) -> list[Any]:
        return [symbols.stieltjes_of_any(f, *part) for part in zip(smooth, final)]

    (left, right), (below, above) = integrals(g.core, after.core), integrals(g.spreads, after.spreads)
    componentwise = FormalTrapezoid(left - below, left, right, right + above)
    return zip(
        cut_ends(componentwise, symbols.h), integrals(cut_ends(g, symbols.h), cut_ends(after, symbols.h))
    )


def _lemma_4_in_the_library() -> Iterator[tuple[Any, Any]]:
    breaks, f = symbols.times(2), symbols.polynomial("f", 2)
    g = symbols.fuzzy_function("g", breaks, 2, symbols.formal("last"))
    result = stieltjes_integral(PiecewisePolynomial([breaks[0], breaks[-1]], [f]), g)
    for side, end in enumerate(cut_ends(result, symbols.h)):
        pieces = [symbols.in_t([cut_ends(term, symbols.h)[side] for term in piece]) for piece in g.pieces]
        yield end, symbols.stieltjes(symbols.in_t(f), pieces, breaks, cut_ends(g.final, symbols.h)[side])


LEMMA_4 = Claim(
    name="Lemma 4",
    printed="∫f dg̃ is the trapezoid of the Stieltjes integrals against g̃'s centres and spreads",
    as_printed=(
        Property(
            "the four integrals form a trapezoid",
            st.tuples(paths(CRISP), paths(trapezoids())),
            _integral_is_a_trapezoid,
            witness=(line(1, 1), line(Trapezoid(0, 0, 1, 1), 1)),
        ),
    ),
    corrected="The four integrals give the ends of Definition 1's intervals, but form a trapezoid only if they come "
    "out in order. Otherwise they are a formal 4-tuple, which still has a rank",
    as_corrected=(
        Identity(
            "the 4-tuple gives the ends of Definition 1's intervals",
            "any f, any level, and any g̃ on one smooth piece and the jump that ends it (both sides are sums over "
            "those)",
            _lemma_4_on_one_piece,
            case="piecewise smooth g̃",
        ),
        Identity(
            "the library's integral is that 4-tuple",
            "a quadratic f, a g̃ of two quadratic pieces that jumps between them and at the end, symbolic "
            "coefficients and breakpoints, and any level",
            _lemma_4_in_the_library,
            is_whole_claim=False,
        ),
        Property(
            "the 4-tuple gives the ends of Definition 1's intervals",
            st.tuples(paths(CRISP), paths(trapezoids()), LEVELS),
            _integral_is_componentwise,
        ),
    ),
)


def _integral_is_nonnegative(f: Path, g: Path) -> None:
    (a, d), (b, c) = stieltjes_cut(f, g, Fraction(0)), stieltjes_cut(f, g, Fraction(1))
    require(min(a, b, c, d) >= 0, "an end of a cut is negative among {}", (a, b, c, d))
    confirm_equal(
        "the corners, by both routes", stieltjes_integral(f.function, g.function).corners, (a, b, c, d)
    )


LEMMA_5 = Claim(
    name="Lemma 5",
    printed="If f ≥ 0 and both ends of every cut of g̃ rise, then ∫f dg̃ has no membership below 0",
    as_printed=(
        Property(
            "no cut has a negative end",
            st.tuples(paths(NONNEGATIVE.map(Trapezoid.crisp)), paths(trapezoids(), rising=True)),
            _integral_is_nonnegative,
        ),
    ),
)
