# SPDX-License-Identifier: GPL-3.0-or-later
"""The AX100 deframer: on recordings beside gr-satellites, on simulated links, and on no frames.

`recordings` needs Debian's gr-satellites, which only reads arrays here, and a folder with the
recordings of github.com/daniestevez/satellite-recordings that are named below. A frame is right if
the clean recording holds it. Wrong and repeated frames are counted in brackets.
"""

import argparse
import functools
import os
import sys
import time
import timeit
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr, ordept, pdu
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.modems.fsk import Fsk
from gnuradio.ordept.receivers.modems.stream import SymbolStream

from packet_recordings import RATE, pdus, print_row, their_demodulator, trials

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import packet_signals as signals

BAUD = 9600
# The baud rate and the noise, which is chosen where the count of frames falls steeply.
RECORDINGS = {
    "ty_2": (9600, 3350),
    "suomi_100": (9600, 10000),
    "facsat_1": (9600, 2700),
    "innosat_2": (4800, 2200),
    "1kuns_pf": (1200, 6600),
}


def their_deframer() -> Any:
    os.environ["GR_SATELLITES_SUBMIT_TLM"] = "0"
    # gr-satellites 4.4 looks for these where GNU Radio 3.9 had them.
    blocks.byte_t, blocks.float_t = gr.types.byte_t, gr.types.float_t
    blocks.tagged_stream_to_pdu = pdu.tagged_stream_to_pdu
    from satellites.components.deframers import ax100_deframer

    return ax100_deframer("ASM")


def counts(heard: list[list[bytes]], sent: list[bytes]) -> np.ndarray:
    right = sum((Counter(frames) & Counter(sent)).total() for frames in heard)
    return np.array([right, sum(map(len, heard)) - right])


def cell(right: int, wrong: int) -> str:
    return f"{right} ({wrong})" if wrong else str(right)


def recordings(arguments: argparse.Namespace) -> None:
    def theirs(baud: int) -> Any:
        return their_demodulator(RATE, "fsk", baud)

    def ours(baud: int) -> Any:
        return receivers.fsk_demod(RATE, baud)

    chains: dict[str, tuple[Callable, Callable]] = {
        "gr-satellites": (theirs, their_deframer),
        "with our deframer": (theirs, ordept.ax100_deframer),
        "with fsk_demod": (ours, their_deframer),
    }
    chains = ({} if arguments.no_peers else chains) | {"ours": (ours, ordept.ax100_deframer)}
    print_row("", "sent", *chains)
    totals, total_sent = np.zeros((len(chains), 2), int), 0
    for name, (baud, sigma) in RECORDINGS.items():
        path = arguments.folder / f"{name}.wav"
        sent = pdus(next(trials(path, 0, 1)), ours(baud), ordept.ax100_deframer())
        noisy = list(trials(path, sigma * arguments.level, arguments.trials, arguments.seed))
        row = [
            counts([pdus(samples, demodulator(baud), deframer()) for samples in noisy], sent)
            for demodulator, deframer in chains.values()
        ]
        totals += row
        total_sent += len(sent) * len(noisy)
        print_row(name, len(sent) * len(noisy), *(cell(*each) for each in row))
    print_row("all", total_sent, *(cell(*each) for each in totals))


def links(_arguments: argparse.Namespace) -> None:
    """Frames of BPSK in Gaussian noise. Without the randomiser, half of their bytes are zeros."""
    rng, count = np.random.default_rng(1), 500
    print_row("bytes, Es/N0", "sent", "randomiser", "none")
    for length, lowest in ((1, -5), (32, -1), (96, 2), (223, 3.5)):
        for snr in lowest + np.arange(3):
            cells = []
            for randomiser in (True, False):
                data = rng.integers(1, 256, (count, length), np.uint8)
                if not randomiser:
                    data[:, : length // 2] = 0
                sent = list(map(bytes, data))
                frames = (bytes(4) + signals.ax100_frame(each, randomiser) for each in sent)
                noisy = rng.normal(signals.levels(b"".join(frames)), (2 * 10 ** (snr / 10)) ** -0.5)
                found = ordept.Ax100Deframer(randomiser=randomiser).push(noisy, flush=True)
                cells.append(cell(*counts([[frame.data for frame in found]], sent)))
            print_row(f"{length}, {snr:.1f} dB", count, *cells)


def noise(_arguments: argparse.Namespace) -> None:
    """An hour of noise behind fsk_demod, and the deframer's share of the time."""
    rng, stream = np.random.default_rng(1), SymbolStream(Fsk(BAUD), RATE)
    deframers = {on: ordept.Ax100Deframer(randomiser=on) for on in (True, False)}
    frames, seconds = dict.fromkeys(deframers, 0), dict.fromkeys(deframers, 0.0)
    for _ in range(360):
        symbols = stream.push(rng.standard_normal(10 * RATE, np.float32))[0].astype(np.float32)
        for on, deframer in deframers.items():
            start = time.thread_time()
            frames[on] += len(deframer.push(symbols))
            seconds[on] += time.thread_time() - start
    for on in deframers:
        print(f"randomiser={on}: {frames[on]} frames, at {3600 / seconds[on]:.0f} times real time")


def idle(_arguments: argparse.Namespace) -> None:
    """A true sync word and header of every length, and then no frame. None should come."""
    rng = np.random.default_rng(1)
    starts = [signals.levels(signals.AX100_SYNC + signals.golay_header(n)) for n in range(33, 256)]
    print_row("", "starts", "frames")
    for name, signal in signals.idle_signals(2200).items():
        symbols = np.concatenate([part for start in starts for part in (start, signal)])
        audio, streams = signals.gaussian_fsk(symbols, RATE, BAUD), []
        for sigma in (0, 0.1, 0.3, 0.5, 0.8):
            streams.append(rng.normal(symbols, sigma))
            streams.append(SymbolStream(Fsk(BAUD), RATE).push(rng.normal(audio, sigma))[0])
        frames = sum(
            len(ordept.Ax100Deframer(randomiser=on).push(stream, flush=True))
            for stream in streams
            for on in (True, False)
        )
        print_row(name, 2 * len(streams) * len(starts), frames)


def hopeless(_arguments: argparse.Namespace) -> None:
    """The processor time for a sync word and a header that random bits follow."""
    rng, deframer = np.random.default_rng(1), ordept.Ax100Deframer()
    print_row("header", "mean (ms)", "most (ms)")
    for name, header_level in (("clear", 1), ("faded", 0.1)):
        times = []
        for length in range(33, 256):
            for sigma in (0, 0.3, 0.45, 0.6):
                header = header_level * signals.levels(signals.golay_header(length))
                parts = signals.levels(signals.AX100_SYNC), header, signals.levels(rng.bytes(255))
                symbols = rng.normal(np.concatenate(parts), sigma).astype(np.float32)
                # The best of three leaves out what a busy machine adds.
                push = functools.partial(deframer.push, symbols, flush=True)
                times.append(
                    1e3 * min(timeit.repeat(push, timer=time.thread_time, repeat=3, number=1))
                )
        print_row(name, f"{np.mean(times):.1f}", f"{max(times):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True, dest="command")
    for measure in (links, noise, idle, hopeless):
        commands.add_parser(measure.__name__, help=measure.__doc__).set_defaults(measure=measure)
    command = commands.add_parser("recordings", help="Recordings with added noise.")
    command.set_defaults(measure=recordings)
    command.add_argument("folder", type=Path)
    command.add_argument("--trials", type=int, default=10)
    command.add_argument("--seed", type=int, default=1)
    command.add_argument("--level", type=float, default=1, help="a factor on the noise")
    command.add_argument("--no-peers", action="store_true", help="run our own blocks only")
    arguments = parser.parse_args()
    arguments.measure(arguments)


if __name__ == "__main__":
    main()
