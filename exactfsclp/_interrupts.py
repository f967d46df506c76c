"""Ctrl-C, at the moments when Python's own handling of it is not enough."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_RETRY_SECONDS = 0.02


@contextmanager
def careful_interrupts(*, ignore: int = 0) -> Iterator[None]:
    """Ignore the first `ignore` presses of Ctrl-C, and hold back any that arrives during an import.

    numpy cannot be imported again once it has been stopped halfway, and the best bounds may still need it.
    Every other press goes to the handler that was there before.
    """
    previous = signal.getsignal(signal.SIGINT)
    # A background job inherits "ignore Ctrl-C" and must keep it; only the main thread may set handlers.
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield
        return
    held_back: list[threading.Timer] = []
    outer_imports = _import_depth(sys._getframe())  # the caller may itself be a module that is being imported

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal ignore
        if ignore:
            ignore -= 1
        elif _import_depth(frame) > outer_imports:
            held_back.append(threading.Timer(_RETRY_SECONDS, signal.raise_signal, [number]))
            held_back[-1].start()
        else:
            previous(number, frame)

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        for timer in held_back:
            timer.cancel()
        if signal.getsignal(signal.SIGINT) is handle:  # a handler that a callback has set stays
            signal.signal(signal.SIGINT, previous)


def _import_depth(frame: FrameType | None) -> int:
    depth = 0
    while frame is not None:
        depth += frame.f_code.co_filename.startswith("<frozen importlib")
        frame = frame.f_back
    return depth
