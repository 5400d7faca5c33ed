# SPDX-License-Identifier: GPL-3.0-or-later
"""What a Feed sends, and how it treats clients that behave badly."""

import errno
import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from gnuradio import gr_unittest
from gnuradio.ordept.receivers import AisMessage, Ax100Frame, Feed, Frame
from gnuradio.ordept.receivers.outputs import client as client_module
from gnuradio.ordept.receivers.outputs import feed as feed_module
from gnuradio.ordept.receivers.outputs import tcp
from gnuradio.ordept.receivers.outputs.streams import STREAMS
from gnuradio.ordept.receivers.table import RECEIVERS

from sockets import connect, free_port, read_all, read_exactly, udp_listener
from support.commands import wait_until

FRAME_BYTES = 1003
OVERFLOWING = 3 * client_module.MAX_BACKLOG_BYTES // FRAME_BYTES
FOR_EVER = 1e6  # In seconds


def numbered(count, seconds_apart=0):
    return [Ax100Frame(b"%1000d" % n, n * seconds_apart) for n in range(count)]


def as_kiss(frames):
    return b"".join(b"\xc0\0" + frame.data + b"\xc0" for frame in frames)


class Streams(gr_unittest.TestCase):
    def test_every_receiver_names_one(self):
        self.assertLessEqual({row.stream for row in RECEIVERS}, set(STREAMS))

    def test_beast_escapes_the_time_and_the_data(self):
        encode = STREAMS["beast"].encode
        short = Frame(bytes.fromhex("5d1a0000001a1a"), 0x1A01 / 12e6, 0)
        self.assertEqual(
            encode(short), bytes.fromhex("1a32 000000001a1a01 80 5d1a1a0000001a1a1a1a")
        )
        for seconds, ticks in ((1, 12_000_000), (-1e-7, 0), ((2**48 + 5) / 12e6, 5)):
            expected = b"\x1a3" + ticks.to_bytes(6, "big") + b"\x80" + bytes(14)
            self.assertEqual(encode(Frame(bytes(14), seconds, 0)), expected)

    def test_nmea_ends_each_sentence_of_a_long_message(self):
        message = AisMessage(b"\x14" + bytes(52))
        first, second = message.sentences
        self.assertEqual(STREAMS["nmea"].encode(message).decode(), f"{first}\r\n{second}\r\n")


class Datagrams(gr_unittest.TestCase):
    def test_each_listener_gets_one_for_a_frame_and_none_need_listen(self):
        listeners, said = [self.enterContext(udp_listener()) for _ in range(2)], []
        ports = [free_port(), *(each.getsockname()[1] for each in listeners)]
        with Feed("kiss", udp=ports, say=said.append) as feed:
            for frame in numbered(3):
                feed.send(frame)
                self.assertEqual([each.recv(2000) for each in listeners], [as_kiss([frame])] * 2)
        self.assertEqual(said, [])

    def test_failures_are_said_once_and_counted(self):
        said = []
        with Feed("kiss", udp=free_port(), say=said.append) as feed:
            for _ in range(3):
                feed.send(Ax100Frame(bytes(70000)))
        self.assertRegex("\n".join(said), r"\A.*cannot send a frame.*\n.*dropped 3 frames\Z")


class Clients(gr_unittest.TestCase):
    def setUp(self):
        self.port, self.said = free_port(), []
        self.threads = self.enterContext(ThreadPoolExecutor())
        self.feed = self.enterContext(Feed("kiss", self.port, say=self.said.append))
        self.set_patience(FOR_EVER)

    def set_patience(self, seconds):
        self.enterContext(mock.patch.object(tcp, "PATIENCE_SECONDS", seconds))

    def connect(self):
        return self.enterContext(connect(self.port))

    def send(self, frames):
        for frame in frames:
            self.feed.send(frame)

    def close(self):
        self.feed.__exit__(None)

    def assert_whole_frames_and_a_count_of_the_rest(self, received, frames):
        numbers = [int(data[1:]) for data in received.split(b"\xc0") if data]
        self.assertEqual(received, as_kiss(frames[n] for n in sorted(set(numbers))))
        self.assertEqual(len(self.said), 2)
        self.assertIn(f"dropped {len(frames) - len(numbers)} frames", self.said[1])

    def test_it_listens_on_loopback_alone(self):
        self.assertEqual(self.feed._server._listener.getsockname(), ("127.0.0.1", self.port))

    def test_a_recording_waits_for_a_reader_that_is_slower(self):
        reading = self.threads.submit(read_all, self.connect(), lambda _: time.sleep(0.001))
        self.send(frames := numbered(OVERFLOWING, seconds_apart=100))
        self.close()
        self.assertEqual((reading.result(), self.said), (as_kiss(frames), []))

    def test_live_input_waits_for_nobody_and_a_late_reader_gets_whole_frames(self):
        client = self.connect()
        self.send(frames := numbered(OVERFLOWING))
        self.assertEqual(len(self.said), 1)
        reading = self.threads.submit(read_all, client)
        self.close()
        self.assert_whole_frames_and_a_count_of_the_rest(reading.result(), frames)
        self.assertLess(len(reading.result()), 2 * client_module.MAX_BACKLOG_BYTES)

    def test_a_client_that_reads_only_after_the_end_gets_no_half_frame(self):
        self.set_patience(0.1)
        client = self.connect()
        self.send(frames := numbered(OVERFLOWING, seconds_apart=100))
        self.close()
        self.assert_whole_frames_and_a_count_of_the_rest(read_all(client), frames)

    def test_the_wait_at_the_end_is_bounded(self):
        self.connect()
        self.send(numbered(OVERFLOWING))
        with mock.patch.object(feed_module, "CLOSING_SECONDS", 0.1):
            self.close()
        self.assertIn("dropped", self.said[-1])

    def test_deaf_and_vanished_clients_cost_a_reader_nothing(self):
        deaf, closed, reset, reader = (self.connect() for _ in range(4))
        reset.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        for number, frame in enumerate(numbered(OVERFLOWING)):
            self.feed.send(frame)
            self.assertEqual(read_exactly(reader, FRAME_BYTES), as_kiss([frame]))
            if number == 0:
                closed.close()
                reset.close()
        deaf.close()

    def test_a_client_that_has_closed_its_own_half_still_reads(self):
        client = self.connect()
        client.shutdown(socket.SHUT_WR)
        wait_until(lambda: any(each.has_hung_up for each in self.feed._server._clients))
        self.send(frames := numbered(500))
        reading = self.threads.submit(read_all, client)
        self.close()
        self.assertEqual(reading.result(), as_kiss(frames))

    def test_a_flood_is_read_and_causes_no_reset_at_the_end(self):
        client = self.connect()
        client.sendall(bytes(1 << 21))

        def read_and_talk():
            with client:
                return read_all(client, lambda _: client.sendall(bytes(1 << 14)))

        self.send(frames := numbered(500))
        reading = self.threads.submit(read_and_talk)
        self.close()
        self.assertEqual(reading.result(), as_kiss(frames))

    def test_clients_are_limited_and_those_that_left_make_room(self):
        self.enterContext(mock.patch.object(tcp, "MAX_CLIENTS", 2))
        first, second = self.connect(), self.connect()
        self.assertEqual([read_all(self.connect()) for _ in range(2)], [b"", b""])
        second.close()
        wait_until(lambda: any(each.has_hung_up for each in self.feed._server._clients))
        third = self.connect()
        self.send(frames := numbered(2))
        self.close()
        self.assertEqual([read_all(first), read_all(third)], [as_kiss(frames)] * 2)
        self.assertEqual(
            self.said, [f"TCP 127.0.0.1:{self.port}: refused a client, as 2 are connected"]
        )

    def test_running_out_of_descriptors_only_delays_a_new_client(self):
        old, frames = self.connect(), numbered(2)
        wait_until(lambda: self.feed.wait_for_client(0))
        with mock.patch.object(
            socket.socket, "accept", side_effect=OSError(errno.EMFILE, "")
        ) as failing:
            new = self.connect()
            wait_until(lambda: failing.call_count > 1)
            self.feed.send(frames[0])
        self.feed.send(frames[1])
        self.close()
        self.assertEqual([read_all(old), read_all(new)], [as_kiss(frames), as_kiss(frames[1:])])
