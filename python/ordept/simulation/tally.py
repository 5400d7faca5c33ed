# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts that add up over batches, and the statistics drawn from them."""

from collections import Counter
from dataclasses import astuple, dataclass, field
from typing import Any

from ..optional import needs
from .weighted import WeightedCount

CONFIDENCE = 0.95
#: The histogram keeps this many leading bits of a query count.
QUERY_BITS = 7
WEIGHTED = ("weighted_word_errors", "weighted_bit_errors", "weighted_ml_errors")


def binomial_interval(
    events: float, trials: float, confidence: float = CONFIDENCE
) -> tuple[float, float]:
    """The exact interval of Clopper and Pearson."""
    with needs("scipy"):
        from scipy.special import betaincinv

    tail = (1 - confidence) / 2
    low = betaincinv(events, trials - events + 1, tail) if events > 0 else 0
    high = betaincinv(events + 1, trials - events, 1 - tail) if events < trials else 1
    return float(low), float(high)


@dataclass(frozen=True)
class Tally:
    """What one decoder made of some words, as in the C++ struct of this name."""

    words: int = 0
    word_errors: int = 0
    failures: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    queries: int = 0
    operations: int = 0
    seconds: float = 0.0
    query_histogram: Counter[int] = field(default_factory=Counter)
    #: The words that the next two counts are of: all but those stored in format version 1.
    examined_words: int = 0
    channel_errors: int = 0
    ml_errors: int = 0
    weighted_word_errors: WeightedCount = field(default_factory=WeightedCount)
    weighted_bit_errors: WeightedCount = field(default_factory=WeightedCount)
    weighted_ml_errors: WeightedCount = field(default_factory=WeightedCount)

    @classmethod
    def from_fields(cls, fields: dict[str, Any]) -> "Tally":
        weighted = {name: WeightedCount(*fields.get(name, ())) for name in WEIGHTED}
        counts = {name: fields[name] for name in vars(cls()) if name not in WEIGHTED}
        histogram = counts.pop("query_histogram")
        if not all(number >= 0 for number in [*counts.values(), *histogram.values()]):
            raise ValueError("a count is negative")
        if not (
            counts["word_errors"] <= counts["words"] == sum(histogram.values())
            and counts["ml_errors"] <= counts["examined_words"] <= counts["words"]
        ):
            raise ValueError("its counts contradict each other")
        words_by_queries = Counter({int(queries): words for queries, words in histogram.items()})
        return cls(**counts | weighted, query_histogram=words_by_queries)

    def as_fields(self) -> dict[str, Any]:
        weighted = {name: astuple(getattr(self, name)) for name in WEIGHTED}
        counts = {name: value for name, value in vars(self).items() if name not in WEIGHTED}
        return counts | {name: sums for name, sums in weighted.items() if any(sums)}

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(**{name: value + getattr(other, name) for name, value in vars(self).items()})

    def bler_interval(self) -> tuple[float, float]:
        return binomial_interval(self.word_errors, self.words)

    def ber_interval(self, k: int) -> tuple[float, float]:
        """Bit errors come in bursts, so bits count for less than independent trials would."""
        if self.bit_errors == 0:
            return 0.0, self.bler_interval()[1]
        burst = self.squared_bit_errors / self.bit_errors
        return binomial_interval(self.bit_errors / burst, self.words * k / burst)

    def words_reaching(self, limit: int) -> int:
        """The words that took this many queries or more."""
        dropped = max(limit.bit_length() - QUERY_BITS, 0)
        least = limit >> dropped << dropped
        return sum(words for queries, words in self.query_histogram.items() if queries >= least)

    def queries_at_most(self, per_mille: int) -> int:
        """The least number of queries that this share of the words did not exceed."""
        covered = 0
        for queries in sorted(self.query_histogram):
            covered += self.query_histogram[queries]
            if covered * 1000 >= self.words * per_mille:
                return queries
        return 0
