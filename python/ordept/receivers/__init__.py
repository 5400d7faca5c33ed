# SPDX-License-Identifier: GPL-3.0-or-later
"""Receivers for off-air signals, as GNU Radio flowgraphs around the decoders."""

from .adsb.blocks import Frame, adsb_demod, adsb_frames
from .adsb.receiver import receive_adsb
from .adsb.transmitter import adsb_iq
from .device import open_device
from .files import open_file
from .pocsag.blocks import pocsag_pages, pocsag_sync
from .pocsag.pages import Page
from .pocsag.receiver import receive_pocsag
from .pocsag.transmitter import pocsag_audio
from .source import Source, from_array

__all__ = [
    "Frame",
    "Page",
    "Source",
    "adsb_demod",
    "adsb_frames",
    "adsb_iq",
    "from_array",
    "open_device",
    "open_file",
    "pocsag_audio",
    "pocsag_pages",
    "pocsag_sync",
    "receive_adsb",
    "receive_pocsag",
]
