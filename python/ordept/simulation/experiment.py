# SPDX-License-Identifier: GPL-3.0-or-later
"""What to simulate, and when to stop."""

import functools
import hashlib
import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..codes import Code
from ..decoding.decoder import Decoder, gather_settings
from ..decoding.product import ProductCode, ProductDecoder
from .channels import BPSK_OVER_AWGN, MAX_DECIBELS, Channel
from .codes import AnyCode, decoder_options, parse_any_code
from .own import OwnChannel, OwnDecoder

#: "name:option=value,...", an object with a method decode_messages(llr), or a function that gives
#: either for an Eb/N0.
Specification = Any
DEFAULT_ERRORS = 100


class Experiment:
    """Decoders of one code, all given the same words at each Eb/N0 in `ebn0`, in dB.

    The words depend on the code, the channel, the seed and the Eb/N0 alone. `decoders` may map
    labels to decoders; otherwise each is its own label. `count_operations` takes a second decoding.

    A decoder is "name:option=value,...", or any object whose decode_messages(llr) maps LLRs of
    shape [words, n], positive for bit 1, to bits of shape [words, k]. A function of the Eb/N0 may
    give either. `channel` is a Channel, or a function (codewords, sigma, rng) that returns LLRs:
    sigma is the noise that symbols of ±1 would meet at this Eb/N0, and rng a numpy Generator.

    `rare` estimates low error rates by importance sampling. Once a decoder's block error rate is
    under `min_bler`, the higher Eb/N0 are left out.
    """

    def __init__(
        self,
        code: AnyCode | str,
        decoders: Iterable[Specification] | Mapping[str, Specification] | Specification,
        ebn0: Iterable[float] | float,
        seed: int = 1,
        count_operations: bool = True,
        channel: Channel | Callable[..., Any] = BPSK_OVER_AWGN,
        *,
        rare: bool = False,
        min_bler: float = 0,
    ) -> None:
        if not (isinstance(channel, Channel) or callable(channel)):
            raise ValueError(
                "channel must be such as Channel('awgn', 'qpsk'), or a function of "
                f"(codewords, sigma, rng), not {channel!r}"
            )
        self.channel = channel if isinstance(channel, Channel) else OwnChannel(channel)
        if isinstance(code, list | tuple):
            raise ValueError("an Experiment has one code; give simulate() a list of experiments")
        self.code = parse_any_code(code)
        labelled = with_labels(decoders)
        self.labels = tuple(labelled)
        self.ebn0 = as_levels(ebn0 if isinstance(ebn0, Iterable) else [ebn0])
        self.seed = operator.index(seed)
        self.count_operations = count_operations
        self.rare, self.min_bler = bool(rare), min_bler
        if not self.labels:
            raise ValueError("an experiment needs at least one decoder")
        if not 0 <= min_bler < 1:
            raise ValueError(f"min_bler must be a rate under 1, such as 1e-8, not {min_bler}")
        if rare:
            check_weightable(self.channel)
        #: For each Eb/N0, the decoders in canonical form, with tuned files looked up.
        self.decoders = {
            level: [resolve_decoder(self.code, *entry, level) for entry in labelled.items()]
            for level in self.ebn0
        }
        #: The same as texts, which is how files name them.
        self.specifications = {level: list(map(str, each)) for level, each in self.decoders.items()}

    @property
    def has_own_parts(self) -> bool:
        """Whether the channel or a decoder is the user's."""
        parts = [self.channel, *(part for each in self.decoders.values() for part in each)]
        return any(isinstance(part, OwnChannel | OwnDecoder) for part in parts)


def as_experiments(given: Experiment | Iterable[Experiment]) -> list[Experiment]:
    """Rows and curves are told apart by their code's name, their label and their channel."""
    experiments = list(given) if isinstance(given, Iterable) else [given]
    if not experiments or not all(isinstance(each, Experiment) for each in experiments):
        raise ValueError(f"expected an Experiment or a list of them, not {given!r}")
    curves = [(e.code.name, label, str(e.channel)) for e in experiments for label in e.labels]
    for name, label, channel in curves:
        if curves.count((name, label, channel)) > 1:
            raise ValueError(
                f"two experiments have the code {name}, the decoder {label} and the same channel; "
                "give their codes other names, or their decoders other labels"
            )
    return experiments


def check_weightable(channel: Channel | OwnChannel) -> None:
    if isinstance(channel, OwnChannel):
        reason = "its densities are not known"
    elif channel.modulation == "16qam" or (channel.model, channel.modulation) == (
        "rayleigh",
        "qpsk",
    ):
        reason = "the bits of a symbol depend on each other"
    else:
        return
    raise ValueError(f"rare errors cannot be weighted on the channel {channel}, since {reason}")


def is_decoder(value: object) -> bool:
    return isinstance(value, str | ProductDecoder) or hasattr(value, "decode_messages")


def with_labels(decoders: Any) -> Mapping[str, Specification]:
    if isinstance(decoders, Mapping):
        return decoders
    labelled: dict[str, Specification] = {}
    is_one = is_decoder(decoders) or not isinstance(decoders, Iterable)
    for decoder in [decoders] if is_one else decoders:
        label = decoder if isinstance(decoder, str) else type(decoder).__name__
        if labelled.setdefault(label, decoder) != decoder:
            raise ValueError(f"two decoders would be labelled {label}; give a dict of labels")
    return labelled


def as_levels(ebn0: Iterable[float]) -> tuple[float, ...]:
    """Distinct, rising, and rounded so that 0.1 + 0.2 is the same point as 0.3."""
    levels = {round(float(level), 6) + 0.0 for level in ebn0}
    if not levels:
        raise ValueError("ebn0 needs at least one value")
    for level in levels:
        if not abs(level) <= MAX_DECIBELS:
            raise ValueError(f"ebn0 must lie within {MAX_DECIBELS} dB of 0, not at {level:g}")
    return tuple(sorted(levels))


def resolve_decoder(
    code: AnyCode, label: str, decoder: Specification, ebn0: float
) -> str | OwnDecoder:
    if callable(decoder) and not is_decoder(decoder):
        try:
            decoder = decoder(ebn0)
        except (AttributeError, IndexError, TypeError) as error:
            raise ValueError(
                f"the decoder {label!r} is a function, so it was called with the Eb/N0 and failed; "
                "what takes LLRs must be an object with a method decode_messages(llr)"
            ) from error
    if not is_decoder(decoder):
        raise ValueError(
            f"the decoder {label!r} must be a name, an object with a method decode_messages(llr), "
            f"or a function of the Eb/N0 that returns one of those, not {type(decoder).__name__}"
        )
    theirs = getattr(decoder, "code", None)
    if isinstance(theirs, Code | ProductCode) and theirs.fingerprint != code.fingerprint:
        raise ValueError(f"the decoder {label!r} is for {theirs.name}, not for {code.name}")
    if type(decoder) in (Decoder, ProductDecoder):
        return str(decoder.options)
    if not isinstance(decoder, str):
        return OwnDecoder(decoder, label, code.k)
    _, settings = gather_settings(decoder, {})
    follows_channel = "tuned" in settings and "ebn0" not in settings
    return str(decoder_options(code, decoder, ebn0=ebn0 if follows_channel else None))


@functools.lru_cache(maxsize=256)
def query_limit(code: AnyCode, decoder: str) -> int | None:
    """The most queries that a word can get, if there is such a limit."""
    if not isinstance(code, Code):
        return None
    return Decoder(code, decoder).max_queries


def file_stem(code: AnyCode, *identity: object) -> str:
    """A readable name, which differs whenever the code or the identity does."""
    digest = hashlib.sha256(repr((code.fingerprint, identity)).encode()).hexdigest()
    return f"{slug(code.name)}-{digest[:8]}"


def slug(name: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))[-40:].strip("-")


@dataclass(frozen=True)
class Limits:
    """A point ends when it has `errors`, `words` or `seconds`. With no limit, at 100 errors."""

    #: Word errors of every decoder.
    errors: int | None = None
    words: int | None = None
    seconds: float | None = None

    def __post_init__(self) -> None:
        for name, limit in vars(self).items():
            if limit is not None and not 0 < limit < math.inf:
                raise ValueError(f"{name} must be a positive number, not {limit}")
        for name in ("errors", "words"):
            if (count := getattr(self, name)) is not None:
                object.__setattr__(self, name, math.ceil(count))
        if not any(vars(self).values()):
            object.__setattr__(self, "errors", DEFAULT_ERRORS)

    def counted_share(self, errors: float, words: int) -> float:
        """How much of the way to the error or the word limit is done; 1 or more at the end."""
        return max(errors / (self.errors or math.inf), words / (self.words or math.inf))

    def timed_share(self, seconds: float) -> float:
        """The same for the time limit."""
        return seconds / (self.seconds or math.inf)
