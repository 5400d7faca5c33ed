# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow, plain decoders that share nothing with the product, and noise to feed them."""

import itertools
import math

import numpy as np


def transmit(code, ebn0_db, words, seed, step=None):
    """Random messages, their codewords and their LLRs, rounded to multiples of `step` if given."""
    rng = np.random.default_rng(seed)
    messages = rng.integers(0, 2, (words, code.k), dtype=np.uint8)
    codewords = code.encode(messages)
    variance = 1 / (2 * code.k / code.n * 10 ** (ebn0_db / 10))
    noise = rng.standard_normal(codewords.shape, dtype=np.float32) * math.sqrt(variance)
    llr = (2 * codewords.astype(np.float32) - 1 + noise) * (2 / variance)
    if step:
        llr = np.round(llr / step) * step
    return messages, codewords, llr.astype(np.float32)


def weights_of(codewords, llr):
    """The weight of each codeword of shape [..., n] on its word, with NaN as an erasure."""
    magnitudes = np.nan_to_num(np.abs(llr.astype(float)), posinf=np.inf)
    return np.where(codewords != (llr > 0), magnitudes, 0).sum(axis=-1)


def column_numbers(h):
    return [sum(int(bit) << row for row, bit in enumerate(column)) for column in h.T]


def syndrome_of(columns, positions, start=0):
    for position in positions:
        start ^= columns[position]
    return start


def rank_sets(size, total, least, most):
    if size == 0:
        if total == 0:
            yield ()
        return
    for rank in range(max(least, total - (size - 1) * most), min(most, total // size) + 1):
        for rest in rank_sets(size - 1, total - rank, rank + 1, most):
            yield (rank, *rest)


def one_line_order(magnitudes):
    """All sets of ranks, in the 1-line ORBGRAND order."""
    n, ordered = len(magnitudes), sorted(magnitudes)
    middle, largest_sum = (n + 1) // 2, n * (n + 1) // 2
    if ordered[middle - 1] == ordered[0]:
        for size in range(n + 1):
            for total in range(size * n + 1):
                yield from rank_sets(size, total, 1, n)
        return
    c = max(math.floor(ordered[0] * (middle - 1) / (ordered[middle - 1] - ordered[0]) - 0.5), 0)
    for score in range(largest_sum + c * n + 1):
        for size in itertools.count():
            if score - c * size < size * (size + 1) // 2:
                break
            yield from rank_sets(size, score - c * size, 1, n)


def guess(code, llr, completes, threshold, max_candidates, max_queries, parity_skip):
    """ORDEPT if `completes`, else ORBGRAND: (flipped positions or None, queries)."""
    columns = column_numbers(code.H)
    magnitudes = [abs(float(value)) for value in llr]
    ones = np.flatnonzero(llr > 0)
    syndrome = syndrome_of(columns, ones)
    if syndrome == 0:
        return [], 0
    ranked = sorted(range(code.n), key=lambda position: magnitudes[position])
    ranks_with_column = {}
    for rank, position in enumerate(ranked, 1):
        ranks_with_column.setdefault(columns[position], []).append(rank)
    skips = parity_skip and not (code.G.sum(axis=1) % 2).any()
    candidates, queries = [], 0
    for ranks in one_line_order(magnitudes):
        if (skips and (len(ranks) + completes + len(ones)) % 2) or not (ranks or completes):
            continue
        if queries == max_queries:
            break
        queries += 1
        flips = [ranked[rank - 1] for rank in ranks]
        rest = syndrome_of(columns, flips, syndrome)
        if completes:
            above = [
                rank for rank in ranks_with_column.get(rest, []) if rank > max(ranks, default=0)
            ]
            if not above:
                continue
            flips.append(ranked[above[0] - 1])
        elif rest:
            continue
        candidates.append((sum(magnitudes[position] for position in flips), flips))
        if candidates[-1][0] < threshold or len(candidates) == max_candidates:
            break
    return (min(candidates, key=lambda c: c[0])[1] if candidates else None), queries


def trellis_weight(h, llr):
    """The weight of the most likely codeword, by dynamic programming over all syndromes."""
    columns = column_numbers(h)
    states = np.arange(1 << len(h))
    cost = np.full(len(states), np.inf)
    cost[0] = 0
    for column, value in zip(columns, llr, strict=True):
        cost = np.minimum(cost, cost[states ^ column] + abs(float(value)))
    return cost[syndrome_of(columns, np.flatnonzero(llr > 0))]


def all_codewords(code):
    messages = (np.arange(1 << code.k)[:, None] >> np.arange(code.k)) & 1
    return (messages @ code.G % 2).astype(np.uint8)


def exact_posteriors(code, llr):
    """Bitwise LLRs and the probability of each of all_codewords(), by brute force."""
    codewords = all_codewords(code).astype(float)
    scores = llr.astype(float) @ codewords.T
    probabilities = np.exp(scores - scores.max(axis=1, keepdims=True))
    probabilities /= probabilities.sum(axis=1, keepdims=True)
    return np.log(probabilities @ codewords) - np.log(
        probabilities @ (1 - codewords)
    ), probabilities


def trellis_probability(code, llr, decoded):
    """The probability of each word's decoded codeword, by summing over all syndromes."""
    costs = np.nan_to_num(llr.astype(float)) * (2.0 * decoded - 1)
    states = np.arange(1 << len(code.H))
    mass = np.zeros((len(states), len(llr)))
    mass[0] = 1
    for column, odds in zip(column_numbers(code.H), np.exp(-costs.T), strict=True):
        mass += mass[states ^ column] * odds
    return 1 / mass[0]


CLICK_SPACING = 330


def gaussian_noise(shape, rng):
    return rng.standard_normal(shape, np.float32)


def hard_noise(shape, rng):
    return np.sign(gaussian_noise(shape, rng))


def faded_noise(shape, rng):
    """The level changes every 40 values."""
    levels = rng.rayleigh(size=(shape[0], shape[1] // 40 + 1)).astype(np.float32) ** 2
    return gaussian_noise(shape, rng) * levels.repeat(40, axis=1)[:, : shape[1]]


def clicking_noise(shape, rng):
    return gaussian_noise(shape, rng) * np.where(rng.random(shape) < 0.02, 20, 1).astype("f4")


def deceptive_noise(shape, rng):
    """Strong values with a few faint ones look like a signal, and come nearest to the bound."""
    is_faint = rng.random(shape) < 8 / shape[1]
    return np.where(is_faint, 1e-3 * gaussian_noise(shape, rng), hard_noise(shape, rng))


NOISES = {
    "Gaussian": gaussian_noise,
    "hard bits": hard_noise,
    "faded": faded_noise,
    "clicks": clicking_noise,
    "deceptive": deceptive_noise,
}


def plain(levels, sigma, rng):
    return rng.normal(levels, sigma)


def with_clicks(levels, sigma, rng):
    """A right symbol in each row, or in every 330 of a stream, is 20 times as strong."""
    soft = plain(levels, sigma, rng)
    soft[..., 5::CLICK_SPACING] = 20 * levels[..., 5::CLICK_SPACING]
    return soft


def steps(levels):
    return 2.5 ** (np.arange(levels.shape[-1]) // 136 % 2)


def with_steps(levels, sigma, rng):
    """The signal rises and falls by 8 dB, and the noise stays."""
    return plain(levels * steps(levels), sigma, rng)


def with_gain_steps(levels, sigma, rng):
    """The signal and the noise rise and fall together."""
    return plain(levels, sigma, rng) * steps(levels)


def with_fading(levels, sigma, rng):
    """True LLRs where each symbol has its own Rayleigh gain, with a third of the noise."""
    gains = rng.rayleigh(0.5**0.5, levels.shape)
    return 2 * gains * plain(gains * levels, sigma / 3, rng) / (sigma / 3) ** 2


CHANNELS = {
    "plain": plain,
    "clicks": with_clicks,
    "signal steps": with_steps,
    "gain steps": with_gain_steps,
    "fading": with_fading,
}


def best_ceiling(soft, checks, bound, scales):
    """For each word, the most weight that the false-accept bound admits at any of `scales`."""
    magnitudes = np.where(np.isnan(soft), 0, np.abs(soft)).astype(float)
    allowed = checks * np.log(2) + np.log(bound)
    return np.max(
        [(allowed - np.log1p(np.exp(-s * magnitudes)).sum(axis=-1)) / s for s in scales], axis=0
    )
