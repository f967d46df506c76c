"""Getting past a collision: which bases go between the two that remain on either side of it (Weiss 2008).

Seen from close by, two states fall to zero there, and the collision swaps their order in time. In between holds the
optimal basis for the new order. If it is not adjacent to both neighbours, the rest is found by walking a small
problem of its own, in which every state that is positive at the collision is ignored.

A neighbour is None at the start or end of the horizon, and then only one state falls.
"""

from dataclasses import dataclass

import numpy as np

from exactfsclp._solve.sclp_simplex.bases import leaving
from exactfsclp._solve.sclp_simplex.precision import Array, LostTrack, Scalar
from exactfsclp._solve.sclp_simplex.rates import RatesBasis, RatesLP
from exactfsclp._solve.sclp_simplex.rescue import Course, Rescues
from exactfsclp._solve.sclp_simplex.timeline import Collision, Line, Timeline

_DEEPEST = 40
_STEPS_PER_VARIABLE = 20


@dataclass(frozen=True)
class _Gap:
    """The variables `early` and `late` leave in that order, somewhere between `before` and `after`.

    `positive` marks the states that stay above zero all through the gap.
    """

    before: RatesBasis | None
    after: RatesBasis | None
    early: int | None
    late: int | None
    positive: Array


def pass_collision(timeline: Timeline, collision: Collision, rescues: Rescues, depth: int = 0) -> None:
    """Move θ to the collision, and mend the sequence there."""
    timeline.advance(collision.distance)
    gap = _gap_at(timeline, collision)
    bases = [] if gap is None else _bridge(timeline.lp, gap, rescues, depth)
    if len(timeline.bases) + len(bases) == collision.stop - collision.start:
        raise LostTrack("every interval vanishes")
    timeline.replace(collision.start, collision.stop, bases)


def _adjacent(before: RatesBasis | None, after: RatesBasis | None) -> bool:
    return before is None or after is None or (before.members & ~after.members).bit_count() == 1


def _gap_at(timeline: Timeline, collision: Collision) -> _Gap | None:
    """What has to be bridged, or None if dropping the vanished intervals is enough.

    A stock that reaches zero at a breakpoint will, for a larger θ, run out before the variable that leaves there.
    A reduced cost runs backward, and so will reach zero after it. Where intervals vanish between bases that are two
    pivots apart, `_drift` orders the two variables that leave.
    """
    start, stop, is_stock = collision.start, collision.stop, timeline.lp.is_stock
    before = timeline.bases[start - 1] if start else None
    after = timeline.bases[stop] if stop < len(timeline.bases) else None
    order: list[int | None]
    if collision.variable is not None:
        order = [collision.variable, timeline.leavers[start - 1] if before and after else None]
        if not is_stock[collision.variable]:
            order.reverse()
    elif before is None or after is None or _adjacent(before, after):
        return None
    else:
        leavers = leaving(before.members, after.members)
        if len(leavers) != 2:
            raise LostTrack("several collisions coincide")
        order = [*sorted(leavers, key=lambda variable: _drift(timeline, collision, variable))]
    # A state is positive here if it moves on both sides. Beyond its own end of the horizon, its boundary value tells.
    positive = np.ones(len(is_stock), bool)
    for neighbour, at_boundary in ((before, is_stock), (after, ~is_stock)):
        positive &= (
            timeline.starts_positive | ~at_boundary if neighbour is None else neighbour.is_basic == is_stock
        )
    positive |= timeline.line.ignored
    positive[[variable for variable in order if variable is not None]] = False
    return _Gap(before, after, order[0], order[1], positive)


def _drift(timeline: Timeline, collision: Collision, variable: int) -> Scalar:
    """How fast, with θ, the time moves at which this state would reach zero if its outer rate held on.

    Count time from the start of the vanishing cluster, and let r_n be the state's rates in it.

    A stock is zero where it first leaves the basis, so it comes into the cluster at the level −Σ r_n·τ_n, summed up to
    that exit. At the rate r of the basis before the cluster, it would run out at

        s = Σ r_n·τ_n / r.

    A reduced cost is the mirror image. Sum from its last exit on, and take r from the basis after the cluster:

        s = (the cluster's length) − Σ r_n·τ_n / r.

    The drift is ds/dθ: the same formula with `growth` for τ. Every s is zero at the collision, so just beyond it
    the variable with the smaller drift leaves first.

    For example, the cluster is one interval with growth −1. Stock A leaves at its start, so its drift is 0. Stock B
    leaves at its end, with rate −1 inside and −2 before, so its drift is (−1)(−1)/(−2) = −1/2. Now B runs out first.
    """
    start, stop = collision.start, collision.stop
    growth = timeline.growth[start:stop]
    changes = np.array([basis.rates[variable] for basis in timeline.bases[start:stop]]) * growth
    exits = [k for k, leaver in enumerate(timeline.leavers[start - 1 : stop]) if leaver == variable]
    if not exits:
        raise LostTrack("the bases in a cluster are not adjacent")
    is_stock = variable < timeline.lp.stocks
    outer_rate = timeline.bases[start - 1 if is_stock else stop].rates[variable]
    if not outer_rate:
        raise LostTrack("a tie holds a state at zero beside a collision")
    if is_stock:
        return changes[: exits[0]].sum() / outer_rate
    return growth.sum() - changes[exits[-1] :].sum() / outer_rate


def _bridge(lp: RatesLP, gap: _Gap, rescues: Rescues, depth: int) -> list[RatesBasis]:
    """The bases that lead from `gap.before` to `gap.after`, one pivot at a time, without those two.

    1. A stock is positive before it leaves the basis, and a reduced cost after. So between the two exits, `early` is
       positive unless it is a stock, and `late` only if it is one. With `gap.positive`, that fixes the sign rules of
       the rates LP. Its optimum is `middle`, found by the dual simplex method from `before`, with `early` leaving
       first. At the start of the horizon there is no `before`, and the primal method goes from `after`.
    2. If `middle` is adjacent to both neighbours, it is the whole bridge. That is the usual case.
    3. Otherwise magnify the gap to length 1. States that are positive there become infinite, and drop out. What is
       left is a smaller problem of the same kind, Weiss's subproblem. Walk it along `_line_towards`, from `middle`
       alone until its first and last bases are the neighbours. Its own collisions may come back here.
    """
    between = gap.positive.copy()
    if gap.early is not None:
        between[gap.early] = not lp.is_stock[gap.early]
    if gap.late is not None:
        between[gap.late] = lp.is_stock[gap.late]
    if gap.before is not None:
        middle = lp.basis(lp.dual_simplex(lp.tableau(gap.before), between, gap.early))
    else:
        assert gap.after is not None
        middle = lp.basis(lp.primal_simplex(lp.tableau(gap.after), between, gap.late))
    if _adjacent(gap.before, middle) and _adjacent(middle, gap.after):
        return [middle]
    if depth > _DEEPEST:
        raise LostTrack("subproblems nest without end")

    line = _line_towards(lp, gap, middle, between)
    timeline = Timeline(lp, line, [middle], lp.precision.zeros(1)[0])
    timeline.lengths += 1
    # The state that starts at zero is positive for every θ > 0, so its variable may need bases to leave from.
    moving = middle.is_basic == lp.is_stock
    head: list[RatesBasis] = []
    if gap.early is not None and lp.is_stock[gap.early] and not moving[gap.early]:
        positive = gap.positive | np.where(lp.is_stock, between, moving)
        head = _bridge(lp, _Gap(None, middle, None, gap.early, positive), rescues, depth + 1)
    if gap.late is not None and not lp.is_stock[gap.late] and not moving[gap.late]:
        positive = gap.positive | np.where(lp.is_stock, moving, between)
        timeline.replace(1, 1, _bridge(lp, _Gap(middle, None, gap.late, None, positive), rescues, depth + 1))
    timeline.replace(0, 0, head)

    def look_ahead(timeline: Timeline) -> Collision | None:
        ends = (gap.before, timeline.bases[0]), (gap.after, timeline.bases[-1])
        if all(end is None or end.members == own.members for end, own in ends):
            return None
        if course.step >= _STEPS_PER_VARIABLE * lp.size or (collision := timeline.next_collision()) is None:
            raise LostTrack("a subproblem does not reach its neighbours")
        return collision

    course = Course(
        look_ahead, lambda own, collision: pass_collision(own, collision, rescues, depth + 1), rescues
    )
    bases = course.follow(timeline)
    return bases[gap.before is not None : len(bases) - (gap.after is not None)]


def _line_towards(lp: RatesLP, gap: _Gap, middle: RatesBasis, between: Array) -> Line:
    """From boundary values at which `middle` alone is optimal, to those at which the two neighbours are.

    The horizon is 1. At θ = 0 a state that is positive under `middle` has enough to outlast it, and the others have
    nothing. At θ = 1 each of the two falling states has speed·span, where speed is how fast its outer basis drains
    it: the one `before` for a stock, and `after` otherwise. The spans make both run out at the same time, `meeting`.
    """
    # In hundredths. The odd figures keep the subproblem from having ties of its own.
    meeting, headroom = 0 if gap.before is None else 100 if gap.after is None else 47, 173
    start, end = lp.precision.zeros(2, lp.size)
    for variable in (gap.early, gap.late):
        if variable is not None:
            outer, span = (gap.before, meeting) if lp.is_stock[variable] else (gap.after, 100 - meeting)
            speed = end[variable] if outer is None else -outer.rates[variable]
            end[variable] = speed * span / 100
            if between[variable]:
                start[variable] = max(speed, abs(middle.rates[variable])) * headroom / 100
    return Line(start, end - start, False, gap.positive)
