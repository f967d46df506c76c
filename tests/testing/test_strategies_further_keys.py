"""Drawing problems with the further keys, and their controls."""

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis.strategies import data

from exactfsclp import InputError, Problem, bounds
from exactfsclp._model.evaluate import violations
from exactfsclp._model.problem import extensions
from exactfsclp.testing.strategies import controls, duals, problems

QUICK = settings(deadline=None, max_examples=40, derandomize=True, database=None, phases=[Phase.generate])
EXTENDED = problems(extended=True, holding=True, capacity=True)


@QUICK
@given(EXTENDED, data())
def test_problems_are_bounded_and_controls_feasible(problem, drawn):
    assert bounds(problem, steps=1).status in ("bounds", "optimal")
    assert violations(problem, drawn.draw(controls(problem))) == []


@pytest.mark.parametrize(
    "key", ["sense", "F", "d", "min_rate", "max_rate", "final_min", "final_max", "terminal", "backlog"]
)
def test_each_key_is_drawn(key):
    patient = settings(QUICK, max_examples=500)
    assert key in extensions(find(EXTENDED, lambda problem: key in extensions(problem), settings=patient))


@QUICK
@given(problems(holding=True, capacity=True))
def test_none_is_drawn_unasked(problem):
    assert extensions(problem) == []


def test_duals_are_refused_with_the_reason():
    with pytest.raises(InputError, match="uses max_rate, but duals are drawn only"):
        duals(Problem(T=1, G=[[1]], alpha=[1], max_rate=[1]))
