# SPDX-License-Identifier: GPL-3.0-or-later
"""The receivers. A row names its blocks, and becomes a command of `gr_ordept receive`."""

from functools import partial
from typing import Any

from ordept.cli.receiver_input import Signal, hertz

from ..blocks import ax100_deframer, hdlc_deframer
from .adsb.blocks import adsb_decoder
from .adsb.protocol import FREQUENCY
from .ais.blocks import ais_deframer, ais_demod
from .ais.channels import ais_channels
from .ax25.frame import credible_frame
from .ax100 import Ax100Frame
from .channels import fm_channels, iq_channel, pager_channels
from .modems.blocks import afsk_demod, fsk_demod
from .pocsag.blocks import pocsag_deframer, pocsag_sync
from .pocsag.protocol import BAUD_RATES as POCSAG_BAUDS
from .receiver import Link, Receiver


def value(kind: Any, metavar: str, text: str) -> dict[str, Any]:
    return {"type": kind, "metavar": metavar, "help": text}


def switch(text: str) -> dict[str, Any]:
    return {"action": "store_true", "help": text}


FM_FLAGS = {
    "--baud": value(int, "RATE", "listen at this rate only, with each modulation that suits it"),
    "--bandwidth": value(
        hertz, "HZ", "of the channel in IQ: twice the deviation plus the baud rate"
    ),
}
FM_ADVICE = (
    "for another rate, give --baud; FSK needs the discriminator's own audio, and wide FSK in IQ "
    "needs --bandwidth; for BPSK or another modulation, put the block {} behind its demodulator"
)
REPAIR_FLAG = value(float, "SHARE", "the bound on repair; 0 repairs nothing (default: 0.01)")

hf_afsk_demod = partial(afsk_demod, mark=1600, space=1800)
plain_deframer = partial(hdlc_deframer, max_length=4096)
g3ruh_deframer = partial(plain_deframer, g3ruh=True)

ADSB = Receiver(
    "adsb",
    "Mode S frames from aircraft on 1090 MHz, as dump1090 --raw prints them",
    iq_channel,
    [Link(None, adsb_decoder)],
    stream="beast",
    signal=Signal(
        files="IQ (by default unsigned 8-bit at 2 MHz) or SigMF",
        device_rates=(2.4e6, 2e6),
        frequency=FREQUENCY,
        usual_iq=("cu8", 2e6),
    ),
    flags={
        "--all-formats": switch(
            "add all-call replies (DF11), and DF0, 4, 5, 16, 20 and 21 from known aircraft"
        ),
        "--max-false-accept": value(
            float, "SHARE", "of noise candidates that may be repaired into a frame (default: 1e-3)"
        ),
    },
)

AIS = Receiver(
    "ais",
    "ships on 161.975 and 162.025 MHz, as !AIVDM sentences",
    ais_channels,
    [Link(ais_demod, ais_deframer, usual_bauds=(9600,))],
    stream="nmea",
    signal=Signal(
        files="FM audio as WAV or FLAC (stereo is channels A and B), IQ, or SigMF",
        frequency=162e6,
        advice="if the input is IQ, centre it on 162 MHz or on one channel, or give --offset",
    ),
    flags={
        "--channel": {"choices": tuple("ABCD"), "help": "the input is this channel alone"},
        "--max-false-accept": REPAIR_FLAG,
    },
)

AX25 = Receiver(
    "ax25",
    "packet radio, APRS and satellites: 1200 baud AFSK, and 4800 and 9600 baud G3RUH",
    fm_channels,
    # Of the links that suit a baud rate, the first is the one that most stations use.
    [
        Link(hf_afsk_demod, plain_deframer, suits=(200, 600)),
        Link(afsk_demod, plain_deframer, usual_bauds=(1200,), suits=(200, 1500)),
        Link(fsk_demod, g3ruh_deframer, usual_bauds=(4800, 9600)),
        Link(fsk_demod, plain_deframer),
        Link(afsk_demod, g3ruh_deframer, suits=(600, 1500)),
    ],
    stream="kiss",
    frame=credible_frame,
    signal=Signal(advice=FM_ADVICE.format("hdlc_deframer")),
    flags=FM_FLAGS
    | {
        "--check-callsigns": switch(
            "drop frames that lack two regular callsigns; some satellites send none"
        ),
        "--max-false-accept": REPAIR_FLAG,
    },
)

AX100 = Receiver(
    "ax100",
    "satellites with a GOMspace AX100 radio, at 1200, 4800 and 9600 baud",
    fm_channels,
    [Link(fsk_demod, ax100_deframer, usual_bauds=(1200, 4800, 9600))],
    stream="kiss",
    frame=Ax100Frame,
    signal=Signal(advice=FM_ADVICE.format("ax100_deframer")),
    flags=FM_FLAGS,
)

POCSAG = Receiver(
    "pocsag",
    "pagers at 512, 1200 and 2400 baud",
    pager_channels,
    [Link(pocsag_sync, pocsag_deframer)],
    stream="json",
    signal=Signal(advice="--keep-doubtful shows pages that were withheld"),
    flags={
        "--baud": {"type": int, "choices": POCSAG_BAUDS, "help": "search at this rate only"},
        "--message-type": {
            "choices": ("auto", "numeric", "alpha", "skyper"),
            "help": "how to read messages (default: auto, by function and content)",
        },
        "--charset": value(
            str,
            "COUNTRY",
            "the national letters in text: DE, DK, ES, FI, FR, GB, IT, NO, PT, SE or SI "
            "(default: US, which is ASCII)",
        ),
        "--min-confidence": value(
            float, "P", "a page less likely than this to be right is doubtful (default: 0.9)"
        ),
        "--keep-doubtful": switch("mark doubtful pages instead of dropping them"),
    },
)

RECEIVERS = [row for row in list(globals().values()) if isinstance(row, Receiver)]
