# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets in satellite recordings with added noise: ours beside Direwolf and gr-satellites.

It needs Debian's direwolf and gr-satellites, which only read files here, and a folder with the
recordings of github.com/daniestevez/satellite-recordings that are named below. A frame is right
if the clean recording holds it. Wrong frames are counted in brackets.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pmt
import soundfile
from gnuradio import blocks, gr, ordept
from gnuradio.ordept import receivers

RATE = 48000
# The mode, the baud rate and the noise, which is chosen where the count of frames falls steeply.
RECORDINGS = {
    "az02": ("fsk", 9600, 1300),
    "irazu": ("fsk", 9600, 14000),
    "tigrisat": ("fsk", 9600, 370),
    "us04": ("fsk", 9600, 1600),
    "swiatowid-ax25": ("afsk", 1200, 14000),
    "picsat_9k6": ("bpsk", 9600, 1200),
}
REAKTOR_NOISE = 1200

Receiver = Callable[[np.ndarray, int, str, int], list[bytes]]


def trials(path: Path, sigma: float, count: int, seed: int = 1) -> Iterator[np.ndarray]:
    samples = np.pad(soundfile.read(path, dtype="int16")[0], (0, RATE // 4))
    rng = np.random.default_rng(seed)
    for _ in range(count):
        yield np.clip(np.round(rng.normal(samples, sigma) / 4), -32768, 32767).astype(np.int16)


def pdus(samples: np.ndarray, *chain: Any, then: Any = None) -> list[bytes]:
    graph, store = gr.top_block(), blocks.message_debug()
    graph.connect(blocks.vector_source_f((samples / 32768).tolist()), *chain)
    if then:
        graph.msg_connect(chain[-1], "out", then, "in")
    graph.msg_connect(*((then, "ok") if then else (chain[-1], "out")), store, "store")
    graph.run()
    messages = map(store.get_message, range(store.num_messages()))
    return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages]


def direwolf(samples: np.ndarray, rate: int, _mode: str, baud: int) -> list[bytes]:
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        soundfile.write(file.name, samples, rate)
        command = ["atest", "-B", str(baud), "-P+", "-F", "1", "-h", file.name]
        report = subprocess.run(command, capture_output=True, check=True).stdout.decode("latin-1")
    dumps = (re.findall(r"^  \w{3}:  (.{48})", part, re.M) for part in report.split("DECODED[")[1:])
    return [bytes.fromhex("".join(rows)) for rows in dumps]


def their_demodulator(rate: int, mode: str, baud: int) -> Any:
    from satellites.components import demodulators

    tones = {"af_carrier": 1700, "deviation": 500} if mode == "afsk" else {}
    return getattr(demodulators, f"{mode}_demodulator")(baud, rate, iq=False, **tones)


def gr_satellites(samples: np.ndarray, rate: int, mode: str, baud: int) -> list[bytes]:
    from satellites.components.deframers import ax25_deframer

    return pdus(samples, their_demodulator(rate, mode, baud), ax25_deframer(mode != "afsk"))


def swapped(samples: np.ndarray, rate: int, mode: str, baud: int) -> list[bytes]:
    return pdus(samples, their_demodulator(rate, mode, baud), ordept.hdlc_deframer(mode != "afsk"))


def ours(samples: np.ndarray, rate: int, baud: int) -> list[receivers.Ax25Frame]:
    return list(receivers.receive_ax25(receivers.from_array(samples, rate), baud_rates=[baud]))


PEERS: dict[str, Receiver] = {
    "Direwolf": direwolf,
    "gr-satellites": gr_satellites,
    "with our deframer": swapped,
}


def cell(heard: list[list[bytes]], sent: list[bytes]) -> str:
    right = sum((Counter(frames) & Counter(sent)).total() for frames in heard)
    wrong = sum(frame not in sent for frames in heard for frame in frames)
    return f"{right} ({wrong})" if wrong else str(right)


def print_row(name: str, *cells: Any) -> None:
    print(f"{name:18}" + "".join(f"{cell:>19}" for cell in cells), flush=True)


def compare(
    name: str, noisy: list[np.ndarray], sent: list[bytes], signal: tuple, peers: dict
) -> None:
    rate, mode, baud = signal
    cells = [
        ""
        if mode == "bpsk" and peer is direwolf
        else cell([peer(samples, *signal) for samples in noisy], sent)
        for peer in peers.values()
    ]
    if mode != "bpsk":
        heard = [ours(samples, rate, baud) for samples in noisy]
        cells.append(cell([[f.data for f in each if not f.corrected_bits] for each in heard], sent))
        cells.append(cell([[f.data for f in each] for each in heard], sent))
    print_row(name, len(sent) * len(noisy), *cells)


def generated(baud: int) -> tuple[np.ndarray, int, list[bytes]]:
    """Direwolf's own test: a hundred frames in rising noise."""
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        command = ["gen_packets", "-B", str(baud), "-n", "100", "-o", file.name]
        subprocess.run(command, capture_output=True, check=True)
        samples, rate = soundfile.read(file.name, dtype="int16")
    first = ours(samples[: 3 * rate], rate, baud)[0].data
    return samples, rate, [first.replace(b"0001", b"%04d" % n) for n in range(1, 101)]


def reaktor(samples: np.ndarray, bound: float) -> list[bytes]:
    sync_word = bytes.fromhex("352e352e")
    framer = ordept.packet_framer(sync_word, length_field=range(8), length_add=3, whitening="pn9")
    check = ordept.crc_repair(*ordept.crc_parameters("CRC-16/CMS"), max_false_accept=bound)
    return pdus(samples, receivers.fsk_demod(RATE, 9600), framer, then=check)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--trials", type=int, default=40, help="picsat gets an eighth of them")
    parser.add_argument("--no-peers", action="store_true", help="run our own receivers only")
    arguments = parser.parse_args()
    peers = {} if arguments.no_peers else PEERS
    print_row("", "sent", *peers, "ours, no repair", "ours")
    for name, (mode, baud, sigma) in RECORDINGS.items():
        path, count = arguments.folder / f"{name}.wav", arguments.trials
        clean = next(trials(path, 0, 1))
        if mode != "bpsk":
            sent = [frame.data for frame in ours(clean, RATE, baud)]
        elif peers:
            sent, count = swapped(clean, RATE, mode, baud), max(count // 8, 1)
        else:
            continue
        compare(name, list(trials(path, sigma, count)), sent, (RATE, mode, baud), peers)
    for mode, baud in (("afsk", 1200), ("fsk", 9600)):
        samples, rate, sent = generated(baud)
        compare(f"gen_packets {baud}", [samples], sent, (rate, mode, baud), peers)

    path = arguments.folder / "reaktor_hello_world.wav"
    sent = reaktor(next(trials(path, 0, 1)), 0.01)
    noisy = list(trials(path, REAKTOR_NOISE, arguments.trials))
    # A bound below 2^-16 repairs nothing.
    cells = [cell([reaktor(samples, bound) for samples in noisy], sent) for bound in (1e-9, 0.01)]
    print_row("reaktor", len(sent) * len(noisy), *[""] * len(peers), *cells)


if __name__ == "__main__":
    main()
