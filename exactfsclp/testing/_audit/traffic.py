"""How much a control moves and pays, with no term cancelling another. These are sizes, so they are rough."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from exactfsclp._model.net_stock import stretches_by_piece
from exactfsclp._model.problem import Problem, sparse
from exactfsclp._model.ranks import ranked
from exactfsclp._model.solution import Control
from exactfsclp._rational import ZERO, to_fmpqs
from exactfsclp._sparse import Column, dot, matrix_times

_ZERO = fmpq(0)
# A level below this share of what has been moved is an empty buffer, blurred by `_rough`.
_BLUR = fmpq(1, 2**80)


@dataclass
class Flow:
    """A rate r(t) ≥ 0 that is constant on intervals: `volume` is ∫ r dt, and `peak` is max r.

    `leverage` is Σ r·(the interval's end): moving each breakpoint t by εt changes the volume by about ε times it.
    """

    volume: fmpq = _ZERO
    peak: fmpq = _ZERO
    leverage: fmpq = _ZERO

    def add(self, rate: fmpq, length: fmpq, end: fmpq) -> None:
        if rate:
            self.volume += rate * length
            self.peak = max(self.peak, rate)
            self.leverage += rate * end


class Traffic:
    """The flows of each control, through each buffer and on each resource, and the flow of payments.

    `held` is ∫ |holding|'(all that controls have moved so far) dt. `kept` is the same, but counts no more than is
    in stock. So neither has the cost of holding a stock that no control touches.
    """

    def __init__(self, problem: Problem, control: Control) -> None:
        flows, data = sparse(problem, "G").columns(), ranked(problem, problem.ranking.weights)
        self.G, self.H = _absolute_columns(flows), _absolute_columns(sparse(problem, "H").columns())
        self.controls = [Flow() for _ in problem.controls]
        self.buffers = [Flow() for _ in problem.buffers]
        self.resources = [Flow() for _ in problem.resources]
        self.payments = Flow()
        self.prices = [_ZERO] * len(self.controls)
        self.holding = [_ZERO] * len(self.buffers)
        self.held = self.kept = _ZERO
        levels, moved = to_fmpqs(problem.alpha), [_ZERO] * len(self.buffers)
        ends = to_fmpqs([ZERO, *(piece.until for piece in problem.pieces)])
        for number, (times, rows) in enumerate(stretches_by_piece(ends, control)):
            a, gamma, c, holding = (data[key][number] for key in ("a", "gamma", "c", "holding"))
            self.holding = [max(most, abs(h)) for most, h in zip(self.holding, holding)]
            for (start, end), row in zip(pairwise(times), rows):
                length, end, signed = _rough(end - start), _rough(end), [*map(_rough, row)]
                rates = [*map(abs, signed)]
                prices = [abs(fixed) + (end - length / 2) * abs(slope) for fixed, slope in zip(gamma, c)]
                self.prices = [*map(max, self.prices, prices)]
                through = matrix_times(self.G, rates, len(a))
                for flow, rate in (
                    *zip(self.controls, rates),
                    *zip(self.buffers, (abs(inflow) + rate for inflow, rate in zip(a, through))),
                    *zip(self.resources, matrix_times(self.H, rates, len(self.resources))),
                    (self.payments, dot(prices, rates)),
                ):
                    flow.add(rate, length, end)
                for k, drained in enumerate(matrix_times(flows, signed, len(a))):
                    if holding[k] or a[k] or through[k]:
                        before, levels[k] = levels[k], levels[k] + length * (a[k] - drained)
                        moved[k] += length * through[k]
                        level = abs(before + levels[k]) / 2
                        self.held += length * abs(holding[k]) * moved[k]
                        if level > moved[k] * _BLUR:
                            self.kept += length * abs(holding[k]) * min(level, moved[k])


def _rough(value: fmpq) -> fmpq:
    """To about 100 bits, as sums of exact breakpoints grow very long."""
    if value.q.bit_length() <= 100:
        return value
    unit = fmpq(2) ** (value.p.bit_length() - value.q.bit_length() - 100)
    return (value / unit).floor() * unit


def _absolute_columns(columns: Iterable[Column]) -> list[Column]:
    return [[(row, abs(entry)) for row, entry in column] for column in columns]


def idle(problem: Problem) -> Control:
    return Control((ZERO, problem.T), [(ZERO,) * len(problem.controls)])
