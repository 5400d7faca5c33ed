# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads code names such as "eBCH(256, 239)"."""

import difflib
import os
import re

from . import cyclic
from .crc import define_by_crc
from .crc_catalogue import find_crc
from .definition import Definition
from .families import FAMILIES
from .files import define_by_file

FORMS = {name: f"{name}({family.parameters})" for name, family in FAMILIES.items()} | {
    "crc": "crc(n,k,poly) or crc(name,bytes)",
    "pocsag": "pocsag",
}
CALL = re.compile(r"([a-z_-]*)\(([^()]*)\)")
KIND_AND_PATH = re.compile(r"\s*([GHgh])\s*:\s*(.+)")
PRODUCT = re.compile(r"\)(\^2$|²$|[x×][a-z])")
PATH = re.compile(r"/|\.[A-Za-z]\w*$")
NUMBER = re.compile(r"0x[0-9a-f]{1,20}|0o[0-7]{1,24}|0b[01]{1,70}|[0-9]{1,24}")


def read_numbers(arguments: list[str]) -> list[int]:
    """The arguments as integers, or nothing if one is not."""
    if not all(NUMBER.fullmatch(argument) for argument in arguments):
        return []
    return [int(argument, 10 if argument.isdigit() else 0) for argument in arguments]


def unknown_name(family: str, numbers: list[int]) -> ValueError:
    similar = difflib.get_close_matches(family, FORMS, n=2, cutoff=0.5)
    nearest = [
        FAMILIES[name].nearest(*numbers)[0]
        if name in FAMILIES and len(numbers) == 2
        else FORMS[name]
        for name in similar
    ]
    hint = f"the nearest are {', '.join(nearest)}; " if nearest else ""
    return ValueError(f"unknown code; {hint}give a file's path or {', '.join(FORMS.values())}")


def define_by_catalogue(arguments: list[str]) -> Definition:
    name, length, *byte_order = arguments
    if not read_numbers([length]) or len(byte_order) > 1:
        raise ValueError(f"write this code as {FORMS['crc']}")
    return define_by_crc(find_crc(name), read_numbers([length])[0], "".join(byte_order) or None)


def define_by_call(family: str, arguments: list[str]) -> Definition:
    numbers = read_numbers(arguments)
    if family in FAMILIES and len(numbers) == 2:
        return FAMILIES[family].define(*numbers)
    if family == "crc" and len(numbers) == 3:
        return cyclic.crc(*numbers)
    if family == "crc" and len(arguments) > 1 and not read_numbers(arguments[:1]):
        return define_by_catalogue(arguments)
    if family in FORMS:
        raise ValueError(f"write this code as {FORMS[family]}, with whole numbers")
    raise unknown_name(family, numbers)


def define_by_name(text: str) -> Definition:
    """A family's name comes before a file of the same name, which "./" can then select."""
    compact = "".join(text.lower().split())
    if compact == "pocsag":
        return cyclic.pocsag()
    call = CALL.fullmatch(compact)
    family = re.sub("[_-]", "", call[1] if call else compact.partition("(")[0])
    if not (call and family in FORMS):
        if os.path.exists(text):
            return define_by_file(text)
        if with_kind := KIND_AND_PATH.fullmatch(text):
            return define_by_file(os.path.expanduser(with_kind[2]), with_kind[1])
        if not call and PATH.search(text) and family not in FORMS:
            return define_by_file(os.path.expanduser(text))
    try:
        if call:
            return define_by_call(family, call[2].split(","))
        if PRODUCT.search(compact):
            raise ValueError("this is a product code, which needs ProductCode or parse_code")
        raise unknown_name(family.rstrip("0123456789,")[:80], [])
    except ValueError as error:
        raise ValueError(f"{text[:80]!r}: {error}") from None
