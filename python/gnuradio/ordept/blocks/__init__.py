# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks. Bits take a byte each, and a positive soft value means bit 1.

A `code` is a Code or its name. With `align_tag`, each tag of that key starts a word; with
`length_tag`, the stream is a tagged stream. Either way nothing comes out before the first tag,
and a partial word before a tag is dropped.
"""

from typing import Any

from . import coders, framers, link, ofec, reed_solomon, repair
from .coders import *  # noqa: F403
from .framers import *  # noqa: F403
from .link import *  # noqa: F403
from .ofec import *  # noqa: F403
from .reed_solomon import *  # noqa: F403
from .repair import *  # noqa: F403

__all__: list[str] = []
__all__ += coders.__all__
__all__ += framers.__all__
__all__ += link.__all__
__all__ += ofec.__all__
__all__ += reed_solomon.__all__
__all__ += repair.__all__


def __getattr__(name: str) -> Any:
    # Programs may import the helpers of coders.py from here, where earlier releases had them.
    return getattr(coders, name)
