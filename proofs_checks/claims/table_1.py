"""Table 1, under both readings of G and both forms of Yager's ranking."""

from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from exactfsclp import Problem, load
from exactfsclp.discrete import solve_fap, solve_fdp
from exactfsclp.testing.strategies import partitions
from proofs_checks import direct
from proofs_checks.claim import Claim, Figures, Property, Sampler, require, require_equal, require_rising
from proofs_checks.claims.halving import halving_bounds
from proofs_checks.direct import Times, known
from proofs_checks.examples import points

# FDP, FAP and δ, as published.
PUBLISHED = [
    points(*row.split())
    for row in (
        "101.0000 94.6625 6.3375",
        "99.4187 97.5187 1.9000",
        "98.6047 98.4187 0.1859",
        "98.5656 98.4765 0.0929",
        "98.5405 98.5045 0.0360",
        "98.5239 98.5198 0.0041",
        "98.5233 98.5215 0.0017",
    )
]
READINGS = {"G as a network": load("network"), "G as printed": load("network-printed")}
_PRINTED_YAGER = ("1/2", "-1/4", "-1/4", "1/2")  # (aL + aR)/4 + (αR − αL)/2, as weights on the corners
_LAST_DIGIT = Fraction(1, 10**4)
_PARTITIONS = st.tuples(partitions(READINGS["G as a network"]))


def _some_reading_meets_the_last_row(partition: Times) -> None:
    """Any two brackets of one optimum overlap, whatever their partitions."""
    upper, lower, _ = PUBLISHED[-1]
    brackets = [
        (known(solve_fap(problem, partition).value), known(solve_fdp(problem, partition).value))
        for reading, ranking in product(READINGS.values(), ("yager", _PRINTED_YAGER))
        for problem in [reading.replace(ranking=ranking)]
    ]
    meets = any(low <= upper + _LAST_DIGIT and lower - _LAST_DIGIT <= high for low, high in brackets)
    require(meets, "the optimum lies in one of {}, and none reaches 98.52", brackets)


def _our_bounds_enclose_the_optimum(partition: Times) -> None:
    for problem in READINGS.values():
        lower, upper = direct.fap(problem, partition).objective, direct.fdp(problem, partition).objective
        ours = solve_fap(problem, partition).value, solve_fdp(problem, partition).value
        require_equal("FAP and FDP in the library and as displayed", ours, (lower, upper))
        require_rising("FAP ≤ V ≤ FDP", lower, direct.optimum(problem), upper)


def _row_agrees_with_itself(row: int) -> None:
    upper, lower, gap = PUBLISHED[row - 1]
    require(
        abs(upper - lower - gap) <= _LAST_DIGIT, "FDP − FAP is {}, not {}", float(upper - lower), float(gap)
    )


def _exact_table(name: str, problem: Problem) -> Figures:
    _, uppers, lowers = zip(*halving_bounds(problem, len(PUBLISHED)))
    return {
        f"{name}, FDP": ", ".join(map(str, uppers)),
        f"{name}, FAP": ", ".join(map(str, lowers)),
        f"{name}, optimum": str(direct.optimum(problem)),
    }


def _exact_tables(_: Sampler) -> Figures:
    return {key: text for reading in READINGS.items() for key, text in _exact_table(*reading).items()}


TABLE_1 = Claim(
    name="Table 1",
    printed="On the example the bounds run from 94.6625 and 101 to 98.5215 and 98.5233",
    as_printed=(
        Property(
            "some reading of G and of Yager's ranking has bounds that overlap the table's",
            _PARTITIONS,
            _some_reading_meets_the_last_row,
            witness=(points(0, 5, 10),),
        ),
    ),
    corrected="Neither reading of G gives those figures. The same seven halvings, with nothing removed, give ours",
    as_corrected=(
        Property("our bounds enclose the exact optimum", _PARTITIONS, _our_bounds_enclose_the_optimum),
    ),
    cautions=(
        Property(
            "each row's δ is the difference of its bounds",
            st.tuples(st.integers(1, len(PUBLISHED))),
            _row_agrees_with_itself,
            instead="One of the three figures in row 4 is misprinted",
            witness=(4,),
        ),
    ),
    survey=_exact_tables,
)
