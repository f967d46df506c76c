"""The exact method on constant data: close what the parametric walk proposes."""

import time

from flint import fmpq

from exactfsclp._model.crisp import Crisp
from exactfsclp._solve.bases import BasisSequence
from exactfsclp._solve.basis_closing import ExactClosing, TooLong, close_rounded
from exactfsclp._solve.parametric.walk import propose_sequences
from exactfsclp._solve.search import DEFAULT_MAX_DIGITS, GivingUp, Search

_QUICK_DIGITS = 1_000  # where a gap will do, longer numbers are not worth the wait
_SECONDS_BEFORE_BOUNDS = 5


def search_parametrically(search: Search) -> None:
    """Return with the search done, or else leave it to the grid."""
    tried = set()
    for sequence in propose_sequences(search.crisp, _Watch(search)):
        if sequence is not None and sequence.bases and sequence not in tried:
            tried.add(sequence)
            _close(search, sequence)
        if search.best is None:  # perhaps there is no optimum to find, and one small LP tells
            search.bound_above(search.crisp.piece_ends)
        if search.is_done:
            return


def _close(search: Search, sequence: BasisSequence) -> None:
    closing = ExactClosing(search.crisp, sequence, search.deadline)

    def finish_within(digits: int) -> None:
        search.report(f"solving for {len(sequence.bases):,} intervals exactly")
        if answer := closing.answer(digits):
            search.offer(answer)

    # Before a very long closing, rounded bounds are worth having in any case.
    quick = min(_QUICK_DIGITS if search.gap else DEFAULT_MAX_DIGITS, search.max_digits)
    try:
        return finish_within(quick)
    except TooLong:
        search.report(f"rounding {len(sequence.bases):,} intervals")
    if (bounds := close_rounded(search.crisp, sequence, search.deadline)) and search.passes(bounds):
        search.offer(bounds)
    if search.is_done:
        return None
    try:
        return finish_within(search.max_digits)
    except TooLong:
        raise GivingUp(
            f"The exact optimum would run to more than {search.max_digits:,} digits, so these are proved bounds. "
            "Raise max_digits (--max-digits) to go on, or ask for a gap."
        ) from None


class _Watch:
    """Follows the walk. It proves nothing until it ends, so a long one pauses for bounds on ever finer grids."""

    def __init__(self, search: Search) -> None:
        self._search, self._steps = search, 4
        self._next_pause = time.monotonic() + _SECONDS_BEFORE_BOUNDS

    def __call__(self, share: float) -> None:
        search = self._search
        search.deadline.check()
        search.report(f"growing the horizon: {share:.1%} of T")
        if (started := time.monotonic()) > self._next_pause:
            partition = _equal_steps(search.crisp, self._steps)
            if search.bound_above(partition).outcome.status == "optimal":
                search.bound_below(partition)
            self._steps *= 2
            # The next grid costs about four times as much, and should take a tenth of the time.
            self._next_pause = time.monotonic() + 40 * (time.monotonic() - started)


def _equal_steps(crisp: Crisp, steps: int) -> list[fmpq]:
    return [crisp.T * k / steps for k in range(steps + 1)]
