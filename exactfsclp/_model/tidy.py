"""Removing breakpoints at which nothing changes. Piece ends always stay."""

from collections.abc import Iterable
from fractions import Fraction

from exactfsclp._model.sloped_dual import SlopedDual
from exactfsclp._model.solution import Control, Dual
from exactfsclp._rational import to_fmpq


def tidy_control(control: Control, piece_ends: Iterable[Fraction]) -> Control:
    fixed = list(piece_ends)
    starts = [
        k for k, row in enumerate(control.x) if k == 0 or row != control.x[k - 1] or control.t[k] in fixed
    ]
    return Control((*(control.t[k] for k in starts), control.t[-1]), tuple(control.x[k] for k in starts))


def tidy_dual(dual: Dual, piece_ends: Iterable[Fraction]) -> Dual:
    """Tidy a dual of the standard form."""
    if isinstance(dual, SlopedDual):  # tidy from birth
        return dual
    fixed = list(piece_ends)
    starts = [k for k in range(len(dual.t) - 1) if k == 0 or dual.t[k] in fixed or _bends_at(dual, k)]
    lasts = [k - 1 for k in starts[1:]] + [len(dual.t) - 2]
    return Dual(
        (*(dual.t[k] for k in starts), dual.t[-1]),
        tuple(dual.pi_start[k] for k in starts),
        tuple(dual.pi_end[k] for k in lasts),
        tuple(dual.eta_start[k] for k in starts),
        tuple(dual.eta_end[k] for k in lasts),
    )


def _bends_at(dual: Dual, k: int) -> bool:
    middle = dual.pi_start[k] + dual.eta_start[k]
    if middle != dual.pi_end[k - 1] + dual.eta_end[k - 1]:
        return True
    before, after = dual.pi_start[k - 1] + dual.eta_start[k - 1], dual.pi_end[k] + dual.eta_end[k]
    moving = [values for values in zip(before, middle, after) if not values[0] == values[1] == values[2]]
    # Comparing is far cheaper than arithmetic on long numbers, and most bends start or stop a price.
    if any(p == q or q == r for p, q, r in moving):
        return True
    start, time, end = map(to_fmpq, dual.t[k - 1 : k + 2])
    return any(
        (to_fmpq(q) - to_fmpq(p)) * (end - time) != (to_fmpq(r) - to_fmpq(q)) * (time - start)
        for p, q, r in moving
    )
