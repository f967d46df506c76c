"""Random problems with every feature at once, judged by the checker and by the paper's identities."""

import random
from fractions import Fraction as F
from itertools import pairwise

import pytest

from exactfsclp import Problem, Trapezoid, bounds, solve, verify
from exactfsclp.discrete import (
    average,
    complementary_slackness,
    dual_value,
    dual_violations,
    fuzzy_cost,
    solve_fap,
    solve_fap_star,
    solve_fdp,
    stocks,
    violations,
)

SEEDS = range(80)


def random_problem(seed):
    rng = random.Random(seed)
    controls, buffers, resources = rng.randint(1, 3), rng.randint(1, 3), rng.randint(0, 3)

    def numbers(count, low, high):
        return [F(rng.randint(low, high), rng.choice([1, 1, 2, 3])) for _ in range(count)]

    def costs(count, low, high):
        return [Trapezoid(*sorted(numbers(4, low, high))) for _ in range(count)]

    def piece(until):
        data = {
            "until": until,
            "a": numbers(buffers, -1, 2),
            "gamma": costs(controls, -8, 4),
            "c": costs(controls, -3, 5),
        }
        if resources:
            data["b"] = numbers(resources, 0, 4)
        if seed % 3 == 0:
            data["holding"] = costs(buffers, -1, 3)
        return data

    alpha = numbers(buffers, 0, 6)
    return Problem(
        T=3,
        G=[numbers(controls, -1, 3) for _ in range(buffers)],
        H=[numbers(controls, -1, 3) for _ in range(resources)] or None,
        alpha=alpha,
        capacity=[rng.choice([None, None, None, level, level + 2]) for level in alpha],
        pieces=[piece(until) for until in rng.choice([[3], [1, 3], ["2/3", 2, 3]])],
        ranking=rng.choice(
            ["yager", "liou-wang:3/4", {"weights": [1, 2, 0, 3]}, {"weights": [-1, 2, 2, -1]}]
        ),
    )


def test_the_sample_meets_every_status():
    seen = {bounds(random_problem(seed), steps=1).status for seed in SEEDS}
    assert seen == {"optimal", "bounds", "infeasible", "unbounded"}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_identities_on_one_partition(seed):
    problem = random_problem(seed)
    result = bounds(problem, steps=1 + seed % 4)
    assert verify(result.certificate).status == result.status
    rank, partition = problem.ranking, result.partition
    fdp, fap, star = (solver(problem, partition) for solver in (solve_fdp, solve_fap, solve_fap_star))
    assert fap.value == star.value == result.lower
    if fap.status != "optimal":
        assert fap.status == result.status
        return

    assert fdp.value == result.upper == rank(result.fuzzy_value)
    assert violations(problem, fdp.control) == violations(problem, fap.control) == []
    assert stocks(problem, fap.control) == fap.stocks
    assert rank(fuzzy_cost(problem, fap.control)) - fap.value == fap.alpha == result.alpha
    mean = average(problem, fap.control, partition)
    assert violations(problem, mean) == []
    assert fdp.value <= rank(fuzzy_cost(problem, mean)) == fap.value + 2 * fap.alpha
    if result.K is not None:
        assert 2 * fap.alpha <= result.K * max(end - start for start, end in pairwise(partition))
    for dual in (fap.dual, star.dual):
        assert dual_violations(problem, dual) == []
        assert rank(dual_value(problem, dual)) == fap.value
    assert rank(complementary_slackness(problem, fdp.control, fap.dual).total) == fdp.value - fap.value


@pytest.mark.parametrize("seed", SEEDS)
def test_bisection_reaches_the_gap_and_never_goes_back(seed):
    problem = random_problem(seed)
    result, coarse = solve(problem, method="bisect", gap="1e-3", time_limit=30), bounds(problem, steps=5)
    assert verify(result.certificate).status == result.status
    assert not result.stopped_early
    if result.lower is None:
        assert result.status == coarse.status
        return
    assert result.upper - result.lower <= F(1, 1000)
    assert max(result.lower, coarse.lower) <= min(result.upper, coarse.upper)
    for before, after in pairwise(result.iterations):
        assert before.lower <= after.lower <= after.upper <= before.upper
