# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the subcommands, runs one, and turns its errors into one line and an exit status."""

import argparse
import importlib
import os
import pkgutil
import platform
import signal
import sys
from collections.abc import Sequence
from typing import Any

from .. import __version__
from ..build_record import GNURADIO_VERSION, WHY_NO_BLOCKS
from . import commands


def describe_version() -> str:
    gnuradio = f"GNU Radio {GNURADIO_VERSION}" if GNURADIO_VERSION else "no GNU Radio"
    version = f"gr_ordept {__version__} ({gnuradio}, Python {platform.python_version()})"
    return f"{version}. The blocks were left out: {WHY_NO_BLOCKS}" if WHY_NO_BLOCKS else version


class StoreTheLast(argparse.Action):
    """Keeps an option's last value, as scripts expect, and records all for note_ignored()."""

    def __call__(self, _parser: Any, arguments: Any, value: Any, flag: str | None = None) -> None:
        given = vars(arguments).setdefault("given", {})
        given.setdefault(self.dest, []).append((flag, str(value)))
        setattr(arguments, self.dest, value)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, StoreTheLast)


def note_ignored(arguments: argparse.Namespace) -> None:
    for *earlier, (_, last) in vars(arguments).get("given", {}).values():
        for flag, value in earlier:
            if value != last:
                print(f"note: {flag} takes one value, so {value} was ignored", file=sys.stderr)


def build_parser(command: str | None = None) -> argparse.ArgumentParser:
    """Given the `command` that will run, it saves the time to import what that does not need."""
    parser = Parser(prog="gr_ordept", description="Soft decoding of block codes and CRCs.")
    parser.add_argument("--version", action="version", version=describe_version())
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [command] if command in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        settings = {"is_wanted": command in (None, name)} if name == "receive" else {}
        module.add_parser(subparsers, **settings)
    return parser


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    arguments = build_parser(argv[0] if argv else "").parse_args(argv)
    try:
        status = arguments.run(arguments)
        sys.stdout.flush()
        note_ignored(arguments)
    except BrokenPipeError:
        # Python would otherwise complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (ValueError, OSError, ImportError) as error:
        print(f"gr_ordept: {describe(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return status or 0
