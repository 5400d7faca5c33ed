# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept receive --serve and --udp on loopback: what real clients get, and memory.

The signals are generated, and decoded as fast as the machine can. Exits with status 1 if a client
misses a frame, or if a client that never reads makes memory grow.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
import unittest
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "outputs"))

import peers
import traffic
from sockets import connect, free_port, read_all
from support.packet_signals import ax25_frame, position_reports, random_frames

ALLOWED_GROWTH = 5  # In MB


def as_kiss(frames: list[bytes]) -> list[bytes]:
    escaped = (f.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") for f in frames)
    return [b"\xc0\0" + frame + b"\xc0" for frame in escaped]


def real_clients() -> bool:
    packets, ships = random_frames(500, 80), traffic.ship_messages(500)
    aircraft = traffic.mode_s_frames(200)
    gpsd_on_udp = partial(peers.through_gpsd, protocol="udp")
    print("receiver  client                    sent  printed  heard  the same")
    all_are_same = True
    for client, through, transmit, sent in (
        ("kissutil, TCP", peers.through_kissutil, traffic.ax25, packets),
        ("kissutil, TCP", peers.through_kissutil, traffic.ax100, packets),
        ("gpsd, TCP", peers.through_gpsd, traffic.ais, ships),
        ("gpsd, UDP", gpsd_on_udp, traffic.ais, ships),
        ("dump1090-mutability, TCP", peers.through_dump1090, traffic.adsb, aircraft),
    ):
        try:
            lines, heard = through(*transmit(sent))
        except unittest.SkipTest as reason:
            print(f"{transmit.__name__:10}{reason}")
            continue
        is_same = heard == (as_kiss(sent) if sent is packets else lines)
        all_are_same &= is_same
        cells = f"{len(sent):5}{len(lines):9}{len(heard):7}  {'yes' if is_same else 'NO'}"
        print(f"{transmit.__name__:10}{client:25}{cells}", flush=True)
    print("A long AIS message is two sentences, and each is counted as printed and heard.\n")
    return all_are_same


def with_deaf_client(arguments: list[str], samples: bytes, copies: int) -> tuple[float, int, int]:
    """The peak memory in MB, the frames that were printed, and those dropped for the client."""
    port = free_port()
    with tempfile.NamedTemporaryFile() as recording:
        recording.writelines([samples] * copies)
        recording.flush()
        command = ["gr_ordept", "receive", *arguments, recording.name, "--serve", port]
        with peers.running(*command, stderr=subprocess.PIPE) as (process, output):
            # The peak in the resource usage would include this program's, which the child inherits.
            peak, status = 0, Path(f"/proc/{process.pid}/status")
            with connect(port) as client:
                while process.poll() is None:
                    peak = max([peak, *map(int, re.findall(r"VmHWM:\s*(\d+)", status.read_text()))])
                    time.sleep(0.02)
                read_all(client)
            messages = process.stderr.read().decode()
            if process.returncode:
                raise SystemExit(messages)
            dropped = sum(map(int, re.findall(r"dropped (\d+)", messages)))
            return peak / 1024, output().count("\n"), dropped


def memory() -> bool:
    """Each short input gives about 300 kB, which is more than the two sockets hold."""
    escapes = [ax25_frame("N0CALL", "CQ", b"%3d" % n + b"\xc0\xdb" * 100) for n in range(100)]
    print("stream  MB at 1x, 10x  frames at 1x, 10x  dropped at 1x, 10x")
    is_flat = True
    for stream, (arguments, samples), copies in (
        ("kiss", traffic.ax25(escapes), 7),
        ("nmea", traffic.ais(position_reports(1000)), 6),
        ("beast", traffic.adsb(traffic.mode_s_frames(200)), 9),
        ("json", traffic.pocsag([(8 + n, 3, "Hi") for n in range(1200)]), 1),
    ):
        short, long = (with_deaf_client(arguments, samples, n * copies) for n in (1, 10))
        is_flat &= long[0] - short[0] < ALLOWED_GROWTH
        cells = f"{short[0]:8.1f}{long[0]:7.1f}{short[1]:11}{long[1]:8}{short[2]:12}{long[2]:8}"
        print(f"{stream:6}{cells}", flush=True)
    return is_flat


def main() -> None:
    parts = {"clients": real_clients, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    results = [run() for name, run in parts.items() if only in (None, name)]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
