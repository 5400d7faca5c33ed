# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands on Reed-Solomon codes."""

from pathlib import Path

import numpy as np
import ordept

from support.commands import CommandTest, read_rows, without_times
from support.oracles import transmit


class qa_reed_solomon_commands(CommandTest):
    def test_bytes_survive_encoding_noise_and_decoding(self):
        random = np.random.default_rng(1)
        data = random.bytes(3 * 223)
        Path("data").write_bytes(data)
        self.succeeds("encode --code ccsds_rs(255,223) --packed data sent")
        sent = np.fromfile("sent", np.uint8)
        self.assertEqual(np.packbits(sent).reshape(3, 255)[:, :223].tobytes(), data)
        soft = 2.0 * sent - 1 + random.normal(0, 0.42, len(sent))
        soft.astype(np.float32).tofile("soft")
        output = self.succeeds("decode --code ccsds_rs(255,223) --packed soft decoded")
        self.assertIn("3 corrected", output)
        self.assertEqual(Path("decoded").read_bytes(), data)

    def test_a_simulation_resumes_on_other_workers_and_knows_its_basis(self):
        line = "simulate --ebn0 3.5 --decoder ordept:max_queries=5000 --no-plot --code"
        code = "ccsds_rs(100,84)"
        self.succeeds(f"{line} {code} --words 30 --workers 1 --out grown.csv")
        self.succeeds(f"{line} {code} --words 100 --workers 2 --out grown.csv")
        self.succeeds(f"{line} {code} --words 100 --workers 1 --out direct.csv")
        rows = without_times(read_rows("grown.csv"))
        self.assertEqual(rows, without_times(read_rows("direct.csv")))
        self.assertIn(int(rows[0]["word_errors"]), range(1, 100))
        self.refuses(f"{line} rs(100,84,0x187,120,11) --out grown.csv", f"its code is {code}")

    def test_a_tuned_decoder_needs_fewer_queries(self):
        self.succeeds(
            "tune --code rs(31,25) --reference ordept --ebn0 3 --errors 50 --tolerance 0.5 "
            "--workers 1 --out tuned.json"
        )
        code = ordept.Code("rs(31,25)")
        llr = transmit(code, 3, 500, seed=1)[2]
        tuned = ordept.Decoder(code, tuned="tuned.json", ebn0=3)
        thorough = ordept.Decoder(code, threshold=0)
        self.assertLess(tuned.decode(llr).queries.sum(), thorough.decode(llr).queries.sum())
