# SPDX-License-Identifier: GPL-3.0-or-later
"""The families whose members have two parameters: which exist, and which are near a wrong one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial

from . import kronecker
from .cyclic import bch, residues
from .cyclic.design import Designs
from .definition import Definition
from .limits import MAX_LENGTH, MAX_REDUNDANCY, check_size
from .standards import nr_block

SUGGESTIONS = 4
MAX_LOG_LENGTH = MAX_LENGTH.bit_length() - 1

Member = tuple[int, int]


def standard_lengths(less: int = 0) -> list[int]:
    return [2**m - less for m in range(1, MAX_LOG_LENGTH + 1)]


@dataclass(frozen=True)
class Family:
    """Codes written name(n,k)."""

    name: str
    lengths: list[int]  # Where to look for suggestions, besides the length asked for
    redundancies: Callable[[int], Iterable[int]]  # The values of n-k that exist at a length
    construct: Callable[[int, int], Definition]
    rule: str = ""
    parameters: str = "n,k"
    suffix: str = ""  # What follows the two parameters in each member's name

    def members(self, n: int) -> list[Member]:
        if n > MAX_LENGTH:
            return []
        return [(n, n - r) for r in self.redundancies(n) if r < n and r <= MAX_REDUNDANCY]

    @cached_property
    def by_size(self) -> dict[Member, Member]:
        """The members at the usual lengths, by their n and k."""
        return {self.size_of(each): each for first in self.lengths for each in self.members(first)}

    def name_of(self, member: Member) -> str:
        return f"{self.name}({member[0]},{member[1]}{self.suffix})"

    def size_of(self, member: Member) -> Member:
        return member

    def check_limits(self, n: int, k: int) -> None:
        check_size(n, k)

    def gap(self, member: Member, wanted: Member) -> int:
        return 2 * abs(member[0] - wanted[0]) + abs(member[1] - wanted[1])

    def nearest(self, first: int, second: int) -> list[str]:
        members = {*self.members(first), *self.by_size.values()}
        ranked = sorted((self.gap(member, (first, second)), member) for member in members)
        return [self.name_of(member) for _, member in ranked[:SUGGESTIONS]]

    def why_missing(self, first: int, second: int) -> str:
        try:
            self.check_limits(first, second)
        except ValueError as error:
            return str(error)
        return self.rule or "no such code"


class ReedMullerFamily(Family):
    """Codes written rm(r,m)."""

    def members(self, r: int) -> list[Member]:
        sizes = {m: self.size_of((r, m)) for m in range(r + 1, MAX_LOG_LENGTH + 1)}
        return [(r, m) for m, (n, k) in sizes.items() if n - k <= MAX_REDUNDANCY]

    def size_of(self, member: Member) -> Member:
        return 2 ** member[1], kronecker.reed_muller_dimension(*member)

    def gap(self, member: Member, wanted: Member) -> int:
        """No order is above m, so such numbers were meant as n and k."""
        return super().gap(self.size_of(member) if wanted[0] > wanted[1] else member, wanted)

    def check_limits(self, r: int, m: int) -> None:
        if r < m > MAX_LOG_LENGTH:
            raise ValueError(f"n = 2^{m} is past the limit of {MAX_LENGTH}")
        if r < m:
            check_size(*self.size_of((r, m)))


def cyclic_family(
    name: str,
    lengths: list[int],
    designs: Callable[[int], Designs],
    rule: str = "",
    suffix: str = "",
) -> Family:
    def construct(n: int, k: int) -> Definition:
        design = designs(n)[n - k]
        prefix = "e" if name == "bch" and design.extended else ""
        return design.define(f"{prefix}{name}({n},{k}{suffix})", n)

    return Family(name, lengths, designs, construct, rule, suffix=suffix)


def polar_family(name: str, crc_width: int, construct: Callable[[int, int], Definition]) -> Family:
    lengths = [n for n in standard_lengths() if n <= kronecker.MAX_POLAR_LENGTH]
    rule = f"n must be a power of two up to {kronecker.MAX_POLAR_LENGTH}"
    if crc_width:
        rule += f", and n-k at least the {crc_width} bits of the CRC"

    def redundancies(n: int) -> Iterable[int]:
        return range(max(crc_width, 1), n) if n in lengths else ()

    return Family(name, lengths, redundancies, construct, rule)


#: The families whose field can be chosen, by a third parameter
FIELD_DESIGNS = {"bch": bch.bch_designs, "ebch": bch.ebch_designs, "hamming": bch.hamming_designs}


def over_field(name: str, field: int) -> Family:
    """A BCH family in the field that a primitive polynomial defines."""
    bch.check_field_polynomial(field)
    m = field.bit_length() - 1
    lengths = [min(2**m, MAX_LENGTH) - (name != "ebch")]
    designs = partial(FIELD_DESIGNS[name], field=field)
    return cyclic_family(name, lengths, designs, f"no such code in GF(2^{m})", f",{field:#x}")


EXTENDED_PRIMES = [p + 1 for p in residues.PRIMES]
RESIDUE_RULE = "n must be a prime of the form 8m±1, or one more, and k half of it"

FAMILIES = {
    family.name: family
    for family in (
        cyclic_family("bch", standard_lengths(less=1), bch.bch_designs),
        cyclic_family("ebch", standard_lengths(), bch.ebch_designs),
        cyclic_family("hamming", standard_lengths(less=1), bch.hamming_designs),
        cyclic_family("golay", [23, 24], residues.golay_designs),
        cyclic_family("qr", residues.PRIMES + EXTENDED_PRIMES, residues.qr_designs, RESIDUE_RULE),
        ReedMullerFamily(
            "rm",
            list(range(MAX_LOG_LENGTH)),
            lambda _: (),
            kronecker.reed_muller,
            rule="in rm(r,m) the length is 2^m, and the order r must be less than m",
            parameters="r,m",
        ),
        polar_family("polar", 0, kronecker.polar),
        polar_family("capolar", kronecker.CRC11_WIDTH, kronecker.capolar),
        Family(
            "nr",
            [nr_block.LENGTH],
            nr_block.nr_redundancies,
            nr_block.nr_block,
            rule="5G's block code has n = 32 and k up to 11",
        ),
    )
}
