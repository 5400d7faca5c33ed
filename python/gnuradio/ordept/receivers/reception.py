# SPDX-License-Identifier: GPL-3.0-or-later
"""The receivers as functions: a source in, and a generator of frames out."""

from collections.abc import Generator, Sequence

from .adsb.frames import Frame
from .ais.message import AisMessage
from .ax25.frame import Ax25Frame
from .frames import MAX_FALSE_ACCEPT
from .pocsag.pages import MIN_CONFIDENCE, Page
from .pocsag.protocol import BAUD_RATES
from .source import Source
from .table import ADSB, AIS, AX25, AX100, POCSAG

receive_ax100 = AX100.receive


def receive_adsb(
    source: Source, *, all_formats: bool = False, **repair_options: float
) -> Generator[Frame, None, None]:
    """Yields the extended squitters in the IQ of `source` as they arrive.

    `all_formats` adds the other replies of known aircraft. The other options are crc_repair's.
    """
    return ADSB.receive(source, all_formats=all_formats, **repair_options)


def receive_ais(
    source: Source, *, channel: str | None = None, max_false_accept: float = MAX_FALSE_ACCEPT
) -> Generator[AisMessage, None, None]:
    """Yields the messages in audio or IQ as they arrive.

    Stereo audio holds channels A and B, and so does IQ around 162 MHz. `channel` says that the
    source is that one alone.
    """
    return AIS.receive(source, channel=channel, max_false_accept=max_false_accept)


def receive_ax25(
    source: Source,
    *,
    baud_rates: Sequence[int] | None = None,
    max_false_accept: float = MAX_FALSE_ACCEPT,
    check_callsigns: bool = False,
    bandwidth: float | None = None,
) -> Generator[Ax25Frame, None, None]:
    """Yields the frames in audio or IQ as they arrive.

    It listens for 1200 baud AFSK and for 4800 and 9600 baud G3RUH, as far as the sample rate
    allows. At any `baud_rates` that it is given instead, it tries each modulation and line code
    that suits them. `bandwidth` is that of the channel filter for IQ, in Hz.
    """
    return AX25.receive(
        source,
        baud_rates=baud_rates,
        max_false_accept=max_false_accept,
        check_callsigns=check_callsigns,
        bandwidth=bandwidth,
    )


def receive_pocsag(
    source: Source,
    *,
    baud_rates: Sequence[int] = BAUD_RATES,
    min_confidence: float = MIN_CONFIDENCE,
    keep_doubtful: bool = False,
    message_type: str = "auto",
    charset: str = "US",
) -> Generator[Page, None, None]:
    """Yields the pages in audio or IQ as they arrive.

    It searches `source` at each of `baud_rates`. A page less likely than `min_confidence` to be
    right is dropped, or marked if `keep_doubtful`. `message_type` is "auto", "numeric", "alpha" or
    "skyper", and `charset` is a country's code, such as "DE".
    """
    return POCSAG.receive(
        source,
        baud_rates=baud_rates,
        min_confidence=min_confidence,
        keep_doubtful=keep_doubtful,
        message_type=message_type,
        charset=charset,
    )
