"""Rates as short decimals, for when the exact ones would be too long."""

from collections.abc import Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from flint import fmpq

from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.sclp_simplex.data import rates_matrix
from exactfsclp._solve.sclp_simplex.precision import Precision
from exactfsclp._solve.sclp_simplex.rates import RatesLP

_KEPT = Context(prec=34, Emin=MIN_EMIN, Emax=MAX_EMAX)
_WORKING = Precision(54)


def rounded(value: fmpq) -> fmpq:
    return _exactly(_KEPT.divide(int(value.p), int(value.q)))


def approximate_levels(form: StandardForm, bases: Sequence[int]) -> Iterator[list[fmpq]]:
    """Like `exact_levels`, rounded. It ends early at a singular basis."""
    with _WORKING.active():
        lp = RatesLP(rates_matrix(form, _WORKING), form.stocks, _WORKING)
    for members in bases:
        try:
            with _WORKING.active():
                levels = lp.tableau_of(members).levels()[:-1]
        except ArithmeticError:
            return
        yield [_exactly(_KEPT.plus(level)) for level in levels]


def _exactly(value: Decimal) -> fmpq:
    return fmpq(*value.as_integer_ratio())
