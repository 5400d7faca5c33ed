# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that say where a receiver's frames go, and opening those outputs."""

import argparse
import contextlib
import os
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO, TextIO


def add_output_arguments(parser: argparse.ArgumentParser, stream: str) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print each frame as a JSON object")
    if stream == "kiss":
        group.add_argument(
            "--kiss",
            metavar="FILE",
            help="also write the frames to a KISS file; - writes them in place of the lines",
        )


def open_kiss(arguments: argparse.Namespace, stdout: TextIO) -> BinaryIO:
    if arguments.kiss == "-" and arguments.json:
        raise ValueError("--kiss - and --json cannot share standard output")
    with contextlib.suppress(OSError):
        if arguments.file and os.path.samefile(arguments.kiss, arguments.file):
            raise ValueError(f"{arguments.kiss}: the KISS file would overwrite the recording")
    file = os.dup(stdout.fileno()) if arguments.kiss == "-" else arguments.kiss
    kiss = open(file, "wb", buffering=0)  # noqa: SIM115
    if kiss.isatty():
        kiss.close()
        raise ValueError("KISS is binary, so send it to a file or a pipe, not to a terminal")
    return kiss


@contextlib.contextmanager
def open_outputs(
    arguments: argparse.Namespace, stream: str, stdout: TextIO
) -> Iterator[Callable[[Any], None]]:
    """Gives the function that passes a frame to all outputs."""
    with contextlib.ExitStack() as stack:
        path = arguments.kiss if stream == "kiss" else None
        kiss = stack.enter_context(open_kiss(arguments, stdout)) if path else None

        def give(frame: Any) -> None:
            if kiss:
                kiss.write(frame.to_kiss())
            if path != "-":
                print(frame.to_json() if arguments.json else frame, file=stdout, flush=True)

        yield give
