"""`--verbose`: the library's log of its choices and fallbacks, on standard error."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

from exactfsclp._cli._progress import note_above_status


class _Notes(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self._started = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        source = ".".join(part.lstrip("_") for part in record.name.split(".")[1:]) or record.name
        note_above_status(f"[{time.monotonic() - self._started:.2f} s] {source}: {self.format(record)}")


@contextmanager
def showing_log() -> Iterator[None]:
    """Show INFO records during the block, and leave the logger as it was: `main` may be called again."""
    logger, notes = logging.getLogger("exactfsclp"), _Notes()
    level = logger.level
    logger.setLevel(min(logger.getEffectiveLevel(), logging.INFO))
    logger.addHandler(notes)
    try:
        yield
    finally:
        logger.removeHandler(notes)
        logger.setLevel(level)
