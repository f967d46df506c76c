"""The examples in the kernels' docstrings give what they say."""

import doctest

import pytest

from exactfsclp.lp import _elimination, _factors, _lifting, _pivot_rules, _simplex


@pytest.mark.parametrize("module", [_elimination, _factors, _lifting, _pivot_rules, _simplex])
def test_the_example_runs_as_shown(module):
    results = doctest.testmod(module, verbose=False)
    assert results.attempted > 0
    assert results.failed == 0
