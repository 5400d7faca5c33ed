# SPDX-License-Identifier: GPL-3.0-or-later
"""Receivers for off-air signals, as GNU Radio flowgraphs around the decoders."""

from .adsb.blocks import adsb_decoder, adsb_demod, adsb_frames
from .adsb.frames import Frame
from .adsb.transmitter import adsb_iq
from .ais.blocks import ais_deframer, ais_demod
from .ais.message import AisMessage
from .ax25.frame import Ax25Frame
from .ax25.transmitter import ax25_audio
from .ax100 import Ax100Frame
from .fm import fm_demod
from .inputs.device import open_device
from .inputs.files import open_file, open_recordings
from .inputs.sound_card import open_sound_card
from .inputs.udp import open_udp
from .modems.blocks import afsk_demod, fsk_demod
from .outputs.blocks import frame_server
from .outputs.feed import Feed
from .pocsag.blocks import pocsag_deframer, pocsag_pages, pocsag_sync
from .pocsag.pages import Page
from .pocsag.transmitter import pocsag_audio
from .radio import radio_source
from .reception import receive_adsb, receive_ais, receive_ax25, receive_ax100, receive_pocsag
from .source import Source, from_array

__all__ = [
    "AisMessage",
    "Ax25Frame",
    "Ax100Frame",
    "Feed",
    "Frame",
    "Page",
    "Source",
    "adsb_decoder",
    "adsb_demod",
    "adsb_frames",
    "adsb_iq",
    "afsk_demod",
    "ais_deframer",
    "ais_demod",
    "ax25_audio",
    "fm_demod",
    "frame_server",
    "from_array",
    "fsk_demod",
    "open_device",
    "open_file",
    "open_recordings",
    "open_sound_card",
    "open_udp",
    "pocsag_audio",
    "pocsag_deframer",
    "pocsag_pages",
    "pocsag_sync",
    "radio_source",
    "receive_adsb",
    "receive_ais",
    "receive_ax25",
    "receive_ax100",
    "receive_pocsag",
]
