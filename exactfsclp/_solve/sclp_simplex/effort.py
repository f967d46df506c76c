"""About how many microseconds each part of the walk takes. Only sizes count, so every run gives the same figures.

The constants are fitted to lines, dense networks and job shops of 20 to 1,200 buffers.
"""

from dataclasses import dataclass

from exactfsclp._solve.sclp_simplex.precision import Precision
from exactfsclp._solve.search import Spend


@dataclass(frozen=True)
class Effort:
    """Tells `spend` of each part before it is done, for a tableau of this size. `spend` may raise."""

    spend: Spend
    precision: Precision
    height: int
    width: int

    def pivot(self, *, in_full: bool) -> None:
        entries, border = self.height * self.width, self.height + self.width
        if self.precision.is_double:
            self.spend(70 + (entries // 500 if in_full else border // 8))
        else:
            self.spend(100 + self._in_decimals(4 * border + entries // 8))

    def block(self, pivots: int, *, in_full: bool) -> None:
        read = pivots * (self.height + self.width) // 200 + pivots**3 // 10_000
        self.spend(80 + read + in_full * pivots * self.height * self.width // 15_000)

    def step(self, intervals: int, sums: int) -> None:
        """Solving for the lengths, the ratio test, and mending the sequence."""
        if self.precision.is_double:
            self.spend(450 + 3 * intervals + intervals * sums // 400)
        else:
            self.spend(500 + self._in_decimals(intervals * (200 + sums // 2)))

    def _in_decimals(self, operations: int) -> int:
        digits = self.precision.digits
        return operations * (150 + 2 * digits + digits**2 // 100) // 1000
