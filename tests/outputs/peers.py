# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a receiver into the programs that people use with it, all on loopback.

Each function takes the arguments of `gr_ordept receive` for raw samples on standard input, and the
samples. It returns the lines that the receiver printed, and what the program heard.
"""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

from sockets import LOOPBACK, connect, free_port, read_all, wait_for_socket
from support.commands import GR_ORDEPT, PATIENCE_SECONDS, wait_until


@contextlib.contextmanager
def running(*command, **options):
    """Gives the process, and a function that reads all of its output so far."""
    if not (program := shutil.which(command[0]) or shutil.which(command[0], path="/usr/sbin")):
        raise unittest.SkipTest(f"{command[0]} is not installed")
    with tempfile.NamedTemporaryFile() as output:
        arguments = [program, *map(str, command[1:])]
        with subprocess.Popen(
            arguments, stdin=subprocess.PIPE, stdout=output, **options
        ) as process:
            try:
                yield process, lambda: Path(output.name).read_text("latin-1")
            finally:
                process.terminate()


@contextlib.contextmanager
def receiver(arguments, flag, port):
    """Gives the function that sends it all its samples, and returns the lines that it printed."""
    with running(*GR_ORDEPT, "receive", *arguments, "-", flag, port) as (process, output):

        def receive(samples):
            process.communicate(samples, PATIENCE_SECONDS)
            assert process.returncode == 0
            return output().split("\n")[:-1]

        if flag == "--serve":
            wait_for_socket(port, "listening")
        yield receive


def settled(read, count):
    """What `read` gives once it has `count` items, or when there is no more hope of that."""
    with contextlib.suppress(TimeoutError):
        wait_until(lambda: len(read()) >= count)
    return read()


def through_kissutil(arguments, samples):
    """The KISS frames, from kissutil's hexadecimal dump of them."""
    port = free_port()
    with (
        receiver(arguments, "--serve", port) as receive,
        running("kissutil", "-v", "-h", LOOPBACK, "-p", port) as (kissutil, output),
    ):
        wait_for_socket(port, "connected")
        kissutil.stdin.write(b"d 30\nN0CALL>CQ:this is ignored\n")
        kissutil.stdin.flush()
        lines = receive(samples)
        kissutil.wait(PATIENCE_SECONDS)
        dumps = re.findall(r"From KISS TNC:\n((?: +\w{3}: .*\n)+)", output())
    return lines, [bytes.fromhex("".join(row[7:56] for row in d.splitlines())) for d in dumps]


def through_gpsd(arguments, samples, protocol="tcp"):
    """The sentences that gpsd passes on to gpspipe."""
    port, own_port = free_port(), free_port()
    device = f"{protocol}://{LOOPBACK}:{port}"
    with contextlib.ExitStack() as stack:
        flag = "--serve" if protocol == "tcp" else "--udp"
        receive = stack.enter_context(receiver(arguments, flag, port))
        # These settings keep it off the exports of a gpsd that the computer may already run.
        apart = os.environ | {"GPSD_SHM_KEY": "0x4f524450", "DBUS_SYSTEM_BUS_ADDRESS": "none:"}
        command = ["gpsd", "-N", "-n", "-S", own_port, device]
        stack.enter_context(running(*command, env=apart, stderr=subprocess.DEVNULL))
        wait_for_socket(own_port, "listening")
        _, output = stack.enter_context(running("gpspipe", "-r", f"{LOOPBACK}:{own_port}"))
        wait_until(lambda: '"class":"WATCH"' in output())
        lines = receive(samples)
        return lines, settled(lambda: re.findall(r"!AIVDM.*\*\w\w", output()), len(lines))


def through_dump1090(arguments, samples):
    """The frames on its raw output. It only listens, so they are relayed to it as nc would."""
    port, beast_port, raw_port = free_port(), free_port(), free_port()
    command = ["dump1090-mutability", "--net-only", "--quiet", "--net-bind-address", LOOPBACK]
    command += ["--net-bi-port", beast_port, "--net-ro-port", raw_port, "--net-heartbeat", 0]
    command += ["--net-ri-port", 0, "--net-sbs-port", 0, "--net-bo-port", 0, "--net-verbatim"]
    heard = bytearray()
    with (
        running(*command, stderr=subprocess.DEVNULL),
        receiver(arguments, "--serve", port) as receive,
        connect(raw_port) as raw,
        connect(beast_port) as beast,
        connect(port) as ours,
    ):
        threading.Thread(target=read_all, args=(raw, heard.extend), daemon=True).start()
        threading.Thread(target=read_all, args=(ours, beast.sendall), daemon=True).start()
        lines = receive(samples)
        frames = settled(lambda: re.findall(r"\*\w+;", heard.decode().lower()), len(lines))
        raw.shutdown(socket.SHUT_RDWR)
    return lines, frames
