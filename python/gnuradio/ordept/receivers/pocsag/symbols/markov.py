# SPDX-License-Identifier: GPL-3.0-or-later
"""LLRs on a channel whose state lasts for a while, as a fade does: a hidden Markov model."""

import numpy as np
from ordept.native import native

# Interference can flip even a strong bit, so none is taken as certain.
MAX_LLR = 12.0


def llrs_over_states(log_likelihoods: np.ndarray, transitions: np.ndarray) -> np.ndarray:
    """The forward-backward algorithm, on log likelihoods by bit value, symbol and state.

    transitions[i, j] is the probability that state j follows state i. The last state comes first.
    """
    by_state = np.moveaxis(log_likelihoods, 2, 1).copy()
    likelihoods = np.exp(np.maximum(by_state - by_state.max(axis=(0, 1)), -4 * MAX_LLR))
    priors = native.state_priors(likelihoods.sum(axis=0).T, transitions)
    zero, one = np.log(np.einsum("bsn,ns->bn", likelihoods, priors.reshape(-1, len(transitions))))
    return np.clip(one - zero, -MAX_LLR, MAX_LLR)
