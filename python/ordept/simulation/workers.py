# SPDX-License-Identifier: GPL-3.0-or-later
"""Processes on this machine, or a Dask cluster, behind one interface."""

import asyncio
import contextlib
import functools
import logging
import os
from collections.abc import Callable, Iterator
from concurrent import futures
from dataclasses import dataclass
from typing import Any

from .. import __version__
from ..optional import needs
from .processes import ProcessPool

MAX_WORKERS = 1024
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    executor: futures.Executor
    #: How many jobs can run at once. A cluster may grow or shrink.
    count: Callable[[], int]
    #: With two jobs each, a worker finds its next one waiting.
    jobs_each: int = 2


class InlineExecutor(futures.Executor):
    """Runs each job at once in the calling thread, where a debugger or a GPU can reach it."""

    def submit(self, job: Callable[..., Any], /, *args: Any, **kwargs: Any) -> futures.Future[Any]:
        future: futures.Future[Any] = futures.Future()
        future.set_result(job(*args, **kwargs))
        return future


THIS_PROCESS = Workers(InlineExecutor(), lambda: 1, jobs_each=1)


@contextlib.contextmanager
def open_workers(count: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """`count` processes, by default one a core, or the Dask cluster at `scheduler`."""
    if count is not None and not 1 <= count <= MAX_WORKERS:
        raise ValueError(f"workers must be from 1 to {MAX_WORKERS}, not {count}")
    with open_cluster(scheduler) if scheduler else open_processes(count) as workers:
        yield workers


@contextlib.contextmanager
def open_processes(count: int | None) -> Iterator[Workers]:
    processes = count or usable_cores()
    with contextlib.closing(ProcessPool(processes)) as pool:
        yield Workers(pool, lambda: processes)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextlib.contextmanager
def open_cluster(address: str) -> Iterator[Workers]:
    with needs("distributed"):
        import distributed
        from distributed.comm import CommClosedError
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        if count_threads(client) == 0:
            logging.getLogger(__name__).warning("waiting for a worker to join %s", address)
        yield Workers(ClusterExecutor(client), lambda: max(count_threads(client), 1))
    except distributed.KilledWorker:
        raise ChildProcessError("several Dask workers died on the same batch") from None
    except (futures.CancelledError, asyncio.CancelledError, CommClosedError):
        raise ConnectionError(f"lost the Dask scheduler at {address}") from None
    finally:
        client.close()


class ClusterExecutor(futures.Executor):
    """Dask's own executor prints tracebacks when a job is cancelled just as it ends."""

    def __init__(self, client: Any) -> None:
        self.client = client

    def submit(self, job: Callable[..., Any], /, *args: Any, **kwargs: Any) -> futures.Future[Any]:
        import cloudpickle  # Comes with Dask.

        # A worker that fails to unpickle a task may exit without a word. This function is nested,
        # so it travels whole and needs nothing of ours until it runs and can report.
        def gr_ordept_job(pickled: bytes, version: str) -> Any:
            import pickle
            import socket
            import sys

            worker = f"the Dask worker on {socket.gethostname()} ({sys.executable})"
            try:
                import ordept
            except ImportError as error:
                raise ImportError(f"{worker} cannot import gr-ordept: {error}") from None
            if ordept.__version__ != version:
                raise ImportError(f"{worker} has gr-ordept {ordept.__version__}, not {version}")
            return pickle.loads(pickled)()

        pickled = cloudpickle.dumps(functools.partial(job, *args, **kwargs))

        async def run() -> Any:
            check_connected(self.client)
            remote = self.client.submit(gr_ordept_job, pickled, __version__, pure=False)
            return await self.client.gather(remote, asynchronous=True)

        return asyncio.run_coroutine_threadsafe(run(), self.client.loop.asyncio_loop)


def check_connected(client: Any) -> None:
    if client.status != "running":
        raise futures.CancelledError


def count_threads(client: Any) -> int:
    check_connected(client)
    return sum(client.nthreads().values())
