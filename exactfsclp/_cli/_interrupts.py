"""Ctrl-C, at the moments when Python's own handling of it is not enough."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def watching_interrupts(*, ignore: int = 0) -> Iterator[list[int]]:
    """Yield a list that gains an entry at each Ctrl-C. The first `ignore` of them interrupt nothing."""
    seen: list[int] = []

    def handle(number: int, _frame: object) -> None:
        seen.append(number)
        if len(seen) > ignore:
            raise KeyboardInterrupt

    previous = signal.getsignal(signal.SIGINT)
    # A background job inherits "ignore Ctrl-C" and must keep it; only the main thread may set handlers.
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield seen
        return
    signal.signal(signal.SIGINT, handle)
    try:
        yield seen
    finally:
        signal.signal(signal.SIGINT, previous)
