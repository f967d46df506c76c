"""Ctrl-C, at the moments when Python's own handling of it is not enough."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_RETRY_SECONDS = 0.02


@contextmanager
def careful_interrupts(*, ignore: int = 0) -> Iterator[None]:
    """Ignore the first `ignore` presses of Ctrl-C, and hold back any that arrives during an import.

    numpy cannot be imported again once it has been stopped halfway, and the best bounds may still need it.
    """
    held_back: list[threading.Timer] = []

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal ignore
        if ignore:
            ignore -= 1
        elif _is_importing(frame):
            held_back.append(threading.Timer(_RETRY_SECONDS, signal.raise_signal, [number]))
            held_back[-1].start()
        else:
            raise KeyboardInterrupt

    previous = signal.getsignal(signal.SIGINT)
    # A background job inherits "ignore Ctrl-C" and must keep it; only the main thread may set handlers.
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        for timer in held_back:
            timer.cancel()
        signal.signal(signal.SIGINT, previous)


def _is_importing(frame: FrameType | None) -> bool:
    """Looks no further out than the command, since whatever runs the command may itself be an import."""
    while frame is not None and frame.f_globals.get("__package__") != __package__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False
