"""The kinds of amount, cost and limit that a problem has, each a vector under its key.

Reading, writing, ranking and reporting all follow from `KINDS`. What a kind means is up to its reduction.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from exactfsclp._rational import ZERO
from exactfsclp.fuzzy._trapezoid import Trapezoid

NO_COST = Trapezoid.crisp(ZERO)
# The lists of names, and the letter of the names that are made up where a list is not given.
NAME_LETTERS = {"controls": "x", "buffers": "y", "resources": "r"}


@dataclass(frozen=True)
class Kind:
    """An amount is a `Fraction`, a cost a `Trapezoid`, and a limit a `Fraction` or None for no limit."""

    key: str
    per: Literal["controls", "buffers", "resources"]
    role: Literal["amount", "cost", "limit"]
    by_piece: bool = False  # if so it is an attribute of each `Piece`, and otherwise of the `Problem`
    required: bool = False
    heading: str = ""  # under which a report lists the entries that are set
    sign: str = ""  # between a name and its limit there

    @property
    def default(self) -> Fraction | Trapezoid | None:
        """What an entry that is left out means."""
        return None if self.role == "limit" else NO_COST if self.role == "cost" else ZERO


KINDS = (
    Kind("alpha", "buffers", "amount"),
    Kind("capacity", "buffers", "limit", heading="Capacities:", sign="≤"),
    Kind("a", "buffers", "amount", by_piece=True),
    # A default of zero would silently shut every resource down.
    Kind("b", "resources", "amount", by_piece=True, required=True),
    Kind("gamma", "controls", "cost", by_piece=True),
    Kind("c", "controls", "cost", by_piece=True),
    Kind("holding", "buffers", "cost", by_piece=True, heading="Holding costs on"),
)
KIND = {kind.key: kind for kind in KINDS}
PIECE_KEYS = tuple(kind.key for kind in KINDS if kind.by_piece)
PROBLEM_KEYS = ("name", "T", "ranking", "notation", *NAME_LETTERS, "G", "H", *KIND, "pieces")


def default_names(key: str, count: int) -> tuple[str, ...]:
    return tuple(f"{NAME_LETTERS[key]}{number}" for number in range(1, count + 1))
