# SPDX-License-Identifier: GPL-3.0-or-later
"""The ADS-B receiver on a recording with added noise, on noise alone, and against the clock."""

import argparse
import os
import time

import numpy as np
from gnuradio.ordept import receivers

RATE = 2e6
ADDRESS = 0x4D2023
SAME_TRANSMISSION = 2e-6


def receive(values: np.ndarray) -> list[receivers.Frame]:
    iq = (np.clip(np.round(values), 0, 255) - 127.5).astype(np.float32).view(np.complex64)
    return list(receivers.receive_adsb(receivers.from_array(iq, RATE)))


def noise_test(values: np.ndarray, clean: list[receivers.Frame]) -> np.ndarray:
    """Counts frames: right, of those repaired, unknown, wrong, from another address."""
    counts = np.zeros(5, int)
    for frame in receive(values):
        truth = [known.data for known in clean if abs(known.time - frame.time) < SAME_TRANSMISSION]
        if frame.address != ADDRESS:
            counts[4] += 1
        elif frame.data in truth:
            counts[:2] += 1, frame.corrected_bits > 0
        else:
            counts[3 if truth else 2] += 1
    return counts


def timed(name: str, values: np.ndarray) -> None:
    iq = (values.astype(np.float32) - 127.5).view(np.complex64)
    start = time.process_time()
    frames = sum(1 for _ in receivers.receive_adsb(receivers.from_array(iq, RATE)))
    seconds = len(iq) / RATE
    speed = seconds / (time.process_time() - start)
    print(f"{seconds:.0f} s of {name}: {frames} frames, at {speed:.1f} times real time on one core")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", help="modes1.bin, from dump1090's test files")
    parser.add_argument("--trials", type=int, default=20)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    rng = np.random.default_rng(1)
    values = np.fromfile(arguments.recording, np.uint8)
    clean = receive(values)
    print("Frames a trial. An unknown frame is one that the clean recording does not yield.")
    print("sigma  right (least)  repaired  unknown  wrong  other address")
    for sigma in (0, 8, 10):
        trials = range(arguments.trials if sigma else 1)
        counts = np.array([noise_test(rng.normal(values, sigma), clean) for _ in trials])
        right, repaired, unknown, wrong, other = counts.mean(axis=0)
        print(
            f"{sigma:5} {right:6.1f} ({counts[:, 0].min():5}) {repaired:9.1f} {unknown:8.2f} "
            f"{wrong:6.2f} {other:14.2f}"
        )
    timed("the recording, repeated", np.tile(values, 56))
    timed("noise", np.round(127.5 + 8 * rng.standard_normal(int(20 * RATE), np.float32)))


if __name__ == "__main__":
    main()
