"""Lemma 9, Corollary 3 and Lemma 10: α and the gap against K. The paper names no norms for M and C."""

import math
from fractions import Fraction
from statistics import median

from hypothesis import strategies as st

from exactfsclp import Problem
from exactfsclp.discrete import constants, make_partition, solve_fap, solve_fdp, steps_needed
from exactfsclp.testing._strategies.numbers import INSIDE, POSITIVE, SIGNED
from proofs_checks import direct
from proofs_checks.claim import (
    Claim,
    Figures,
    Property,
    Sampler,
    confirm_equal,
    require,
    require_rising,
)
from proofs_checks.describe import describe, share
from proofs_checks.direct import Times, known
from proofs_checks.examples import (
    PARTITIONED,
    PROBLEMS,
    RAMP_UNDIVIDED,
    SAWTEETH,
    TIGHTLY_PARTITIONED,
    points,
    tiny,
)

_NORMS = "with M = sup‖x‖∞ and C = ‖R(c̃)‖₁"


def _slopes(problem: Problem) -> list[list[Fraction]]:
    return [[abs(problem.ranking(c)) for c in piece.c] for piece in problem.pieces]


def constant_k(problem: Problem) -> Fraction:
    return direct.largest_rate(problem) * max(map(sum, _slopes(problem))) * problem.T / 4


def alpha_of(problem: Problem, partition: Times) -> Fraction:
    """α by its definition (15), not by Lemma 8."""
    fap = solve_fap(problem, partition)
    return direct.cost(problem, known(fap.control)) - known(fap.value)


def gap_of(problem: Problem, partition: Times) -> Fraction:
    return known(solve_fdp(problem, partition).value) - known(solve_fap(problem, partition).value)


def _alpha_is_bounded(problem: Problem, partition: Times) -> None:
    K = constant_k(problem)
    confirm_equal("K in the library and by (17)", constants(problem).K, K)
    require_rising("0 ≤ α ≤ ‖P‖K/2", 0, alpha_of(problem, partition), direct.norm(partition) * K / 2)


def _alpha_is_bounded_in_the_max_norm(problem: Problem, partition: Times) -> None:
    K = direct.largest_rate(problem) * max(map(max, _slopes(problem))) * problem.T / 4
    require_rising("α ≤ ‖P‖K", alpha_of(problem, partition), direct.norm(partition) * K)


def _ramps(ramps: list[tuple[Fraction, Fraction]], *, one_machine: bool = False) -> Problem:
    """Controls of rate at most 1, each or in all, with the costs slope·(t − switch)."""
    count = len(ramps)
    H = [[1] * count] if one_machine else [[int(i == j) for j in range(count)] for i in range(count)]
    gamma, c = [-slope * switch for slope, switch in ramps], [slope for slope, _ in ramps]
    return tiny(G=[[0] * count], H=H, b=[1] * len(H), gamma=gamma, c=c)


_RAMPS = st.lists(st.tuples(SIGNED, INSIDE), min_size=1, max_size=6)
_HALF = Fraction(1, 2)


def _survey_the_bound(sample: Sampler) -> Figures:
    def ratio(problem: Problem, partition: Times) -> Fraction:
        alpha = alpha_of(problem, partition)
        return alpha and alpha / (direct.norm(partition) * constant_k(problem))

    ratios = [ratio(*example) for example in sample(PARTITIONED)]
    positive = [value for value in ratios if value] or [Fraction(0)]
    return {
        "α/(‖P‖K) for the cost t − 1/2 on {0, 1}": describe(ratio(*RAMP_UNDIVIDED)),
        "examples with α = 0": share(ratios.count(Fraction(0)), len(ratios)),
        "examples with α = ‖P‖K/2 > 0": share(ratios.count(_HALF), len(ratios)),
        "median α/(‖P‖K) where α > 0": f"{float(median(positive)):.3f}",
        "largest α/(‖P‖K)": describe(max(ratios)),
    }


LEMMA_9 = Claim(
    name="Lemma 9",
    printed=f"α ≤ ‖P‖·K on every partition, where K = MCT/4; read {_NORMS}",
    as_printed=(
        Property("α is at most half of ‖P‖·K", PARTITIONED, _alpha_is_bounded),
        Property("it is so where that half is attained", TIGHTLY_PARTITIONED, _alpha_is_bounded),
    ),
    cautions=(
        Property(
            "the max norm will do for both M and C",
            st.tuples(_RAMPS.map(_ramps), st.just(points(0, 1))),
            _alpha_is_bounded_in_the_max_norm,
            instead="Any dual pair of norms does",
            witness=(_ramps([(Fraction(1), _HALF)] * 3), points(0, 1)),
        ),
    ),
    survey=_survey_the_bound,
)


def _alpha_is_squeezed(problem: Problem, steps: tuple[int, int]) -> None:
    """A coarse and a fine partition, which need not be nested."""
    K, optimum = constant_k(problem), direct.optimum(problem)
    for count in steps:
        fap = solve_fap(problem, make_partition(problem, steps=count))
        require_rising(
            "0 ≤ V − FAP ≤ α ≤ TK/(2n)", 0, optimum - known(fap.value), fap.alpha, problem.T * K / (2 * count)
        )


COROLLARY_3 = Claim(
    name="Corollary 3",
    printed="α tends to 0 along any sequence of partitions whose norm does",
    as_printed=(
        Property(
            "on n equal steps, α lies between FAP's true error and TK/(2n)",
            st.tuples(PROBLEMS, st.tuples(st.integers(1, 4), st.integers(5, 16))),
            _alpha_is_squeezed,
        ),
        Property(
            "it does so where TK/(2n) is attained",
            SAWTEETH.map(lambda problem: (problem, (len(problem.pieces), 5))),
            _alpha_is_squeezed,
        ),
    ),
)


def _enough_steps_reach_the_accuracy(problem: Problem, fineness: Fraction) -> None:
    """The accuracy is drawn relative to TK, so that the step count stays small."""
    K = constant_k(problem)
    ε = (problem.T * K or 1) / fineness
    steps = max(1, math.ceil(problem.T * K / ε))
    confirm_equal("the step count in the library and by (19)", steps_needed(problem, ε), steps)
    partition = make_partition(problem, steps=steps)
    error = known(direct.fdp(problem, partition).objective) - direct.optimum(problem)
    bounds = (gap_of(problem, partition), 2 * alpha_of(problem, partition), ε)
    require_rising("0 ≤ FDP − V ≤ FDP − FAP ≤ 2α ≤ ε", 0, error, *bounds)


def _alpha_covers_the_gap(problem: Problem, partition: Times) -> None:
    require_rising("FDP − FAP ≤ α", gap_of(problem, partition), alpha_of(problem, partition))


def _one_step_is_enough_in_the_euclidean_norm(problem: Problem) -> None:
    """On one machine M = 1. With ε = TK, (19) asks for one step. Squares keep the test rational."""
    gap, K_squared = gap_of(problem, points(0, 1)), sum(c * c for c in _slopes(problem)[0]) / 16
    require(gap**2 <= K_squared, "one step leaves the gap {}, above ε = TK = √({})", gap, K_squared)


LEMMA_10 = Claim(
    name="Lemma 10",
    printed=f"⌈TK/ε⌉ equal steps bring FDP − FAP down to ε; read {_NORMS}",
    as_printed=(
        Property(
            "that many steps are enough, because FDP − FAP ≤ 2α",
            st.tuples(PROBLEMS, POSITIVE),
            _enough_steps_reach_the_accuracy,
        ),
        Property(
            "they are enough where they leave a gap of exactly ε",
            SAWTEETH.map(lambda problem: (problem, Fraction(len(problem.pieces)))),
            _enough_steps_reach_the_accuracy,
        ),
    ),
    cautions=(
        Property(
            "α ≥ FDP(P) − FAP(P), as the proof has it",
            PARTITIONED,
            _alpha_covers_the_gap,
            instead="It takes 2α, for which K has room",
            witness=RAMP_UNDIVIDED,
        ),
        Property(
            "any dual pair of norms will do, as for Lemma 9",
            st.tuples(_RAMPS.map(lambda ramps: _ramps(ramps[:2], one_machine=True))),
            _one_step_is_enough_in_the_euclidean_norm,
            instead="With Euclidean norms, K must be √2 times as large",
            witness=(_ramps([(Fraction(1), Fraction(1)), (Fraction(-1), Fraction(0))], one_machine=True),),
        ),
    ),
)
