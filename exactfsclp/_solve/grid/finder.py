"""Finding the shape on an adaptive grid. It works on any data, ties and pieces included.

Neighbouring cells of an FDP solution form a run for as long as their primal and dual supports stay complementary.
A run of several cells is a phase of the optimum. A run of one cell is either a blend of the phases around it or a
phase too short to resolve, and the grid is refined at the ends of every run until it tells. The solution may be an
estimate in floats. Where it is exact, no phase is too short to see.

FAP's primal is no use here: it chatters wherever a stock is zero.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from flint import fmpq

from exactfsclp._solve.grid.program import GridSolution
from exactfsclp._solve.grid.shape import Phase, Shape
from exactfsclp._solve.thinning import Thinner
from exactfsclp._sparse import matrix_times, transpose_times

_RUNS_PER_CROWDED_PAIR = 12
_BLEND_MARGIN = fmpq(1, 8)
_THIRDS = [fmpq(1, 3), fmpq(2, 3)]


@dataclass(frozen=True)
class Run:
    """Cells `first` to `last`, what is positive in them, and what has a positive price there."""

    first: int
    last: int
    phase: Phase
    dear_controls: frozenset[int]
    dear_resources: frozenset[int]
    rising_within: frozenset[int]
    rising_after: frozenset[int]


def _positive(values: Iterable[fmpq]) -> frozenset[int]:
    return frozenset(k for k, value in enumerate(values) if value)


def _differing(left: Iterable[fmpq], right: Iterable[fmpq]) -> frozenset[int]:
    return frozenset(k for k, (p, q) in enumerate(zip(left, right)) if p != q)


def read_cells(fdp: GridSolution) -> list[Run]:
    """Each cell as a run of its own."""
    grid, form = fdp.grid, fdp.grid.form
    cells, number = [], 0
    for n, (start, end) in enumerate(pairwise(grid.times)):
        number += start == form.pieces[number].until
        piece, volumes, pi, eta = form.pieces[number], fdp.volumes(n), fdp.pi(n), fdp.eta(n)
        slacks = _differing(
            matrix_times(form.H, volumes, form.resources), ((end - start) * b for b in piece.b)
        )
        worth = (p - q for p, q in zip(transpose_times(form.G, pi), transpose_times(form.H, eta)))
        rising = _differing(pi, fdp.pi(n + 1)) if n + 1 < grid.cells else _positive(pi)
        stocks = _positive(fdp.stocks(n)) | _positive(fdp.stocks(n + 1))
        phase = Phase(number, _positive(volumes), slacks, stocks)
        dear = _differing(piece.cost_at(grid.priced_at[n]), worth)
        cells.append(Run(n, n, phase, dear, _positive(eta), frozenset(), rising))
    return cells


def _joined(left: Run, right: Run) -> Run | None:
    """Two neighbouring runs as one, if that is still complementary."""
    one, other = left.phase, right.phase
    phase = Phase(
        one.piece, one.controls | other.controls, one.slacks | other.slacks, one.stocks | other.stocks
    )
    run = Run(
        left.first,
        right.last,
        phase,
        left.dear_controls | right.dear_controls,
        left.dear_resources | right.dear_resources,
        left.rising_within | left.rising_after | right.rising_within,
        right.rising_after,
    )
    clash = (
        phase.controls & run.dear_controls
        or phase.slacks & run.dear_resources
        or phase.stocks & run.rising_within
    )
    return None if clash or one.piece != other.piece else run


def group_into_runs(cells: Sequence[Run]) -> list[Run]:
    runs: list[Run] = []
    for cell in cells:
        if runs and (joined := _joined(runs[-1], cell)):
            runs[-1] = joined
        else:
            runs.append(cell)
    return runs


def shape_of(runs: Sequence[Run], *, keep_ends: bool) -> Shape:
    """The runs of several cells. `keep_ends` keeps each piece's first and last run too, where impulses live."""
    shape: list[Phase] = []
    for _, group in groupby(runs, key=lambda run: run.phase.piece):
        piece = [*group]
        ends = (piece[0], piece[-1]) if keep_ends else ()
        phases = [run.phase for run in [run for run in piece if run.last > run.first or run in ends] or piece]
        # Only at a piece's end may a stock touch zero for an instant, and its price jump.
        shape += [*phases[:-1], replace(phases[-1], emptied=piece[-1].rising_after)]
    return tuple(shape)


def candidate_shapes(runs: Sequence[Run], *, impulses: bool) -> Iterator[Shape]:
    yield shape_of(runs, keep_ends=False)
    if impulses:
        yield shape_of(runs, keep_ends=True)


def has_settled(runs: Sequence[Run]) -> bool:
    """Whether few phases can still be hidden. Two runs of one cell side by side usually hide one."""
    crowded = sum(left.first == left.last == right.last - 1 for left, right in pairwise(runs))
    return crowded * _RUNS_PER_CROWDED_PAIR < len(runs)


def refine(times: Sequence[fmpq], runs: Sequence[Run], thinner: Thinner, *, parts: int) -> list[fmpq]:
    """Cut the first and last cell of every run into `parts`, and thin out the middles."""
    edges = {time for run in runs for time in (times[run.first], times[run.last + 1])}
    coarse = thinner.thin(times, (run.first for run in runs))
    refined = [coarse[0]]
    for start, end in pairwise(coarse):
        if start in edges or end in edges:
            refined += [start + (end - start) * k / parts for k in range(1, parts)]
        refined.append(end)
    return refined


def refine_sparingly(times: Sequence[fmpq], runs: Sequence[Run], drifts: Sequence[float]) -> list[fmpq]:
    """Like `refine`, with a third of the cells, and no promise to converge. `drifts` holds each cell's c'x."""
    blends, refined = _blend_shares(times, runs, drifts), []
    for run in runs:
        start, end = times[run.first], times[run.last + 1]
        if run.first == run.last:
            refined += [start + (end - start) * share for share in [fmpq(0), *blends.get(start, _THIRDS)]]
        else:
            second, last = times[run.first + 1], times[run.last]
            middle = {second, last} if run.last - run.first < 3 else {times[(run.first + run.last + 1) // 2]}
            refined += [start, (start + second) / 2, *sorted(middle), (last + end) / 2]
    return [*refined, times[-1]]


def _blend_shares(
    times: Sequence[fmpq], runs: Sequence[Run], drifts: Sequence[float]
) -> dict[fmpq, list[fmpq]]:
    """Where to cut each cell that blends its two neighbours, by the cell's start.

    The drift f = c'x is constant in a phase. So a cell that spends the share θ of its time in the phase before it has
    f = θ·f_before + (1 − θ)·f_after. If a short phase hides between the two, θ points into it.
    """
    shares = {}
    for before, run, after in zip(runs, runs[1:], runs[2:]):
        first, blend, last = drifts[run.first - 1], drifts[run.first], drifts[run.last + 1]
        if run.first == run.last and before.phase.piece == after.phase.piece and first > blend > last:
            # Errors elsewhere on the grid shift θ, so the cuts leave it some room.
            share = fmpq(round(16 * (blend - last) / (first - last)), 16)
            centre = min(max(share, 2 * _BLEND_MARGIN), 1 - 2 * _BLEND_MARGIN)
            shares[times[run.first]] = [centre - _BLEND_MARGIN, centre + _BLEND_MARGIN]
    return shares


def zoom_at(times: Sequence[fmpq], fixed: Iterable[fmpq], depth: int) -> list[fmpq]:
    """Add `depth` points on either side of each `fixed` time, each a sixteenth as far from it as the last."""
    centres = set(fixed)
    cells = [ends for cell in pairwise(times) for ends in (cell, cell[::-1]) if ends[0] in centres]
    return sorted({*times, *(at + (other - at) / 16**k for at, other in cells for k in range(1, depth + 1))})
