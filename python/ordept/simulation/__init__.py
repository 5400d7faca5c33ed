# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates and decoding effort on BPSK over white Gaussian noise. See docs/simulation.md."""

from .experiment import Experiment, Limits
from .runner import simulate
from .tuning import TuningGoal, tune
from .workers import open_workers

__all__ = ["Experiment", "Limits", "TuningGoal", "open_workers", "simulate", "tune"]
