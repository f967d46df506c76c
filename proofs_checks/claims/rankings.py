"""The closed forms of Yager's ranking and of the mean of the density, against their integrals."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hypothesis import strategies as st

from exactfsclp import Ranking, Trapezoid
from exactfsclp.fuzzy import mean_of_density
from exactfsclp.testing.strategies import trapezoids
from proofs_checks import symbols
from proofs_checks.claim import Claim, Identity, Property, require_equal
from proofs_checks.paths import cut_ends

_NOT_CRISP = trapezoids().filter(lambda number: not number.is_crisp)


def _yager_integral(a: Trapezoid) -> Fraction:
    """The ends of a cut are linear in h, so their mean is their value at 1/2."""
    return sum(a.cut("1/2"), Fraction(0)) / 2


def _yager_corrected(a: Trapezoid) -> Any:
    return sum(a.core) / 2 + (a.spreads[1] - a.spreads[0]) / 4


def _printed_form_is_the_integral(a: Trapezoid) -> None:
    printed = sum(a.core) / 4 + (a.spreads[1] - a.spreads[0]) / 2
    require_equal("the printed form and the integral", printed, _yager_integral(a))


def _corrected_form_is_the_integral(a: Trapezoid) -> None:
    require_equal("the corrected form and the integral", _yager_corrected(a), _yager_integral(a))
    require_equal("the library and the integral", Ranking.named("yager")(a), _yager_integral(a))


def _yager_sides() -> Iterator[tuple[Any, Any]]:
    a = symbols.trapezoid("a")
    integral = symbols.integrate(sum(cut_ends(a, symbols.t)) / 2, 0, 1)
    yield _yager_corrected(a), integral
    yield Ranking.named("yager")(a), integral


YAGER = Claim(
    name="Yager's ranking",
    printed="½∫(left + right end of the h-cut) dh = (aL + aR)/4 + (αR − αL)/2",
    as_printed=(
        Property(
            "the printed form is the integral",
            st.tuples(trapezoids()),
            _printed_form_is_the_integral,
            witness=(Trapezoid.crisp(1),),
        ),
    ),
    corrected="The integral is (aL + aR)/2 + (αR − αL)/4",
    as_corrected=(
        Identity("the corrected form is the integral", "any trapezoid", _yager_sides),
        Property(
            "the corrected form is the integral", st.tuples(trapezoids()), _corrected_form_is_the_integral
        ),
    ),
)


def _printed_mean(a: Trapezoid) -> Any:
    (aL, aR), (αL, αR) = a.core, a.spreads
    return (2 * (aL + aR) + (αR - αL) + (aL * (aL - αL) - aR * (aR + αR)) / (2 * (aR - aL) + (αR + αL))) / 3


def _printed_mean_is_the_centroid(a: Trapezoid) -> None:
    # Milne's rule is exact for quadratics and avoids the corners, where the membership may jump.
    masses = [
        (x, weight * (end - start) * a.membership(x))
        for start, end in pairwise(a.corners)
        for weight, x in ((2, (3 * start + end) / 4), (-1, (start + end) / 2), (2, (start + 3 * end) / 4))
    ]
    centroid = sum(x * mass for x, mass in masses) / sum(mass for _, mass in masses)
    require_equal("the printed form and the centroid", _printed_mean(a), centroid)
    require_equal("the library and the centroid", mean_of_density(a), centroid)


def _mean_sides() -> Iterator[tuple[Any, Any]]:
    """The region under the membership function is integrated in horizontal slices, the cuts."""
    a = symbols.trapezoid("a")
    low, high = cut_ends(a, symbols.t)
    centroid = symbols.integrate((high**2 - low**2) / 2, 0, 1) / symbols.integrate(high - low, 0, 1)
    yield _printed_mean(a), centroid
    yield mean_of_density(a), centroid


def _mean_is_additive(a: Trapezoid, b: Trapezoid) -> None:
    require_equal("R(a + b) and R(a) + R(b)", mean_of_density(a + b), mean_of_density(a) + mean_of_density(b))


MEAN_OF_DENSITY = Claim(
    name="Mean of the density",
    printed="The mean of the density is [2(aL + aR) + αR − αL + (aL(aL − αL) − aR(aR + αR))/(2(aR − aL) + αR + αL)]/3",
    as_printed=(
        Identity("the closed form is the centroid", "any trapezoid that is not crisp", _mean_sides),
        Property("the closed form is the centroid", st.tuples(_NOT_CRISP), _printed_mean_is_the_centroid),
    ),
    cautions=(
        Property(
            "this ranking is linear, as the theorems require",
            st.tuples(_NOT_CRISP, _NOT_CRISP),
            _mean_is_additive,
            instead="It can compare results, but no theorem applies to it",
            witness=(Trapezoid(0, 0, 0, 1), Trapezoid(0, 0, 1, 1)),
        ),
    ),
)
