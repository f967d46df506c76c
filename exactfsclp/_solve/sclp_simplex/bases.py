"""A shape as a sequence of bases of the rates LP, each an integer with a bit per basic variable."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BasisSequence:
    """`emptied` lists the stocks that end at zero and whose price may jump at T."""

    bases: tuple[int, ...]
    emptied: frozenset[int] = frozenset()


def leaving(before: int, after: int) -> list[int]:
    """The variables that are basic `before` but not `after`."""
    bits, variables = before & ~after, []
    while bits:
        variables.append(bits.bit_length() - 1)
        bits ^= 1 << variables[-1]
    return variables
