# SPDX-License-Identifier: GPL-3.0-or-later
"""Processes on this machine, or a Dask cluster, behind one interface."""

import contextlib
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent import futures
from dataclasses import dataclass
from typing import Any

MAX_WORKERS = 1024
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    executor: futures.Executor
    #: How many jobs can run at once. A cluster may grow or shrink.
    count: Callable[[], int]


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
    lifeline = os.pipe()
    executor = futures.ProcessPoolExecutor(
        processes, multiprocessing.get_context("fork"), start_worker, lifeline
    )
    try:
        # The first job forks them all: before the caller starts threads, and deaf to Ctrl-C.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            executor.submit(int)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield Workers(executor, lambda: processes)
    except futures.BrokenExecutor:
        raise ChildProcessError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        # One byte each, as workers of a later pool may hold the pipe open.
        os.write(lifeline[1], bytes(processes))
        executor.shutdown()
        for end in lifeline:
            os.close(end)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def start_worker(reading_end: int, writing_end: int) -> None:
    """Makes the worker leave at once, even in mid-batch, when its parent says so or dies."""

    def wait_for_parent() -> None:
        os.read(reading_end, 1)
        os._exit(0)

    os.close(writing_end)
    threading.Thread(target=wait_for_parent, daemon=True).start()


@contextlib.contextmanager
def open_cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise ImportError(
            "a scheduler needs Dask's package 'distributed' (on Debian: python3-distributed)"
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        if count_threads(client) == 0:
            logging.getLogger(__name__).warning("waiting for a worker to join %s", address)
        yield Workers(client.get_executor(pure=False), lambda: max(count_threads(client), 1))
    except distributed.KilledWorker:
        raise ChildProcessError("several Dask workers died on the same batch") from None
    except futures.CancelledError:
        raise ConnectionError(f"lost the Dask scheduler at {address}") from None
    finally:
        client.close()


def count_threads(client: Any) -> int:
    if client.status != "running":
        raise futures.CancelledError
    return sum(client.nthreads().values())
