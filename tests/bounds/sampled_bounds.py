# SPDX-License-Identifier: GPL-3.0-or-later
"""The bounds from their definitions, by importance sampling. They share no code with the library.

The word of all +1 is sent. Received values come from a fine grid, with chances in proportion to
W(y|+1)·(1 + exp(-s·LLR))^ρ, which favours the words that decide a bound.
"""

import numpy as np
from scipy.special import log_ndtr, logsumexp


class TiltedWords:
    """Has `llr`, the grid, and `log_weights`, which make the words' mean that of the channel."""

    def __init__(self, n, k, ebn0, samples):
        variance = n / (2 * k) * 10 ** (-ebn0 / 10)
        y = np.linspace(-1 - 7 * variance**0.5, 1 + 7 * variance**0.5, 301 if n > 300 else 20_001)
        self.llr = 2 * y / variance
        self.log_channel = -((y - 1) ** 2) / (2 * variance)
        self.log_channel -= logsumexp(self.log_channel)
        self.n, self.k, self.samples = n, k, samples

    def penalty(self, s):
        return np.logaddexp(0, -s * self.llr)

    def tilted(self, s, rho):
        logs = self.log_channel + rho * self.penalty(s)
        return logs - logsumexp(logs)

    def critical_s(self):
        """The s at which a typical word has about 2^(n-k) rivals, by bisection."""
        low, high = 1e-4, 50
        for _ in range(20):
            s = (low * high) ** 0.5
            log_rivals = self.n * np.exp(self.tilted(s, 1 / s - 1)) @ self.penalty(s)
            low, high = (s, high) if log_rivals > (self.n - self.k) * np.log(2) else (low, s)
        return s

    def draw(self, s):
        """Long words are kept as counts of each value, and short ones as the values' indices."""
        rng = np.random.default_rng(1)
        logs = self.tilted(s, 1 / s - 1)
        if self.n > 300:
            self.counts = rng.multinomial(self.n, np.exp(logs), self.samples).astype(float)
        else:
            self.indices = rng.choice(len(logs), (self.samples, self.n), p=np.exp(logs))
        self.log_weights = self.sums(self.log_channel - logs) - np.log(self.samples)

    def sums(self, values):
        return self.counts @ values if self.n > 300 else values[self.indices].sum(axis=1)

    def mean(self, errors, s):
        """Where errors are typical, the samples favour success, and so estimate that."""
        weights = np.exp(self.log_weights)
        return weights @ errors if s <= 1 else 1 - weights @ (1 - errors)


def meta_converse(n, k, ebn0, samples, output):
    """Sorts the words by dQ/dP, and accepts them until they have the probability 2^-k under Q."""
    words = TiltedWords(n, k, ebn0, samples)
    critical = words.critical_s()
    words.draw(critical)

    def bound(s):
        log_ratios = words.sums(words.tilted(s, 1 / s) - words.log_channel)
        order = np.argsort(log_ratios)
        log_q = np.logaddexp.accumulate((words.log_weights + log_ratios)[order])
        errors = np.empty(samples)
        errors[order] = log_q > -k * np.log(2)
        return words.mean(errors, critical)

    return (
        bound(1) if output == "capacity" else max(map(bound, critical * np.geomspace(0.5, 1.2, 9)))
    )


def random_coding_union(n, k, ebn0, samples):
    words = TiltedWords(n, k, ebn0, samples)
    s = max(words.critical_s(), 0.5)
    words.draw(s)
    if n > 300:
        log_counts = log_counts_by_saddlepoint(words, s)
    else:
        log_counts = np.log(counts_by_convolution(words.llr[words.indices], bins=4 * min(n, 64)))
    log_floor = np.log(1 - 2.0**-k) - (n - k) * np.log(2)
    errors = np.exp(np.minimum(log_floor + log_counts, 0))
    # The floor needs no sampling, and would only add its scatter.
    return (
        words.mean(errors, s)
        if s > 1
        else np.exp(log_floor) + words.mean(errors - np.exp(log_floor), s)
    )


def counts_by_convolution(llrs, bins):
    """The number of sets of positions whose magnitudes sum to no more than the wrong ones' do."""
    wrong_sum = np.maximum(-llrs, 0).sum(axis=1, keepdims=True)
    steps = np.minimum(np.rint(np.abs(llrs) / (wrong_sum + 1e-12) * bins), 2 * bins).astype(int)
    limits = (steps * (llrs < 0)).sum(axis=1, keepdims=True)
    size = limits.max() + 1
    # Each row has its counts by sum behind as many zeros, so that a window of it is a shifted copy.
    padded = np.zeros((len(llrs), 2 * size), np.float32)
    windows = np.lib.stride_tricks.sliding_window_view(padded, size, axis=1)
    counts = padded[:, size:]
    counts[:, 0] = 1
    for step in np.sort(np.minimum(steps, size), axis=1).T:
        rows = np.flatnonzero(step < size)
        counts[rows] += windows[rows, size - step[rows]]
    # Of the sets that tie only by rounding, half are lighter. The wrong positions always count.
    return (counts * np.heaviside(limits - np.arange(size), 0.5)).sum(axis=1) + 0.5


def log_counts_by_saddlepoint(words, start):
    """The same for long words, with each word's own saddlepoint, by Barndorff-Nielsen's r*."""
    llr, counts = words.llr, words.counts
    s = np.full((len(counts), 1), start)
    for _ in range(8):
        flip = (1 - np.tanh(s * llr / 2)) / 2
        curvature = (counts * flip * (1 - flip)) @ llr**2
        s += ((counts * flip) @ llr / curvature)[:, None]
    exponent = (counts * (np.log(2) - np.logaddexp(0, -s * llr))).sum(axis=1)
    r = np.sign(s[:, 0]) * np.sqrt(2 * exponent)
    return words.n * np.log(2) + log_ndtr(-r - np.log(s[:, 0] * np.sqrt(curvature) / r) / r)
