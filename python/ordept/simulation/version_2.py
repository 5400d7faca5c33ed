# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulations stored by release 1.1, in which some texts stood for other decoders than today."""

from typing import Any

from ..codes import Code
from ..decoding.decoder import Decoder, gather_settings, paper_form
from .codes import AnyCode

#: On codes of these sizes, `ordept` was the paper's algorithm.
SIZES_OF_THE_PAPER = {(256, 239), (128, 116), (32, 21)}
#: Any of these options made it the paper's algorithm on the other codes of high rate too.
LIMITS = {"max_queries", "max_candidates", "max_false_accept"}


def migrate_state(document: dict[str, Any]) -> None:
    """Version 2 held one experiment, and knew no importance sampling."""
    began = 1 if document["began_in_version_1"] else 2
    document["experiments"] = [document | {"began_in_version": began, "rare": False}]


def old_decoder(code: AnyCode, decoder: str) -> str | None:
    """Today's text for the decoder that this canonical text stood for, or None if it is gone."""
    name, settings = gather_settings(decoder, {})
    if not isinstance(code, Code) or name not in ("ordept", "ordept-ml"):
        return decoder
    is_default = name == "ordept" and not settings.keys() & {"threshold", "elimination"}
    if is_default and ((code.n, code.k) in SIZES_OF_THE_PAPER or settings.keys() & LIMITS):
        # A numeric threshold still gets the search that the automatic one got.
        plain = Decoder(code, decoder, threshold=0)
        if not plain.eliminates:
            # On a few BCH codes the algebraic decoder backed that search up, as nothing does today.
            paper = paper_form(code, str(plain.options))
            return paper and str(Decoder(code, paper, threshold="auto").options)
    # Soft output never searched a second time. Without it, the default eliminated sooner on short
    # codes, as it still does when it is told to eliminate.
    if settings.keys() & {"soft_output", "min_confidence"}:
        then = Decoder(code, decoder, second_search=False)
    else:
        then = Decoder(code, decoder, elimination=True if is_default else None)
    return decoder if then.plan == Decoder(code, decoder).plan else str(then.options)
