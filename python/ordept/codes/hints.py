# SPDX-License-Identifier: GPL-3.0-or-later
"""What to tell someone whose code name does not exist."""

import difflib
from collections.abc import Callable
from contextlib import suppress

from .cyclic.reed_solomon import SYMBOL_BITS, reed_solomon
from .definition import ReedSolomon
from .families import FAMILIES, Family, Member

#: Polar codes come in every size, so they would be offered for anything.
ALGEBRAIC_FAMILIES = ("golay", "hamming", "bch", "ebch", "rm", "qr", "nr")
MOST_GUESSES = 3

NO_BLOCK_CODE = (
    "only block codes are decoded; write a tail-biting code as tbcc(k,poly,poly,...), "
    "or give a terminated code's matrix file"
)
UNSUPPORTED = {
    "ccsds": "write CCSDS's codes as ccsds_rs(255,223), ccsds_rs(255,239) or ccsds_ldpc(n,k)",
    "ldpc": "the LDPC codes with names are ccsds_ldpc(n,k) and ft8_ldpc; "
    "for another, give the path of its alist or .qc file",
    "ofec": "this is a stream, for OfecEncoder, OfecDecoder, their blocks and simulate",
    "turbo": "a turbo code has no name here; give its matrix file",
    **dict.fromkeys(("cc", "conv", "convolutional", "viterbi"), NO_BLOCK_CODE),
}


def of_size(family: Family, size: Member) -> list[str]:
    return [family.name_of(family.by_size[size])] if size in family.by_size else []


def shortened_to(family: Family, n: int, k: int) -> list[str]:
    """The member that needs the least shortening to have this size, and at most by half."""
    counts = (size[0] - n for size in family.by_size if size[0] - n == size[1] - k)
    count = min((count for count in counts if 0 < count <= n and k > 0), default=0)
    longer = of_size(family, (n + count, k + count)) if count else []
    return [f"shortened({name},{count})" for name in longer]


def codes_of_size(n: int, k: int) -> list[str]:
    return [name for family in ALGEBRAIC_FAMILIES for name in of_size(FAMILIES[family], (n, k))]


def guess_at(names: list[str]) -> str:
    guesses = list(dict.fromkeys(names))[:MOST_GUESSES]
    return f"you may mean {' or '.join(guesses)}; " if guesses else ""


def missing_member(family: Family, first: int, second: int) -> ValueError:
    """The numbers may be a size where another notation is used, swapped, or another family's."""
    swapped = [family.name_of((second, first))] if (second, first) in family.members(second) else []
    meant = of_size(family, (first, second)) + swapped
    meant = meant or codes_of_size(first, second) + shortened_to(family, first, second)
    nearest = ", ".join(family.nearest(first, second))
    reason = family.why_missing(first, second)
    return ValueError(f"{reason}; {guess_at(meant)}the nearest are {nearest}")


def missing_reed_solomon(
    reason: ValueError, construct: Callable[..., ReedSolomon], n: int, k: int, *form: int
) -> ValueError:
    """The numbers may be swapped, count bits, include t, or not be those of a CCSDS code."""
    meant = []
    if form and form[0] in ((n - k) // 2, n - k + 1):
        with suppress(ValueError):
            meant.append(f"{construct(n, k).name}, with no distance or t")
    with suppress(ValueError):
        meant.append(construct(k, n, *form).name)
    for m in (m for m in SYMBOL_BITS if n % m == k % m == 0):
        with suppress(ValueError):
            if (code := construct(n // m, k // m, *form)).n == n:
                meant.append(f"{code.name}, since n and k count symbols")
    if not meant:
        with suppress(ValueError):
            meant.append(reed_solomon(n, k, *form).name)
    return ValueError(f"{reason}; {guess_at(meant)}".removesuffix("; "))


def unknown_name(name: str, numbers: list[int], usages: dict[str, str]) -> ValueError:
    """`usages` says how to write each form, under each of its names."""
    if name in UNSUPPORTED:
        return ValueError(UNSUPPORTED[name])
    similar = [usages[each] for each in difflib.get_close_matches(name, usages, n=2, cutoff=0.5)]
    families = {usages[each]: family for each, family in FAMILIES.items() if len(numbers) == 2}
    nearest = [
        families[usage].nearest(*numbers)[0] if usage in families else usage
        for usage in dict.fromkeys(similar)
    ]
    hint = guess_at(codes_of_size(*numbers[:2])) if len(numbers) >= 2 else ""
    hint += f"the nearest are {', '.join(nearest)}; " if nearest else ""
    return ValueError(
        f"unknown code; {hint}give a file's path or a name such as ebch(n,k); "
        "`gr_ordept info` lists the names"
    )
