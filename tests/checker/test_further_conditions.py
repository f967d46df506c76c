"""The checker's conditions for rate bounds, final limits, terminal costs, backlog, states and maximising."""

import copy
import random
from fractions import Fraction as F
from functools import cache

import pytest

from exactfsclp import Control, Problem, checker, solve, verify
from exactfsclp._model.evaluate import cost, violations
from exactfsclp.checker import CertificateError
from tests.support.random_problems import extended_data

# Every key binds or costs something in the optimum.
EVERYTHING = Problem(
    sense="max",
    T=4,
    G=[[-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, 0]],
    alpha=[-1, 0, 9, 1],
    min_rate=[0, "1/2", 0],
    max_rate=[2, None, None],
    H=[[0, 1, 1]],
    b=[5],
    gamma=[-1, -1, 2],
    holding=[1, 0, 0, 3],
    backlog=[4, None, None, None],
    final_min=[None, None, 3, None],
    final_max=[1, None, None, None],
    terminal=[9, 0, 0, 0],
    F=[[0], [0], [0], [1]],
    d=[-1],
)
PROOF = solve(EVERYTHING).certificate


def changed(certificate, path, value):
    certificate = copy.deepcopy(certificate)
    *outer, last = path
    holder = certificate
    for key in outer:
        holder = holder[key]
    if value is KeyError:
        del holder[last]
    else:
        holder[last] = value
    return certificate


@pytest.mark.parametrize(
    ("path", "value", "condition"),
    [
        (("problem", "sense"), "min", "upper"),
        (("problem", "sense"), "most", "malformed"),
        (("problem", "min_rate", 1), "1", "min-rate"),
        (("problem", "min_rate", 1), "0", "upper"),
        (("problem", "max_rate", 0), "1", "max-rate"),
        (("problem", "max_rate", 2), "0", "max-rate"),
        (("problem", "max_rate", 0), "3", "upper"),
        (("problem", "max_rate", 0), None, "mu-unlimited"),
        (("problem", "final_min", 2), "4", "final-min"),
        (("problem", "final_min", 2), "2", "upper"),
        (("problem", "final_min"), KeyError, "final-price"),
        (("problem", "final_max", 0), "0", "final-max"),
        (("problem", "final_max"), KeyError, "final-price"),
        (("problem", "terminal", 0), "8", "lower"),
        (("problem", "terminal", 0), {"corners": [8, 9, 9, 10]}, "malformed"),
        (("problem", "backlog", 0), "5", "lower"),
        (("problem", "backlog"), KeyError, "malformed"),
        (("problem", "F", 3, 0), "2", "stock"),
        (("dual", "pi_jump", 0, "0"), "-99", "reduced-cost"),
        (("dual", "pi_slope_change", 0, "3"), "0", "state-price"),
        (("problem", "d", 0), "-2", "lower"),
        (("primal", "z_jump", 0, "0"), "-1", "state-sign"),
        (("primal", "z_jump", 0, "1"), "0", "stock"),
        (("primal", "z_jump"), KeyError, "malformed"),
        (("dual", "mu_jump", 0, "0"), "-1", "mu-sign"),
        (("dual", "mu_slope_change"), KeyError, "malformed"),
        (("dual", "final_min_price", "2"), "-2", "final-price"),
        (("dual", "final_max_price"), KeyError, "reduced-cost"),
        (("version",), 1, "malformed"),
    ],
)
def test_each_key_is_checked(path, value, condition):
    certificate = changed(PROOF, path, value)
    with pytest.raises(CertificateError) as caught:
        verify(certificate)
    assert caught.value.condition == condition


@pytest.mark.parametrize(
    "witness",
    [
        0,
        {"stock": {"0": 1}, "capacity": {}},
        {"stock": {"1": -1}, "capacity": {}},
        {"stock": {}, "capacity": {"1": 1}},
    ],
)
def test_a_start_that_states_can_mend_is_not_infeasible(witness):
    stuck = solve(Problem(T=1, G=[[-1], [-1]], alpha=[-2, 1], F=[[-1], [1]])).certificate
    for certificate in (
        changed(stuck, ("initial_stock",), witness),
        changed(stuck, ("problem", "alpha", 0), -1),
    ):
        with pytest.raises(CertificateError) as caught:
            verify(certificate)
        assert caught.value.condition == "initial-stock"


@pytest.mark.parametrize("zero", [0, "0", "0/3", "0.0"])
def test_a_weight_of_zero_needs_no_capacity(zero):
    stuck = solve(Problem(T=1, G=[[-1], [-1]], alpha=[-2, 1], F=[[-1], [1]])).certificate
    witness = {"stock": [1, 1], "capacity": [zero, zero]}
    assert verify(changed(stuck, ("initial_stock",), witness)).status == "infeasible"


@cache
def optimal_results():
    results = (solve(Problem(**extended_data(seed))) for seed in range(50))
    return [result for result in results if result.status == "optimal" and result.certificate["version"] == 3]


def nudged(witness, sizes, rng):
    """With one entry of one vector moved a little."""
    witness = copy.deepcopy(witness)
    key = rng.choice([key for key in witness if key != "t" and sizes[key.split("_")[0]]])
    vector = witness[key] if isinstance(witness[key], dict) else rng.choice(witness[key])
    index = str(rng.randrange(sizes[key.split("_")[0]]))
    vector[index] = str(F(vector.get(index, 0)) + F(rng.choice([-8, -2, -1, 1, 2, 8]), 4))
    return witness


def sizes_of(problem):
    buffers, controls = len(problem.buffers), len(problem.controls)
    return dict.fromkeys(["pi", "rho", "final"], buffers) | {
        "eta": len(problem.resources),
        "mu": controls,
        "x": controls,
    }


def test_no_dual_that_passes_proves_more_than_the_optimum():
    rng, passed = random.Random(0), 0
    for result in optimal_results():
        problem = checker._problem(result.certificate["problem"], 3, lambda: None)
        minimum = result.value if result.problem.sense == "min" else -result.value
        for _ in range(60):
            try:
                value = checker._dual_value(
                    problem, nudged(result.certificate["dual"], sizes_of(result.problem), rng), 3
                )
            except CertificateError:
                continue
            passed += 1
            assert checker._fraction(value) <= minimum
    assert 50 < passed < 50 * len(optimal_results())


def as_control(primal, sizes):
    t, rates, level, slope = [*map(F, primal["t"])], {}, [F(0)] * sizes["z"], {}
    x, starts, ends = [], [], []
    for k, change in enumerate(primal["x_change"]):
        rates |= change
        x.append([rates.get(str(j), 0) for j in range(sizes["x"])])
        if level:
            slope |= primal["z_slope_change"][k]
            starts.append([z + F(primal["z_jump"][k].get(str(s), 0)) for s, z in enumerate(level)])
            ends.append(
                level := [z + F(slope.get(str(s), 0)) * (t[k + 1] - t[k]) for s, z in enumerate(starts[-1])]
            )
    return Control(t, x, starts, ends)


def test_the_checker_and_the_definition_agree_on_changed_controls():
    rng, verdicts = random.Random(0), set()
    for result in optimal_results():
        problem = checker._problem(result.certificate["problem"], 3, lambda: None)
        sizes = sizes_of(result.problem) | {"z": len(problem.states)}
        for _ in range(25):
            control = as_control(primal := nudged(result.certificate["primal"], sizes, rng), sizes)
            try:
                value = checker._fraction(checker._primal_cost(problem, primal, "primal", 3))
            except CertificateError as error:
                verdicts.add(error.condition)
                assert violations(result.problem, control)
            else:
                verdicts.add("feasible")
                assert not violations(result.problem, control)
                assert cost(result.problem, control) == (value if result.problem.sense == "min" else -value)
    assert verdicts >= {"feasible", "stock", "state-sign", "min-rate", "max-rate", "final-min"}
