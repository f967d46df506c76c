"""Lemma 8: the formula for α, against α by integration."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactfsclp import Control, Problem, Trapezoid
from exactfsclp.discrete import average, solve_fap
from exactfsclp.fuzzy import FormalTrapezoid, PiecewisePolynomial, integral
from exactfsclp.testing.strategies import controls, partitions
from proofs_checks import direct, symbols
from proofs_checks.claim import Claim, Identity, Property, confirm_equal, require_equal
from proofs_checks.direct import Times
from proofs_checks.examples import PARTITIONED, PROBLEMS, RAMP_UNDIVIDED, along_with, points, tiny

_NOTHING: FormalTrapezoid = Trapezoid.crisp(0)


def _fap_control(problem: Problem, partition: Times) -> Control:
    return direct.known(solve_fap(problem, partition).control)


def _two_costs(problem: Problem, halves: Control) -> tuple[FormalTrapezoid, FormalTrapezoid]:
    """The two terms of (15): a control's cost by integration, and the price that FAP puts on it."""
    true, priced = _NOTHING, _NOTHING
    for k, (start, end, piece, rates) in enumerate(direct.stretches(problem, halves)):
        for gamma, c, rate in zip(piece.gamma, piece.c, rates):
            if rate:
                true += integral(PiecewisePolynomial([start, end], [[gamma * rate, c * rate]]))
                priced += (gamma + c * (end if k % 2 else start)) * (rate * (end - start))
    return true, priced


def _alpha_by_integration(problem: Problem, halves: Control) -> Fraction:
    true, priced = _two_costs(problem, halves)
    return problem.ranking(true) - problem.ranking(priced)


def _corrected_terms(problem: Problem, halves: Control) -> Iterator[tuple[Trapezoid, Fraction]]:
    for (start, end), first, second in zip(pairwise(halves.t[::2]), halves.x[::2], halves.x[1::2]):
        for c, early, late in zip(direct.piece_after(problem, start).c, first, second):
            yield c, (end - start) ** 2 / 8 * (early - late)


def _corrected_sum(problem: Problem, halves: Control) -> Fraction:
    return sum((problem.ranking(c) * factor for c, factor in _corrected_terms(problem, halves)), Fraction(0))


def _printed_sum_is_alpha(problem: Problem, partition: Times) -> None:
    halves = _fap_control(problem, partition)
    require_equal(
        "the printed sum and α", -_corrected_sum(problem, halves), _alpha_by_integration(problem, halves)
    )


def _corrected_sum_is_alpha(problem: Problem, partition: Times, control: Control) -> None:
    best = _fap_control(problem, partition)
    for halves in (average(problem, control, partition, halves=True), best):
        alpha = _alpha_by_integration(problem, halves)
        require_equal("the corrected sum and α", _corrected_sum(problem, halves), alpha)
    fap = solve_fap(problem, partition)
    confirm_equal("the library's α and the integral", fap.alpha, alpha)
    confirm_equal(
        "FAP + α and the cost of its control", direct.known(fap.value) + alpha, direct.cost(problem, best)
    )


def _equal_as_fuzzy_numbers(problem: Problem, partition: Times) -> None:
    halves = _fap_control(problem, partition)
    true, priced = _two_costs(problem, halves)
    total = sum((c * factor for c, factor in _corrected_terms(problem, halves)), _NOTHING)
    require_equal("the sum and α", total, true - priced)


def _lemma_8_sides() -> Iterator[tuple[Any, Any]]:
    start, length, rank = symbols.nonnegative("s"), symbols.positive("d"), symbols.any_ranking()
    gamma, c = symbols.trapezoid("gamma"), symbols.trapezoid("c")
    early, late = symbols.nonnegative("x_early"), symbols.nonnegative("x_late")
    times = [start, start + length / 2, start + length]
    true = integral(PiecewisePolynomial(times, [[gamma * rate, c * rate] for rate in (early, late)]))
    priced = ((gamma + c * times[0]) * early + (gamma + c * times[2]) * late) * (length / 2)
    yield rank(true) - rank(priced), length**2 / 8 * rank(c) * (early - late)


LEMMA_8 = Claim(
    name="Lemma 8",
    printed="α = Σ h²/8 · c̃'(x̂(t_k−) − x̂(t_{k−1}+)), where h = t_k − t_{k−1}",
    as_printed=(
        Property("the printed sum is α", PARTITIONED, _printed_sum_is_alpha, witness=RAMP_UNDIVIDED),
    ),
    corrected="The sign is the opposite, and the equality is in rank: α = Σ h²/8 · R(c̃)'(x̂(t_{k−1}+) − x̂(t_k−))",
    as_corrected=(
        Identity(
            "the corrected sum is α",
            "any corner weights, trapezoids and rates, on one control and one interval with symbolic ends (both "
            "sides are sums over those)",
            _lemma_8_sides,
        ),
        Property(
            "the corrected sum is α, for optimal and for arbitrary solutions of FAP",
            along_with(PROBLEMS, partitions, controls),
            _corrected_sum_is_alpha,
        ),
    ),
    cautions=(
        Property(
            "the corrected sum is α as a fuzzy number",
            PARTITIONED,
            _equal_as_fuzzy_numbers,
            instead="Only their ranks are equal",
            witness=(tiny(gamma=[Trapezoid(-1, 0, 0, 0)]), points(0, 1)),
        ),
    ),
)
