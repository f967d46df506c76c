"""Where problems are examined: what a campaign needs of a pool, and the pool on this machine."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from exactfsclp.testing._regress.examine import Outcome, Plan, Task, examine
from exactfsclp.testing._regress.processes import Child, Ended
from exactfsclp.testing._regress.workers import worker_processes

_log = logging.getLogger(__name__)


class Lost(Exception):
    """The workers are gone, so the campaign stops. What is done can be resumed."""


@dataclass(frozen=True)
class Pool:
    """`submit` returns a future, and `wait` those of several that are done. `width` many are worth having at once."""

    submit: Callable[[Task], Any]
    wait: Callable[[list[Any]], Any]
    result: Callable[[Any], Outcome]
    width: Callable[[], int]


@contextmanager
def local_pool(plan: Plan, jobs: int) -> Iterator[Pool]:
    with worker_processes(jobs) as submit:
        yield Pool(
            submit=lambda task: submit(examine_in, task, plan),
            wait=lambda futures: wait(futures, return_when=FIRST_COMPLETED).done,
            result=lambda future: future.result(),
            width=lambda: 2 * jobs,
        )


def examine_in(child: Child, task: Task, plan: Plan) -> Outcome:
    try:
        return child.call(examine, task, plan)
    except Ended as ending:  # perhaps by the system, for want of memory; one more try tells
        _log.info("trying once more, as the process examining %s %s", task.plain["name"], ending)
    try:
        return child.call(examine, task, plan)
    except Ended as ending:
        raise Lost(f"The process examining {task.plain['name']} {ending}") from None
