# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator's words, an exact error rate, and workers that run in the test's own process."""

import itertools
from concurrent import futures

import numpy as np
from ordept.native import native
from ordept.simulation.batches import Link, simulate_batch
from ordept.simulation.channels import BPSK_OVER_AWGN
from ordept.simulation.workers import Workers


def transmit(code, ebn0, words, seed=1, channel=BPSK_OVER_AWGN):
    return native.transmit(code, Link.at(code, ebn0, seed, channel).transmission(words))


def erasure_error_rate(code, probability):
    """That of maximum likelihood, which guesses among all codewords that fit what has arrived."""
    codewords = code.encode(list(itertools.product((0, 1), repeat=code.k))).astype(int)
    erased = np.array(list(itertools.product((0, 1), repeat=code.n)))
    fitting = ((1 - erased) @ codewords.T == 0).sum(axis=1)
    count = erased.sum(axis=1)
    return np.sum(probability**count * (1 - probability) ** (code.n - count) * (1 - 1 / fitting))


class InlineExecutor(futures.Executor):
    """Runs each batch at once, except that the one at `held_word` never ends."""

    def __init__(self, held_word=None):
        self.held_word, self.batches = held_word, []

    def submit(self, function, link, batch, *rest):
        future = futures.Future()
        if function is not simulate_batch:
            future.set_result(function(link, batch, *rest))
        elif batch.start != self.held_word:
            self.batches.append(batch)
            future.set_result(function(link, batch, *rest))
        return future


def inline_workers(count=1, held_word=None):
    return Workers(InlineExecutor(held_word), lambda: count)
