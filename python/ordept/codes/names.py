# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads code names such as "eBCH(256, 239)"."""

import difflib
import re

from . import cyclic
from .definition import Definition
from .families import FAMILIES

FORMS = {name: f"{name}({family.parameters})" for name, family in FAMILIES.items()} | {
    "crc": "crc(n,k,poly)",
    "pocsag": "pocsag",
}
CALL = re.compile(r"([a-z_-]*)\(([^()]*)\)")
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
    return ValueError(f"unknown code; {hint}a code is {', '.join(FORMS.values())} or a file's path")


def define_by_name(text: str) -> Definition:
    compact = "".join(text.lower().split())
    if compact == "pocsag":
        return cyclic.pocsag()
    call = CALL.fullmatch(compact)
    if not call:
        raise unknown_name(compact.partition("(")[0].rstrip("0123456789,"), [])
    family, numbers = re.sub("[_-]", "", call[1]), read_numbers(call[2].split(","))
    if family in FAMILIES and len(numbers) == 2:
        return FAMILIES[family].define(*numbers)
    if family == "crc" and len(numbers) == 3:
        return cyclic.crc(*numbers)
    if family in FORMS:
        raise ValueError(f"write this code as {FORMS[family]}, with whole numbers")
    raise unknown_name(family, numbers)
