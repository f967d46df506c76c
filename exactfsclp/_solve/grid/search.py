"""Refining a grid until the shape that it suggests closes with zero gap."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise

from flint import fmpq

from exactfsclp._model.findings import Findings
from exactfsclp._model.partition import halve
from exactfsclp._solve.grid.closing import close
from exactfsclp._solve.grid.finder import candidate_shapes, read_cells, refine, zoom_at
from exactfsclp._solve.grid.program import largest_grid
from exactfsclp._solve.grid.shape import Shape
from exactfsclp._solve.rate_limits import unbounded_controls
from exactfsclp._solve.search import GivingUp, Search
from exactfsclp._solve.thinning import Thinner

_log = logging.getLogger(__name__)

_ROUNDS_PER_LOWER_BOUND = 4  # FAP costs more than FDP, and the shape does not need it
_ROUNDS_OF_HALVING = 16  # a phase still hidden after these is tiny, so cells are then cut finer
_ROUNDS_BEFORE_ZOOMING, _DEEPEST_ZOOM = 32, 16  # and one hidden for so long often lies beside a piece's end


def search_on_grids(search: Search) -> None:
    for shape in _grid_shapes(search):
        findings = close(search.form, shape, search.deadline)
        _log.info(
            "a shape of %d phases from the grid %s", len(shape), "closes" if findings else "does not close"
        )
        if findings is not None:
            return search.offer(findings) if findings.control else _approach_infimum(search, findings)
    return None


def _grid_shapes(search: Search) -> Iterator[Shape]:
    """Each shape that finer and finer grids suggest, once. The grids' own bounds may end the search first."""
    form = search.form
    impulses = bool(unbounded_controls(form, search.deadline))
    partition = halve(halve(form.piece_ends))
    tried: set[Shape] = set()
    thinner = Thinner()
    for number in count():
        if 2 * len(partition) > largest_grid(form):
            raise GivingUp.at_size_limit()
        search.report(f"looking for the shape on {len(partition) - 1} cells")
        fdp = search.bound_above(partition)
        if search.is_done:
            return
        cells = read_cells(fdp)
        for shape in candidate_shapes(cells, impulses=impulses):
            if shape not in tried:
                tried.add(shape)
                yield shape
        if search.gap or number % _ROUNDS_PER_LOWER_BOUND == 0:
            search.bound_below(partition)
            if search.is_done:
                return
            thinner.observe(search.best_gap)
        partition = refine(partition, cells, thinner, parts=2 if number < _ROUNDS_OF_HALVING else 4)
        if number > _ROUNDS_BEFORE_ZOOMING:
            partition = zoom_at(
                partition, form.piece_ends, min(number - _ROUNDS_BEFORE_ZOOMING, _DEEPEST_ZOOM)
            )


def _approach_infimum(search: Search, infimum: Findings) -> None:
    """Finish from an optimal dual whose primal needs impulses.

    Any optimal control is complementary to this dual, and stays so when averaged over the dual's intervals. So if
    FDP on them misses the infimum, no control attains it. Ever shorter bursts beside the breakpoints approach it.
    """
    assert infimum.dual is not None and infimum.lower is not None
    assert search.best is not None
    search.offer(replace(search.best, lower=infimum.lower, dual=infimum.dual))
    times = list(infimum.dual.t)
    search.bound_above(times)
    close_enough = search.gap or (abs(infimum.lower) or Fraction(1)) / 10**9
    share = fmpq(1, 1000)
    while search.best_gap > close_enough:
        burst = share * min(end - start for start, end in pairwise(times))
        search.bound_above(
            sorted([*times, *(t + burst for t in times[:-1]), *(t - burst for t in times[1:])])
        )
        share *= share
    if not search.is_done:
        raise GivingUp(
            "No bounded control attains the infimum: it takes an impulse, a volume moved in no time. "
            "The lower bound is the infimum itself, and the control comes close to it with short, fast bursts."
        )
