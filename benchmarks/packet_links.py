# SPDX-License-Identifier: GPL-3.0-or-later
"""The HDLC deframer and the AX.25 and AIS receivers on simulated links."""

import argparse
import os
import resource
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from gnuradio import ordept
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.flowgraph import ChunkSource

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import packet_signals as signals

RATE, IQ_RATE, BAUD = 48000, 240_000, 9600


def repairs() -> None:
    """Counts wrong repairs on BPSK, from where few frames are repaired to where most are clean."""
    rng = np.random.default_rng(1)
    print("G3RUH  bytes  Es/N0    sent   clean  repaired  wrong")
    totals = np.zeros(2, int)
    for g3ruh in (False, True):
        for length, lowest in ((20, 3), (80, 4.5), (256, 5.5)):
            frames = signals.random_frames(200, length)
            sent = signals.line_symbols(signals.hdlc_bits(frames, between=4), g3ruh)
            for snr in lowest + np.arange(4):
                deframer, sigma = ordept.HdlcDeframer(g3ruh), (2 * 10 ** (snr / 10)) ** -0.5
                found = [f for _ in range(50) for f in deframer.push(rng.normal(sent, sigma))]
                repaired = [frame.data for frame in found if frame.corrected_bits]
                wrong = len(set(repaired) - set(frames))
                totals += len(repaired), wrong
                print(
                    f"{g3ruh!s:5} {length:6} {snr:6.1f} {50 * len(frames):7} "
                    f"{len(found) - len(repaired):7} {len(repaired):9} {wrong:6}"
                )
    print(f"{totals[1]} of {totals[0]} repairs were wrong")


def receiver_repairs() -> None:
    """The same for whole receivers, where about half of the frames arrive."""
    rng = np.random.default_rng(1)
    frames, messages = signals.random_frames(100), signals.position_reports(300)
    bits = signals.hdlc_bits(frames, between=4)
    fsk = signals.gaussian_fsk(signals.line_symbols(bits, g3ruh=True), RATE, BAUD)
    afsk = signals.afsk(signals.line_symbols(bits), RATE)
    ax25, ais = receivers.receive_ax25, receivers.receive_ais

    def traffic(ebn0: float) -> np.ndarray:
        return signals.ais_traffic(messages, RATE, ebn0, seed=rng.integers(1 << 30))

    for name, rounds, make, receive, options in [
        ("ax25 at 9600 baud", 100, lambda: rng.normal(fsk, 0.73), ax25, {"baud_rates": [9600]}),
        ("ax25 at 1200 baud", 40, lambda: rng.normal(afsk, 1.65), ax25, {"baud_rates": [1200]}),
        ("ais, IQ", 30, lambda: traffic(4.7), ais, {}),
        ("ais, audio", 30, lambda: signals.discriminated(traffic(6), RATE), ais, {}),
    ]:
        sources = (receivers.from_array(make(), RATE) for _ in range(rounds))
        heard = [frame for source in sources for frame in receive(source, **options)]
        repaired = sum(frame.corrected_bits > 0 for frame in heard)
        wrong = sum(frame.data not in frames + messages for frame in heard)
        print(f"{name}: {len(heard)} frames, {repaired} repaired, {wrong} wrong", flush=True)


def noise() -> None:
    """An hour of noise to each receiver, and the memory that the process has needed so far."""
    rng = np.random.default_rng(1)
    for name, receive in (("ax25", receivers.receive_ax25), ("ais", receivers.receive_ais)):
        for minutes in (1, 60):
            seconds = (rng.standard_normal(RATE, np.float32) for _ in range(60 * minutes))
            source = receivers.Source(ChunkSource(seconds, np.float32), RATE, is_iq=False)
            frames = len(list(receive(source)))
            megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(f"{name}, {minutes} min: {frames} frames, {megabytes:.0f} MB", flush=True)


def ais() -> None:
    """Messages out of 300, from IQ and from a discriminator's audio, with and without repair."""
    messages = signals.position_reports(300)
    print("Eb/N0   audio, no repair  audio  IQ, no repair     IQ  wrong")
    for ebn0 in range(3, 14):
        iq = signals.ais_traffic(messages, RATE, ebn0)
        counts, wrong = [], 0
        for samples in (signals.discriminated(iq, RATE), iq):
            for bound in (0, 0.01):
                source = receivers.from_array(samples, RATE)
                heard = list(receivers.receive_ais(source, max_false_accept=bound))
                counts.append(sum(message.data in messages for message in heard))
                wrong += len(heard) - counts[-1]
        print("{:5} {:18} {:6} {:14} {:6} {:6}".format(ebn0, *counts, wrong), flush=True)


def timed(name: str, seconds: float, work: Callable[[], Iterable]) -> None:
    start = time.process_time()
    frames = len(list(work()))
    print(f"{name:44} {seconds / (time.process_time() - start):8.0f} times, {frames} frames")


def time_receiver(name: str, receive: Callable, samples: np.ndarray, rate: int, **options) -> None:
    samples = samples.astype(np.complex64 if np.iscomplexobj(samples) else np.float32)
    list(receive(receivers.from_array(samples[: rate // 2], rate), **options))
    source = receivers.from_array(samples, rate)
    timed(name, len(samples) / rate, lambda: receive(source, **options))


def speed() -> None:
    """Multiples of real time on one core: of the deframer, and of AIS on interference."""
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    rng = np.random.default_rng(1)
    frames = signals.random_frames(100, 120)
    sent = signals.line_symbols(signals.hdlc_bits(frames), g3ruh=True)
    flags = signals.line_symbols(signals.FLAG * 12000, g3ruh=True)
    # Strong symbols with a few erasures keep the most hypotheses alive.
    deceptive = sent * np.where(np.arange(len(sent)) % 130 == 0, -1e-3, 1)
    for name, symbols in {
        "noise": rng.normal(size=len(sent)),
        "weak frames": rng.normal(sent, 0.36),
        "weak flags": rng.normal(flags, 0.36),
        "frames with erasures": deceptive,
    }.items():
        deframer = ordept.HdlcDeframer(g3ruh=True)
        timed(f"deframer, {name}", len(symbols) / BAUD, lambda d=deframer, s=symbols: d.push(s))

    # This tone is the training sequence without an end.
    tone = np.sin(2 * np.pi * BAUD / 4 / IQ_RATE * np.arange(8 * IQ_RATE))
    hiss = 0.1 * rng.standard_normal(2 * len(tone)).view(complex)
    audio = (tone + hiss.real)[:: IQ_RATE // RATE]
    time_receiver("ais on a tone, audio", receivers.receive_ais, audio, RATE)
    for name, deviation in (("tone", 2400), ("carrier", 0)):
        iq = signals.fm_iq(26e3 + deviation * tone, IQ_RATE) + hiss
        time_receiver(f"ais on a {name}, IQ at 240 kHz", receivers.receive_ais, iq, IQ_RATE)


def main() -> None:
    experiments = {
        function.__name__: function for function in (repairs, receiver_repairs, noise, ais, speed)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("experiment", choices=experiments)
    experiments[parser.parse_args().experiment]()


if __name__ == "__main__":
    main()
