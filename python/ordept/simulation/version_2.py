# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulations stored by release 1.1, in which some texts stood for other decoders than today.

The rules and numbers here are that release's. They must not follow today's plan.
"""

import math
from typing import Any

from ..codes import Code
from ..decoding.decoder import PAPER, Decoder, gather_settings, make_options
from .codes import AnyCode

#: On codes of these sizes, `ordept` was the paper's algorithm unless the code needed elimination.
SIZES_OF_THE_PAPER = {(256, 239), (128, 116), (32, 21)}
#: Any of these options made it the paper's algorithm on the other codes of high rate too.
LIMITS = {"threshold", "max_queries", "max_candidates", "max_false_accept"}
PROBABILITIES = {"soft_output", "min_confidence"}
#: Every decoder of a block code that has one of these options gives other results today.
CHANGED_OPTIONS = {"max_false_accept", *PROBABILITIES}
ABLE_TO_ELIMINATE = ("ordept", "ordept-ml", "ordept-sogrand")
PLAIN_QUERY_LIMITS = {
    "ordept": 4096,
    "ordept-sogrand": 4096,
    "orbgrand": 4096,
    "ordept-ml": 65536,
    "gcd": 65536,
}


def migrate_state(document: dict[str, Any]) -> None:
    """Version 2 held one experiment, and knew no importance sampling."""
    began = 1 if document["began_in_version_1"] else 2
    points = {"points": [], "earlier_points": document["points"]}
    document["experiments"] = [document | points | {"began_in_version": began, "rare": False}]


def eliminated(code: Code, decoder: str) -> bool:
    name, settings = gather_settings(decoder, {})
    if name not in ABLE_TO_ELIMINATE or "elimination" in settings:
        return settings.get("elimination") == "true"
    bits_to_guess = code.n - code.k - code.is_even - math.log2(code.n)
    return bits_to_guess > (8.1 if code.n <= 512 else 10.1) or (
        name == "ordept"
        and (code.n, code.k) not in SIZES_OF_THE_PAPER
        and not settings.keys() & (LIMITS | PROBABILITIES)
    )


def query_limit(code: AnyCode, decoder: str) -> int | None:
    name, settings = gather_settings(decoder, {})
    if not isinstance(code, Code) or name not in PLAIN_QUERY_LIMITS:
        return None
    if "max_queries" in settings:
        return int(settings["max_queries"])
    to_suit = 1 << 18 if code.n > 128 else 1 << 16 if code.n - code.k > 64 else 1 << 14
    return max(PLAIN_QUERY_LIMITS[name], to_suit if eliminated(code, decoder) else 0)


def old_decoder(code: AnyCode, decoder: str) -> str | None:
    """Today's text for the decoder that this canonical text stood for, or None if it is gone."""
    name, settings = gather_settings(decoder, {})
    if not isinstance(code, Code):
        # Components that are told to eliminate may be correlated today.
        return None if settings.get("elimination") == "true" else decoder
    if settings.keys() & CHANGED_OPTIONS or eliminated(code, decoder):
        return None
    if name == "ordept" and not settings.keys() & {"threshold", "elimination"}:
        return paper_form(code, decoder)
    return None if Decoder(code, decoder).eliminates else decoder


def paper_form(code: Code, decoder: str) -> str | None:
    """The text of ordept-paper that decodes as this plain search of `ordept` did, if any does."""
    name, settings = gather_settings(decoder, {})
    roots = code.bch_roots
    # On a few BCH codes the algebraic decoder backed the search up, unless elimination was refused.
    # The paper's algorithm has that only for hard input.
    had_algebra = roots and (roots.correctable_errors > 2 or code.n > 1024)
    if name != "ordept" or (had_algebra and not settings.keys() & {"elimination", "hard_input"}):
        return None
    settings.pop("elimination", None)
    return str(make_options(code, PAPER, **settings))
