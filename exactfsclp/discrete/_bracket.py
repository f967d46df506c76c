"""What FDP and FAP prove about the continuous problem."""

from dataclasses import replace
from itertools import pairwise

from flint import fmpq

from exactfsclp._model.answer import Answer
from exactfsclp._model.crisp import Crisp, dot
from exactfsclp._model.partition import halve
from exactfsclp._model.solution import Control
from exactfsclp._rational import from_fmpq
from exactfsclp.discrete._grid import GridSolution, control_from_volumes


def bad_initial_stock(crisp: Crisp) -> Answer | None:
    """The LPs constrain the stocks only after time 0, so a bad start has to be looked for apart."""
    buffers = [*range(crisp.stocks - len(crisp.capped)), *crisp.capped]
    return next((Answer(initial_stock=k) for k, level in zip(buffers, crisp.alpha) if level < 0), None)


def answer_from_fdp(fdp: GridSolution) -> Answer:
    """An upper bound, or a final answer. Averaging shows that FDP is feasible whenever the problem is."""
    if fdp.outcome.status == "infeasible":
        return Answer(dual=fdp.constant_dual())
    if fdp.outcome.objective is None:
        volumes = [*map(fdp.ray_volumes, range(fdp.grid.cells))]
        return Answer(control=fdp.control(), ray=control_from_volumes(fdp.grid.times, volumes))
    return Answer(upper=from_fmpq(fdp.outcome.objective), control=fdp.control())


def with_fap(upper: Answer, fap: GridSolution) -> Answer:
    """A feasible answer, completed by FAP's lower bound, or by a ray if FAP has none."""
    if fap.outcome.objective is None:
        return Answer(control=upper.control, ray=_squeezed_ray(fap))
    return replace(upper, lower=from_fmpq(fap.outcome.objective), dual=fap.linear_dual())


def _squeezed_ray(fap: GridSolution) -> Control:
    """A ray of the continuous problem from one of FAP.

    FAP prices a volume as if it moved at the very start or end of its interval. Moving it in a short enough
    stretch there costs nearly the same, and a ray has no limit on its rates.
    """
    grid, crisp = fap.grid, fap.grid.crisp
    volumes = [*map(fap.ray_volumes, range(grid.cells))]
    pieces = [*map(crisp.piece_after, grid.times[:-1])]
    saving = -sum(dot(piece.cost_at(time), row) for piece, time, row in zip(pieces, grid.priced_at, volumes))
    drift = sum(abs(dot(piece.c, row)) for piece, row in zip(pieces, volumes))
    partition = grid.times[::2]
    width = min(end - start for start, end in pairwise(halve(partition))) / 2
    if drift:
        width = min(width, saving / drift)
    times = [
        partition[0],
        *(t for start, end in pairwise(partition) for t in (start + width, end - width, end)),
    ]
    idle = [fmpq(0)] * crisp.controls
    return control_from_volumes(
        times, [row for pair in zip(volumes[::2], volumes[1::2]) for row in (pair[0], idle, pair[1])]
    )
