"""Bounds in short decimals, for when the exact numbers would be too long."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from itertools import accumulate

from flint import fmpq

from exactfsclp._deadline import Deadline
from exactfsclp._model.findings import Findings
from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.parametric.closing import solutions
from exactfsclp._solve.parametric.timing import Timing, solve_timing
from exactfsclp._solve.sclp_simplex.bases import BasisSequence, Members
from exactfsclp._solve.sclp_simplex.data import rates_matrix
from exactfsclp._solve.sclp_simplex.precision import LostTrack, Precision
from exactfsclp._solve.sclp_simplex.rates import RatesLP

_log = logging.getLogger(__name__)

_MARGIN = fmpq(1, 10**22)  # relative; far above the rounding error, and so about the gap that is left
_KEPT = Context(prec=34, Emin=MIN_EMIN, Emax=MAX_EMAX)
_WORKING = Precision(54)  # 20 digits to lose along the chain of pivots


def close_rounded(form: StandardForm, sequence: BasisSequence, deadline: Deadline) -> Findings | None:
    """Bounds in short decimals. They still have to be checked: ties and bad scaling can defeat the margins.

    The control is optimal for slightly smaller `a` and `b`, and η is slightly too high, so rounding breaks nothing.
    """
    margin = _MARGIN * max(abs(value) for piece in form.pieces for value in piece.a + piece.b)
    pieces = [replace(p, a=[a - margin for a in p.a], b=[b - margin for b in p.b]) for p in form.pieces]
    tightened, levels = replace(form, pieces=pieces), []
    for piece, bases in zip(pieces, sequence.by_piece):
        for row in approximate_levels(replace(form, pieces=[piece]), bases):
            deadline.check()
            levels.append(row)
    if len(levels) < len(sequence.bases) or not (
        timing := solve_timing(tightened, sequence, levels, deadline)
    ):
        return None
    owners = (piece for piece, bases in zip(pieces, sequence.by_piece) for _ in bases)
    ends = [
        end if end == piece.until else max(min(rounded(end), piece.until), piece.start)
        for end, piece in zip(accumulate(timing.lengths), owners)
    ]
    lengths = [end - start for start, end in zip([fmpq(0), *ends], ends)]
    costs = (cost for piece in pieces for cost in piece.cost_at(form.T) + [form.T * c for c in piece.c])
    margin = rounded(_MARGIN * max(map(abs, costs)))
    pi, eta = ([[*map(rounded, row)] for row in jumps] for jumps in (timing.pi_jumps, timing.eta_jumps))
    timing = Timing(lengths, pi, [*eta[:-1], [price + margin for price in eta[-1]]])
    control, dual = solutions(form, sequence, levels, timing)
    return Findings(form.dual_objective(dual), form.cost(control), control, dual)


def rounded(value: fmpq) -> fmpq:
    return _exactly(_KEPT.divide(int(value.p), int(value.q)))


def approximate_levels(form: StandardForm, bases: Sequence[Members]) -> Iterator[list[fmpq]]:
    """Like `exact_levels`, rounded. It ends early at a singular basis."""
    with _WORKING.active():
        lp = RatesLP(rates_matrix(form, _WORKING), form.stocks, _WORKING)
    for members in bases:
        try:
            with _WORKING.active():
                levels = lp.tableau_of(members).levels()[:-1]
        except LostTrack as trouble:
            _log.info("a basis cannot be rounded: %s", trouble)
            return
        yield [_exactly(_KEPT.plus(level)) for level in levels]


def _exactly(value: Decimal) -> fmpq:
    return fmpq(*value.as_integer_ratio())
