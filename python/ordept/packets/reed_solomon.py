# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames of a Reed-Solomon code: repairing them, and finding them in a stream."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..codes import Code, as_code
from ..decoding.decoder import gather_settings
from ..native import native
from .framers import soft_symbols, sync_format
from .repair import RepairResult, repair_each, repair_settings, unsigned

__all__ = ["RsDeframer", "RsRepairer"]

CCSDS_CODE = "ccsds_rs(255,223)"
STREAM_BOUND = native.RsLink().repair.decoder.get("max_false_accept")
FRAMING_OPTIONS = {
    *("length_code", "length_field", "length_add", "min_length", "max_length"),
    *("whitening", "threshold", "sync_errors", "either_polarity"),
}


@dataclass(frozen=True)
class RsResult(RepairResult):
    corrected_bytes: np.ndarray


def rs_arguments(
    code: Code | str = CCSDS_CODE,
    interleaving: int = 1,
    *,
    llr_scale: float | str = "auto",
    algorithm: str = "ordept",
    **options: Any,
) -> tuple[Any, Any]:
    coding = native.RsFormat(as_code(code), unsigned(interleaving, "interleaving", 32))
    return coding, repair_settings(llr_scale, algorithm, options)


def rs_link(sync_word: str | bytes | Iterable[int], length: int | None, **options: Any) -> Any:
    framing = {name: options.pop(name) for name in FRAMING_OPTIONS & options.keys()}
    if (length is None) == (framing.get("length_field") is None):
        raise ValueError("give either length, or length_code and length_field")
    algorithm, given = gather_settings(options.pop("algorithm", "ordept"), options)
    repair = rs_arguments(algorithm=algorithm, **{"max_false_accept": STREAM_BOUND} | given)
    return native.RsLink(sync_format(sync_word, length, **framing), *repair)


class RsRepairer:
    """Soft-decodes frames of a Reed-Solomon code, shortened to any length.

    RsRepairer(code="ccsds_rs(255,223)", interleaving=1, *, max_false_accept=1e-3,
               llr_scale="auto", algorithm="ordept", **decoder_options)

    `code` is a Code or its name, with symbols of at most 8 bits. A frame holds `interleaving`
    codewords, which take turns symbol by symbol. At most a share `max_false_accept` of noise is
    repaired into a codeword; 0 lifts that bound. Other threads run during a repair, and Ctrl-C
    ends it.
    """

    def __init__(self, code: Code | str = CCSDS_CODE, interleaving: int = 1, **options: Any):
        self._native = native.RsRepairer(*rs_arguments(code, interleaving, **options))

    def repair(self, frames: ArrayLike | bytes) -> RsResult:
        """The last axis holds a frame: soft bits, or hard decisions as uint8, one for each symbol.

        The result has the data as `packet`, a byte for each symbol, and `status`, `corrected_bits`,
        `corrected_bytes` and `false_accept`, the least bound that accepts the frame.
        """
        values = np.asarray(bytearray(frames) if isinstance(frames, bytes) else frames)
        is_hard = values.dtype == np.uint8
        if values.ndim == 0 or not (is_hard or values.dtype.kind in "fi"):
            raise ValueError(
                "frames must be an array of signed real values or of uint8, "
                f"not {values.dtype} {values.shape}"
            )
        repair_rows = self._native.repair_byte_rows if is_hard else self._native.repair_rows
        return RsResult(**repair_each(repair_rows, values))


class RsDeframer:
    """Finds and decodes the Reed-Solomon frames that follow a sync word among soft symbols.

    A frame has `length` bytes with its check bytes, or as many as a coded header says. `sync_word`
    and these options are those of SyncFramer: length_code, length_field, length_add, min_length,
    max_length, whitening, threshold, sync_errors and either_polarity. All other options are those
    of RsRepairer, but max_false_accept is 1e-9, and the code's symbols must be bytes.

    Unlike those two in a row, it weighs the lengths and starts that one codeword could have, so
    that each frame comes once. It also drops a frame that a carrier, a preamble or a tone explains.

    A frame has its bytes without the check bytes as `data`, and `corrected_bits`,
    `corrected_bytes`, `false_accept`, `correlation` (negative if it came inverted) and `offset`,
    the number of symbols before its data.
    """

    def __init__(self, sync_word: Any, length: int | None = None, **options: Any) -> None:
        self._native = native.RsDeframer(rs_link(sync_word, length, **options))

    def push(self, symbols: ArrayLike, *, flush: bool = False) -> list:
        """The frames that the next symbols settle.

        A doubtful frame waits for the symbols after it, or for `flush`, which ends the stream.
        """
        frames = self._native.push(soft_symbols(symbols))
        return frames + self._native.flush() if flush else frames
