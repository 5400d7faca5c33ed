# SPDX-License-Identifier: GPL-3.0-or-later
"""Repair of packets by their CRC, within a bound on false accepts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..codes.crc import whole_number
from ..codes.crc_catalogue import find_crc
from ..decoding.decoder import gather_settings, with_leading_shape, with_settings
from ..native import native

__all__ = ["PacketRepairer", "crc_parameters"]


class CrcParameters(NamedTuple):
    num_bits: int
    poly: int
    initial_value: int
    final_xor: int
    input_reflected: bool
    result_reflected: bool
    swap_endianness: bool


@dataclass(frozen=True)
class RepairResult:
    packet: np.ndarray  # Bytes; the hard decisions where the status is FAILED
    status: np.ndarray
    corrected_bits: np.ndarray
    false_accept: np.ndarray  # The least max_false_accept that accepts the packet


def crc_parameters(name: str) -> CrcParameters:
    """A catalogue CRC as the first arguments of crc_repair, digital.crc_append and crc_check.

    A reflected CRC follows its payload low byte first, and any other high byte first.
    """
    crc = find_crc(name)
    if crc.width % 8:
        raise ValueError(f"{crc.name} is no whole number of bytes; use Code.from_crc for it")
    # GNU Radio takes the initial value reflected as the input is, and the catalogue does not.
    initial = int(f"{crc.initial:0{crc.width}b}"[::-1], 2) if crc.reflect_input else crc.initial
    reflections = crc.reflect_input, crc.reflect_output
    return CrcParameters(
        crc.width, crc.polynomial, initial, crc.final_xor, *reflections, crc.reflect_output
    )


def unsigned(value: Any, name: str, bits: int) -> int:
    number = whole_number(value, name)
    if not 0 <= number < 1 << bits:
        raise ValueError(f"{name} must be from 0 to 2^{bits} - 1, not {number}")
    return number


def number_or_auto(value: Any, name: str) -> float | None:
    try:
        return None if value == "auto" else float(value)
    except (TypeError, ValueError):
        raise ValueError(f'{name} must be "auto" or a number, not {value!r}') from None


def repair_settings(llr_scale: float | str, algorithm: str, options: dict[str, Any]) -> Any:
    settings = native.RepairSettings()
    name, specified = gather_settings(algorithm, options)
    bound = {"max_false_accept": settings.decoder.get("max_false_accept")}
    settings.decoder = with_settings(native.DecoderOptions(name), bound | specified)
    settings.llr_scale = number_or_auto(llr_scale, "llr_scale")
    return settings


def repair_each(repair_rows: Callable[[np.ndarray], dict], packets: np.ndarray) -> dict[str, Any]:
    """The results for the packets along the last axis, in the shape of the other axes."""
    batch = packets.shape[:-1]
    rows = packets.reshape(int(np.prod(batch)), packets.shape[-1])
    return with_leading_shape(repair_rows(rows), batch)


def numeric_arguments(
    num_bits: int,
    poly: int,
    initial_value: int,
    final_xor: int,
    input_reflected: bool,
    result_reflected: bool,
    swap_endianness: bool,
    discard_crc: bool = False,
    skip_header_bytes: int = 0,
    *,
    lsb_first: bool = False,
    llr_scale: float | str = "auto",
    algorithm: str = "ordept-ml",
    **options: Any,
) -> tuple[Any, Any]:
    packet_format = native.PacketFormat(
        unsigned(num_bits, "num_bits", 32),
        unsigned(poly, "poly", 65) % (1 << 64),
        unsigned(initial_value, "initial_value", 64),
        unsigned(final_xor, "final_xor", 64),
        *map(bool, (input_reflected, result_reflected, swap_endianness, discard_crc)),
        unsigned(skip_header_bytes, "skip_header_bytes", 32),
        bool(lsb_first),
    )
    return packet_format, repair_settings(llr_scale, algorithm, options)


def native_arguments(*packet_format: Any, **options: Any) -> tuple[Any, Any]:
    """A CRC's name may stand for the first seven arguments."""
    if packet_format and isinstance(packet_format[0], str):
        *crc, usual_order = crc_parameters(packet_format[0])
        packet_format = (*crc, options.pop("swap_endianness", usual_order), *packet_format[1:])
    return numeric_arguments(*packet_format, **options)


class PacketRepairer:
    """Repairs packets of soft bits by their CRC.

    PacketRepairer(num_bits, poly, initial_value, final_xor, input_reflected, result_reflected,
                   swap_endianness, discard_crc=False, skip_header_bytes=0, *,
                   max_false_accept=1e-3, llr_scale="auto", lsb_first=False,
                   algorithm="ordept-ml", **decoder_options)

    A catalogue name, such as "CRC-32", may stand for the first seven arguments. They are then those
    of crc_parameters(), unless swap_endianness is given by keyword. At most a share
    `max_false_accept` of noise is repaired into a packet; 0 lifts that bound. The soft bits may
    have any scale. A number as `llr_scale` turns them into LLRs, and holds the bound to that scale.
    Other threads run during a repair, and Ctrl-C ends it.
    """

    def __init__(self, *packet_format: Any, **options: Any) -> None:
        self._native = native.PacketRepairer(*native_arguments(*packet_format, **options))

    def repair(self, soft: ArrayLike) -> RepairResult:
        """The last axis holds a packet's soft bits. Its length may change from call to call."""
        soft = np.asarray(soft)
        if soft.ndim == 0 or soft.dtype.kind not in "fi":
            raise ValueError(
                f"soft must be an array of signed real values, not {soft.dtype} {soft.shape}"
            )
        return RepairResult(**repair_each(self._native.repair_rows, soft))
