# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags --serve, --udp, --kiss and --append of gr_ordept receive."""

import json
import os
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import soundfile
from gnuradio.ordept import receivers
from ordept.cli import receiver_output

import traffic
from sockets import LOOPBACK, connect, free_port, read_all, udp_listener
from support.commands import PATIENCE_SECONDS, CommandTest
from support.packet_signals import ax25_frame

FRAME = ax25_frame("N0CALL", "CQ", b"Hello")
KISS = b"\xc0\0" + FRAME + b"\xc0"
RECEIVE = "receive ax25 --baud 9600"


class OutputTest(CommandTest):
    def setUp(self):
        super().setUp()
        soundfile.write("air.wav", receivers.ax25_audio([FRAME], 48000, 9600) / 2, 48000)
        self.port = free_port()
        self.threads = self.enterContext(ThreadPoolExecutor())


class Network(OutputTest):
    def read_as_a_client(self):
        with connect(self.port) as client:
            return read_all(client)

    def test_a_recording_waits_for_a_client_and_every_output_gets_the_same(self):
        self.enterContext(mock.patch.object(receiver_output, "FIRST_CLIENT_SECONDS", 240))
        arguments, samples = traffic.pocsag([(8, 3, "Hello")])
        Path("pages").write_bytes(samples)
        listeners = [self.enterContext(udp_listener()) for _ in range(2)]
        arguments += [f"--udp {each.getsockname()[1]}" for each in listeners]
        reading = self.threads.submit(self.read_as_a_client)
        status, out, err = self.command(f"receive {' '.join(arguments)} pages --serve {self.port}")
        self.assertEqual((status, json.loads(reading.result())["text"]), (0, "Hello"))
        self.assertEqual([each.recv(2000) for each in listeners], [reading.result()] * 2)
        self.assertIn("alpha: Hello", out)
        self.assertRegex(err, r"\A.*waiting up to 240 s for a client.*\n\Z")

    def test_a_recording_goes_on_if_no_client_comes(self):
        with mock.patch.object(receiver_output, "FIRST_CLIENT_SECONDS", 0.01):
            said = self.succeeds(f"{RECEIVE} air.wav --serve {self.port}")
        self.assertIn("N0CALL>CQ:Hello", said)
        self.assertIn("no client came", said)

    def test_it_listens_while_a_pipe_is_silent_and_never_waits_for_a_client(self):
        os.mkfifo("pipe")
        running = self.threads.submit(self.command, f"{RECEIVE} pipe --serve {self.port}")
        with connect(self.port) as client:
            Path("pipe").write_bytes(Path("air.wav").read_bytes())
            self.assertEqual(read_all(client), KISS)
        self.assertEqual(running.result(), (0, "N0CALL>CQ:Hello\n", ""))

    def test_an_interrupt_ends_it_while_a_client_is_connected(self):
        process = self.start_command(f"{RECEIVE} - --serve {self.port}", stdin=subprocess.PIPE)
        with connect(self.port) as client:
            client.sendall(b"probe")
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(PATIENCE_SECONDS), 128 + signal.SIGINT)

    def test_mistakes_are_named_and_leave_the_kiss_file_alone(self):
        Path("k").write_bytes(KISS * 2)
        with socket.create_server((LOOPBACK, self.port)):
            cause = f"cannot listen on TCP 127.0.0.1:{self.port}: Address already in use"
            self.refuses(f"{RECEIVE} air.wav --kiss k --serve {self.port}", cause)
        for flags in ("--serve 70000", "--serve ''", "--udp localhost"):
            self.refuses(f"{RECEIVE} air.wav --kiss k {flags}", "an address is PORT")
        self.refuses(f"{RECEIVE} absent.wav --kiss k --serve {self.port}", "absent.wav")


class KissFile(OutputTest):
    def test_a_file_of_anything_else_is_refused(self):
        for other in (Path("air.wav").read_bytes(), b"\xc0\0\1\2", b"\xc0\0\xdb\1\xc0", b"a"):
            Path("first.wav").write_bytes(other)
            for flag in ("", "--append"):
                self.refuses(
                    f"{RECEIVE} {flag} --kiss first.wav air.wav", "first.wav: is not a KISS"
                )

    def test_a_kiss_file_is_replaced_unless_it_is_appended_to(self):
        Path("empty").touch()
        for flags, count in (("k --append", 1), ("k --append", 2), ("k", 1), ("empty", 1)):
            self.succeeds(f"{RECEIVE} air.wav --kiss {flags}")
            self.assertEqual(Path(flags.split()[0]).read_bytes(), KISS * count)
        self.refuses(f"{RECEIVE} air.wav --append", "--append needs --kiss")

    def test_a_fifo_is_written_without_being_read(self):
        os.mkfifo("pipe")
        reading = self.threads.submit(Path("pipe").read_bytes)
        self.succeeds(f"{RECEIVE} air.wav --kiss pipe")
        self.assertEqual(reading.result(), KISS)
