# SPDX-License-Identifier: GPL-3.0-or-later
"""The programs that people use get every frame. A test is skipped if its program is missing."""

from gnuradio import gr_unittest

import peers
import traffic
from support.packet_signals import ax25_frame


class RealClients(gr_unittest.TestCase):
    def test_kissutil(self):
        frames = [ax25_frame("N0CALL", "CQ", text) for text in (b"Hello", b"\xc0\xdb")]
        _, heard = peers.through_kissutil(*traffic.ax25(frames))
        escaped = frames[0], frames[1][:-2] + b"\xdb\xdc\xdb\xdd"
        self.assertEqual(heard, [b"\xc0\0" + frame + b"\xc0" for frame in escaped])

    def test_gpsd(self):
        for protocol in ("tcp", "udp"):
            lines, heard = peers.through_gpsd(*traffic.ais(traffic.ship_messages(10)), protocol)
            self.assertEqual((len(heard), heard), (12, lines), protocol)

    def test_dump1090(self):
        frames = traffic.mode_s_frames(10)
        self.assertEqual(peers.through_dump1090(*traffic.adsb(frames)), (frames, frames))
