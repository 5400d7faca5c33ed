# SPDX-License-Identifier: GPL-3.0-or-later
"""Operations on codes, against the same steps done on their words, and their names."""

import contextlib
import pickle
import re
import tempfile
import unittest
from pathlib import Path

import numpy as np
import ordept
from ordept import Code
from ordept.codes.arguments import format_positions, read_positions

#: Systematic or not, given by a polynomial, H or G, with an offset, and with repeated positions
SOURCES = (
    "bch(31,11)",
    "polar(32,9)",
    "rs(7,3)",
    "crc(CRC-16/X-25,1)",
    "rds(B)",
    "pdcch(700,12,0x1234)",
    "ebch(64,24)",
    "repeated(offset(ebch(32,21),0x80000001),20)",
)


def random_messages(code):
    return np.random.default_rng(code.n).integers(0, 2, (6, code.k), dtype=np.uint8)


def lightest_weight(code):
    words = np.zeros((1, code.n), np.uint8)
    for row in code.G:
        words = np.vstack([words, words ^ row])
    return words[1:].sum(axis=1).min()


class qa_operations(unittest.TestCase):
    def check(self, derived, messages, words):
        for code in (derived, Code(derived.name), pickle.loads(pickle.dumps(derived))):
            np.testing.assert_array_equal(code.encode(messages), words, derived.name)
        np.testing.assert_array_equal(derived.extract(words), messages, derived.name)

    def test_each_does_to_the_encoder_what_it_does_to_a_word(self):
        random = np.random.default_rng(1)
        for code in map(Code, SOURCES):
            messages = random_messages(code)
            words, order = code.encode(messages), random.permutation(code.n)
            added, some = random.integers(0, 2, code.n), order[:2]
            self.check(code.punctured(some), messages, np.delete(words, some, axis=1))
            self.check(code.permuted(order), messages, words[:, order])
            self.check(code.repeated(3), messages, np.tile(words, 3))
            self.check(code.repeated(2, some), messages, np.hstack([words, words[:, some]]))
            self.check(code.offset_by(added), messages, words ^ added)
            self.check(code.extended(), messages, np.column_stack([words, words.sum(1) % 2]))
            for start in (0, 1):
                symbols = np.cumsum(np.insert(words, 0, start, axis=1), axis=1) % 2
                self.check(code.differential(start), messages, symbols[:, 1:])
                self.check(code.differential(), np.insert(messages, code.k, start, axis=1), symbols)

    def test_concatenation_encodes_twice(self):
        for outer, inner in (
            ("crc(CRC-16/X-25,6)", "polar(128,64)"),
            ("rs(15,11)", "hamming(7,4)"),
            ("rds(A)", "offset(ebch(32,26),0xdeadbeef)"),
            ("polar(32,9)", "crc(CRC-16/X-25,1)"),
            ("golay(24,12)", "bch(3,1)"),
        ):
            first, second = Code(outer), Code(inner)
            messages = random_messages(first)
            words = second.encode(first.encode(messages).reshape(6, -1, second.k))
            self.check(first.concatenated(inner), messages, words.reshape(6, -1))

    def test_shortening_keeps_the_codewords_of_a_merged_code(self):
        for code in map(Code, ("pbch", "pdcch(300,12,5)", "repeated(rds(A),30)")):
            short = code.shortened(3)
            self.assertEqual((short.n, short.k), (code.n - 3, code.k - 3))
            self.assertLess(short.merged_length, short.n)
            # The first three independent columns of these codes are the ones that are dropped.
            dropped = [i for i in range(8) if rank_of(code.G[:, : i + 1]) > rank_of(code.G[:, :i])]
            linear = np.zeros((short.k, code.n), np.uint8)
            linear[:, np.delete(np.arange(code.n), dropped[:3])] = short.G
            self.assertFalse((linear @ code.H.T % 2).any(), code.name)
            np.testing.assert_array_equal(short.offset, np.delete(code.offset, dropped[:3]))

    def test_distance_bounds_hold(self):
        """The core finds the distance of so small a code itself, so this reads what it was told."""
        random = np.random.default_rng(2)
        names = ("golay(24,12)", "rm(1,5)", "pucch(50,12)", "pucch(27,12)", "pac(32,10)", "rds")
        for code in map(Code, names):
            positions = random.permutation(code.n)
            for derived in (
                code,
                code.punctured(positions[:1]),
                code.repeated(3, positions[2:]),
                code.differential(),
                code.differential(1),
                code.concatenated("bch(3,1)"),
                code.concatenated(f"random({code.n + 3},{code.n})"),
                code.concatenated(f"differential(random({code.n + 3},{code.n}),0)"),
            ):
                claimed = derived._definition.distance_bound
                self.assertLessEqual(claimed, lightest_weight(derived), derived.name)
        self.assertEqual(Code("punctured(ebch(128,64),0-2)").distance, 19)
        self.assertEqual(Code("repeated(ebch(128,64),5)").distance, 110)

    def test_differential_decoding_needs_no_state_or_polarity(self):
        block, random = Code("rds(A)"), np.random.default_rng(3)
        messages = random.integers(0, 2, (200, 16))
        stream = np.cumsum([1, *block.encode(messages).ravel()]) % 2
        windows = np.lib.stride_tricks.sliding_window_view(2.0 * stream - 1, 27)[::26].copy()
        windows[np.arange(200), random.integers(0, 27, 200)] *= -0.5
        decoder = ordept.Decoder(block.differential())
        for polarity in (1, -1):
            decoded = decoder.decode(polarity * windows).message
            np.testing.assert_array_equal(decoded[:, :16], messages)

    def test_an_operation_that_changes_nothing_keeps_the_name(self):
        code = Code("pocsag")
        for same in (code.punctured([]), code.repeated(1), code.offset_by(0), code.shortened(0)):
            self.assertEqual(same.name, "pocsag")

    def test_methods_refuse_bad_arguments(self):
        code = Code("hamming(7,4)")
        for call, expected in (
            (lambda: code.punctured([0.5]), "whole numbers"),
            (lambda: code.punctured([True, False]), "whole numbers"),
            (lambda: code.punctured([-1]), "0 to 6"),
            (lambda: code.permuted(np.eye(7, dtype=int)), "list of"),
            (lambda: code.repeated(1.5), "whole number"),
            (lambda: code.offset_by([1, 0]), "7 bits"),
            (lambda: code.offset_by(-1), "from 0 to"),
            (lambda: code.concatenated(5), "not int"),
        ):
            self.assertRaisesRegex(ValueError, expected, call)


def rank_of(matrix):
    """Over GF(2), by counting the words that a few columns span."""
    words = {0}
    for column in matrix.T:
        words |= {word ^ int("".join(map(str, column)), 2) for word in words}
    return len(words).bit_length() - 1


class qa_names_of_operations(unittest.TestCase):
    def test_lists_of_positions(self):
        for text, positions in {
            "3": [3],
            "0, 5,8 - 11": [0, 5, 8, 9, 10, 11],
            "[1 2 13]": [1, 2, 13],
            "9-2:3,0-5:2": [9, 6, 3, 0, 2, 4],
        }.items():
            self.assertEqual(read_positions(text), positions)
        random = np.random.default_rng(4)
        for size in [*range(1, 8)] * 30:
            positions = random.permutation(8)[:size].tolist()
            self.assertEqual(read_positions(format_positions(positions)), positions)
        self.assertEqual(Code("pocsag").permuted(range(31, -1, -1)).name, "permuted(pocsag,31-0)")

    def test_nesting_and_products(self):
        name = "offset(concatenated(punctured(ebch(8,4),1,7),permuted(rm(1,5),1-31,0)),0xff)"
        inner = Code("rm(1,5)").permuted([*range(1, 32), 0])
        built = Code("ebch(8,4)").punctured([7, 1]).concatenated(inner).offset_by(255)
        self.assertEqual((Code(name.upper().replace(",", " , ")), built.name), (built, name))
        for text, n in {
            "punctured(ebch(16,11),0)^2": 15 * 15,
            "rdsxp25_nid": 26 * 64,
            "repeated(ebch(8,4),2,0-1) x permuted(hamming(7,4),6-0)": 10 * 7,
        }.items():
            product = ordept.parse_code(text)
            self.assertEqual((product.n, ordept.parse_code(product.name).n), (n, n))

    def test_paths_may_have_commas_and_brackets(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))
        code = Code("hamming(7,4)")
        for path in ("h(7,4).alist", "a,1", "open(.txt", "a,shut).txt", "My x, y.alist"):
            code.write_alist(path)
            for name, expected in {
                f"shortened({path},1)": code.shortened(1),
                f"extended( H:{path} )": code.extended(),
                f"punctured(extended({path}),0,7)": code.extended().punctured([0, 7]),
                f"repeated({path},2,1,3)": code.repeated(2, [1, 3]),
                f"concatenated({path},bch(3,1))": code.concatenated("bch(3,1)"),
                f"concatenated(extended({path}),{path})": code.extended().concatenated(code),
            }.items():
                self.assertEqual((Code(name), Code(Code(name).name)), (expected, expected), name)

    def test_a_matrix_file_keeps_a_name_that_a_standard_now_has(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))
        for path in ("rds", "pocsag"):
            Code("hamming(7,4)").write_alist(path)
        Path("ft8").write_text("notes")
        Path("pbch").mkdir()
        self.assertEqual(
            [Code(name).n for name in ("rds", "pocsag", "ft8", "pbch")], [7, 32, 174, 864]
        )

    def test_refusals_name_the_cause(self):
        for name, expected in {
            "punctured(hamming(7,4),3,5,6)": "loses 1 of the 4 message bits",
            "punctured(hamming(7,4),4-6)": "0 < k < n",
            "punctured(hamming(7,4),0-6)": "loses 4 of the 4",
            "punctured(hamming(7,4),7)": "0 to 6, and 7 is not one",
            "punctured(hamming(7,4),1,1)": "position 1 is given more than once",
            "punctured(hamming(7,4))": "punctured(CODE,positions)",
            "punctured(hamming(7,4),1;2)": "such as 0,5,8-11",
            "punctured(hamming(7,4),0-99999)": "limit of 16384",
            "punctured(bch(15,8),0)": "'bch(15,8)': no such code",
            "permuted(hamming(7,4),0-5)": "lacks 6",
            "repeated(pocsag,0)": "at least 1",
            "repeated(pocsag,99999999999)": "limit of 16384",
            "offset(hamming(7,4),0x80)": "from 0 to 2^7-1",
            "concatenated(polar(128,64),crc(X-25,6))": "the outer code comes first",
            "concatenated(pocsag)": "concatenated(OUTER,INNER)",
            "differential(pocsag,2)": "0 or 1",
            "differential()": "differential(CODE",
            "extended(pocsag^2)": "product code",
            "extended(missing,1.alist)": "missing",
        }.items():
            with self.assertRaisesRegex(ValueError, re.escape(expected), msg=name):
                Code(name)


if __name__ == "__main__":
    unittest.main()
