# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft decoding of short binary block codes and CRCs. A positive soft value means bit 1."""

from typing import Any

from . import native as native  # First, to explain a wrong Python before numpy fails to import.
from .blocks import *  # noqa: F403
from .codes import Code as Code
from .decoder import *  # noqa: F403
from .packet_repair import *  # noqa: F403
from .product import *  # noqa: F403

__version__ = "1.0.0"


def __getattr__(name: str) -> Any:
    # numba takes longer to import than everything else together.
    if name == "numba_decoder_fb":
        from .reference.block import numba_decoder_fb

        return numba_decoder_fb
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
