"""Coarsening a partition away from the points that matter.

Dropping every idle breakpoint would leave one huge cell next to a tiny one. The optimum's breakpoints move as the
grid gets finer, and once one has moved into the huge cell, many halvings pass before it is seen again. So cells may
grow only in proportion to their distance from the nearest point that matters.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import fmpq


@dataclass
class Thinner:
    """Thins partitions, half as boldly after each time that the gap has failed to halve.

    Either the gap halves again and again, or thinning dies out. That is what keeps a search from stalling.
    """

    milestone: Fraction | None = None
    waited: int = 0

    def observe(self, gap: Fraction) -> None:
        self.waited += 1
        if self.milestone is None or 2 * gap <= self.milestone:
            self.milestone, self.waited = gap, 0

    def thin(self, times: Sequence[fmpq], anchors: Iterable[int]) -> list[fmpq]:
        """Keep both ends and the points numbered in `anchors`, and a graded few between them."""
        kept = [times[0]]
        for left, right in pairwise(sorted({0, len(times) - 1, *anchors})):
            first_cell, last_cell = times[left + 1] - times[left], times[right] - times[right - 1]
            for k in range(left + 1, right):
                longest = min(
                    self._longest_cell(kept[-1] - times[left], first_cell),
                    self._longest_cell(times[right] - times[k + 1], last_cell),
                )
                if times[k + 1] - kept[-1] > longest:
                    kept.append(times[k])
            kept.append(times[right])
        return kept

    def _longest_cell(self, distance: fmpq, cell_at_anchor: fmpq) -> fmpq:
        longest = distance * 16 / (1 << self.waited)
        # Breakpoints seldom move by many cells, so while all goes well a zoom to 1e-300 need not keep every scale.
        return longest if self.waited > 1 else longest * max(fmpq(1), distance / (256 * cell_at_anchor))
