# SPDX-License-Identifier: GPL-3.0-or-later
"""An exception in one of a receiver's Python blocks ends the receiver, and reaches its caller."""

import itertools
from unittest import mock

import numpy as np
from gnuradio import gr_unittest
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.adsb.blocks import Search
from gnuradio.ordept.receivers.ais.blocks import BurstReading
from gnuradio.ordept.receivers.flowgraph import ChunkSource
from gnuradio.ordept.receivers.fm import Discrimination
from gnuradio.ordept.receivers.modems.blocks import Demodulation
from gnuradio.ordept.receivers.pocsag.blocks import BatchSearch


class Errors(gr_unittest.TestCase):
    def test_any_block_ends_even_an_endless_input(self):
        for receive, rate, stage in (
            (receivers.receive_ais, 48e3, BurstReading),
            (receivers.receive_ax25, 48e3, Demodulation),
            (receivers.receive_ax25, 48e3, Discrimination),
            (receivers.receive_pocsag, 48e3, BatchSearch),
            (receivers.receive_adsb, 2e6, Search),
        ):
            silence = ChunkSource(itertools.repeat(np.zeros(4096)), np.complex64)
            with (
                self.subTest(stage=stage.__name__),
                mock.patch.object(stage, "push", side_effect=KeyError("broken")),
                self.assertRaisesRegex(KeyError, "broken"),
            ):
                list(receive(receivers.Source(silence, rate, is_iq=True)))

    def test_what_a_source_gave_before_its_error_is_received(self):
        def chunks():
            yield receivers.ax25_audio(["N0CALL>APRS:hello"], 48000, baud=1200)
            raise KeyError("broken")

        source = receivers.Source(ChunkSource(chunks(), np.float32), 48000, is_iq=False)
        frames = receivers.receive_ax25(source)
        self.assertEqual(str(next(frames)), "N0CALL>APRS:hello")
        with self.assertRaisesRegex(KeyError, "broken"):
            next(frames)
