"""What a command hands back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum


class Exit(IntEnum):
    PROVED = 0
    WRONG = 1
    BAD_INPUT = 2
    STOPPED_EARLY = 3


@dataclass(frozen=True)
class Reply:
    """One outcome in both its forms. Printing huge numbers is slow, so only the form asked for is built."""

    text: Callable[[], str]
    document: Callable[[], Mapping[str, object]]
    status: Exit = Exit.PROVED
    unsaved: tuple[str, ...] = ()  # why each output that was asked for could not be written
