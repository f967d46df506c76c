"""Levels as short decimals, for when the exact ones would be too long."""

import logging
from collections.abc import Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from flint import fmpq

from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.sclp_simplex.bases import Members
from exactfsclp._solve.sclp_simplex.data import rates_matrix
from exactfsclp._solve.sclp_simplex.precision import LostTrack, Precision
from exactfsclp._solve.sclp_simplex.rates import RatesLP

_log = logging.getLogger(__name__)

_KEPT = Context(prec=34, Emin=MIN_EMIN, Emax=MAX_EMAX)
_WORKING = Precision(54)  # 20 digits to lose along the chain of pivots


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
