"""Several child processes that share a queue of work."""

import os
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from exactfsclp.testing._regress.processes import Child


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def worker_processes(size: int) -> Iterator[Callable[..., Future[Any]]]:
    """Gives `submit(action, *arguments)`, which calls `action(child, *arguments)` once a child is idle.

    The children end with the block, whatever they are doing.
    """
    idle: queue.LifoQueue[Child] = queue.LifoQueue()

    def run(action: Callable[..., object], *arguments: object) -> object:
        child = idle.get()
        try:
            return action(child, *arguments)
        finally:
            idle.put(child)

    with ThreadPoolExecutor(size) as threads, ExitStack() as children:
        for _ in range(size):
            idle.put(children.enter_context(closing(Child())))
        yield lambda *job: threads.submit(run, *job)
