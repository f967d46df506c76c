"""The exact method on seeded random problems. `RANDOM_PROBLEMS=2000 pytest` makes it a long run."""

import os
import random
from fractions import Fraction as F
from functools import cache

import pytest

from exactfsclp import Problem, bounds, solve, verify
from tests.support.random_problems import random_data

SEEDS = range(int(os.environ.get("RANDOM_PROBLEMS", 40)))
PROPERTY_SEEDS = SEEDS[: len(SEEDS) // 2]


def proved(data):
    verdict = verify(solve(Problem(**data), time_limit=120).certificate)
    assert verdict.status in ("optimal", "infeasible")
    return verdict.upper


@cache
def optimum(seed):
    return proved(random_data(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_it_ends_between_fap_and_fdp(seed):
    data, rng = random_data(seed), random.Random(seed)
    inner = sorted({F(rng.randint(1, 22), 23) * data["T"] for _ in range(rng.randint(0, 4))})
    bracket = bounds(Problem(**data), partition=[0, *inner, data["T"]])
    if optimum(seed) is None:
        assert bracket.status == "infeasible"
    else:
        assert bracket.lower <= optimum(seed) <= bracket.upper


def test_the_sample_has_both_outcomes():
    assert {optimum(seed) is None for seed in range(20)} == {True, False}


def transformed(data, columns, stocks, resources):
    """Each argument lists (old position, factor) in the new order."""

    def pick(values, choice):
        return [values[k] * factor for k, factor in choice]

    def matrix(rows, choice):
        return [[entry * factor for entry in pick(rows[k], columns)] for k, factor in choice]

    axes = {"a": stocks, "b": resources, "gamma": columns, "c": columns}
    return data | {
        "G": matrix(data["G"], stocks),
        "H": matrix(data["H"], resources),
        "alpha": pick(data["alpha"], stocks),
        "pieces": [p | {key: pick(p[key], axis) for key, axis in axes.items()} for p in data["pieces"]],
    }


@pytest.mark.parametrize("seed", PROPERTY_SEEDS)
@pytest.mark.parametrize("factors", [[1], [F(1, 7), 3, F(10**6), F(1, 10**9)]], ids=["permuted", "rescaled"])
def test_order_and_units_do_not_matter(seed, factors):
    data, rng = random_data(seed), random.Random(seed)
    sizes = len(data["G"][0]), len(data["G"]), len(data["H"])
    choices = ([(k, rng.choice(factors)) for k in rng.sample(range(size), size)] for size in sizes)
    assert proved(transformed(data, *choices)) == optimum(seed)


@pytest.mark.parametrize("seed", PROPERTY_SEEDS)
def test_splitting_a_piece_does_not_matter(seed):
    data, rng = random_data(seed), random.Random(seed)
    pieces = data["pieces"]
    k = rng.randrange(len(pieces))
    pieces.insert(k, pieces[k] | {"until": pieces[k]["until"] - F(rng.randint(1, 12), 13)})
    assert proved(data) == optimum(seed)
