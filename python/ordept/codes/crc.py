# SPDX-License-Identifier: GPL-3.0-or-later
"""A packet and its CRC as a block code."""

import operator
from dataclasses import replace
from typing import Any

import numpy as np

from .bits import integers_as_rows, powers_of_x, remainder
from .crc_catalogue import CATALOGUE, Crc, find_crc
from .cyclic.given import full_polynomial
from .definition import Matrix, define_by_matrix
from .limits import MAX_LENGTH

MAX_WIDTH = 64


def whole_number(value: Any, what: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ValueError(f"{what} must be a whole number, not {value!r}") from None


def crc_from_polynomial(polynomial: int, width: int | None) -> Crc:
    if width is None:
        width = polynomial.bit_length() - 1
        if width < 8 or width % 8:
            raise ValueError(f"give the width of the polynomial {polynomial:#x}")
    if not 1 <= whole_number(width, "width") <= MAX_WIDTH:
        raise ValueError(f"width must be from 1 to the limit of {MAX_WIDTH}, not {width}")
    width = int(width)
    return Crc("", width, full_polynomial(polynomial, width) ^ 1 << width, 0, False, False, 0)


def resolve_crc(crc: str | int | Crc, width: int | None = None, **changes: Any) -> Crc:
    """The CRC that a name or polynomial stands for, with each change that is not None applied."""
    if isinstance(crc, str):
        crc = find_crc(crc)
    elif not isinstance(crc, Crc):
        crc = crc_from_polynomial(whole_number(crc, "a CRC that is not a name"), width)
    if width not in (None, crc.width):
        raise ValueError(f"{crc.name} has a width of {crc.width}, not {width}")
    given = {
        field: whole_number(value, field) for field, value in changes.items() if value is not None
    }
    changed = replace(crc, **given)  # type: ignore[arg-type]
    for field in ("initial", "final_xor"):
        if getattr(changed, field) >> crc.width:
            raise ValueError(f"{field} {getattr(changed, field):#x} does not fit {crc.width} bits")
    return crc if changed == crc else replace(changed, name="", check=None)


def describe(crc: Crc) -> str:
    if crc in CATALOGUE:
        return crc.name
    reflections = ["reflect_input"] * crc.reflect_input + ["reflect_output"] * crc.reflect_output
    values = [f"initial={crc.initial:#x}", f"final_xor={crc.final_xor:#x}"]
    return " ".join([f"{full_polynomial(crc.polynomial, crc.width):#x}", *values, *reflections])


def sending_order(width: int, byte_order: str) -> list[int]:
    """The bits of a CRC's value, first sent first."""
    if byte_order == "big":
        return list(reversed(range(width)))
    if byte_order == "little":
        return sorted(range(width), key=lambda bit: (bit // 8, -bit))
    raise ValueError(f"byte_order must be 'big' or 'little', not {byte_order!r}")


def define_by_crc(crc: Crc, payload_bytes: int, byte_order: str | None = None) -> Matrix:
    longest = (MAX_LENGTH - crc.width) // 8
    k = 8 * whole_number(payload_bytes, "the payload's length")
    if not 0 < k <= 8 * longest:
        raise ValueError(
            f"the payload must have 1 to {longest} bytes, within the limit of n = {MAX_LENGTH}, "
            f"not {payload_bytes}"
        )
    usual_order = "little" if crc.reflect_output else "big"
    value_bits = sending_order(crc.width, usual_order if byte_order is None else byte_order)
    register_bits = [crc.width - 1 - bit if crc.reflect_output else bit for bit in value_bits]
    polynomial = full_polynomial(crc.polynomial, crc.width)

    # What each bit, in the order that the register takes them, leaves in the register.
    effects = integers_as_rows(powers_of_x(polynomial, crc.width + k)[crc.width :], crc.width)[::-1]
    if crc.reflect_input:
        effects = effects[np.arange(k) ^ 7]
    parity_check = np.hstack([effects.T[register_bits], np.eye(crc.width, dtype=np.uint8)])

    register, final_xor = integers_as_rows(
        [remainder(crc.initial << k, polynomial), crc.final_xor], crc.width
    )
    offset = np.concatenate(
        [np.zeros(k, np.uint8), register[register_bits] ^ final_xor[value_bits]]
    )
    order = "" if byte_order in (None, usual_order) else f",{byte_order}"
    return define_by_matrix(f"crc({describe(crc)},{k // 8}{order})", "H", parity_check, 2, offset)
