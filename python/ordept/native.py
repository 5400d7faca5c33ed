# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled module. Everything imports it from here, and a failure says what to do."""

import importlib
import importlib.util
import sys
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent
REBUILD = "Build gr-ordept again in a new build directory, and reinstall it."


def explain(error: ImportError) -> str:
    record = PACKAGE / "interpreter.txt"
    if not record.exists():
        return f"{PACKAGE} holds only sources. Install gr-ordept, or use ./run python."
    interpreter = record.read_text().strip()
    if importlib.util.find_spec("gnuradio.gr") is None:
        return (
            f"{sys.executable} cannot import GNU Radio. Use {interpreter}, which gr-ordept was "
            "built for, or a venv made from it with --system-site-packages."
        )
    if error.name == f"{__package__}._ordept":
        return (
            f"gr-ordept has no compiled module for Python {sys.version.split()[0]} "
            f"({sys.executable}). Use {interpreter}, which it was built for. "
            f"If that has been upgraded: {REBUILD}"
        )
    if "unknown base type" in str(error):
        return (
            "gr-ordept and GNU Radio were built with pybind11 versions or compilers that do not "
            f"match ({error}). Install those that built GNU Radio (on Debian: pybind11-dev and "
            f"g++). {REBUILD}"
        )
    return f"gr-ordept does not load ({error}). If GNU Radio has been upgraded: {REBUILD}"


try:
    native: Any = importlib.import_module("._ordept", __package__)
except ImportError as error:
    raise ImportError(explain(error)) from error
