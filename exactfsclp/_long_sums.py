"""Sums of fractions with thousands of digits, over one denominator: adding them one by one would take a gcd each."""

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpz, fmpz_mat


def common_denominator(values: Iterable[fmpq]) -> fmpz:
    common = fmpz(1)
    for value in values:
        if value and common % (denominator := value.q):
            common = common.lcm(denominator)
    return common


def over_one_denominator(values: Sequence[fmpq]) -> tuple[list[fmpq], fmpq]:
    """Whole numerators and their denominator."""
    multiple = fmpq(common_denominator(values))
    return [value * multiple if value else value for value in values], multiple


def weighted_sum(rows: Sequence[Sequence[fmpq]], weights: Sequence[fmpq]) -> list[fmpq]:
    """Σ weight·row."""
    scales = [*map(common_denominator, rows)]
    weights = [weight / scale for weight, scale in zip(weights, scales)]
    below = common_denominator(weights)
    integers = [entry.p * (scale // entry.q) for row, scale in zip(rows, scales) for entry in row]
    left = fmpz_mat(1, len(rows), [weight.p * (below // weight.q) for weight in weights])
    return [fmpq(top, below) for top in (left * fmpz_mat(len(rows), len(rows[0]), integers)).entries()]
