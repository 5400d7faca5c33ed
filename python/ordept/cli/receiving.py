# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receive commands share: running a receiver, and saying why nothing came."""

import argparse
import contextlib
import ctypes
import functools
import os
import sys
import warnings
from collections.abc import Callable, Generator, Iterator
from typing import Any, TextIO

from .receiver_input import Signal, open_sources

#: Passes a frame to all outputs
Give = Callable[[Any], None]


@contextlib.contextmanager
def reserved_stdout() -> Iterator[TextIO]:
    """GNU Radio logs to descriptor 1. This sends that to standard error, away from the results."""
    if sys.stdout is not sys.__stdout__:
        yield sys.stdout
        return
    with open(os.dup(1), "w", errors="backslashreplace") as results:
        os.dup2(2, 1)
        try:
            yield results
        finally:
            os.dup2(results.fileno(), 1)


def use_one_blas_thread() -> None:
    """After each small product of matrices, OpenBLAS's threads would spin on the other cores."""
    with contextlib.suppress(AttributeError, KeyError, OSError):
        ctypes.CDLL(sys.modules["numpy.linalg._umath_linalg"].__file__).openblas_set_num_threads(1)


def say(text: object) -> None:
    print(f"gr_ordept: {text}", file=sys.stderr)


def nothing_received(source: Any, signal: Signal) -> str:
    """How the input was read, and what to try."""
    from gnuradio.ordept.receivers.printing import in_hertz

    seconds = source.block.samples_read / source.sample_rate
    text = f"nothing received in {seconds:.{0 if seconds >= 100 else 2}f} s of {source.description}"
    if not seconds:
        return f"{text}: no samples arrived"
    advice = [source.advice, signal.advice]
    if source.is_iq:
        if source.centre is not None:
            text += f", searched at {in_hertz(source.centre + source.offset)}"
        else:
            text += f", searched {in_hertz(source.offset)} from its centre"
        flag = "--offset" if source.centre is None else "--frequency"
        advice.insert(1, f"for a signal elsewhere, give {flag}")
    return "; ".join(filter(None, [text, *advice]))


def receive_all(
    arguments: argparse.Namespace,
    signal: Signal,
    receive: Callable[[Any], Generator],
    open_outputs: Callable[[TextIO], contextlib.AbstractContextManager[Callable[[], Give]]],
) -> None:
    """Opens the input, and gives the outputs all that `receive(source)` yields.

    If nothing comes, standard error gets what to try.
    """
    use_one_blas_thread()
    with warnings.catch_warnings(), reserved_stdout() as stdout, contextlib.ExitStack() as stack:
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda text, *_, **__: say(text)
        # The outputs are started only once, though an archive may hold several recordings.
        start_outputs = functools.cache(stack.enter_context(open_outputs(stdout)))
        for source in open_sources(arguments, signal):
            received = False
            try:
                with contextlib.closing(receive(source)) as frames:
                    give = start_outputs()
                    for frame in frames:
                        received = True
                        give(frame)
            except KeyboardInterrupt:
                if not received:
                    say(nothing_received(source, signal))
                raise
            if not received:
                say(nothing_received(source, signal))
