# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that feeds PDUs to other programs."""

import json
import subprocess
import sys
from unittest import mock

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, ordept
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.adapter import byte_pdu
from gnuradio.ordept.receivers.outputs import blocks as server_module

import traffic
from sockets import connect, free_port, is_free, read_all, read_exactly, udp_listener
from support import packet_signals as packets
from support import radio_signals as radio
from support.flowgraphs import finish, source_of


class FrameServer(gr_unittest.TestCase):
    def served(self, stream, samples, *chain, port="out"):
        """What a client reads until the block is freed, which also frees the port."""
        top, address = gr.top_block(), free_port()
        top.connect(source_of(samples), *chain)
        top.msg_connect(chain[-1], port, receivers.frame_server(stream, address), "in")
        with connect(address) as client:
            top.start()
            finish(top)
            top.disconnect_all()
            del top
            received = read_all(client)
        receivers.frame_server(stream, address)
        return received

    def test_kiss_from_hdlc_and_ax100(self):
        data = packets.ax25_frame("N0CALL", "CQ", b"Hello")
        for deframer, symbols in (
            (ordept.hdlc_deframer(), packets.line_symbols(packets.hdlc_bits([data], after=40))),
            (ordept.ax100_deframer(), np.pad(packets.levels(packets.ax100_frame(data)), 4000)),
        ):
            self.assertEqual(self.served("kiss", symbols, deframer), b"\xc0\0" + data + b"\xc0")

    def test_nmea_is_what_the_deframer_prints(self):
        audio = np.frombuffer(traffic.ais(traffic.ship_messages(6))[1], "<i2").astype(np.float32)
        heard = []
        chain = receivers.ais_demod(48000), receivers.ais_deframer("B", on_frame=heard.append)
        lines = self.served("nmea", audio, *chain).decode().split("\r\n")
        self.assertEqual(lines, [*(line for each in heard for line in each.sentences), ""])
        self.assertEqual(len(heard), 6)

    def test_beast_has_the_frame_and_its_time(self):
        iq, heard = np.pad(radio.squitter_iq(radio.squitters(1), 4e6), 4000), []
        decoder = receivers.adsb_decoder(4e6, on_frame=heard.append)
        received = self.served("beast", iq, decoder, port="frames").replace(b"\x1a\x1a", b"\x1a")
        ticks = round(heard[0].time * 12e6).to_bytes(6, "big")
        self.assertEqual(received, b"\x1a3" + ticks + b"\x80" + heard[0].data)

    def test_json_has_every_field_of_a_page(self):
        audio, heard = radio.nrz(radio.pocsag_bits(radio.PAGES)), []
        chain = receivers.pocsag_sync(22050), receivers.pocsag_deframer(on_frame=heard.append)
        lines = self.served("json", audio, *chain, port="pages").splitlines()
        self.assertEqual(list(map(json.loads, lines)), list(map(vars, heard)))
        self.assertEqual(len(heard), len(radio.PAGES))

    def test_a_client_outlasts_a_lock_and_a_second_run(self):
        top, port, deframer = gr.top_block(), free_port(), ordept.hdlc_deframer()
        server = receivers.frame_server("kiss", serve=port)
        top.connect(blocks.null_source(gr.sizeof_float), deframer)
        top.msg_connect(deframer, "out", server, "in")
        with connect(port) as client:
            for steps in ([top.start], [top.lock, top.unlock], [top.stop, top.wait, top.start]):
                for step in steps:
                    step()
                server._post(pmt.intern("in"), byte_pdu({}, b"a"))
                self.assertEqual(read_exactly(client, 4), b"\xc0\0a\xc0")
            top.stop()
            finish(top)

    def test_a_bad_pdu_is_dropped_with_a_warning(self):
        floats = pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(1, [1]))
        never = [pmt.PMT_T, pmt.cons(pmt.PMT_T, pmt.PMT_F), floats, byte_pdu({}, b"")]
        never += [byte_pdu({"time": "noon"}, bytes(14))]
        for stream, unsuited in {
            "kiss": [],
            "nmea": [byte_pdu({}, b"a"), byte_pdu({"channel": "\n"}, bytes(21))],
            "beast": [byte_pdu({}, bytes(11)), byte_pdu({"time": np.inf}, bytes(14))],
            "json": [byte_pdu({}, b"no page")],
        }.items():
            with udp_listener() as listener, mock.patch.object(server_module, "warn") as warn:
                server = receivers.frame_server(stream, udp=listener.getsockname()[1])
                for message in never + unsuited:
                    server._handle(message)
                self.assertEqual((warn.call_count, server.error), (len(never + unsuited), None))
                listener.setblocking(False)
                self.assertRaises(BlockingIOError, listener.recv, 100)

    def test_mistakes_are_named(self):
        port = free_port()
        self.assertRaisesRegex(ValueError, "one of kiss", receivers.frame_server, "avr", port)
        self.assertRaisesRegex(ValueError, "needs an address", receivers.frame_server, "kiss", "")
        self.assertRaisesRegex(ValueError, "'x'", receivers.frame_server, "kiss", port, "x")
        self.assertTrue(is_free(port))

    def test_pending_frames_are_sent_when_the_program_ends(self):
        port = free_port()
        program = f"""
import pmt
from gnuradio.ordept import receivers
server = receivers.frame_server("kiss", {port})
input()
for _ in range(500):
    server._handle(pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(1000, 1)))
print(flush=True)
"""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        with (
            subprocess.Popen([sys.executable, "-c", program], **pipes) as run,
            connect(port) as client,
        ):
            run.stdin.write(b"\n")
            run.stdout.readline()
            self.assertEqual(len(read_all(client)), 500 * 1003)
        self.assertEqual(run.returncode, 0)
