# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw samples from a file, a pipe or a socket, and what was assumed about them."""

from dataclasses import dataclass

from ..flowgraph import ChunkSource
from ..printing import in_hertz
from ..source import Source, item_type
from .formats import SOUND_AS_IQ, SampleFormat
from .names import NameFacts
from .streams import Stream
from .tuning import Tuning

RAW_ADVICE = (
    "if that is wrong, give --format (cu8, ci8, ci16 or cf32 for IQ; ri16 or rf32 for audio) "
    "and --sample-rate (such as 2.4M)"
)


@dataclass(frozen=True)
class Request:
    """The arguments of open_file and open_udp."""

    sample_format: str | None
    sample_rate: float | None
    channels: int | None
    tuning: Tuning
    usual_iq: tuple[str, float] | None

    def format_or(self, otherwise: str, channels: int = 1) -> SampleFormat:
        """What was asked for, and where nothing was, these."""
        channels = channels if self.channels is None else self.channels
        return SampleFormat.parse(self.sample_format or otherwise, bool(self.usual_iq), channels)

    def check_channels(self, name: str, stated: int) -> None:
        if self.channels not in (None, stated):
            raise ValueError(f"{name}: its number of channels is {stated}, not {self.channels}")


def origins(**stated: tuple[object, object]) -> str:
    """Takes each fact as (given, in the name), and tells of those that were not given."""
    groups: dict[str, list[str]] = {}
    for fact, (given, named) in stated.items():
        if given is None:
            groups.setdefault("assumed" if named is None else "from its name", []).append(fact)
    text = "; ".join(f"{' and '.join(facts)} {origin}" for origin, facts in groups.items())
    return f" ({text})" if text else ""


def raw_advice(form: SampleFormat, request: Request) -> str:
    """Stereo audio has the same layout as IQ, and as mono audio at twice the rate."""
    if request.usual_iq or request.channels or (form.is_iq and form.number.itemsize == 1):
        return RAW_ADVICE
    audio = f"--format r{form.number_name} " if form.is_iq else ""
    return f"{RAW_ADVICE}; for stereo audio, give {audio}--channels 2"


def raw_source(
    stream: Stream,
    request: Request,
    named: NameFacts,
    usual: tuple[str, float] | None = None,
) -> Source:
    """The request goes before the name, and the name before the `usual` format and rate."""
    usual_format, usual_rate = request.usual_iq or usual or ("", None)
    named_format = None if named.sample_format == SOUND_AS_IQ else named.sample_format
    form = request.format_or(named_format or usual_format)
    rate = (named.sample_rate or usual_rate) if request.sample_rate is None else request.sample_rate
    offset, centre = request.tuning.locate(stream.name, form.is_iq, named.centre, rate or 0)
    if rate is None:
        raise ValueError(f"{stream.name}: raw samples need a sample rate (--sample-rate)")
    block = ChunkSource(stream.samples(form), item_type(form.is_iq, form.channels))
    description = f"{form} sampled at {in_hertz(rate)}" + origins(
        format=(request.sample_format, named_format), rate=(request.sample_rate, named.sample_rate)
    )
    advice = raw_advice(form, request)
    return Source(block, rate, form.is_iq, form.channels, offset, centre, description, advice)
