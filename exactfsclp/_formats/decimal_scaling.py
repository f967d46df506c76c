"""Rescaling an LP until all its numbers are terminating decimals of a moderate size. The optimum stays as it is.

A column is multiplied by whatever in its cost's denominator is prime to ten, and then each row likewise. Badly
scaled data also get a power of ten for each control, stock and resource. The cells share their factors where they
can, so that the matrix still repeats itself from one to the next.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from exactfsclp._formats.named_program import NamedProgram
from exactfsclp.lp._factors import transposed

_TEN = fmpq(10)
_LOG_TWO = 0.30103
# Decimal exponents between which floating-point solvers are at ease.
_EASY_FROM, _EASY_TO = -6, 9
_LARGEST_SHARED = 10**6
_FITTING_PASSES = 200


def in_decimals(named: NamedProgram) -> tuple[NamedProgram, list[fmpq]]:
    """The rescaled program, and the unit of each column: an original value is the new one times its unit."""
    program = named.program
    row_powers, column_powers = _powers_of_ten(named)
    units = _factors([[cost] for cost in program.cost], named.column_names, column_powers)
    columns = [[(i, entry * unit) for i, entry in column] for column, unit in zip(program.columns, units)]
    rows = zip(transposed(columns, len(row_powers)), named.sides)
    factors = _factors(
        [[side, *(entry for _, entry in row)] for row, side in rows], named.row_names, row_powers
    )
    sides = [side * factor for side, factor in zip(named.sides, factors)]
    program = replace(
        program,
        columns=[[(i, entry * factors[i]) for i, entry in column] for column in columns],
        cost=[cost * unit for cost, unit in zip(program.cost, units)],
        row_lower=[None if low is None else side for low, side in zip(program.row_lower, sides)],
        row_upper=sides,
    )
    return replace(named, program=program), units


def _factors(lines: Sequence[Sequence[fmpq]], names: Sequence[str], powers: Sequence[int]) -> list[fmpq]:
    """For each line, a decimal within 100 of its power of ten whose product with each number is a decimal."""
    needed, families = [*map(_denominator_prime_to_ten, lines)], _families(names).tolist()
    shared = dict.fromkeys(families, fmpz(1))
    for family, factor in zip(families, needed):
        if shared[family] <= _LARGEST_SHARED:
            shared[family] = shared[family].lcm(factor)
    chosen = (
        shared[family] if shared[family] <= _LARGEST_SHARED else own for family, own in zip(families, needed)
    )
    return [factor * _TEN ** (power - max(0, len(str(factor)) - 2)) for factor, power in zip(chosen, powers)]


def _denominator_prime_to_ten(values: Iterable[fmpq]) -> fmpz:
    common = fmpz(1)
    for value in values:
        common = common.lcm(value.q)
    return common // common.gcd(fmpz(10) ** common.bit_length())


def _powers_of_ten(named: NamedProgram) -> tuple[list[int], list[int]]:
    """Exponents for the rows and the columns, equal within a family, that bring most numbers close to 1."""
    program, height, width = named.program, len(named.row_names), len(named.column_names)
    # The costs are one more row, and the right-hand sides one more column.
    entries = [(i, j, entry) for j, column in enumerate(program.columns) for i, entry in column]
    entries += [(height, j, cost) for j, cost in enumerate(program.cost) if cost]
    entries += [(i, width, side) for i, side in enumerate(named.sides) if side]
    sizes = _LOG_TWO * np.array([value.p.bit_length() - value.q.bit_length() for _, _, value in entries])
    if sizes.min() >= _EASY_FROM and sizes.max() <= _EASY_TO:
        return [0] * height, [0] * width
    row_family, column_family = _families(named.row_names), _families(named.column_names)
    rows, columns = row_family[[i for i, _, _ in entries]], column_family[[j for _, j, _ in entries]]
    by_row, by_column = np.zeros(row_family[-1] + 1), np.zeros(column_family[-1] + 1)
    # Reweighting makes this a least-deviations fit, which leaves a few negligible numbers negligible.
    weights = np.ones(len(sizes))
    for _ in range(_FITTING_PASSES):
        by_row = -_means(sizes + by_column[columns], weights, rows, len(by_row))
        by_column = -_means(sizes + by_row[rows], weights, columns, len(by_column))
        weights = 1 / np.maximum(1, np.abs(sizes + by_row[rows] + by_column[columns]))
    # The objective and the right-hand side must stay unscaled, so costs and sides share the size of the optimum.
    # A small one goes to the costs, where it cannot blur what is feasible.
    shift = by_column[-1] + max(0, -by_row[-1] - by_column[-1]) / 2
    row_powers, column_powers = np.rint(by_row + shift), np.rint(by_column - shift)
    return [*map(int, row_powers[row_family[:-1]])], [*map(int, column_powers[column_family[:-1]])]


def _families(names: Sequence[str]) -> NDArray[np.intp]:
    """A number for each name's family, and then one more."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(name.partition("_")[0], len(numbers)) for name in [*names, ""]])


def _means(
    values: NDArray[np.float64], weights: NDArray[np.float64], groups: NDArray[np.intp], count: int
) -> NDArray[np.float64]:
    totals = np.bincount(groups, weights, count)
    return np.bincount(groups, weights * values, count) / np.where(totals, totals, 1.0)
