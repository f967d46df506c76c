"""SCLPsolver maximises ∫(gamma + (T − t)c)'u."""

from fractions import Fraction

import numpy
import pytest

import exactfsclp
from exactfsclp import InputError
from exactfsclp.testing import audit, sclpsolver
from tests.support.random_problems import extended_data

# It runs at rate 3 until t = 1/3, and earns 3·∫(2 + 5(4 − t)) = 127/6.
THEIRS = {"G": [[1]], "H": [[1]], "F": numpy.empty((1, 0)), "a": [0], "b": [3], "c": [5], "d": []}
THEIRS |= {"alpha": [1], "gamma": [2], "TT": 4}


def test_a_problem_is_read_and_written_back():
    problem = sclpsolver.to_problem(**THEIRS)
    assert exactfsclp.solve(problem).upper == Fraction(-127, 6)
    written = sclpsolver.from_problem(problem)
    assert written.keys() == THEIRS.keys()
    assert all(numpy.array_equal(written[key], THEIRS[key]) for key in THEIRS)


def test_a_problem_without_resources():
    problem = sclpsolver.to_problem(**THEIRS | {"H": numpy.empty((0, 1)), "b": numpy.empty(0), "F": [[]]})
    assert sclpsolver.from_problem(problem)["H"].shape == (0, 1)


def test_a_solution_is_written_and_read_back():
    problem = sclpsolver.to_problem(**THEIRS)
    theirs = sclpsolver.from_result(exactfsclp.solve(problem))
    assert (theirs["u"].tolist(), theirs["x"].tolist()) == ([[3, 0], [0, 3]], [[1, 0, 0]])
    assert (theirs["tau"].tolist(), theirs["obj"]) == ([1 / 3, 11 / 3], 127 / 6)
    for objective, verdict in ((127 / 6, "ok"), (-127 / 6, "wrong-objective")):
        assert (
            audit(problem, sclpsolver.to_solution(problem, theirs["t"], theirs["u"], objective)).verdict
            == verdict
        )
    with pytest.raises(InputError, match="u, row 1: has 1 entry, expected 2"):
        sclpsolver.to_solution(problem, theirs["t"], theirs["u"][:, :1])


def test_holding_and_capacity_are_folded_in():
    problem = exactfsclp.Problem(
        T=2, G=[[1]], alpha=[0], a=[1], H=[[1]], b=[1], capacity=[1], holding=[1], gamma=[5]
    )
    theirs = sclpsolver.from_result(exactfsclp.solve(problem))
    assert -exactfsclp.solve(sclpsolver.to_problem(**sclpsolver.from_problem(problem))).upper == theirs["obj"]
    assert (
        audit(problem, sclpsolver.to_solution(problem, theirs["t"], theirs["u"], theirs["obj"])).verdict
        == "ok"
    )


def test_states_are_read_and_written_back():
    # Keeping the unit as half a unit of the state earns 20·4/2, which beats running it off.
    arguments = THEIRS | {"F": [[2]], "d": [20], "gamma": [0]}
    problem = sclpsolver.to_problem(**arguments)
    written, theirs = sclpsolver.from_problem(problem), sclpsolver.from_result(exactfsclp.solve(problem))
    assert all(numpy.array_equal(written[key], arguments[key]) for key in arguments)
    assert (theirs["obj"], theirs["x"].tolist()) == (40, [[0, 0], [0.5, 0.5]])
    wasteful = sclpsolver.to_solution(problem, theirs["t"], theirs["u"], x=[[1, 1], [0, 0]])
    assert audit(problem, wasteful).verdict == "suboptimal"


@pytest.mark.parametrize("seed", range(25))
def test_the_further_keys_keep_the_status_and_the_optimum(seed):
    data = extended_data(seed) | {"final_min": None, "final_max": None}
    problem = exactfsclp.Problem(**data).replace(T=data["pieces"][0]["until"])
    ours = exactfsclp.solve(problem)
    converted = exactfsclp.solve(sclpsolver.to_problem(**sclpsolver.from_problem(problem)))
    assert converted.status == ours.status
    if ours.status == "optimal":
        theirs = sclpsolver.from_result(ours)
        assert theirs["obj"] == pytest.approx(-converted.value)
        for x in (None, theirs["x"]):
            answer = sclpsolver.to_solution(problem, theirs["t"], theirs["u"], theirs["obj"], x)
            assert audit(problem, answer, reference=ours).findings == ()


def test_what_cannot_be_converted_is_refused():
    with pytest.raises(InputError, match="d: has 1 entry, expected 0"):
        sclpsolver.to_problem(**THEIRS | {"d": [0]})
    with pytest.raises(InputError, match="has final_min, but SCLPsolver"):
        sclpsolver.from_problem(sclpsolver.to_problem(**THEIRS).replace(final_min=[1]))
    with pytest.raises(InputError, match="only constant data"):
        sclpsolver.from_problem(exactfsclp.load("network"))
