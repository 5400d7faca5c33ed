# SPDX-License-Identifier: GPL-3.0-or-later
"""CRC repair: packet error rates, false accepts on noise, and time against packet length."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from gnuradio import ordept

CRCS = {"CRC-16": "CRC-16/IBM-SDLC", "CRC-32": "CRC-32/ISO-HDLC"}
PLOT = Path(__file__).resolve().parents[1] / "docs/images/crc-repair.png"
BATCH_BITS = 1 << 21


def make_repairer(crc: str, **options: float | str) -> ordept.PacketRepairer:
    return ordept.PacketRepairer(*ordept.crc_parameters(CRCS[crc]), **options)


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


def noise_words(kind: str, bits: int, rng: np.random.Generator) -> Iterator[np.ndarray]:
    for _ in range(100):
        noise = rng.standard_normal((10_000, bits), np.float32)
        if kind == "deceptive":
            # Random bits that look strong but for a few: the worst case for the bound.
            noise = np.sign(noise) * np.where(np.arange(bits) < 6, np.float32(1e-4), np.float32(1))
        yield noise


def false_accepts(rng: np.random.Generator) -> None:
    scales = (0.1, 1, 10, 100, 1000, "auto")
    print("Of a million noise words of 12 bytes, accepted with max_false_accept=1e-3")
    print(f"{'LLR scale':18}" + "".join(f"{scale:>7}" for scale in scales))
    for crc, kind in [("CRC-16", "Gaussian"), ("CRC-16", "deceptive"), ("CRC-32", "Gaussian")]:
        repairers = [make_repairer(crc, llr_scale=scale) for scale in scales]
        accepted = np.zeros(len(scales), int)
        for noise in noise_words(kind, 96, rng):
            accepted += [np.sum(r.repair(noise).status != ordept.Status.FAILED) for r in repairers]
        print(f"{crc}, {kind:10}" + "".join(f"{count:7}" for count in accepted), flush=True)


def microseconds(size: int, errors: int, rng: np.random.Generator) -> tuple[float, float]:
    """Time a packet under CRC-32, and the share repaired, with weak wrong bits at random places."""
    code, repairer = ordept.Code.from_crc(CRCS["CRC-32"], size - 4), make_repairer("CRC-32")
    bits = random_packets(code, BATCH_BITS // code.n, rng)
    magnitudes = np.abs(rng.normal(1, 0.25, bits.shape))
    for row in magnitudes:
        row[rng.choice(code.n, errors, replace=False)] = -rng.exponential(0.08, errors)
    soft = ((2.0 * bits - 1) * magnitudes).astype(np.float32)
    best = np.inf
    for _ in range(7):
        start = time.process_time()
        result = repairer.repair(soft)
        best = min(best, time.process_time() - start)
    return 1e6 * best / len(bits), (result.packet == np.packbits(bits, axis=1)).all(axis=1).mean()


def time_against_length(rng: np.random.Generator) -> None:
    print("errors  µs for 20 bytes   200 bytes  2000 bytes    ratios     least share right")
    for errors in range(5):
        times, shares = np.transpose([microseconds(size, errors, rng) for size in (20, 200, 2000)])
        ratios = "".join(f"{ratio:6.1f}" for ratio in times[1:] / times[:-1])
        print(
            f"{errors:6}     " + "".join(f"{t:12.2f}" for t in times), ratios, f"{min(shares):9.3f}"
        )


def main() -> None:
    parts = {"plot": plot_error_rates, "noise": false_accepts, "length": time_against_length}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part](np.random.default_rng(1))


if __name__ == "__main__":
    main()
