"""Where problems are examined: in processes on this machine, or on a Dask cluster."""

import logging
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from exactfsclp._errors import InputError
from exactfsclp._rational import quote
from exactfsclp.testing._regress.examine import Outcome, Plan, Task, examine
from exactfsclp.testing._regress.processes import Child, Ended
from exactfsclp.testing._regress.workers import worker_processes

_log = logging.getLogger(__name__)

_CONNECTION_SECONDS = 10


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
            submit=lambda task: submit(_examine_in, task, plan),
            wait=lambda futures: wait(futures, return_when=FIRST_COMPLETED).done,
            result=lambda future: future.result(),
            width=lambda: 2 * jobs,
        )


def _examine_in(child: Child, task: Task, plan: Plan) -> Outcome:
    try:
        return child.call(examine, task, plan)
    except Ended as ending:  # perhaps by the system, for want of memory; one more try tells
        _log.info("trying once more, as the process examining %s %s", task.plain["name"], ending)
    try:
        return child.call(examine, task, plan)
    except Ended as ending:
        raise Lost(f"The process examining {task.plain['name']} {ending}") from None


@contextmanager
def dask_pool(plan: Plan, address: object) -> Iterator[Pool]:
    """Dask itself gives the tasks of a lost worker to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError("scheduler: needs Dask: install the extra 'exactfsclp[dask]'") from None
    dask: Any = distributed
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"scheduler: expected an address such as tcp://HOST:8786, got {quote(address)}")
    try:
        # A client that is refused its address hangs as it is collected, so the address is read first.
        dask.comm.get_address_host_port(address)
        client = dask.Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"scheduler: cannot connect to {address}: {error}") from None

    def wait_for_some(futures: list[Any]) -> Any:
        with client.as_current():
            return dask.wait(futures, return_when="FIRST_COMPLETED").done

    with client:
        yield Pool(
            # A key of its own for every task, or the scheduler might answer from an earlier campaign.
            submit=_or_lost(
                lambda task: client.submit(_on_worker, task, plan, key=f"regress-{uuid.uuid4().hex}")
            ),
            wait=_or_lost(wait_for_some),
            result=_or_lost(lambda future: future.result()),
            width=_or_lost(lambda: 2 * sum(client.nthreads().values()) + 2),
        )


def _or_lost(action: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(*arguments: object) -> Any:
        try:
            return action(*arguments)
        except (InputError, Lost):
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error}".partition("\n")[0]
            raise Lost(f"The cluster failed: {cause}") from None

    return guarded


def _on_worker(task: Task, plan: Plan) -> Outcome:
    """In a child, which keeps no solver loaded for the next campaign, and ends the solver if the worker dies."""
    with closing(Child()) as child:
        return _examine_in(child, task, plan)
