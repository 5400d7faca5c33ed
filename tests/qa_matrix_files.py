# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix files in every dialect, damaged ones, and ones past the limits."""

import re
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import scipy.io
from gnuradio import fec, gr, gr_unittest
from gnuradio.ordept import Code

from matrix_samples import alist_lines, all_samples, as_text, binary_samples, saved, text_samples

SHARED_MATRICES = Path(__file__).resolve().parents[2] / "shared" / "matrices"
GNURADIO_MATRICES = Path(gr.prefix()) / "share" / "gnuradio" / "fec" / "ldpc"


class qa_matrix_files(gr_unittest.TestCase):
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
        self.assert_refused(as_text(code.G), "limit of 64", "H")
        self.assert_refused(as_text(Code("bch(127,71)").G), "limit of 64; if it is a generator")

    def test_mat_variables(self):
        code = Code("polar(16,11)")
        both = saved(scipy.io.savemat, {"G": code.G, "H": code.H})
        self.assertEqual(self.load(both).read_as, "parity-check matrix H, as the file names it")
        self.assertEqual(self.load(both, "G").fingerprint, code.fingerprint)
        self.assert_loads(saved(scipy.io.savemat, {"G": code.G, "k": 11}), code)
        unnamed = saved(scipy.io.savemat, {"a": code.H, "b": self.code.H})
        self.assert_refused(unnamed, "the file has 'a', 'b'")
        self.assertEqual(self.load(unnamed, variable="b").fingerprint, self.code.fingerprint)
        self.assert_refused(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "save with -v7")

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
            "0 0 0\n": "all zeros",
            "1 0\n0 1\n": "full rank",
        }.items():
            self.assert_refused(text, expected)

    def test_every_truncation_is_noticed(self):
        alist = as_text(alist_lines(self.code.H))
        for size in range(2, len(alist) - 1):
            self.assert_refused(alist[:size], r"line \d+: ")
        for name, content in binary_samples(self.code.H).items():
            for size in range(0, len(content) - 8, 7):
                with self.assertRaises(ValueError, msg=f"{name}, {size}"):
                    self.load(content[:size], variable="H" if "workspace" in name else None)

    def test_limits_are_named_in_little_memory(self):
        random = np.random.default_rng(1).integers(0, 2, (200, 2000), dtype=np.uint8)
        header = {"descr": "|u1", "fortran_order": False, "shape": (10**6, 10**6)}
        zeros = np.zeros((2, 10**6), np.uint8)
        for content, expected in (
            ("4000000000 2000000000\n3 6\n", "line 1: n = 4000000000 is past the limit of 16384"),
            ("100 2000000000\n3 6\n", "line 1: 2000000000 rows are past the limit"),
            (saved(np.lib.format.write_array_header_1_0, header), "limit of 16384"),
            (saved(scipy.io.savemat, {"H": zeros}, do_compression=True), "limit of 16384"),
            ("1 " * 16385, "limit of 16384"),
            ("1," * 10**6, "limit of 16384"),
            (as_text(random), "limit of 64"),
            (as_text(alist_lines(random)), "limit of 64"),
            (saved(np.save, random), "limit of 64"),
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

    def test_shared_matrices(self):
        if not SHARED_MATRICES.is_dir():
            self.skipTest(f"{SHARED_MATRICES} is absent")
        for name, size in {"CCSDS_64_128": (128, 64), "DEBUG_6_3": (6, 3)}.items():
            code = Code(SHARED_MATRICES / f"{name}.alist")
            self.assertEqual((code.n, code.k), size)
        self.assertRaisesRegex(
            ValueError, "limit of 64", Code, SHARED_MATRICES / "WIMAX_480_576.alist"
        )

    def test_gnuradio_matrices(self):
        if not GNURADIO_MATRICES.is_dir():
            self.skipTest(f"{GNURADIO_MATRICES} is absent")
        loaded = {}
        for path in GNURADIO_MATRICES.iterdir():
            try:
                code = Code.from_file(path, "G" if re.search("g(en)?_matrix", path.name) else None)
                loaded[path.stem] = (code.n, code.k)
            except ValueError as error:
                self.assertIn("past the limit", str(error))
        self.assertEqual(
            loaded,
            {
                "n_0100_k_0042_gap_02": (100, 42),
                "n_0100_k_0058_gen_matrix": (100, 58),
                "simple_g_matrix": (8, 4),
            },
        )


if __name__ == "__main__":
    gr_unittest.run(qa_matrix_files)
