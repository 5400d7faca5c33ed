# SPDX-License-Identifier: GPL-3.0-or-later
"""The front end of the AIS receiver: which channels a source holds."""

from ..channels import audio_ports, channel_of
from ..flowgraph import Flowgraph
from ..source import Channel, Source
from .tunings import BANDWIDTH

# Ships send their long-range reports on C and D.
FREQUENCIES = {"A": 161.975e6, "B": 162.025e6, "C": 156.775e6, "D": 156.825e6}
MIDDLE = 162e6
PAIR_SPACING = 50e3


def channel_shifts(source: Source, channel: str | None) -> list[tuple[str, float]]:
    """The channels in IQ, and how far each lies above the source's signal."""

    def in_band(middle: float) -> list[tuple[str, float]]:
        shifts = [(name, frequency - middle) for name, frequency in FREQUENCIES.items()]
        room = (source.sample_rate - BANDWIDTH) / 2
        return [(name, shift) for name, shift in shifts if abs(source.offset + shift) <= room]

    if source.centre is not None and (known := in_band(source.centre + source.offset)):
        frequency = FREQUENCIES[channel or known[0][0]]
        if abs(frequency - source.centre) > source.sample_rate / 2 + PAIR_SPACING:
            raise ValueError(
                f"this IQ lacks the frequency of channel {channel}, {frequency / 1e6} MHz"
            )
        return [each for each in known if channel in (None, each[0])] or [(str(channel), 0.0)]
    if channel is not None:
        return [(channel, 0.0)]
    # The signal may be the middle between both channels, or one of them.
    return [*in_band(MIDDLE), ("A", 0.0)]


def check_channel(channel: str) -> None:
    if channel not in FREQUENCIES:
        raise ValueError(f'the channel must be "A", "B", "C" or "D", not {channel!r}')


def ais_channels(graph: Flowgraph, source: Source, channel: str | None = None) -> list[Channel]:
    if channel is not None:
        check_channel(channel)
    if not source.is_iq:
        return [
            channel_of(source, port, channel=channel or "AB"[column % 2])
            for column, port in enumerate(audio_ports(graph, source))
        ]
    return [
        channel_of(source, source.block, channel=name, is_iq=True, offset=source.offset + shift)
        for name, shift in channel_shifts(source, channel)
    ]
