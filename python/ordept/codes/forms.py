# SPDX-License-Identifier: GPL-3.0-or-later
"""Every form that a code's name can take. The parser, its errors and the help all read this."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from . import constructions, operations
from .arguments import (
    MalformedError,
    as_numbers,
    read_numbers,
    read_polynomials,
    read_positions,
    split_arguments,
)
from .crc import define_by_crc
from .crc_catalogue import find_crc
from .cyclic import bch, given
from .cyclic.reed_solomon import ccsds_reed_solomon, reed_solomon
from .definition import Definition, ReedSolomon
from .families import FAMILIES, FIELD_DESIGNS, over_field
from .hints import missing_member, missing_reed_solomon
from .standards import ccsds_ldpc, ft8, land_mobile, nr_channels, rds


@dataclass(frozen=True)
class Form:
    """`construct` takes the codes in the brackets, and then what `read` makes of the rest."""

    usage: str
    summary: str
    construct: Callable[..., Definition]
    read: Callable[[str], Sequence[object]] = read_numbers

    @property
    def codes(self) -> int:
        return len(re.findall("CODE|OUTER|INNER", self.usage))

    @property
    def needs_brackets(self) -> bool:
        return bool(re.match(r"\w+\(", self.usage))


def key_of(name: str) -> str:
    """What all spellings of a form's name have in common."""
    return re.sub(r"[\s_-]", "", name.lower())


def member(name: str, first: int, second: int, third: int | None = None) -> Definition:
    family = FAMILIES[name]
    # A field's polynomial is a larger number than n, and a distance never is.
    if third is not None and name in FIELD_DESIGNS and third > first:
        family = over_field(name, third)
    elif third is not None:
        field = "; a third number is the field's polynomial with its top term, such as 0x11d"
        raise ValueError(
            f"write this code as {name}({first},{second}), with no distance or t"
            + field * (name in FIELD_DESIGNS)
        )
    if (first, second) not in family.members(first):
        raise missing_member(family, first, second)
    return family.construct(first, second)


def family_form(name: str, summary: str) -> Form:
    return Form(f"{name}({FAMILIES[name].parameters})", summary, partial(member, name))


def reed_solomon_form(
    usage: str, summary: str, construct: Callable[..., ReedSolomon], most_numbers: int
) -> Form:
    def with_hints(n: int, k: int, *form: int) -> Definition:
        if 2 + len(form) > most_numbers:
            raise MalformedError
        try:
            return construct(n, k, *form)
        except ValueError as reason:
            raise missing_reed_solomon(reason, construct, n, k, *form) from None

    return Form(usage, summary, with_hints)


def single_form(name: str, n: int, k: int, summary: str, define: Callable[[], Definition]) -> Form:
    """A code with no parameters, which may also be written with its size."""

    def construct(*size: int) -> Definition:
        if size not in ((), (n, k)):
            raise ValueError(f"{name} has one size, ({n},{k}): it is {summary}")
        return define()

    return Form(name, f"({n},{k}): {summary}", construct)


def crc(first: str, second: str, third: str = "") -> Definition:
    if numbers := as_numbers([first, second, third]):
        return given.crc(*numbers)
    if as_numbers([first]) or not (length := as_numbers([second])):
        raise MalformedError(", with whole numbers")
    return define_by_crc(find_crc(first), length[0], third or None)


def read_list(text: str) -> list[object]:
    return [read_positions(text)]


def read_number_and_list(text: str) -> list[object]:
    number, comma, positions = text.partition(",")
    return [*read_numbers(number), *(read_list(positions) if comma else [])]


# fmt: off
GROUPS = {
    "Families": (
        family_form("bch", "BCH, also shortened; a third number is the field's polynomial"),
        family_form("ebch", "BCH and a parity bit"),
        family_form("hamming", "Hamming, also shortened or extended"),
        family_form("golay", "Golay: (23,12) or (24,12)"),
        family_form("qr", "quadratic-residue, also extended"),
        family_form("rm", "Reed-Muller of order r and length 2^m"),
        reed_solomon_form("rs(n,k) or rs(n,k,poly,first_root,step)",
                          "Reed-Solomon; n and k count symbols", reed_solomon, 5),
        Form("cyclic(n,k,poly)", "the cyclic code of a generator polynomial", given.cyclic),
        Form("crc(n,k,poly) or crc(name,bytes)", "a message and its CRC", crc, split_arguments),
        family_form("polar", "polar, in 5G's reliability order"),
        family_form("capolar", "polar with CRC-11"),
        Form("pac(n,k[,poly])", "polarisation-adjusted convolutional; poly is 0o133 unless given",
             constructions.pac, partial(read_polynomials, sizes=2)),
        Form("tbcc(k,poly,poly,...)", "tail-biting convolutional; LTE has 0o133,0o171,0o165",
             constructions.tail_biting, partial(read_polynomials, sizes=1)),
        Form("random(n,k[,seed])", "random and systematic, the same on every machine",
             constructions.random_code),
    ),
    "Standards": (
        Form("pucch(E,A)", "5G uplink control: A bits sent as E", nr_channels.pucch),
        Form("pdcch(E,A[,rnti])", "5G downlink control: A bits sent as E", nr_channels.pdcch),
        single_form("pbch", 864, 32, "5G's broadcast channel", nr_channels.pbch),
        family_form("nr", "the (32,k) block code, which 5G uses for k from 3 to 11"),
        Form("ccsds_ldpc(n,k)", "CCSDS telecommand: (128,64), (256,128) or (512,256)",
             ccsds_ldpc.ccsds_ldpc),
        reed_solomon_form("ccsds_rs(n,k)", "CCSDS's Reed-Solomon codes, in its dual basis",
                          ccsds_reed_solomon, 2),
        single_form("ft8", 174, 77, "FT8's CRC-14 and ft8_ldpc as one code", ft8.ft8),
        single_form("ft8_ldpc", 174, 91, "FT8's LDPC code alone", ft8.ft8_ldpc),
        Form("rds or rds(offset,...)", "(26,16) RDS blocks with offset words A, B, C, C', D or E",
             rds.rds, split_arguments),
        single_form("dmr_bptc", 196, 96, "DMR's interleaved BPTC", land_mobile.dmr_bptc),
        single_form("p25_nid", 64, 16, "P25's network identifier", land_mobile.p25_nid),
        single_form("pocsag", 32, 21, "POCSAG's word", bch.pocsag),
    ),
    "Operations": (
        Form("shortened(CODE,count)", "the first message bits are zero, and not sent",
             operations.shortened),
        Form("extended(CODE)", "a last bit makes the weight even", operations.extended),
        Form("punctured(CODE,positions)", "these positions, such as 0,5,8-11, are not sent",
             operations.punctured, read_list),
        Form("repeated(CODE,times[,positions])", "the word, or a part of it, is sent so many times",
             operations.repeated, read_number_and_list),
        Form("permuted(CODE,order)", "the positions are sent in this order",
             operations.permuted, read_list),
        Form("offset(CODE,word)", "a fixed word, such as 0x1b4, is added", operations.offset),
        Form("concatenated(OUTER,INNER)", "the outer code's word is the inner code's message",
             operations.concatenated),
        Form("differential(CODE[,start])", "a one changes the symbol; n+1 symbols if no start",
             operations.differential),
    ),
}
# fmt: on
FORMS = {
    key_of(re.split("[( ]", form.usage)[0]): form for group in GROUPS.values() for form in group
}
ALIASES = {
    "5g": "nr",
    "5gnr": "nr",
    "bptc": "dmrbptc",
    "dmr": "dmrbptc",
    "eqr": "qr",
    "p25": "p25nid",
    "reedmuller": "rm",
    "reedsolomon": "rs",
    "tailbiting": "tbcc",
}
