# SPDX-License-Identifier: GPL-3.0-or-later
"""The ADS-B receiver on the recording and on generated frames."""

import numpy as np
import pmt
from gnuradio import gr_unittest
from gnuradio.ordept import receivers

from block_support import make_pdu
from radio_signals import noisy, recording, run_receive, squitter_iq, squitters, with_crc


def receive(iq, rate=2e6, **options):
    return list(receivers.receive_adsb(receivers.from_array(iq, rate), **options))


class qa_adsb(gr_unittest.TestCase):
    def test_recording(self):
        status, lines, errors = run_receive("adsb", recording("modes1.bin"))
        self.assertEqual((status, errors), (0, []))
        self.assertGreaterEqual(len(lines), 200)
        for line in lines:
            self.assertRegex(line, r"^\*8[8-9a-f]4d2023[0-9a-f]{20};$")
            frame = int(line[1:-1], 16)
            self.assertEqual(frame, with_crc(frame >> 24, 0x1FFF409))

    def test_noise_test(self):
        values = np.fromfile(recording("modes1.bin"), np.uint8).astype(float)
        clean = receive((values - 127.5).view(complex))
        frames = receive((np.round(noisy(values, 8)) - 127.5).view(complex))
        self.assertEqual({frame.address for frame in frames}, {0x4D2023})
        known = {frame.data for frame in clean}
        self.assertGreaterEqual(sum(frame.data in known for frame in frames), 160)
        for found in (clean, frames):
            self.assertGreater(np.diff([frame.time for frame in found]).min(), 100e-6)

    def test_each_transmission_once_at_any_sample_rate(self):
        sent = squitters(40) * 2 + squitters(5, first_bytes=0x90123456)
        for rate in (2.4e6, 4e6, 10e6):
            with self.subTest(rate=rate):
                frames = receive(noisy(squitter_iq(sent, rate), 0.01), rate)
                self.assertEqual(list(map(str, frames)), sent)

    def test_repair_adds_frames_and_no_wrong_ones(self):
        sent = squitters(300)
        frames = receive(noisy(squitter_iq(sent), 0.07))
        clean = sum(frame.corrected_bits == 0 for frame in frames)
        self.assertLessEqual(set(map(str, frames)), set(sent))
        self.assertGreater(len(frames), 1.2 * clean)
        self.assertGreater(clean, 50)

    def test_signal_off_centre_that_fills_the_input(self):
        sent = squitters(2)
        iq = np.trim_zeros(squitter_iq(sent, 10e6))
        iq *= np.exp(2j * np.pi * 0.3 * np.arange(len(iq)))
        frames = list(receivers.receive_adsb(receivers.from_array(iq, 10e6, offset=3e6)))
        self.assertEqual(list(map(str, frames)), sent)
        self.assertAlmostEqual(frames[0].time, 0, delta=0.5e-6)

    def test_a_new_address_needs_a_strong_repair_or_a_second_frame(self):
        passed = []
        block = receivers.adsb_frames(on_frame=passed.append)
        block.handle_pdu(pmt.intern("no PDU"))
        # Another phase of the first transmission does not count as a second frame.
        for address, time, false_accept in [
            (1, 1, 1e-4),
            (1, 1 + 1e-7, 1e-4),
            (1, 2, 1e-4),
            (2, 3, 1e-7),
            (1, 99, 1e-4),
        ]:
            data = np.array([0x8D, 0, 0, address, *bytes(10)], np.uint8)
            block.handle_pdu(make_pdu(data, time=time, corrected_bits=1, false_accept=false_accept))
        self.assertEqual([(frame.address, frame.time) for frame in passed], [(1, 2), (2, 3)])

    def test_other_formats_are_left_out(self):
        self.assertEqual(receive(squitter_iq(squitters(20, first_bytes=0xA8123456), 4e6), 4e6), [])

    def test_noise_and_silence_give_nothing(self):
        self.assertEqual(receive(noisy(np.zeros(2_000_000, complex), 8)), [])
        self.assertEqual(receive(np.zeros(50_000, complex)), [])

    def test_own_transmitter_agrees(self):
        sent = squitters(3)
        iq = receivers.adsb_iq(bytes.fromhex(frame[1:23]) for frame in sent)
        self.assertEqual(list(map(str, receive(iq))), sent)

    def test_unsuitable_input_is_named(self):
        self.assertRaisesRegex(ValueError, "2 MHz", receive, np.zeros(9, complex), 1e6)
        self.assertRaisesRegex(ValueError, "needs IQ", receive, np.zeros(9))
