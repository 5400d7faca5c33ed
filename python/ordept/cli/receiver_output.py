# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that say where a receiver's frames go, and opening those outputs."""

import argparse
import contextlib
import os
import re
import stat
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO, TextIO

from .receiver_input import FILE, named_input
from .receiving import Give, say

FIRST_CLIENT_SECONDS = 10
JUDGED_KISS_BYTES = 1 << 16


def add_output_arguments(parser: argparse.ArgumentParser, stream: str) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print each frame as a JSON object")
    group.add_argument(
        "--serve",
        metavar="[HOST:]PORT",
        help=f"also send the frames to TCP clients, in {stream.upper()} format; with no HOST, on "
        f"loopback. A recording waits up to {FIRST_CLIENT_SECONDS} s for the first client",
    )
    group.add_argument(
        "--udp",
        action="append",
        default=[],
        metavar="[HOST:]PORT",
        help="also send each frame there as a datagram, in the same format; may be repeated",
    )
    parser.set_defaults(kiss=None, append=False)
    if stream == "kiss":
        group.add_argument(
            "--kiss",
            metavar="FILE",
            help="also write the frames to a KISS file; - writes them in place of the lines",
        )
        group.add_argument(
            "--append", action="store_true", help="add to the KISS file, instead of replacing it"
        )


def holds_other_data(path: str) -> bool:
    """KISS begins and ends with the byte C0, and has DB only before DC or DD."""
    if not (os.path.isfile(path) and os.path.getsize(path)):
        return False
    # A name such as /dev/stdout may lead to a log that the shell has opened for this program.
    if os.path.samestat(os.stat(path), os.fstat(1)):
        return False
    with open(path, "rb") as file:
        start = file.read(JUDGED_KISS_BYTES)
        file.seek(-1, os.SEEK_END)
        return start[:1] + file.read() != b"\xc0\xc0" or bool(re.search(b"\xdb[^\xdc\xdd]", start))


def open_kiss(arguments: argparse.Namespace, stdout: TextIO) -> BinaryIO:
    if arguments.kiss == "-" and arguments.json:
        raise ValueError("--kiss - and --json cannot share standard output")
    with contextlib.suppress(OSError):
        if arguments.file and os.path.samefile(arguments.kiss, arguments.file):
            raise ValueError(f"{arguments.kiss}: the KISS file would overwrite the recording")
    if arguments.kiss != "-" and holds_other_data(arguments.kiss):
        raise ValueError(f"{arguments.kiss}: is not a KISS file, so --kiss will not write to it")
    file = os.dup(stdout.fileno()) if arguments.kiss == "-" else arguments.kiss
    kiss = open(file, "ab" if arguments.append else "wb", buffering=0)  # noqa: SIM115
    if kiss.isatty():
        kiss.close()
        raise ValueError("KISS is binary, so send it to a file or a pipe, not to a terminal")
    return kiss


def is_recording(arguments: argparse.Namespace) -> bool:
    kind, name = named_input(arguments)
    try:
        return kind == FILE and stat.S_ISREG(os.stat(0 if name == "-" else name).st_mode)
    except FileNotFoundError:
        return True  # The name is the stem of SigMF's two files.


@contextlib.contextmanager
def open_outputs(
    arguments: argparse.Namespace, stream: str, stdout: TextIO
) -> Iterator[Callable[[], Give]]:
    """Listens at once, and gives a function to call when the input is open.

    That opens the KISS file, so that a mistake in the other arguments leaves it as it was. It
    returns the function that passes a frame to all outputs.
    """
    if arguments.append and not arguments.kiss:
        raise ValueError("--append needs --kiss")
    with contextlib.ExitStack() as stack:
        feed = None
        if arguments.serve is not None or arguments.udp:
            from gnuradio.ordept.receivers import Feed

            feed = stack.enter_context(Feed(stream, arguments.serve, arguments.udp, say))

        def start() -> Give:
            kiss = stack.enter_context(open_kiss(arguments, stdout)) if arguments.kiss else None
            if feed and arguments.serve and is_recording(arguments):
                say(f"waiting up to {FIRST_CLIENT_SECONDS} s for a client on {arguments.serve}")
                if not feed.wait_for_client(FIRST_CLIENT_SECONDS):
                    say("no client came, so the recording is read without one")

            def give(frame: Any) -> None:
                if kiss:
                    kiss.write(frame.to_kiss())
                if feed:
                    feed.send(frame)
                if arguments.kiss != "-":
                    print(frame.to_json() if arguments.json else frame, file=stdout, flush=True)

            return give

        yield start
