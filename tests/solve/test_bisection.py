"""The Discretization Algorithm."""

from fractions import Fraction as F
from itertools import pairwise

import pytest

from exactfsclp import Problem, load, solve, verify


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("network", F(2171277, 27200)), ("network-printed", F(31743, 460)), ("ramp", F(-1, 200))],
)
def test_it_closes_in_on_the_optimum(name, optimum):
    result = solve(load(name), method="bisect", gap="1e-6", time_limit=60)
    assert not result.stopped_early
    assert verify(result.certificate).lower <= optimum <= result.upper <= result.lower + F(1, 10**6)
    for before, after in pairwise(result.iterations):
        assert before.lower <= after.lower <= after.upper <= before.upper
        assert after.breakpoints == 2 * before.kept - 1


def test_removal_keeps_the_ramp_small_without_stalling():
    rows = solve(load("ramp"), method="bisect", gap="1e-18", time_limit=60).iterations
    assert rows[1].gap == F(1, 40)  # where the paper's removal would stay
    assert rows[-1].gap <= F(1, 10**18)
    assert max(row.breakpoints for row in rows) < 200


def test_rates_in_proportion_to_lengths_are_not_merged():
    problem = Problem(T=3, G=[[1]], H=[[1]], alpha=[2], a=[1], b=[2], gamma=[-3], c=[1])
    result = solve(problem, method="bisect", time_limit=60)
    assert result.lower <= F(-17, 2) <= result.upper <= result.lower + F(1, 10**6)


def test_an_infimum_that_no_control_attains():
    problem = Problem(T=1, G=[[1]], alpha=[1], gamma=[-1], c=[1])
    result = solve(problem, method="bisect", time_limit=60)
    assert -1 == result.lower < result.upper <= -1 + F(1, 10**6)


def test_ctrl_c_keeps_the_bounds_so_far():
    rows = []

    def progress(update):
        if update.iteration:
            rows.append(update.iteration)
            if len(rows) == 3:
                raise KeyboardInterrupt

    result = solve(load("network"), method="bisect", progress=progress)
    assert result.stopped_early
    assert result.iterations == tuple(rows)
    assert (result.lower, verify(result.certificate).upper) == (rows[2].lower, rows[2].upper)


def test_no_time_gives_the_coarsest_bounds():
    result = solve(load("network"), method="bisect", time_limit=0)
    assert (result.stopped_early, result.lower, result.upper) == (True, F(3141, 40), F(327, 4))
