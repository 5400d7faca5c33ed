# SPDX-License-Identifier: GPL-3.0-or-later
"""What is gained by decoding FT8's CRC, and RDS's differential coding, as part of the code."""

import time

import numpy as np
import ordept
from numpy.typing import NDArray


def transmit(code: ordept.Code, words: int, ebn0: float, rate: float) -> tuple[NDArray, NDArray]:
    """Random messages and their LLRs, for BPSK in white noise."""
    random = np.random.default_rng(1)
    messages = random.integers(0, 2, (words, code.k), dtype=np.uint8)
    variance = 1 / (2 * rate * 10 ** (ebn0 / 10))
    received = random.normal(2.0 * code.encode(messages) - 1, variance**0.5)
    return messages, (2 * received / variance).astype(np.float32)


def report(ebn0: float, name: str, llr: NDArray, payloads: NDArray) -> None:
    decoder = ordept.Decoder(name)
    start = time.process_time()
    decoded = decoder.decode(llr).message[:, : payloads.shape[1]]
    seconds = (time.process_time() - start) / len(llr)
    wrong = (decoded != payloads).any(axis=1).mean()
    print(f"{ebn0:4} dB  {name:22}{wrong:8.2%} wrong{seconds * 1e6:10.2f} us a word", flush=True)


def main() -> None:
    for ebn0 in (1.5, 2, 2.5):
        messages, llr = transmit(ordept.Code("ft8"), 3000, ebn0, 77 / 174)
        report(ebn0, "ft8_ldpc", llr, messages)
        report(ebn0, "ft8", llr, messages)
    for ebn0 in (4, 5, 6):
        # In a stream, the symbol before a block is the last of another, and costs no energy.
        messages, llr = transmit(ordept.Code("differential(rds(A))"), 200_000, ebn0, 16 / 26)
        # This is the exact LLR of a change between two symbols.
        before, after = llr[:, :-1], llr[:, 1:]
        changes = np.logaddexp(before, after) - np.logaddexp(0, before + after)
        report(ebn0, "rds(A)", changes, messages[:, :16])
        report(ebn0, "differential(rds(A))", llr, messages[:, :16])


if __name__ == "__main__":
    main()
