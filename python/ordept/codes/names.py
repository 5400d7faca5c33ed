# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads code names such as "eBCH(256, 239)"."""

import itertools
import os
import re
from collections.abc import Callable

from .crc import define_by_crc
from .crc_catalogue import find_crc
from .cyclic import bch, given
from .cyclic.reed_solomon import ccsds_reed_solomon, reed_solomon
from .definition import Definition, ReedSolomon
from .families import FAMILIES, FIELD_DESIGNS, Family, over_field
from .files import define_by_file
from .hints import (
    ALIASES,
    FORMS,
    missing_member,
    missing_reed_solomon,
    unknown_name,
    wrong_arguments,
)

CALL = re.compile(r"([a-z0-9_-]*)\(([^()]*)\)")
NESTED_CALL = re.compile(r"[a-z0-9_-]+\(.*\)")
KIND_AND_PATH = re.compile(r"\s*([GHgh])\s*:\s*(.+)")
PRODUCT = re.compile(r"\)(\^2$|²$|[x×][a-z])")
PATH = re.compile(r"/|\.[A-Za-z]\w*$")
SQUARE = re.compile(r"(.+)(?:\^\s*2|²)\s*")
TIMES = re.compile(r"(?:(?<=\))|(?<=pocsag)|\s)[x×]", re.IGNORECASE)
MAX_SPLITS = 16
# Long enough for a generator polynomial of any degree that the limits allow
NUMBER = re.compile(r"0x[0-9a-f]{1,130}|0o[0-7]{1,180}|0b[01]{1,520}|[0-9]{1,160}")


def read_numbers(arguments: list[str]) -> list[int]:
    """The arguments as integers, or nothing if one is not."""
    if not all(NUMBER.fullmatch(argument) for argument in arguments):
        return []
    return [int(argument, 10 if argument.isdigit() else 0) for argument in arguments]


def define_by_catalogue(arguments: list[str]) -> Definition:
    name, length, *byte_order = arguments
    if not read_numbers([length]) or len(byte_order) > 1:
        raise ValueError(f"write this code as {FORMS['crc']}")
    return define_by_crc(find_crc(name), read_numbers([length])[0], "".join(byte_order) or None)


def define_member(family: Family, first: int, second: int) -> Definition:
    if (first, second) not in family.members(first):
        raise missing_member(family, first, second)
    return family.construct(first, second)


def define_reed_solomon(construct: Callable[..., ReedSolomon], numbers: list[int]) -> Definition:
    try:
        return construct(*numbers)
    except ValueError as reason:
        raise missing_reed_solomon(reason, construct, *numbers) from None


def define_by_call(family: str, arguments: list[str]) -> Definition:
    numbers = read_numbers(arguments)
    if family in FAMILIES and len(numbers) == 2:
        return define_member(FAMILIES[family], *numbers)
    # A field's polynomial is a larger number than n, and a distance never is.
    if family in FIELD_DESIGNS and len(numbers) == 3 and numbers[2] > numbers[0]:
        return define_member(over_field(family, numbers[2]), *numbers[:2])
    if family == "rs" and 2 <= len(numbers) <= 5:
        return define_reed_solomon(reed_solomon, numbers)
    if family == "ccsdsrs" and len(numbers) == 2:
        return define_reed_solomon(ccsds_reed_solomon, numbers)
    if family == "cyclic" and len(numbers) == 3:
        return given.cyclic(*numbers)
    if family == "crc" and len(numbers) == 3:
        return given.crc(*numbers)
    if family == "crc" and len(arguments) > 1 and not read_numbers(arguments[:1]):
        return define_by_catalogue(arguments)
    if family in FORMS:
        raise wrong_arguments(family, numbers)
    raise unknown_name(family, numbers)


def define_by_name(text: str) -> Definition:
    """A family's name comes before a file of the same name, which "./" can then select."""
    compact = "".join(text.lower().split())
    if compact == "pocsag":
        return bch.pocsag()
    call = CALL.fullmatch(compact)
    family = re.sub("[_-]", "", call[1] if call else compact.partition("(")[0])
    if call and not os.path.exists(text):
        family = ALIASES.get(family, family)
    if not (call and family in FORMS):
        if os.path.exists(text):
            return define_by_file(text)
        if with_kind := KIND_AND_PATH.fullmatch(text):
            return define_by_file(os.path.expanduser(with_kind[2]), with_kind[1])
        if not call and PATH.search(text) and family not in FORMS:
            return define_by_file(os.path.expanduser(text))
    try:
        if family == "ofec":
            raise ValueError(
                "this is a stream, for OfecEncoder, OfecDecoder, their blocks and simulate"
            )
        if call:
            return define_by_call(family, call[2].split(","))
        if PRODUCT.search(compact):
            raise ValueError("this is a product code, which needs ProductCode or parse_code")
        raise unknown_name(family.rstrip("0123456789,")[:80], [])
    except ValueError as error:
        raise ValueError(f"{text[:80]!r}: {error}") from None


def is_existing_file(text: str) -> bool:
    with_kind = KIND_AND_PATH.fullmatch(text)
    path = os.path.expanduser(with_kind[2] if with_kind else text)
    return os.path.isfile(text) or os.path.isfile(path)


def could_be_code(text: str) -> bool:
    compact = "".join(text.lower().split())
    return bool(NESTED_CALL.fullmatch(compact)) or compact == "pocsag" or is_existing_file(text)


def product_components(text: str) -> list[str]:
    """The one name in "A^2", the two in "A x B", or none if the text is no product's name."""
    if is_existing_file(text):
        return []
    if square := SQUARE.fullmatch(text):
        return [square[1].strip()]
    signs = itertools.islice(TIMES.finditer(text), MAX_SPLITS)
    splits = [[text[: sign.start()].strip(), text[sign.end() :].strip()] for sign in signs]
    splits = [names for names in splits if names[0].count("(") == names[0].count(")")]
    # A file's name may have an " x " of its own.
    best = max(splits, key=lambda names: sum(map(could_be_code, names)), default=[])
    return best if any(map(could_be_code, best)) or not PATH.search(text) else []
