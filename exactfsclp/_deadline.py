"""Time limits for long searches."""

import math
import time


class TimeUp(Exception):
    """Unwinds a search to the caller that holds the best proved bounds. Users never see it."""


class Deadline:
    """A moment after which a search must stop; `Deadline()` never comes."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise TimeUp


NEVER = Deadline()
