# SPDX-License-Identifier: GPL-3.0-or-later
"""The POCSAG receiver on a recording with added noise, and on noise alone."""

import argparse
import time
from collections.abc import Iterator

import numpy as np
import soundfile
from gnuradio.ordept import receivers
from gnuradio.ordept.receivers.flowgraph import ChunkSource

ADDRESS, FUNCTION, TEXT = 273040, 3, "+++TIME=0008300324+++TIME=0008300324"
SIGNAL_LEVEL = 6400


def noise_test(path: str, snr: float, trials: int, rng: np.random.Generator) -> str:
    clean, rate = soundfile.read(path, dtype="int16")
    right = wrong = other = withheld = 0
    for _ in range(trials):
        audio = np.round((clean + rng.normal(0, SIGNAL_LEVEL * 10 ** (-snr / 20), len(clean))) / 8)
        for page in receivers.receive_pocsag(receivers.from_array(audio, rate), keep_doubtful=True):
            if page.doubtful:
                withheld += page.address == ADDRESS
            elif page.address != ADDRESS:
                other += 1
            elif (page.function, page.text) == (FUNCTION, TEXT):
                right += 1
            else:
                wrong += 1
    return f"{snr:7g} {right:6} {wrong:11} {other:14} {withheld:9}"


def noise_alone(minutes: int, rng: np.random.Generator, rate: int = 22050) -> str:
    def seconds() -> Iterator[np.ndarray]:
        for _ in range(60 * minutes):
            yield rng.standard_normal(rate, np.float32)

    start = time.process_time()
    source = receivers.Source(ChunkSource(seconds(), np.float32), rate, is_iq=False)
    pages = list(receivers.receive_pocsag(source))
    speed = 60 * minutes / (time.process_time() - start)
    return f"{minutes} minutes of noise: {len(pages)} pages, at {speed:.0f} times real time"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", help="pocsag-1200.flac, from multimon-ng's test samples")
    parser.add_argument("--snr", type=float, nargs="*", default=[6, -6, -7, -8])
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--minutes", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    print("SNR, dB  right  wrong text  other address  withheld")
    for snr in arguments.snr:
        print(noise_test(arguments.recording, snr, arguments.trials, rng), flush=True)
    print(noise_alone(arguments.minutes, rng))


if __name__ == "__main__":
    main()
