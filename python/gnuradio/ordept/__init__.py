# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft decoding of short binary block codes, Reed-Solomon codes and CRCs.

A positive soft value means bit 1.

    code = ordept.Code("bch(15,7)")
    messages = ordept.Decoder(code).decode(soft).message  # For arrays of shape [..., n]
    block = ordept.decoder_fb(code)                       # For a flowgraph

Names in lower case, such as decoder_fb, are GNU Radio blocks. Those like Decoder work on arrays,
and are the very objects of the library `ordept`. The subpackages `receivers` and `simulation` hold
the receivers and the error-rate simulator.
"""

import importlib
from typing import Any

from . import native as native  # First, to find the library and to explain a wrong Python.

# isort: split
import ordept as _library
from ordept import *  # noqa: F403

from . import aliases, blocks
from .blocks import *  # noqa: F403

__version__ = _library.__version__

# It leaves out numba_decoder_fb, which would make `import *` need numba.
__all__: list[str] = []
__all__ += _library.__all__
__all__ += blocks.__all__


def __getattr__(name: str) -> Any:
    # numba takes longer to import than everything else together.
    if name == "numba_decoder_fb":
        from .blocks.numba_decoder import numba_decoder_fb

        return numba_decoder_fb
    if name.isidentifier() and aliases.real_names(f"{__name__}.{name}"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
