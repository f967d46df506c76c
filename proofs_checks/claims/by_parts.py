"""Theorem 1: integration by parts."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

import sympy
from hypothesis import strategies as st

from exactfsclp import Ranking, Trapezoid
from exactfsclp.fuzzy import FormalTrapezoid, PiecewisePolynomial, stieltjes_integral
from exactfsclp.testing.strategies import rankings, trapezoids
from proofs_checks import symbols
from proofs_checks.claim import Claim, Identity, Property, require, require_equal
from proofs_checks.paths import CRISP, Path, line, paths, stieltjes_cut

_CONTINUOUS = paths(CRISP, continuous=True)
_LINEAR = rankings(linear=True, monotone=False)


def _parts_agree_in_rank(f: Path, g: Path, ranking: Ranking) -> None:
    (a, d), (b, c) = stieltjes_cut(g, f, Fraction(0)), stieltjes_cut(g, f, Fraction(1))
    boundary: FormalTrapezoid = g.final * f.final.core[0] - g.starts[0] * f.starts[0].core[0]
    left, right = stieltjes_integral(f.function, g.function), boundary - FormalTrapezoid(a, b, c, d)
    require_equal("the ranks of the two sides", ranking(left), ranking(right))


def _both_sides_are_fuzzy_numbers_of_one_rank(f: Path, g: Path, ranking: Ranking) -> None:
    for name, first, second in (("∫g df", g, f), ("∫f dg", f, g)):
        cuts = [stieltjes_cut(first, second, Fraction(h)) for h in (0, 1)]
        require(
            any(low <= high for low, high in cuts),
            name + " is empty, so it has no rank: its cuts run {}",
            cuts,
        )
    _parts_agree_in_rank(f, g, ranking)


def _theorem_1_on_one_piece() -> Iterator[tuple[Any, Any]]:
    """Summed over the pieces, the integrals add and the boundary terms cancel in pairs."""
    t, a, b, ranking = symbols.t, symbols.real("a"), symbols.real("b"), symbols.linear_ranking()
    f, g, after = sympy.Function("f")(t), symbols.any_function("g"), symbols.formal("after")
    # The ranking passes through sums, differences and multiples, so each term can be ranked by itself.
    size = symbols.nonnegative("k")
    for factor in (size, -size):
        yield ranking(g + after * factor), ranking(g) + factor * ranking(after)
    f_dg = FormalTrapezoid(
        *(symbols.stieltjes_of_any(f, *corner) for corner in zip(g.corners, after.corners))
    )
    g_df = FormalTrapezoid(*(symbols.integral_of_any(corner * f.diff(t)) for corner in g.corners))
    boundary = f.subs(t, b) * ranking(after) - (f * ranking(g)).subs(t, a)
    # The two sides agree when the piece has no length, and grow at the same rate with its end.
    sides: tuple[Any, Any] = ranking(f_dg), boundary + ranking(-g_df)
    yield sides[0].subs(b, a).doit(), sides[1].subs(b, a).doit()
    yield sides[0].diff(b).doit(), sides[1].diff(b).doit()


def _theorem_1_in_the_library() -> Iterator[tuple[Any, Any]]:
    breaks, ranking = symbols.times(2), symbols.linear_ranking()
    g = symbols.fuzzy_function("g", breaks, 1, symbols.formal("last"))
    f = PiecewisePolynomial([breaks[0], breaks[-1]], [symbols.polynomial("f", 2)])
    # A multiple needs the sign of its factor, and f has none. So first show that R(k·g̃) = k·R(g̃) for both.
    size = symbols.nonnegative("k")
    for value, factor in product((g(breaks[0]), g.final), (size, -size)):
        yield ranking(value * factor), factor * ranking(value)
    boundary = f.final.core[0] * ranking(g.final) - f(breaks[0]).core[0] * ranking(g(breaks[0]))
    yield ranking(stieltjes_integral(f, g)), boundary + ranking(-stieltjes_integral(g, f))


THEOREM_1 = Claim(
    name="Theorem 1",
    printed="For continuous f and g̃, ∫f dg̃ ranks as f(b)g̃(b) − f(a)g̃(a) − ∫g̃ df, both integrals being fuzzy sets "
    "defined by their cuts",
    as_printed=(
        Property(
            "both sides have a rank, and it is the same",
            st.tuples(_CONTINUOUS, paths(trapezoids(), continuous=True), _LINEAR),
            _both_sides_are_fuzzy_numbers_of_one_rank,
            witness=(line(0, -1), line(Trapezoid(0, 0, 1, 1), Trapezoid(0, 0, 1, 1)), Ranking.named("yager")),
        ),
    ),
    corrected="It holds for functions of bounded variation, with the integrals as Lemma 4's formal 4-tuples. Only f "
    "need be continuous, which matters because Theorem 2 applies it to a π̃ that jumps",
    as_corrected=(
        Identity(
            "the two sides have the same rank",
            "any linear ranking, and any f and g̃ on one smooth piece and the jump of g̃ that ends it (both sides "
            "are sums over those)",
            _theorem_1_on_one_piece,
            case="piecewise smooth functions",
        ),
        Identity(
            "so they have with the library's integrals",
            "any linear ranking, a quadratic f, a g̃ of two linear pieces that jumps between them and at the "
            "end, and symbolic coefficients and breakpoints",
            _theorem_1_in_the_library,
            is_whole_claim=False,
        ),
        Property(
            "the two sides have the same rank",
            st.tuples(_CONTINUOUS, paths(trapezoids()), _LINEAR),
            _parts_agree_in_rank,
        ),
    ),
)
