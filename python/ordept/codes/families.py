# SPDX-License-Identifier: GPL-3.0-or-later
"""The families whose members have two parameters: which exist, and which are near a wrong one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from . import cyclic, kronecker
from .definition import Definition
from .limits import MAX_LENGTH, MAX_REDUNDANCY, check_size

SUGGESTIONS = 4
MAX_LOG_LENGTH = MAX_LENGTH.bit_length() - 1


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

    def members(self, n: int) -> list[tuple[int, int]]:
        if n > MAX_LENGTH:
            return []
        return [(n, n - r) for r in self.redundancies(n) if r <= MAX_REDUNDANCY and r < n]

    def check_limits(self, n: int, k: int) -> None:
        check_size(n, k)

    def nearest(self, first: int, second: int) -> list[str]:
        def distance(member: tuple[int, int]) -> tuple[int, ...]:
            return 2 * abs(member[0] - first) + abs(member[1] - second), *member

        members = {member for n in [first, *self.lengths] for member in self.members(n)}
        return [f"{self.name}({a},{b})" for a, b in sorted(members, key=distance)[:SUGGESTIONS]]

    def define(self, first: int, second: int) -> Definition:
        if (first, second) in self.members(first):
            return self.construct(first, second)
        try:
            self.check_limits(first, second)
            reason = self.rule or "no such code"
        except ValueError as error:
            reason = str(error)
        raise ValueError(f"{reason}; the nearest are {', '.join(self.nearest(first, second))}")


class ReedMullerFamily(Family):
    """Codes written rm(r,m)."""

    def members(self, r: int) -> list[tuple[int, int]]:
        return [
            (r, m)
            for m in range(r + 1, MAX_LOG_LENGTH + 1)
            if 2**m - kronecker.reed_muller_dimension(r, m) <= MAX_REDUNDANCY
        ]

    def check_limits(self, r: int, m: int) -> None:
        if m > MAX_LOG_LENGTH:
            raise ValueError(f"n = 2^{m} is past the limit of {MAX_LENGTH}")
        if r < m:
            check_size(2**m, kronecker.reed_muller_dimension(r, m))


def cyclic_family(
    name: str, lengths: list[int], designs: Callable[[int], dict[int, cyclic.Design]]
) -> Family:
    def construct(n: int, k: int) -> Definition:
        design = designs(n)[n - k]
        return design.define("ebch" if name == "bch" and design.extended else name, n, k)

    return Family(name, lengths, designs, construct)


def polar_family(name: str, crc_width: int, construct: Callable[[int, int], Definition]) -> Family:
    lengths = [n for n in standard_lengths() if n <= kronecker.MAX_POLAR_LENGTH]
    rule = f"n must be a power of two up to {kronecker.MAX_POLAR_LENGTH}"
    if crc_width:
        rule += f", and n-k at least the {crc_width} bits of the CRC"

    def redundancies(n: int) -> Iterable[int]:
        return range(max(crc_width, 1), n) if n in lengths else ()

    return Family(name, lengths, redundancies, construct, rule)


FAMILIES = {
    family.name: family
    for family in (
        cyclic_family("bch", standard_lengths(less=1), cyclic.bch_designs),
        cyclic_family("ebch", standard_lengths(), cyclic.ebch_designs),
        cyclic_family("hamming", standard_lengths(less=1), cyclic.hamming_designs),
        cyclic_family("golay", [23, 24], cyclic.golay_designs),
        ReedMullerFamily(
            "rm",
            list(range(MAX_LOG_LENGTH)),
            lambda _: (),
            kronecker.reed_muller,
            rule="the order r must be less than m",
            parameters="r,m",
        ),
        polar_family("polar", 0, kronecker.polar),
        polar_family("capolar", kronecker.CRC11_WIDTH, kronecker.capolar),
    )
}
