# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ordept info: describes a code and how it is decoded, and writes it as an alist file."""

import argparse
import os
import sys
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from ...bounds import Spectrum, weight_spectrum
from ...codes import Code
from ...codes.definition import ReedSolomon
from ...codes.forms import FORMS, GROUPS
from ...decoding.decoder import Decoder
from ...decoding.product import ProductCode, ProductDecoder, make_decoder, parse_code
from ...optional import is_installed

Row = tuple[str, object]
#: With the start of Python, the whole command then takes about two seconds.
MEASURING_SECONDS = 1.5
MOST_SECONDS = 86_400
MOST_WEIGHTS_UNASKED = 40
OTHER_NAMES = [
    ("CODE^2, CODExCODE", "a product code"),
    ("ofec", "Open ROADM's stream code, in simulate only"),
    ("PATH, H:PATH, G:PATH", "a matrix file: alist, text, CSV, .qc, .npy or .mat"),
]


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "info",
        help="describe a code",
        description="Describes a code and how it is decoded, measures the decoder's error rate and "
        "speed for a moment, and can write the code to a file. With no code, it lists the names.",
    )
    forms = ", ".join(form.usage for form in FORMS.values())
    parser.add_argument(
        "code",
        nargs="?",
        metavar="CODE",
        help=f"{forms}, a product such as ebch(32,26)^2, or a matrix file",
    )
    parser.add_argument(
        "--kind",
        type=str.upper,
        choices=["H", "G"],
        help="which matrix the file holds; H:PATH and G:PATH say the same to any command",
    )
    parser.add_argument("--variable", metavar="NAME", help="the matrix to take from a .mat file")
    parser.add_argument(
        "--decoder",
        default="ordept",
        metavar="NAME[:OPTION=VALUE,...]",
        help="the decoder to describe and measure (default: ordept)",
    )
    parser.add_argument(
        "--seconds",
        type=float,
        default=MEASURING_SECONDS,
        metavar="S",
        help="the most time to spend on measuring; 0 skips it (default: %(default)s)",
    )
    parser.add_argument(
        "--weights",
        nargs="?",
        default=argparse.SUPPRESS,
        metavar="UP_TO",
        help="count the codewords of each weight up to this one (default: the lightest)",
    )
    parser.add_argument("--write-alist", metavar="FILE", help="write H to a new alist file")
    parser.add_argument("--write-generator", metavar="FILE", help="write G to a new alist file")
    parser.set_defaults(run=run)


def describe_encoder(code: Code) -> str:
    positions = list(code.message_positions)
    if not positions:
        return "not systematic"
    if positions == list(range(code.k)):
        return "systematic, message first"
    if positions == list(range(code.n - code.k, code.n)):
        return "systematic, message last"
    return "systematic, message and parity interleaved"


def describe_distance(distance: int, is_exact: bool) -> str:
    return str(distance) if is_exact else f"at least {distance}"


def describe_size(code: Code | ProductCode) -> Iterator[Row]:
    yield "code", code.name
    yield "n", code.n
    yield "k", code.k
    yield "n-k", code.n - code.k
    yield "rate", f"{code.k / code.n:.4f}"


def describe_reed_solomon(code: ReedSolomon) -> Iterator[Row]:
    m, checks = code.symbol_bits, code.check_symbols
    symbols, missing_bits = -(-code.n // m), -code.n % m
    cut = f", of which the first has only {m - missing_bits}" if missing_bits else ""
    yield "symbols", f"{symbols} of {m} bits{cut}; {symbols - checks} of message, {checks} checks"
    basis = "CCSDS's dual basis" if code.basis else "each symbol's highest power first"
    yield "field", f"GF({2**m}) with the polynomial {code.field_polynomial:#x}, {basis}"
    root = "alpha" if code.root_step == 1 else f"(alpha^{code.root_step})"
    yield "roots", f"{root}^i for i from {code.first_root} to {code.first_root + checks - 1}"
    yield "hard decoding", f"corrects {checks // 2} of the symbols"


def describe_code(code: Code) -> Iterator[Row]:
    yield from describe_size(code)
    if code.reed_solomon:
        yield from describe_reed_solomon(code.reed_solomon)
    yield "distance", describe_distance(code.distance, code.distance_is_exact)
    yield "even weight", "yes" if code.is_even else "no"
    yield "encoder", describe_encoder(code) + (", adds a constant" if code.offset.any() else "")
    if code.read_as:
        hint = " (H:PATH or G:PATH says which)" if "assumed" in code.read_as else ""
        yield "read as", code.read_as + hint
    yield "fingerprint", code.fingerprint


def describe_product(product: ProductCode) -> Iterator[Row]:
    rows, columns = product.row_code, product.column_code
    is_exact = rows.distance_is_exact and columns.distance_is_exact
    yield from describe_size(product)
    yield "distance", describe_distance(rows.distance * columns.distance, is_exact)
    yield "fingerprint", product.fingerprint
    parts = {"components": rows} if rows is columns else {"rows": rows, "columns": columns}
    for part, code in parts.items():
        yield part, ""
        yield from ((f"  {label}", value) for label, value in describe_code(code))


def describe_weights(spectrum: Spectrum, most: int | None) -> Iterator[Row]:
    kind = "exact" if spectrum.exact else "an estimate by sampling, which may miss words"
    weights = [weight for weight, count in enumerate(spectrum) if count][:most]
    last = weights[-1] if len(weights) == most else len(spectrum) - 1
    yield "weights", f"{kind}; the number of codewords of each weight up to {last}"
    for weight in weights:
        count, error = spectrum[weight], spectrum.standard_errors[weight]
        # Python refuses to print an integer of thousands of digits.
        text = str(count) if count < 10**40 else f"{Decimal(count):.9e}"
        yield f"  {weight}", text + (f" (standard error {error:.0f})" if error >= 0.5 else "")


def write_new_alist(code: Code | ProductCode, path: str, kind: str) -> None:
    if isinstance(code, ProductCode):
        raise ValueError("a product code cannot be written as an alist file; write its components")
    if os.path.isfile(path):
        raise ValueError(f"{path} exists already")
    code.write_alist(path, kind)


def list_names() -> None:
    groups = {
        title: [(form.usage, form.summary) for form in forms] for title, forms in GROUPS.items()
    }
    for title, rows in (groups | {"Others": OTHER_NAMES}).items():
        print(f"{title}:")
        for usage, summary in rows:
            first, *others = usage.split(" or ")
            print(f"  {first:34}{summary}", *(f"  {other}" for other in others), sep="\n")


def read_up_to(arguments: argparse.Namespace) -> int | None:
    """In `info --weights CODE`, argparse gives the code to the flag."""
    text = getattr(arguments, "weights", None)
    if text is None or text.removeprefix("-").isdecimal():
        return text and int(text)
    if arguments.code is not None:
        raise ValueError(f"--weights takes a whole number, not {text!r}")
    arguments.code = text
    return None


def measured_rows(decoder: Decoder | ProductDecoder, arguments: argparse.Namespace) -> list[Row]:
    if not is_installed("scipy"):
        return [("measured", "nothing, since that needs the Python package scipy")]
    from ...simulation.probe import measure
    from ..measured import describe_measurement

    code = f"{arguments.kind}:{arguments.code}" if arguments.kind else arguments.code
    if arguments.variable:
        # No other command can choose among the matrices of a file.
        code = "YOUR-ALIST-FILE"
    measured = measure(decoder, arguments.seconds)
    return list(describe_measurement(measured, code, arguments.decoder))


def print_rows(rows: list[Row]) -> None:
    for label, value in rows:
        print(f"{label and label + ':':15}{value}".rstrip())
    sys.stdout.flush()


def run(arguments: argparse.Namespace) -> None:
    up_to = read_up_to(arguments)
    if not 0 <= arguments.seconds <= MOST_SECONDS:
        raise ValueError(f"--seconds must be from 0 to {MOST_SECONDS}, not {arguments.seconds:g}")
    if arguments.code is None:
        if arguments.write_alist or arguments.write_generator or "weights" in arguments:
            raise ValueError("name a code; `gr_ordept info` alone lists the names")
        list_names()
        return
    code: Code | ProductCode
    if arguments.kind or arguments.variable:
        code = Code.from_file(arguments.code, arguments.kind, variable=arguments.variable)
    else:
        code = parse_code(arguments.code)
    decoder = make_decoder(code, arguments.decoder)
    rows = list(describe_product(code) if isinstance(code, ProductCode) else describe_code(code))
    if isinstance(decoder, Decoder):
        rows.append(("decoder", decoder.plan))
    if "weights" in arguments:
        if isinstance(code, ProductCode):
            raise ValueError("a product code's weights are not counted; ask for its components'")
        most = MOST_WEIGHTS_UNASKED if up_to is None else None
        rows += describe_weights(weight_spectrum(code, up_to), most)
    for kind, path in (("H", arguments.write_alist), ("G", arguments.write_generator)):
        if path:
            write_new_alist(code, path, kind)
    print_rows(rows)
    if arguments.seconds > 0:
        print_rows(measured_rows(decoder, arguments))
