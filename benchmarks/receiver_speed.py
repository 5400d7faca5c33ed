# SPDX-License-Identifier: GPL-3.0-or-later
"""The processor time of whole `gr_ordept receive` commands on one core, start-up included.

The programs take turns on each generated input, and each one's best round counts. Direwolf's atest
runs too where it is installed, and so does the build in another checkout of gr-ordept.
"""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import packet_signals as packets
from support import radio_signals as radio

RATE, IQ_RATE, ADSB_RATE = 48000, 240_000, 2_400_000
IQ = ["--sample-rate", str(IQ_RATE)]
RNG = np.random.default_rng(1)


def hiss(count: int) -> np.ndarray:
    return RNG.standard_normal(2 * count).view(complex)


def ax25_audio(baud: int, rate: int) -> np.ndarray:
    bits = packets.hdlc_bits(packets.random_frames(baud // 200, 100), before=20, between=20)
    modulate = packets.afsk if baud == 1200 else packets.gaussian_fsk
    return modulate(packets.line_symbols(bits, g3ruh=baud > 1200), rate, baud)


def ax25_iq(baud: int) -> np.ndarray:
    iq = packets.fm_iq(3000 * ax25_audio(baud, IQ_RATE) + 1500, IQ_RATE)
    return iq + 0.5 * hiss(len(iq))


def ais_iq(messages: int) -> np.ndarray:
    """150 slots, of which this many are taken on each channel."""
    a, b = (
        packets.ais_traffic(packets.position_reports(messages, seed), IQ_RATE, 40, centre, seed)
        for seed, centre in enumerate((-25e3, 25e3))
    )
    iq = np.pad((a + b).reshape(messages, -1), ((0, 0), (0, (150 // messages - 1) * 6400))).ravel()
    return iq + 0.5 * hiss(len(iq))


def pocsag_iq() -> np.ndarray:
    iq = radio.fm(radio.nrz(radio.pocsag_bits(2 * radio.PAGES), IQ_RATE), IQ_RATE, 1500)
    return iq + 0.5 * hiss(len(iq))


def adsb_iq() -> np.ndarray:
    iq = np.pad(radio.squitter_iq(radio.squitters(200), ADSB_RATE), (0, ADSB_RATE))[:ADSB_RATE]
    return 10 * iq + 0.5 * hiss(len(iq))


def afsk_audio() -> np.ndarray:
    return RNG.normal(ax25_audio(1200, RATE), 0.7)


#: The arguments, the sample rate and the signal
CASES: dict[str, tuple[list[str], int, Callable[[], np.ndarray]]] = {
    "ax25, noise": (["ax25", *IQ], IQ_RATE, lambda: hiss(5 * IQ_RATE)),
    "ax25, 1200 baud": (["ax25", *IQ], IQ_RATE, lambda: ax25_iq(1200)),
    "ax25 --baud 1200": (["ax25", *IQ, "--baud", "1200"], IQ_RATE, lambda: ax25_iq(1200)),
    "ax25 --baud 9600": (["ax25", *IQ, "--baud", "9600"], IQ_RATE, lambda: ax25_iq(9600)),
    "ax25 --baud 1200, audio": (["ax25", "--baud", "1200"], RATE, afsk_audio),
    "ais, a tenth of the slots": (["ais", *IQ], IQ_RATE, lambda: ais_iq(15)),
    "ais, every slot": (["ais", *IQ], IQ_RATE, lambda: ais_iq(150)),
    "pocsag, noise": (["pocsag", *IQ], IQ_RATE, lambda: hiss(5 * IQ_RATE)),
    "pocsag, pages": (["pocsag", *IQ], IQ_RATE, pocsag_iq),
    "adsb": (["adsb", "--sample-rate", str(ADSB_RATE)], ADSB_RATE, adsb_iq),
}


def write(samples: np.ndarray, rate: int, seconds: float, folder: Path) -> tuple[Path, float]:
    """The file, which repeats the samples, and its length in seconds."""
    copies = max(round(seconds * min(IQ_RATE / rate, 1) * rate / len(samples)), 1)
    if np.iscomplexobj(samples):
        path = folder / "input.cu8"
        values = np.clip(np.round(20 * samples.view(float) + 127.5), 0, 255)
        path.write_bytes(values.astype(np.uint8).tobytes() * copies)
    else:
        path = folder / "input.wav"
        soundfile.write(path, np.tile(samples / 8, copies), rate)
    return path, copies * len(samples) / rate


def measure(command: list, checkout: Path | None) -> tuple[float, int]:
    """Seconds of processor time, and the number of frames."""
    # An installed program has its Python compiled, so the first round may store that.
    environment = {name: value for name, value in os.environ.items() if "BYTECODE" not in name}
    if checkout:
        environment["PYTHONPATH"] = str(checkout / "build/python")
        command = [checkout / "build/bin" / command[0], *command[1:]]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, capture_output=True, check=True, env=environment).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    frames = output.count(b"DECODED[" if command[0] == "atest" else b"\n")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="picks cases by their names")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="one that ./run has built")
    parser.add_argument("--seconds", type=float, default=120, help="of input; ADS-B gets a tenth")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    for name, (flags, rate, make) in CASES.items():
        if not re.search(arguments.pattern, name):
            continue
        with tempfile.TemporaryDirectory() as folder:
            path, seconds = write(make(), rate, arguments.seconds, Path(folder))
            programs = {"ours": (["gr_ordept", "receive", *flags, path], None)}
            if arguments.beside:
                programs["beside"] = programs["ours"][0], arguments.beside
            if path.suffix == ".wav" and shutil.which("atest"):
                programs["atest -P+"] = ["atest", "-P+", path], None
            rounds = [
                [measure(*each) for each in programs.values()] for _ in range(arguments.rounds)
            ]
        (ours, frames), *others = map(min, zip(*rounds, strict=True))
        line = f"{name:26}{ours:6.2f} s, {seconds / ours:4.0f} times real time, {frames:5} frames"
        for program, (time, count) in zip(list(programs)[1:], others, strict=True):
            line += f"; {ours / time:.2f} of {program} ({count} frames)"
        print(line, flush=True)


if __name__ == "__main__":
    main()
