# SPDX-License-Identifier: GPL-3.0-or-later
"""The jobs that workers get: stretches of one sequence of noisy words."""

import functools
import hashlib
import math
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from .. import __version__
from ..bounds.sampling import examples_by_weight
from ..codes import Code
from ..native import native
from .channels import BPSK_OVER_AWGN, Channel
from .codes import AnyCode
from .own import OwnChannel, OwnDecoder
from .tally import Tally

MAX_BATCH_PIECES = 512
# The first piece is split by halving, since a slow decoder may take seconds over a whole one.
FIRST_HALVINGS = 4
#: Examples that stand for more codewords, and the estimate of how many, may be off by this share.
ERROR_OF_EXAMPLES = 0.02


@dataclass(frozen=True)
class Bias:
    """How importance sampling distorts a channel, as in the C++ struct of this name."""

    #: These two have a number for each decoder.
    silent_shares: tuple[float, ...]
    least_weights: tuple[float, ...]
    is_aimed: bool = True


@dataclass(frozen=True)
class Link:
    """A code and a channel: all that a worker needs to make any word of the sequence."""

    pickled_code: bytes
    piece_words: int
    # Computed once, since machines may round a power differently.
    sigma: float
    seed: int
    release: str
    channel: Channel | OwnChannel = BPSK_OVER_AWGN
    bias: Bias | None = None

    @classmethod
    def at(
        cls, code: AnyCode, ebn0: float, seed: int, channel: Channel | OwnChannel = BPSK_OVER_AWGN
    ) -> "Link":
        sigma = math.sqrt(1 / (2 * code.rate * 10 ** (ebn0 / 10)))
        point_seed = derive_seed(seed, f"{ebn0:.6f}")
        piece_words = native.words_per_piece(code.n)
        return cls(pickle.dumps(code), piece_words, sigma, point_seed, __version__, channel)

    def code(self) -> Any:
        if self.release != __version__:
            raise ValueError(f"a worker has gr-ordept {__version__}, not {self.release}")
        return unpickle_code(self.pickled_code)

    def transmission(self, words: range) -> Any:
        # A user's function is passed beside the transmission, and then replaces its channel.
        channel = self.channel if isinstance(self.channel, Channel) else BPSK_OVER_AWGN
        modulation = getattr(native.Modulation, channel.modulation)
        model = getattr(native.ChannelModel, channel.model)
        sent = native.Transmission(
            self.seed, self.sigma, words.start, len(words), modulation, model
        )
        if self.bias:
            aims = aims_of(self.pickled_code) if self.bias.is_aimed else []
            sent.set_bias(sorted(set(self.bias.silent_shares)), self.bias.least_weights, aims)
        return sent

    def batch_from(self, first: int, word_limit: int | None) -> range:
        """Batches end at fixed places, whoever runs them, and so does a simulation.

        Soon each is at most a quarter of all before it: a short run overshoots little, and a
        long one spends little on messages.
        """
        piece = first // self.piece_words
        step = min(1 << max(piece.bit_length() - 3, 0), MAX_BATCH_PIECES)
        end = (piece // step + 1) * step * self.piece_words
        for _ in range(FIRST_HALVINGS if piece == 0 else 0):
            end = end // 2 if end // 2 > first else end
        return range(first, min(end, word_limit or end))

    def batches(self, words: int) -> Iterator[range]:
        first = 0
        while first < words:
            batch = self.batch_from(first, words)
            yield batch
            first = batch.stop


def derive_seed(seed: int, purpose: str) -> int:
    return int.from_bytes(hashlib.sha256(f"{seed}/{purpose}".encode()).digest()[:8], "little")


# A code takes time to build, and gathers tables as it is used.
@functools.lru_cache(maxsize=2)
def unpickle_code(pickled: bytes) -> AnyCode:
    return pickle.loads(pickled)


@functools.lru_cache(maxsize=2)
def aims_of(pickled_code: bytes) -> list[Any]:
    """The classes of light codewords at which a bias aims. Only block codes have any."""
    code, classes = unpickle_code(pickled_code), []
    for examples, (count, error, _) in examples_by_weight(code) if isinstance(code, Code) else ():
        if math.isfinite(error):
            is_whole = count < len(examples) + 1
            share = math.hypot(error / count, 0 if is_whole else ERROR_OF_EXAMPLES)
            classes.append(native.WeightClass(examples, count, share))
    return classes


def simulate_batch(
    link: Link, words: range, decoders: Sequence[str | OwnDecoder], count_operations: bool
) -> list[Tally]:
    code, sent, send = native.simulated(link.code()), link.transmission(words), None
    if isinstance(link.channel, OwnChannel):
        send = functools.partial(link.channel.send, link.sigma, link.seed)
    tallies = native.simulate(code, list(decoders), sent, count_operations, send)
    return [Tally.from_fields(fields | {"examined_words": len(words)}) for fields in tallies]
