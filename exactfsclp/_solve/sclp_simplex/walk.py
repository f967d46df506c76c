"""Growing the horizon from 0 to T, collision by collision, in as little precision as will do.

Three loops, from the inside out: `_walk_on` takes steps, `walk` rescues it with more digits when it loses track,
and `propose_sequences` starts again on other variants of the data, for as long as the caller asks.
"""

import logging
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np
from flint import fmpq

from exactfsclp._rational import decimal_text, to_fmpq
from exactfsclp._reductions.standard_form import StandardForm
from exactfsclp._solve.sclp_simplex.bases import BasisSequence, Members
from exactfsclp._solve.sclp_simplex.data import Variant
from exactfsclp._solve.sclp_simplex.pivots import pass_collision
from exactfsclp._solve.sclp_simplex.precision import DOUBLE, LostTrack, Precision
from exactfsclp._solve.sclp_simplex.timeline import Timeline

_log = logging.getLogger(__name__)

# Told, at every step, the share of the horizon reached and roughly how many operations the step takes. It may raise.
Tick = Callable[[float, int], None]

_CAREFUL_STEPS = 16  # taken in higher precision past a point of trouble
_TRAIL_LENGTH = 1400  # checkpoints kept; `_resume` goes back 1 + 4 + ... + 1024 = 1365 of them


class _Attempt(NamedTuple):
    precision: Precision
    perturbation: fmpq
    steepness: fmpq
    rescues: int  # how often it may step back and use more digits


# Trouble on the true data is most often a tie, and a perturbation cures that far more cheaply than digits do.
_ATTEMPTS = [
    _Attempt(DOUBLE, fmpq(0), fmpq(10**5), rescues=0),
    _Attempt(DOUBLE, fmpq(1, 10**7), fmpq(10**4), rescues=20),
    _Attempt(DOUBLE, fmpq(0), fmpq(10**7), rescues=20),
]
_FIRST_FINE_PERTURBATION, _FINEST_PERTURBATION = 32, 2500  # in decimal places


class _TickRaised(Exception):
    """Carries an arithmetic error of the caller's past `Precision.active`, which would take it for the walk's."""


def propose_sequences(form: StandardForm, tick: Tick) -> Iterator[BasisSequence | None]:
    """What each attempt finds, the cheapest first."""

    def shielded(share: float, effort: int) -> None:
        try:
            tick(share, effort)
        except ArithmeticError as error:
            raise _TickRaised(error) from None

    # Once it has freed a block this large, glibc stops returning each step's arrays to the system, at a fault a page.
    np.empty(30 * 2**20, np.uint8)
    for number, attempt in enumerate(chain(_ATTEMPTS, _finer_attempts(form)), 1):
        _log.info(
            "walk %d: %d digits, perturbation %s, up to %d rescues",
            number,
            attempt.precision.digits,
            decimal_text(Fraction(int(attempt.perturbation.p), int(attempt.perturbation.q))),
            attempt.rescues,
        )
        variant = Variant(form, attempt.perturbation, attempt.steepness)
        try:
            bases = walk(variant, attempt.precision, attempt.rescues, shielded)
        except _TickRaised as carrier:
            raise carrier.args[0] from None
        yield None if bases is None else variant.true_sequence(bases)


def _finer_attempts(form: StandardForm) -> Iterator[_Attempt]:
    """Ever smaller perturbations, for as long as the data may hold something smaller still.

    A product of a few of their numbers, or a difference of two, can be as small as the longest is long, a few times.
    """
    vectors = (chain([piece.until], piece.a, piece.b, piece.gamma, piece.c) for piece in form.pieces)
    entries = (entry for column in form.G + form.H for _, entry in column)
    numbers = chain(form.alpha, entries, *vectors)
    finest = min(4 * max(number.height_bits() for number in numbers) * 3 // 10, _FINEST_PERTURBATION)
    digits = _FIRST_FINE_PERTURBATION
    while True:
        yield _Attempt(
            Precision(digits * 15 // 4), fmpq(1, 10**digits), fmpq(10 ** (digits // 2)), rescues=20
        )
        if digits >= finest:
            return
        digits *= 3


@dataclass(frozen=True)
class _Checkpoint:
    """A sequence of bases, and a θ well inside the range on which it seemed optimal."""

    step: int
    bases: tuple[Members, ...]
    theta: fmpq


def _steps(trail: deque[_Checkpoint]) -> int:
    return trail[-1].step if trail else 0


def walk(variant: Variant, precision: Precision, rescues: int, tick: Tick) -> tuple[Members, ...] | None:
    """The optimal bases of the variant. After losing track, it steps back and passes the spot in higher precision.

    What that does not cure is a tie, or a problem with no optimum, and gives None. A rescue takes `careful`
    steps in three times the digits, and twice as many if the trouble comes back soon after the last one.
    """
    trail: deque[_Checkpoint] = deque(maxlen=_TRAIL_LENGTH)
    until = careful = 0
    for rescues_left in range(rescues, -1, -1):
        try:
            return _walk_on(variant, precision, trail, tick, None)
        except LostTrack as trouble:
            _log.info("the walk lost track at step %d: %s", _steps(trail), trouble)
            if not rescues_left:
                break
        reached = _steps(trail)
        careful = _CAREFUL_STEPS if reached > until + careful else max(2 * careful, _CAREFUL_STEPS)
        until = max(reached, until) + careful
        _log.info("stepping back, to walk with %d digits up to step %d", 3 * precision.digits, until)
        try:
            if bases := _walk_on(variant, Precision(3 * precision.digits), trail, tick, until):
                return bases
        except LostTrack as trouble:
            _log.info("more digits did not help: %s", trouble)
            break
    return None


def _walk_on(
    variant: Variant, precision: Precision, trail: deque[_Checkpoint], tick: Tick, until: int | None
) -> tuple[Members, ...] | None:
    """Extend the trail to the end of the horizon, and return the bases there; or stop at step `until`."""
    with precision.active():
        timeline = _resume(variant.first_timeline(precision), trail)
        stalled = 0

        def report() -> None:
            entries = (len(timeline.bases) + timeline.lp.size) ** 2
            tick(float(timeline.theta), entries * (1 if precision.is_double else precision.digits))

        while until is None or _steps(trail) < until:
            report()
            collision = timeline.next_collision()
            bases = tuple(basis.members for basis in timeline.bases)
            if collision is None:
                return bases
            # Doubles often get through a burst of steps too short to show in θ. With many digits, one is a tie.
            stalled = stalled + 1 if collision.distance <= precision.noise * timeline.theta else 0
            if stalled > (timeline.lp.size if precision.is_double else 0):
                raise LostTrack("the horizon has stopped growing")
            midway = to_fmpq(Fraction(timeline.theta + collision.distance / 2))
            trail.append(_Checkpoint(_steps(trail) + 1, bases, midway))
            pass_collision(timeline, collision, report)
    return None


def _resume(first: Timeline, trail: deque[_Checkpoint]) -> Timeline:
    """The timeline of a late checkpoint that holds up in this precision. The trail is cut back to before it."""
    lp, stride = first.lp, 1
    while len(trail) >= stride:
        for _ in range(stride):
            checkpoint = trail.pop()
        try:
            with lp.precision.active():
                bases = [lp.basis(lp.tableau_of(members)) for members in checkpoint.bases]
                timeline = Timeline(lp, first.line, bases, lp.precision.number(checkpoint.theta))
                if timeline.solve_lengths():
                    return timeline
        except LostTrack as trouble:
            _log.info("the walk had gone wrong by step %d: %s", checkpoint.step, trouble)
        stride *= 4
    trail.clear()
    return first
