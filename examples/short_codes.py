# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws six (128,64) codes against the bounds, down to a block error rate of 1e-8 or the one given.

It writes short-codes.png and short-codes.csv, resumes if it is run again, and needs no GNU Radio.
"""

import argparse

import numpy as np
from ordept.cli.display import show_progress
from ordept.simulation import Experiment, remarks, simulate

CODES = [
    "ebch(128,64)",
    "tbcc(64,0o75063,0o56711)",  # Tail-biting, with a memory of 14
    "pac(128,64)",
    "ccsds_ldpc(128,64)",
    "capolar(128,64)",
    "rm(3,7)",
]
# The default decoder stops early to save time, which costs errors at the foot of this figure.
DECODER = "ordept-ml:max_queries=8192"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("min_bler", nargs="?", type=float, default=1e-8)
min_bler = parser.parse_args().min_bler
options = {"rare": True, "min_bler": min_bler, "count_operations": False}
experiments = [Experiment(code, DECODER, np.arange(1, 8, 0.5), **options) for code in CODES]
with show_progress() as progress:
    rows = simulate(
        experiments,
        out="short-codes.csv",
        plot="short-codes.png",
        bounds=["meta-converse", "normal", "rcu"],
        progress=progress,
    )
for remark in remarks(experiments, rows):
    print(remark)
