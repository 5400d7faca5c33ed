# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft decoding of short binary block codes, Reed-Solomon codes and CRCs.

A positive soft value means bit 1.

    code = ordept.Code("bch(15,7)")
    messages = ordept.Decoder(code).decode(soft).message  # For arrays of shape [..., n]

The subpackage `simulation` measures error rates, and `bounds` says which are possible. Nothing here
needs GNU Radio; the blocks and the receivers are in `gnuradio.ordept`, which also offers all this.
"""

import importlib
from types import ModuleType

from . import native as native  # First, to explain a wrong Python before numpy fails to import.

# isort: split
from .codes import Code as Code
from .decoding import decoder, ofec, product
from .decoding.decoder import *  # noqa: F403
from .decoding.ofec import *  # noqa: F403
from .decoding.product import *  # noqa: F403
from .packets import ax100, framers, reed_solomon, repair
from .packets.ax100 import *  # noqa: F403
from .packets.framers import *  # noqa: F403
from .packets.reed_solomon import *  # noqa: F403
from .packets.repair import *  # noqa: F403

__version__ = "1.2.0"

__all__ = ["Code"]
__all__ += ax100.__all__
__all__ += decoder.__all__
__all__ += framers.__all__
__all__ += ofec.__all__
__all__ += product.__all__
__all__ += reed_solomon.__all__
__all__ += repair.__all__


def __getattr__(name: str) -> ModuleType:
    if name == "bounds":
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
