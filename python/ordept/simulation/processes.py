# SPDX-License-Identifier: GPL-3.0-or-later
"""Worker processes that can be ended in mid-job, and that never outlive their parent.

The standard ProcessPoolExecutor can do neither, and may hang if a worker dies while it replies.
"""

import multiprocessing
import os
import pickle
import queue
import signal
import threading
import traceback
from collections.abc import Callable
from concurrent import futures
from multiprocessing.connection import Connection
from typing import Any


class WorkerTraceback(Exception):
    """Carries a traceback as text, since pickling an exception loses it."""


class ProcessPool(futures.ThreadPoolExecutor):
    """Each thread passes a job to an idle process, and waits for the reply."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.processes: list[Any] = []
        self.idle: queue.SimpleQueue[Connection] = queue.SimpleQueue()
        # The workers inherit the mask, so Ctrl-C reaches the parent alone.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            for _ in range(count):
                self.start_process()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def start_process(self) -> None:
        ours, theirs = multiprocessing.Pipe()
        # Forked, which spares each worker importing numpy and scipy again.
        context = multiprocessing.get_context("fork")
        process = context.Process(target=serve, args=(theirs,), daemon=True)
        process.start()
        theirs.close()
        self.processes.append(process)
        self.idle.put(ours)

    def submit(self, job: Callable[..., Any], /, *args: Any, **kwargs: Any) -> futures.Future[Any]:
        return super().submit(self.run_in_process, (job, args, kwargs))

    def run_in_process(self, call: tuple[Any, ...]) -> Any:
        pickled = pickle.dumps(call)
        connection = self.idle.get()
        try:
            # A send() that fails leaves a buffer which Python 3.13 complains of at exit.
            connection.send_bytes(pickled)
            result, error, trace = connection.recv()
        except (EOFError, OSError):
            raise ChildProcessError("a worker process was killed, or ran out of memory") from None
        finally:
            self.idle.put(connection)
        if error is not None:
            raise error from WorkerTraceback(f"in a worker process:\n{trace}")
        return result

    def close(self) -> None:
        for process in self.processes:
            process.kill()
        self.shutdown(cancel_futures=True)
        for process in self.processes:
            process.join()
            self.idle.get().close()


def serve(connection: Connection) -> None:
    threading.Thread(target=leave_with_parent, daemon=True).start()
    while True:
        job, args, kwargs = connection.recv()
        reply: tuple[Any, Exception | None, str]
        try:
            reply = job(*args, **kwargs), None, ""
        except Exception as error:
            reply = None, picklable(error), traceback.format_exc()
        connection.send(reply)


def picklable(error: Exception) -> Exception:
    """The error, or a stand-in if it is of a user's class that cannot make the journey."""
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return error


def leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
