"""A path of prices answers alike whether it was given by its ends or by its changes."""

import random
from itertools import pairwise

import pytest
from flint import fmpq

from exactfsclp._model.prices import Ends, PricePath, Prices


def random_path(seed):
    draw = random.Random(seed)
    t = [fmpq(k, 3) for k in sorted([*draw.sample(range(1, 30), 6), 0])]
    starts, ends, row, slopes = [], [], [fmpq(0)] * 3, [0] * 3
    for start, end in pairwise(t):
        if draw.random() < 0.5:
            row = [value + draw.choice([0, 0, 1]) for value in row]
            slopes = [draw.choice([0, slope, -2]) for slope in slopes]
        starts.append(row)
        ends.append(row := [value + slope * (end - start) for value, slope in zip(row, slopes)])
    return PricePath(t, 3, Ends(starts, ends))


@pytest.mark.parametrize("seed", range(20))
def test_both_forms_agree(seed):
    by_ends = random_path(seed)
    by_changes = PricePath(by_ends.t, 3, by_ends.changes)
    assert by_changes.ends == by_ends.ends
    assert by_changes.selected([2, None]).ends == by_ends.selected([2, None]).ends
    one, other = (Prices({"pi": path}).tidied(()).paths["pi"] for path in (by_ends, by_changes))
    assert (one.t, one.ends) == (other.t, other.ends)
    for time in (by_ends.t[-1] * k / 60 for k in range(61)):
        assert by_ends.at(time) == by_changes.at(time) == one.at(time) == other.at(time)
