# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads code names such as "eBCH(256, 239)" and "extended(shortened(G:code.alist, 3))"."""

import inspect
import itertools
import os
import re
from contextlib import suppress

from .arguments import MalformedError, as_numbers, split_arguments
from .definition import Definition
from .files import define_by_file
from .forms import ALIASES, FORMS, Form, key_of
from .hints import unknown_name

SPELLINGS = FORMS | {alias: FORMS[key] for alias, key in ALIASES.items()}
BARE_NAMES = tuple(key for key, form in SPELLINGS.items() if not form.needs_brackets)
#: These come before a file of the same name, which "./" can then select. Other forms came later,
#: and give way to a matrix file, so that a program that reads one goes on reading it.
NEVER_FILES = {
    *("bch", "ebch", "hamming", "golay", "qr", "rm", "polar", "capolar", "nr", "cyclic", "crc"),
    *("rs", "ccsdsrs", "pocsag", "shortened", "extended"),
}

CALL = re.compile(r"([\w\s-]*)\((.*)\)", re.DOTALL)
KIND_AND_PATH = re.compile(r"\s*([GHgh])\s*:\s*(.+)")
PATH = re.compile(r"/|\.[A-Za-z]\w*$")
SQUARE = re.compile(r"(.+)(?:\^\s*2|²)\s*")
TIMES = re.compile("[x×]", re.IGNORECASE)
COMMA = re.compile(",")
COMMA_BEFORE_CODE = re.compile(r",(?![\d\s:\[\]-]*[,)])")
MAX_SPLITS = 64
MAX_NESTING = 32


def define_by_name(text: str, depth: int = 0) -> Definition:
    """The code that a name or a path stands for. `depth` counts the operations around it."""
    key, arguments = parse_call(text)
    form = find_form(text)
    if form and key not in NEVER_FILES and os.path.isfile(text):
        with suppress(ValueError):
            return define_by_file(text)
    if not form:
        if os.path.exists(text):
            return define_by_file(text)
        if with_kind := KIND_AND_PATH.fullmatch(text):
            return define_by_file(os.path.expanduser(with_kind[2]), with_kind[1])
        if arguments is None and PATH.search(text) and key not in FORMS:
            return define_by_file(os.path.expanduser(text))
    if depth > MAX_NESTING:
        raise ValueError(f"unknown code, since operations nest at most {MAX_NESTING} deep")
    names, rest = split_codes(arguments or "", form.codes if form else 0)
    # An error in a part quotes that part alone.
    codes = [define_by_name(name.strip(), depth + 1) for name in names]
    try:
        if form:
            return construct(form, codes, rest)
        if product_components(text):
            raise ValueError("this is a product code, which needs ProductCode or parse_code")
        if key in SPELLINGS:
            raise ValueError(f"write this code as {SPELLINGS[key].usage}")
        usages = {name: each.usage for name, each in SPELLINGS.items()}
        name = key.rstrip("0123456789,")[:80]
        raise unknown_name(name, as_numbers(split_arguments(rest)), usages)
    except ValueError as error:
        raise ValueError(f"{text[:80]!r}: {error}") from None


def parse_call(text: str) -> tuple[str, str | None]:
    """The key of the text before any bracket, and what the brackets hold if the text is a call."""
    call = CALL.fullmatch(text.strip())
    return key_of(text.partition("(")[0]), call[2] if call else None


def find_form(text: str) -> Form | None:
    key, arguments = parse_call(text)
    if arguments is None:
        return SPELLINGS[key] if key_of(text) in BARE_NAMES else None
    form = SPELLINGS.get(key)
    return form if form and (form.codes or not re.search("[()]", arguments)) else None


def construct(form: Form, codes: list[Definition], text: str) -> Definition:
    try:
        if len(codes) < form.codes:
            raise MalformedError
        arguments = [*codes, *form.read(text)]
        try:
            inspect.signature(form.construct).bind(*arguments)
        except TypeError:
            raise MalformedError from None
        return form.construct(*arguments)
    except MalformedError as error:
        raise ValueError(f"write this code as {form.usage}{error}") from None


def split_at(text: str, separator: re.Pattern[str]) -> list[list[str]]:
    signs = itertools.islice(separator.finditer(text), MAX_SPLITS)
    return [[text[: sign.start()], text[sign.end() :]] for sign in signs]


def split_codes(text: str, count: int) -> tuple[list[str], str]:
    """The names of the codes that begin an operation's arguments, and the text after them.

    A path may have commas and brackets of its own, so the files that exist decide.
    """
    if count == 0 or not text.strip():
        return [], text
    if count == 2:
        return likeliest_pair(split_at(text, COMMA_BEFORE_CODE)), ""
    for name, rest in [[text, ""], *reversed(split_at(text, COMMA))]:
        if is_existing_file(name.strip()):
            return [name], rest
    comma = text.find(",", text.rfind(")") + 1)
    return ([text], "") if comma < 0 else ([text[:comma]], text[comma + 1 :])


def is_existing_file(text: str) -> bool:
    with_kind = KIND_AND_PATH.fullmatch(text)
    path = os.path.expanduser(with_kind[2] if with_kind else text)
    return os.path.isfile(text) or os.path.isfile(path)


def is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")")


def could_be_code(text: str) -> bool:
    key, arguments = parse_call(text)
    is_name = key_of(text) in BARE_NAMES if arguments is None else bool(key) and is_balanced(text)
    return is_name or is_existing_file(text)


def likeliest_pair(pairs: list[list[str]]) -> list[str]:
    stripped = ([name.strip() for name in pair] for pair in pairs)
    possible = [pair for pair in stripped if is_balanced(pair[0]) or any(map(could_be_code, pair))]
    return max(possible, key=lambda pair: sum(map(could_be_code, pair)), default=[])


def product_components(text: str) -> list[str]:
    """The one name in "A^2", the two in "A x B", or none if the text is no product's name."""
    if is_existing_file(text):
        return []
    if square := SQUARE.fullmatch(text):
        return [square[1].strip()]
    splits = [
        [left, right]
        for left, right in split_at(text, TIMES)
        if is_balanced(left) and (re.fullmatch(r"[)\s]", left[-1:]) or key_of(left) in BARE_NAMES)
    ]
    # A file's name may have an " x " of its own.
    best = likeliest_pair(splits)
    return best if any(map(could_be_code, best)) or not PATH.search(text) else []
