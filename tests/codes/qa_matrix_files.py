# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix files in every dialect, damaged ones, and ones past the limits."""

import re
import tempfile
import tracemalloc
import unittest
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from ordept import Code, parse_code

from support.files import public_matrix
from support.gnuradio_or_skip import fec, gr
from support.matrix_samples import (
    alist_lines,
    all_samples,
    as_text,
    binary_samples,
    saved,
    text_samples,
)
from support.parser_checks import check_matrix_file


class qa_matrix_files(unittest.TestCase):
    def setUp(self):
        self.path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "My Code.dat"
        self.code = Code("bch(15,7)")

    def load(self, content, *arguments, **options):
        self.path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Code.from_file(self.path, *arguments, **options)

    def assert_loads(self, content, expected, note=""):
        self.assertEqual(self.load(content).fingerprint, expected.fingerprint, note)

    def assert_refused(self, content, expected, *arguments):
        self.assertRaisesRegex(ValueError, expected, self.load, content, *arguments)

    def test_every_format(self):
        for name, content in all_samples(self.code.H).items():
            self.assert_loads(content, self.code, name)

    def test_encodings_line_ends_and_titles(self):
        for name, text in text_samples(self.code.H).items():
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
                for title, end in (
                    ("", "\r\n"),
                    ("Prüfmatrix BCH 15 7\n", "\r"),
                    ("sep=;\n", "\n\n"),
                ):
                    content = (title + text).replace("\n", end).encode(encoding)
                    self.assert_loads(content, self.code, f"{name}, {encoding}, {title}")

    def test_full_width_digits_and_no_break_spaces(self):
        lookalikes = str.maketrans("01, ", "０１，\N{NO-BREAK SPACE}")
        for name, text in text_samples(self.code.H).items():
            self.assert_loads(text.translate(lookalikes), self.code, name)

    def test_redundant_rows_and_transposes(self):
        checks = self.code.H
        for matrix in (np.vstack([checks, checks ^ checks[0], checks]), checks.T):
            for name, content in all_samples(matrix).items():
                self.assert_loads(content, self.code, name)
        self.assertIn("transposed", self.load(as_text(checks.T)).read_as)

    def test_the_user_says_which_matrix(self):
        code = Code("polar(16,11)")
        self.assertEqual(self.load(as_text(code.G)).k, 5)
        self.assertEqual(Code(self.path).read_as, "parity-check matrix H, assumed")
        for stated in (Code.from_file(self.path, "G"), Code(f"g:{self.path}")):
            self.assertEqual(stated.read_as, "generator matrix G, as stated")
            self.assertEqual(Code(stated.name).fingerprint, code.fingerprint)
        self.assert_loads("Generator matrix G\n" + as_text(code.G), code)
        self.assertRaisesRegex(ValueError, "'H' or 'G'", Code.from_file, self.path, "P")

    def test_only_a_high_rate_generator_is_recognised(self):
        code = Code("ebch(256,239)")
        self.assert_loads(as_text(code.G), code)
        self.assertEqual(Code(self.path).read_as, "generator matrix G, assumed")
        self.assertEqual(Code.from_file(self.path, "H").k, 17)
        self.assertEqual(self.load(as_text(Code("bch(127,71)").G)).k, 127 - 71)
        self.assert_loads(as_text(Code("bch(511,439)").G), Code("bch(511,439)"))
        self.assert_refused(as_text(Code("bch(1023,973)").G), "limit of 512", "H")
        for code in (Code("bch(1023,863)"), Code("rs(127,111)")):
            self.assert_loads(as_text(code.G, ""), code)
            self.assert_loads(as_text(code.H, ""), code)
        too_long_to_guess = as_text(Code("bch(2049,2037)").G, "")
        self.assert_refused(too_long_to_guess, "limit of 512; if it is a generator")

    def test_any_rate_up_to_length_512(self):
        self.enterContext(np.printoptions(threshold=10**6))
        for code in (Code("bch(127,29)"), Code("rm(4,9)")):
            for name, content in all_samples(code.H).items() if code.n < 128 else []:
                self.assert_loads(content, code, name)
            self.assertEqual(self.load(saved(np.save, code.H.T)), code)
            self.assertEqual(self.load(as_text(code.G, ""), "G"), code)

    def test_the_h_of_a_very_low_rate_is_not_taken_for_a_g_where_anything_tells(self):
        code = Code("bch(127,22)")
        self.assertEqual(self.load(as_text(code.H)).read_as, "generator matrix G, assumed")
        for text in (as_text(code.H), as_text(alist_lines(code.H))):
            self.assert_loads("# Parity-check matrix\n" + text, code)
        self.assert_loads("# Generator matrix\n" + as_text(alist_lines(code.G)), code)
        code.write_alist(self.path)
        self.assertEqual(Code(self.path), code)
        other = fec.ldpc_H_matrix(str(self.path), 1)
        self.assertEqual((other.n(), other.k()), (127, 22))

    def test_mat_variables(self):
        code = Code("polar(16,11)")
        self.assert_loads(saved(scipy.io.savemat, {"G": code.G, "k": 11}), code)
        unnamed = saved(scipy.io.savemat, {"a": code.H, "b": self.code.H})
        self.assert_refused(unnamed, "the file has 'a', 'b'")
        self.assertEqual(self.load(unnamed, variable="b").fingerprint, self.code.fingerprint)
        self.assert_refused(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "save with -v7")

    def test_g_and_h_together(self):
        code = Code("polar(16,11)")
        sparse = scipy.sparse.csc_matrix(code.H * 1.0)
        for variables in (
            {"G": code.G, "H": code.H},
            {"h": sparse, "g": code.G.T, "n": 16},
            {"code": {"n": 16, "G": code.G, "H": sparse}, "messages": np.eye(11)},
            {"setup": {"code": {"H": np.vstack([code.H, code.H]), "G": code.G}}},
        ):
            for compress in (False, True):
                loaded = self.load(saved(scipy.io.savemat, variables, do_compression=compress))
                self.assertEqual(loaded, code)
                self.assertIn("matrix G, as the file names it, and its H agrees", loaded.read_as)
                self.assertEqual(Code(f"H:{self.path}"), Code.from_parity_check(code.H))
        with_polynomial = {"H": self.code.H, "g": [1, 1, 1, 0, 1, 0, 0, 0, 1]}
        self.assert_loads(saved(scipy.io.savemat, with_polynomial), self.code)

    def test_g_and_h_that_disagree(self):
        code = Code("polar(16,11)")
        for generator, cause in (
            (np.roll(code.G, 1, axis=1), "disagree: the rows of G do not pass the checks of H"),
            (code.G[1:], r"disagree: G gives a \(16,10\) code, and H a \(16,11\) one"),
            (code.G * 2, "only 0 and 1"),
        ):
            pair = {"G": generator, "H": code.H}
            for variables in (pair, {"code": pair}):
                self.assert_refused(saved(scipy.io.savemat, variables), f"{cause}.*H:PATH")
                self.assertEqual(Code.from_file(self.path, "H").k, 11)

    def test_several_structs(self):
        code = Code("polar(16,11)")
        structs = {"inner": {"H": self.code.H}, "outer": {"G": code.G, "H": code.H}}
        self.assert_refused(saved(scipy.io.savemat, structs), "choose a variable.*'inner.H'")
        self.assertEqual(Code.from_file(self.path, variable="outer"), code)
        self.assertEqual(Code.from_file(self.path, variable="inner.H"), self.code)

    def test_lists_without_weights(self):
        lines = alist_lines(self.code.H)
        columns, rows = lines[4:19], lines[19:]
        padded = alist_lines(self.code.H, padded=True)[4:19]
        from_zero = [[entry - 1 for entry in column] for column in columns]
        for size in ([15, 8], [8, 15]):
            for lists in (columns, rows, padded, from_zero):
                self.assert_loads(as_text([size, *lists]), self.code, (size, lists))

    def alist_parts(self, matrix, padded):
        """Every way to leave out the largest weights, the weights, and one half."""
        lines, width = alist_lines(matrix, padded), matrix.shape[1]
        columns, rows = lines[4 : 4 + width], lines[4 + width :]
        for head in (lines[:4], lines[:2], lines[:1], [lines[0], *lines[2:4]]):
            for lists in (columns + rows, columns, rows):
                yield head, [entries or [0] for entries in lists]

    def test_parts_of_an_alist_may_be_left_out(self):
        regular = np.array([np.roll([1, 1, 0, 1, 0, 0, 0], shift) for shift in range(7)])
        ones_first = np.vstack([np.ones(8, int), Code("rm(1,3)").G[1:] ^ 1])
        with_zero_column = np.insert(self.code.H, 3, 0, axis=1)
        wide = np.hstack([regular, regular[::-1]])
        for matrix in (
            self.code.H,
            wide,
            ones_first,
            with_zero_column,
            1 - np.eye(4, 5, dtype=int),
        ):
            code = Code.from_parity_check(matrix)
            for padded in (False, True):
                for head, lists in self.alist_parts(matrix, padded):
                    text = as_text(head + lists)
                    self.assert_loads(text, code, text)
                    self.assert_loads(text.replace("\n", " % 1 2\r\n\r\n# 3\n"), code, text)
        # The halves may also come in the other order, as the header does.
        lines = alist_lines(self.code.H.T)
        self.assert_loads(as_text(lines[:2] + lines[4:]), self.code)

    def test_an_alist_without_weights_is_never_misread(self):
        rng = np.random.default_rng(1)
        read = 0
        for _ in range(150):
            height = rng.integers(2, 7)
            matrix = (rng.random((height, height + rng.integers(0, 4))) < 0.5).astype(int)
            matrix[-1] = matrix[0] ^ matrix[1] if len(matrix.T) == height else matrix[-1]
            if not (matrix[-1].any() and matrix[:, -1].any()):
                continue
            lines = alist_lines(matrix, padded=rng.random() < 0.5)
            lists, width = [entries or [0] for entries in lines[4:]], len(matrix.T)
            for half in (lists, lists[:width], lists[width:]):
                text = as_text(lines[:2] + half)
                if code := check_matrix_file(text.encode(), self.path):
                    self.assertEqual(code, Code.from_parity_check(matrix), text)
                    read += 1
        self.assertGreater(read, 330)

    def test_an_alist_without_weights_that_lost_a_line_is_refused(self):
        lines = alist_lines(self.code.H)
        for lists in (lines[4:], lines[4:19], lines[19:]):
            for lost in range(len(lists)):
                kept = lists[:lost] + lists[lost + 1 :]
                self.assert_refused(as_text(lines[:2] + kept), r"line \d+: ")
        changed = [*lines[:2], [1, 2], *lines[5:]]
        self.assert_refused(as_text(changed), r"line \d+: this list and the one on line 3 disagree")
        self.assert_refused(as_text([lines[0], [9, 9], *lines[4:]]), "line 2: the largest weights")

    def test_quasi_cyclic(self):
        shifts = [[0, -1, 3, 5], [2, 1, -1, 0]]
        blocks = [[np.roll(np.eye(8), s, axis=1) * (s >= 0) for s in row] for row in shifts]
        code, table = Code.from_parity_check(np.block(blocks)), as_text(shifts)
        for text, note in {
            f"4 2 8\n\n{table}": "quasi-cyclic",
            f"2 4 8\n{table}".replace("-1", "-"): "quasi-cyclic",
            f"4 2 8\n{table}".replace("5", "13"): "shifts modulo 8",
            f"4 2 8\n{table}\n0 1 1 1\n": "without the file's puncturing",
        }.items():
            self.assert_loads(text, code, text)
            self.assertTrue(Code(self.path).read_as.endswith(note), text)
        self.assert_refused(f"4 2 5000\n{table}", "line 1: n = 20000 is past the limit")

    def test_a_name_that_looks_like_a_product(self):
        for name in ("gen 16 x 32.alist", "(16,32)x2.txt", "pocsag x pocsag"):
            path = self.path.with_name(name)
            path.write_text(as_text(self.code.H))
            for text in (f"{path}", f"H:{path}", f" h : {path}"):
                self.assertEqual(parse_code(text), self.code, text)
            self.assertEqual(parse_code(f"extended(H:{path})"), self.code.extended())
            for text, sizes in {
                f"H:{path}^2": (15, 15),
                f"H:{path} x hamming(7,4)": (15, 7),
                f"hamming(7,4) x {path}": (7, 15),
                f"{path} x {path}": (15, 15),
            }.items():
                product = parse_code(text)
                self.assertEqual((product.row_code.n, product.column_code.n), sizes, text)
        self.assertRaisesRegex(FileNotFoundError, "no 3 x 7.alist", parse_code, "H:no 3 x 7.alist")

    def test_contradictions_name_their_line(self):
        lines = alist_lines(self.code.H)
        for number, line, expected in (
            (3, lines[2][1:], "expected the 15 column weights"),
            (4, [99] * 8, "a weight of 99"),
            (12, [9], "column 8 lists 9, past the last"),
            (12, [1, 2], "column 8 lists 2 entries"),
            (12, [1 + lines[11][0] % 8], "column 8 lists row ., but that row on line 2. does not"),
            (12, ["x"], "expected a whole number, not 'x'"),
            (27, lines[26][:-1] + lines[26][:1], "row 8 lists an entry twice"),
            (28, [1, 2], "more lines than the header announces"),
        ):
            changed = [*lines[: number - 1], line, *lines[number:]]
            self.assert_refused(as_text(changed), f"My Code.dat: line {number}: {expected}")

    def test_bad_rows_name_their_line(self):
        for text, expected in {
            "1 0 1 1\n\n0 1 1\n": "line 3: a row of 3 bits, but line 1 has 4",
            "1,0,1\n0,2,1\n": "line 2: column 2 holds '2'",
            "1,,1\n0,1,1\n": "line 1: column 2 holds an empty cell",
            "1 O 1 1\n0 1 1 0\n": "line 1: column 2 holds 'O'",
            "10l1\n0110\n": "line 1: column 1 holds '10l1'",
            "1 0 1; 0 1 1\n": "line 1: column 1 holds '1 0 1'",
            "H =\n1 1 0\nG =\n1 1 1\n": "line 3: a second matrix",
            "#DIV/0!,1,1\n0,1,1\n": "line 1: column 1 holds '#DIV/0!'",
            "1 0 1\nx": "line 2: column 1 holds 'x'",
            "a title\n": "line 1: the file ends with no matrix",
            "1101 (row one)\n1011\n": "line 1: this is neither a title nor",
            "# rows: 3\n1 1 0 1\n1 0 1 1\n": "line 3: the file ends after 2 rows",
            "[[1,1,0,1],\n[1,0": "line 2: the file ends inside this row",
            "3 4\n1 1 0 1\n1 0 1 1\n": "line 3: the file ends after 2 rows, but its header",
            "int H[2][3] = {1,0,1,0,1,1};": "line 1: the file ends after 1 rows",
            "a,b,c\n1,0,1\n2,1,1\n": "line 3: column 1 holds '2'",
            ",a,b,c\n1,1,0,1\n2,0,1,1\n3,0,1,1\n4,0,1,1\n5,0,1,1\n7,0,1,1": "line 7: .* number 6",
            "Columns 1 through 2\n1 0\n0 1\nColumn 4\n1\n1\n": "line 4: .* starts at column 3",
            "Columns 1 through 2\n1 0\n0 1\nColumn 3\n1\n": "line 4: this block has 1 rows",
            "7 3\n1\n2\n1 2\n": "line 1: no list reaches entry 7",
            "7 3\n1\n2\n1 2\n3\n": "line 5: expected .* the lists of 7 columns",
            "4 2 8\n0 -1 3 5\n": "line 1: this announces 2 rows of shifts, but 1 follow",
            "4 2 8\n0 -1 3 5\n2 1 -2 0\n": "line 3: expected a shift",
            "0 -1 3 5\n2 1 -1 0\n": "line 1: .* needs a first line of columns, rows and circulant",
            "2 4 2\n1 1 0 1\n1 0 1 1\n": "line 1: three numbers start a table of shifts",
            "%%MatrixMarket matrix coordinate pattern general\n2 3 3\n1 1\n": "announces 3 entries",
            "%%MatrixMarket matrix array integer general\n1 2\n1\n1\n": "must be 'coordinate'",
            ",a,b,c,d\n1,1,0,1,\n2,0,1,1,\n3,1,1,0,\n": "line 2: 3 values under 4 headings",
            "0 0 0\n": "all zeros",
            "1 0\n0 1\n": "full rank",
        }.items():
            self.assert_refused(text, expected)

    def test_every_truncation_is_noticed(self):
        alist = as_text(alist_lines(self.code.H))
        without_rows = len(as_text(alist_lines(self.code.H)[: 4 + self.code.n]))
        for size in set(range(2, len(alist) - 1)) - {without_rows - 1, without_rows}:
            self.assert_refused(alist[:size], r"line \d+: ")
        for name, content in binary_samples(self.code.H).items():
            for size in range(0, len(content) - 8, 7):
                with self.assertRaises(ValueError, msg=f"{name}, {size}"):
                    self.load(content[:size], variable="H" if "workspace" in name else None)

    def test_limits_are_named_in_little_memory(self):
        random = np.random.default_rng(1).integers(0, 2, (600, 1200), dtype=np.uint8)
        header = {"descr": "|u1", "fortran_order": False, "shape": (10**6, 10**6)}
        zeros = np.zeros((2, 10**6), np.uint8)
        for content, expected in (
            ("4000000000 2000000000\n3 6\n", "line 1: n = 4000000000 is past the limit of 16384"),
            ("100 2000000000\n3 6\n", "line 1: 2000000000 rows are past the limit"),
            (saved(np.lib.format.write_array_header_1_0, header), "limit of 16384"),
            (saved(scipy.io.savemat, {"H": zeros}, do_compression=True), "limit of 16384"),
            ("1 " * 16385, "limit of 16384"),
            ("1," * 10**6, "limit of 16384"),
            (as_text(random), "limit of 512"),
            (as_text(alist_lines(random)), "limit of 512"),
            (saved(np.save, random), "limit of 512"),
        ):
            tracemalloc.start()
            self.addCleanup(tracemalloc.stop)
            self.assert_refused(content, expected)
            self.assertLess(tracemalloc.get_traced_memory()[1], 10e6)
            tracemalloc.stop()
        with self.path.open("wb") as file:
            file.truncate(64 * 2**20 + 1)
        self.assertRaisesRegex(ValueError, "limit of 64 MB", Code, self.path)

    def test_other_files(self):
        self.assertRaises(FileNotFoundError, Code.from_file, self.path)
        self.assertRaisesRegex(ValueError, "directory", Code.from_file, self.path.parent)
        self.assert_refused(saved(np.savez, self.code.H), "archive")
        self.assert_refused(saved(np.save, np.array([[None]])), "not object values")
        self.assert_refused(saved(np.save, self.code.H * 2), "only 0 and 1")
        self.assert_refused(b"\x7fELF\2\1\1" + bytes(99), "not an alist")

    def test_written_alist(self):
        self.code.write_alist(self.path)
        self.assertEqual(self.path.read_text(), as_text(alist_lines(self.code.H)))
        other = fec.ldpc_H_matrix(str(self.path), 1)
        self.assertEqual((other.n(), other.k()), (15, 7))
        with_zero_column = Code.from_parity_check([[1, 0, 1, 0], [0, 0, 1, 1]])
        for code, kind in ((Code("capolar(32,12)"), "G"), (with_zero_column, "H")):
            code.write_alist(self.path, kind)
            self.assertEqual(Code.from_file(self.path, kind).fingerprint, code.fingerprint)
        self.assertRaisesRegex(ValueError, "constant", Code("crc(CRC-32,4)").write_alist, self.path)

    def test_public_matrices(self):
        sizes = {"CCSDS_64_128": (128, 64), "DEBUG_6_3": (6, 3), "WIMAX_480_576": (576, 480)}
        for name, size in sizes.items():
            code = Code(public_matrix(f"{name}.alist"))
            self.assertEqual((code.n, code.k), size)

    def test_gnuradio_matrices(self):
        folder = Path(gr.prefix()) / "share" / "gnuradio" / "fec" / "ldpc"
        if not folder.is_dir():
            self.skipTest(f"{folder} is absent")
        loaded = {}
        for path in folder.iterdir():
            try:
                code = Code.from_file(path, "G" if re.search("g(en)?_matrix", path.name) else None)
                loaded[path.stem] = (code.n, code.k)
            except ValueError as error:
                self.assertIn("limit of 512", str(error))
        self.assertEqual(loaded["n_0100_k_0042_gap_02"], (100, 42))
        self.assertEqual(loaded["n_0100_k_0058_gen_matrix"], (100, 58))
        self.assertEqual(loaded["n_0300_k_0152_gap_03"], (300, 152))
        self.assertEqual(loaded["simple_g_matrix"], (8, 4))


if __name__ == "__main__":
    unittest.main()
