"""The rules for sums, differences and multiples of trapezoids, against the extension principle."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hypothesis import strategies as st

from exactfsclp import Trapezoid
from exactfsclp.testing._strategies.numbers import SHARE, SIGNED
from exactfsclp.testing.strategies import trapezoids
from proofs_checks import symbols
from proofs_checks.claim import Claim, Identity, Property, require, require_equal
from proofs_checks.paths import cut_ends

Membership = Callable[[Fraction], Fraction]


def printed_rules(a: Trapezoid, b: Trapezoid, k: Any, *, k_is_negative: bool) -> list[Trapezoid]:
    """a ⊕ b, a ⊖ b and k·a."""
    (aL, aR), (αL, αR), (bL, bR), (βL, βR) = a.core, a.spreads, b.core, b.spreads
    multiple = (k * aR, k * aL, -k * αR, -k * αL) if k_is_negative else (k * aL, k * aR, k * αL, k * αR)
    rules = (aL + bL, aR + bR, αL + βL, αR + βR), (aL - bR, aR - bL, αL + βR, αR + βL), multiple
    return [Trapezoid.from_spreads(*rule) for rule in rules]


def _sup_min(first: Membership, second: Membership, kinks: set[Fraction]) -> Fraction:
    """The supremum of the smaller of two piecewise linear functions: it is at a kink, or where they cross."""
    candidates = set(kinks)
    for start, end in pairwise(sorted(kinks)):
        p, q = (2 * start + end) / 3, (start + 2 * end) / 3
        at_p, at_q = first(p) - second(p), first(q) - second(q)
        if at_p != at_q:
            candidates.add(p + (q - p) * at_p / (at_p - at_q))
    return max(min(first(x), second(x)) for x in candidates)


def _rules_follow_the_extension_principle(a: Trapezoid, b: Trapezoid, k: Fraction, place: Fraction) -> None:
    total, difference, multiple = rules = printed_rules(a, b, k, k_is_negative=k < 0)
    require_equal("the printed rules and the library", rules, [a + b, a - b, k * a])

    def probes(number: Trapezoid) -> list[Fraction]:
        marks = [number.corners[0] - 1, *number.corners, number.corners[3] + 1]
        return [start + place * (end - start) for start, end in pairwise(marks)]

    def extended(z: Fraction, sign: int) -> Fraction:
        kinks = {*a.corners, *(z - sign * corner for corner in b.corners)}
        return _sup_min(a.membership, lambda x: b.membership(sign * (z - x)), kinks)

    for result, sign in ((total, 1), (difference, -1)):
        for z in probes(result):
            require_equal(f"membership at {z}", result.membership(z), extended(z, sign))
    for z in probes(multiple):
        require_equal(f"membership at {z}", multiple.membership(z), a.membership(z / k) if k else z == 0)


def _rules_are_interval_arithmetic() -> Iterator[tuple[Any, Any]]:
    a, b, size = symbols.trapezoid("a"), symbols.trapezoid("b"), symbols.nonnegative("k")
    (a_low, a_high), (b_low, b_high) = a.cut(symbols.h), b.cut(symbols.h)
    for negative, k in ((False, size), (True, -size)):
        scaled = (k * a_high, k * a_low) if negative else (k * a_low, k * a_high)
        intervals = (a_low + b_low, a_high + b_high), (a_low - b_high, a_high - b_low), scaled
        for rule, interval in zip(printed_rules(a, b, k, k_is_negative=negative), intervals):
            yield from zip(cut_ends(rule, symbols.h), interval)


def _spreads_stay_positive(a: Trapezoid, k: Fraction) -> None:
    require(min(a.spreads) == 0 or min((k * a).spreads) > 0, "k·a has the spreads {}", (k * a).spreads)


ARITHMETIC = Claim(
    name="Arithmetic rules",
    printed="Sums, differences and multiples of trapezoids are found from their centres and spreads; "
    "a negative factor swaps left and right",
    as_printed=(
        Identity(
            "each rule is interval arithmetic on every h-cut",
            "any two trapezoids, any level and a factor of either sign",
            _rules_are_interval_arithmetic,
        ),
        Property(
            "each rule gives the membership that the extension principle does",
            st.tuples(trapezoids(), trapezoids(), SIGNED, SHARE),
            _rules_follow_the_extension_principle,
        ),
    ),
    cautions=(
        Property(
            "the rules keep spreads positive, as the definition of a trapezoid requires",
            st.tuples(trapezoids(), SIGNED),
            _spreads_stay_positive,
            instead="A spread must be allowed to be 0",
            witness=(Trapezoid(-1, 0, 0, 1), Fraction(0)),
        ),
    ),
)
