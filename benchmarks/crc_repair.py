# SPDX-License-Identifier: GPL-3.0-or-later
"""CRC repair: packet error rates, and time against packet length."""

import argparse
import time
from pathlib import Path

import numpy as np
from gnuradio import ordept

CRCS = {"CRC-16": "CRC-16/IBM-SDLC", "CRC-32": "CRC-32/ISO-HDLC"}
PLOT = Path(__file__).resolve().parents[1] / "docs/images/crc-repair.png"
BATCH_BITS = 1 << 21


def make_repairer(crc: str) -> ordept.PacketRepairer:
    return ordept.PacketRepairer(*ordept.crc_parameters(CRCS[crc]))


def random_packets(code: ordept.Code, count: int, rng: np.random.Generator) -> np.ndarray:
    return code.encode(rng.integers(0, 2, (count, code.k), np.uint8))


def error_rates(crc: str, size: int, ebn0: float, rng: np.random.Generator) -> np.ndarray:
    """Shares of packets: damaged, not right after repair, accepted though wrong."""
    code, repairer = ordept.Code.from_crc(CRCS[crc], size), make_repairer(crc)
    deviation = (2 * code.k / code.n * 10 ** (ebn0 / 10)) ** -0.5
    counts, total = np.zeros(3), 0
    while counts[1] < 200 and total < 50_000:
        bits = random_packets(code, BATCH_BITS // code.n, rng)
        soft = np.float32(2) * bits - 1 + deviation * rng.standard_normal(bits.shape, np.float32)
        result = repairer.repair(soft)
        wrong = (result.packet != np.packbits(bits, axis=1)).any(axis=1)
        accepted = result.status != ordept.Status.FAILED
        counts += ((soft > 0) != bits).any(axis=1).sum(), wrong.sum(), (wrong & accepted).sum()
        total += len(bits)
    return counts / total


def plot_error_rates(rng: np.random.Generator) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    ebn0 = np.arange(4, 11.1, 0.5)
    print("CRC     bytes  Eb/N0  check alone  with repair  wrong but accepted")
    for axes, size in zip(figure.subplots(1, 2, sharey=True), (32, 256), strict=True):
        for crc, colour in zip(CRCS, ("C0", "C1"), strict=True):
            rates = np.array([error_rates(crc, size, point, rng) for point in ebn0])
            for point, row in zip(ebn0, rates, strict=True):
                print(f"{crc} {size:6} {point:6} {row[0]:12.2e} {row[1]:12.2e} {row[2]:19.1e}")
            rates[rates == 0] = np.nan
            axes.semilogy(ebn0, rates[:, 0], "--", color=colour, label=f"{crc}, check alone")
            axes.semilogy(ebn0, rates[:, 1], "o-", color=colour, label=f"{crc}, with repair")
        axes.set(title=f"{size} bytes of payload", xlabel="Eb/N0, dB", ylim=(1e-4, 1.3))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("Packet error rate")
    figure.axes[1].legend(loc="lower left")
    PLOT.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(PLOT, dpi=100)


def damaged_packets(size: int, errors: int, rng: np.random.Generator) -> np.ndarray:
    """Soft bits under CRC-32, with weak wrong bits at random places."""
    code = ordept.Code.from_crc(CRCS["CRC-32"], size - 4)
    bits = random_packets(code, 2 * BATCH_BITS // code.n, rng)
    magnitudes = np.abs(rng.normal(1, 0.25, bits.shape))
    for row in magnitudes:
        row[rng.choice(code.n, errors, replace=False)] = -rng.exponential(0.08, errors)
    return ((2.0 * bits - 1) * magnitudes).astype(np.float32)


def time_against_length(rng: np.random.Generator) -> None:
    repairer = make_repairer("CRC-32")

    def microseconds(soft: np.ndarray) -> float:
        start = time.process_time()
        repairer.repair(soft)
        return 1e6 * (time.process_time() - start) / len(soft)

    print("errors  µs for 20 bytes  200 bytes  2000 bytes      ratios")
    for errors in range(5):
        batches = [damaged_packets(size, errors, rng) for size in (20, 200, 2000)]
        # The sizes take turns, so that a busy machine slows them alike.
        times = np.median([list(map(microseconds, batches)) for _ in range(7)], axis=0)
        ratios = "".join(f"{ratio:6.1f}" for ratio in times[1:] / times[:-1])
        print(f"{errors:6}    " + "".join(f"{value:12.1f}" for value in times) + ratios)


def main() -> None:
    parts = {"plot": plot_error_rates, "length": time_against_length}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part](np.random.default_rng(1))


if __name__ == "__main__":
    main()
