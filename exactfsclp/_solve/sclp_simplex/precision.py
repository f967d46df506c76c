"""The two kinds of inexact number that the walk runs on: doubles, and Decimals in arrays of objects."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, DecimalException, localcontext
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq
from numpy.typing import NDArray

from exactfsclp._rational import to_float

Array = NDArray[Any]
Scalar = Any  # a double or a Decimal, as the precision has it


class LostTrack(Exception):
    """The walk met a tie, or something finer than its precision, or a problem with no optimum.

    It is raised where the trouble shows, and says what was seen. Any other exception from the walk is a bug.
    """


@dataclass(frozen=True)
class Precision:
    digits: int

    @property
    def is_double(self) -> bool:
        return self.digits <= 16

    @cached_property
    def noise(self) -> Scalar:
        """Below this, relative to its terms, a sum is taken to be rounding error. It is 1e-13 for doubles."""
        return self.number(fmpq(1, 10 ** (self.digits * 13 // 16)))

    @contextmanager
    def active(self) -> Iterator[None]:
        """All arithmetic has to happen inside this. An overflow or a division by zero raises `LostTrack`."""
        try:
            with (
                np.errstate(over="raise", divide="raise", invalid="raise", under="ignore")
                if self.is_double
                else localcontext(Context(prec=self.digits, Emin=MIN_EMIN, Emax=MAX_EMAX))
            ):
                yield
        except (FloatingPointError, DecimalException) as error:
            raise LostTrack("a number overflows, or a divisor is zero") from error

    def number(self, value: fmpq) -> Scalar:
        return to_float(value) if self.is_double else Decimal(int(value.p)) / Decimal(int(value.q))

    def array(self, values: Iterable[fmpq]) -> Array:
        return np.array([*map(self.number, values)], float if self.is_double else object)

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape) if self.is_double else np.full(shape, Decimal(0), object)

    def solve(self, matrix: Array, right: Array) -> Array:
        try:
            return np.linalg.solve(matrix, right) if self.is_double else self._solve_decimals(matrix, right)
        except (np.linalg.LinAlgError, ZeroDivisionError):
            raise LostTrack("the equations for the times are singular") from None

    def _solve_decimals(self, matrix: Array, right: Array) -> Array:
        def to_flint(array: Array) -> arb_mat:
            return arb_mat(
                len(array), array.shape[1], [arb(str(entry)) if entry else 0 for entry in array.flat]
            )

        with ctx.workprec(4 * self.digits):
            solution = to_flint(matrix).solve(to_flint(right), algorithm="approx")
        parts = (entry.mid().man_exp() for entry in solution.entries())
        entries = [int(mantissa) * Decimal(2) ** int(exponent) for mantissa, exponent in parts]
        return np.array(entries, object).reshape(right.shape)


DOUBLE = Precision(16)
