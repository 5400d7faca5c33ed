# SPDX-License-Identifier: GPL-3.0-or-later
"""The default decoder against the published error rates of maximum likelihood."""

import runpy
import unittest

import numpy as np
from ordept.simulation import Limits

from support.files import ROOT
from support.simulations import inline_workers

BENCHMARK = runpy.run_path(ROOT / "benchmarks/published.py")


def compare(point, decoder="ordept"):
    return BENCHMARK["compare"](point, decoder, Limits(errors=150), 1, inline_workers())


class Published(unittest.TestCase):
    def test_the_default_has_the_error_rates_of_maximum_likelihood(self):
        # The benchmark also runs the rows that take a second or more each.
        points = [
            point
            for point in BENCHMARK["published_points"]()
            if point.code.startswith("rs") or (point.code != "rm(4,8)" and point.bler > 2e-3)
        ]
        rows = [compare(point) for point in points]
        self.assertGreater(len(rows), 20)
        self.assertEqual([row for row in rows if not row.agrees], [])
        self.assertEqual([row for row in rows if row.ml_errors < 0.95 * row.errors], [])
        # A bias too small to show in any one row shows in the mean.
        self.assertLess(abs(np.mean(np.log([row.ratio for row in rows]))), 0.15)

    def test_a_weaker_decoder_disagrees(self):
        point = next(p for p in BENCHMARK["published_points"]() if p.code == "bch(127,85)")
        self.assertFalse(compare(point, "osd:order=1").agrees)
