# SPDX-License-Identifier: GPL-3.0-or-later
"""PDUs that come faster than a block can decode them must not pile up."""

import re
import unittest
from pathlib import Path

import numpy as np
import ordept

from support.examples import run_python
from support.flowgraphs import finish, source_of, wait_until
from support.gnuradio_or_skip import blocks, gr, gr_ordept, pmt, require_gnuradio

CRC32 = ordept.crc_parameters("CRC-32")


class Backlog(unittest.TestCase):
    def test_the_framer_waits_for_each_kind_of_reader_and_loses_nothing(self):
        noise = np.random.default_rng(1).standard_normal(50_000, np.float32)
        framing = {"sync_word": b"\x2d", "length": 40, "sync_errors": 1}
        packets = len(ordept.SyncFramer(**framing).push(noise))
        self.assertGreater(packets, 2500)
        for reader, port in (
            (gr_ordept.crc_repair(*CRC32, max_false_accept=0, max_queries=10_000), "ok"),
            (gr_ordept.rs_repair("rs(255,247)", max_queries=64), "out"),
            (gr_ordept.pdu_decoder("rm(2,6)", max_queries=64), "out"),
        ):
            top, store = gr.top_block(), blocks.message_debug()
            framer = gr_ordept.packet_framer(**framing)
            top.connect(source_of(noise), framer)
            top.msg_connect(framer, "out", reader, "in")
            top.msg_connect(reader, port, store, "store")
            top.msg_connect(reader, "fail", store, "store")
            top.start()
            waiting = []
            wait_until(
                lambda r=reader, s=store, w=waiting: w.append(r.nmsgs(pmt.intern("in")))
                or s.num_messages() == packets
            )
            finish(top)
            self.assertLess(max(waiting), 600)

    def test_what_another_source_overloads_it_with_is_counted_and_logged(self):
        require_gnuradio()
        program = f"""
import numpy as np
from gnuradio import blocks, gr, ordept
from support.flowgraphs import make_pdu
import pmt
top, store, repair = gr.top_block(), blocks.message_debug(), ordept.crc_repair(*{tuple(CRC32)})
top.msg_connect(repair, "fail", store, "store")
pdu = make_pdu(np.zeros(16000, np.float32))
for _ in range(5000):
    repair.to_basic_block()._post(pmt.intern("in"), pdu)
repair.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
top.run()
print("handled", store.num_messages())
"""
        output = run_python("-c", program, folder=Path(__file__).parents[1])
        handled = int(re.search(r"handled (\d+)", output)[1])
        dropped = int(re.findall(r"(\d+) in all", output)[-1])
        self.assertEqual(handled + dropped, 5000)
        self.assertLess(handled, 1100)
