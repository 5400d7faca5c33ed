# SPDX-License-Identifier: GPL-3.0-or-later
"""Reed-Solomon codes against the encoders of libfec and galois, and their names."""

import ctypes
import ctypes.util
import pickle
import re
import unittest
from math import comb

import numpy as np
from ordept import Code

from support.files import scratch_directory

# The check symbols that galois 0.5.0 gives for the message whose symbol i is (i³ + 7i + 1) mod 2^m.
# Its code was ReedSolomon(2^m - 1, 2^m - 1 - (n-k), field=GF, alpha=GF(2)**step, c=first_root).
GALOIS_CHECK_SYMBOLS = {
    "rs(7,3)": [0, 7, 6, 0],
    "rs(15,10)": [14, 10, 3, 14, 7],
    "rs(31,25,0x3d,0)": [29, 7, 18, 18, 0, 27],
    "rs(24,12,0x43)": [36, 8, 2, 1, 44, 55, 22, 50, 42, 42, 16, 56],
    "rs(127,121)": [87, 99, 16, 71, 112, 85],
    "rs(100,94,0x83,5,3)": [85, 8, 116, 124, 87, 27],
    "rs(300,293)": [212, 415, 315, 141, 491, 150, 199],
    "rs(528,514,0x409,0)": [40, 761, 497, 507, 792, 8, 386, 305, 832, 208, 889, 172, 281, 44],
    "rs(1023,1015,0x409,1020,7)": [824, 890, 43, 694, 549, 646, 170, 119],
}


def load_libfec():
    if not (name := ctypes.util.find_library("fec")):
        raise unittest.SkipTest("libfec is not installed; Debian's package is libfec0")
    libfec = ctypes.CDLL(name)
    libfec.init_rs_int.restype = ctypes.c_void_p
    return libfec


def libfec_encode(message, n, polynomial, first_root, step):
    libfec, m, checks = load_libfec(), polynomial.bit_length() - 1, n - len(message)
    encoder = ctypes.c_void_p(
        libfec.init_rs_int(m, polynomial, first_root, step, checks, 2**m - 1 - n)
    )
    data, parity = np.array(message, np.intc), np.zeros(checks, np.intc)
    libfec.encode_rs_int(encoder, data.ctypes, parity.ctypes)
    libfec.free_rs_int(encoder)
    return [*message, *parity]


def encode_symbols(code, message, m):
    """Each symbol goes highest bit first."""
    shifts = np.arange(m)[::-1]
    bits = code.encode((np.array(message)[:, None] >> shifts & 1).ravel())
    return (bits.reshape(-1, m) @ (1 << shifts)).tolist()


def random_symbols(count, m):
    return np.random.default_rng(count).integers(0, 2**m, count).tolist()


class qa_encoders(unittest.TestCase):
    def test_as_libfec_in_every_field(self):
        for name, n, k, *form in (
            ("rs(3,1)", 3, 1, 0xB, 1, 1),
            ("rs(8,7)", 8, 7, 0x13, 1, 1),
            ("rs(31,16)", 31, 16, 0x25, 1, 1),
            ("rs(63,1,0x67,0,5)", 63, 1, 0x67, 0, 5),
            ("rs(127,54)", 127, 54, 0x89, 1, 1),
            ("rs(255,191)", 255, 191, 0x11D, 1, 1),
            ("rs(204,188,0x11d,0,1)", 204, 188, 0x11D, 0, 1),
            ("rs(255,223,0x187,112,11)", 255, 223, 0x187, 112, 11),
            ("rs(33,1,0x187,367,266)", 33, 1, 0x187, 112, 11),
            ("rs(256,200)", 256, 200, 0x211, 1, 1),
            ("rs(544,514,0x409,0)", 544, 514, 0x409, 0, 1),
            ("rs(1023,972)", 1023, 972, 0x409, 1, 1),
        ):
            m = form[0].bit_length() - 1
            message = random_symbols(k, m)
            expected = libfec_encode(message, n, *form)
            self.assertEqual(encode_symbols(Code(name), message, m), expected, name)

    def test_as_libfec_in_the_dual_basis(self):
        libfec = load_libfec()
        for k in (223, 114, 1):
            message, parity = np.uint8(random_symbols(k, 8)), np.zeros(32, np.uint8)
            libfec.encode_rs_ccsds(message.ctypes, parity.ctypes, 223 - k)
            code = Code(f"ccsds_rs({k + 32},{k})")
            self.assertEqual(encode_symbols(code, message, 8), [*message, *parity], code.name)

    def test_the_ccsds_code_of_16_checks_through_the_basis_tables_of_libfec(self):
        to_dual, from_dual = (
            np.array((ctypes.c_uint8 * 256).in_dll(load_libfec(), table))
            for table in ("Taltab", "Tal1tab")
        )
        for k in (239, 100):
            message = random_symbols(k, 8)
            expected = to_dual[libfec_encode(from_dual[message], k + 16, 0x187, 120, 11)]
            code = Code(f"ccsds_rs({k + 16},{k})")
            self.assertEqual(encode_symbols(code, message, 8), expected.tolist(), code.name)

    def test_as_galois(self):
        for name, expected in GALOIS_CHECK_SYMBOLS.items():
            code = Code(name)
            m = (code.n - code.k) // len(expected)
            message = [(i**3 + 7 * i + 1) % 2**m for i in range(code.k // m)]
            self.assertEqual(encode_symbols(code, message, m), message + expected, name)

    def test_the_lightest_words_are_those_of_a_maximum_distance_separable_code(self):
        code = Code("rs(7,3)")
        words = code.encode(np.arange(2**9)[:, None] >> np.arange(9) & 1)
        counts = np.bincount(words.reshape(-1, 7, 3).any(axis=2).sum(axis=1))
        self.assertEqual(counts[:6].tolist(), [1, 0, 0, 0, 0, 7 * comb(7, 5)])
        self.assertEqual(code.distance, words[1:].sum(axis=1).min())


class qa_code_object(unittest.TestCase):
    def test_shortening_by_any_number_of_bits_keeps_the_roots(self):
        whole = Code("ccsds_rs(255,223)")
        for count in (1, 13, 800, whole.k - 1):
            code = Code(f"shortened({whole},{count})")
            message = np.random.default_rng(count).integers(0, 2, code.k)
            expected = whole.encode(np.pad(message, (count, 0)))[count:]
            np.testing.assert_array_equal(code.encode(message), expected)
            self.assertEqual(code.reed_solomon.first_root, 112)
        self.assertEqual(whole.shortened(800), Code("ccsds_rs(155,123)"))
        self.assertIsNone(Code("bch(255,223)").reed_solomon)

    def test_extending(self):
        code, message = Code("rs(31,25)"), np.arange(125) % 3 // 2
        word = code.encode(message)
        self.assertEqual(code.extended().encode(message).tolist(), [*word, word.sum() % 2])

    def test_names_pickles_and_files_give_the_same_code(self):
        path = scratch_directory(self) / "code.alist"
        for name in ("RS(15, 11)", "CCSDS-RS(80,64)", "shortened(Reed-Solomon(99,80,285,0,2),3)"):
            code = Code(name)
            code.write_alist(path)
            pickled = pickle.dumps(code)
            self.assertLess(len(pickled), 500)
            self.assertEqual(pickle.loads(pickled).reed_solomon, code.reed_solomon)
            self.assertEqual([Code(code.name), pickle.loads(pickled), Code(path)], [code] * 3)
        self.assertEqual(code.name, "shortened(rs(99,80,0x11d,0,2),3)")
        self.assertNotEqual(Code("ccsds_rs(255,223)"), Code("rs(255,223,0x187,112,11)"))

    def test_refusals_name_the_cause_and_what_may_be_meant(self):
        for name, expected in {
            "rs(255,127)": "128 symbols (1024 bits) is past the limit of 512 bits, which is 64 ",
            "rs(1023,971)": "limit of 512 bits, which is 51 symbols in GF(1024)",
            "rs(2047,2015)": "limit of 1023 symbols of 10 bits (10230 bits)",
            "rs(2047,2015,0x805)": "the largest field is GF(1024)",
            f"rs({10**150},{10**149})": "limit of 1023 symbols",
            "extended(rs(255,191))": "n-k = 513 is past the limit of 512",
            "rs(2040,1784)": "you may mean rs(255,223), since n and k count symbols",
            "rs(5440,5140,0x409,0)": "you may mean rs(544,514,0x409,0), since",
            "ccsds_rs(2040,1912)": "you may mean ccsds_rs(255,239), since",
            "rs(223,255)": "you may mean rs(255,223)",
            "rs(15,15)": "0 < k < n",
            "rs(15,0)": "0 < k < n",
            "rs(255,223,0x11b)": "0x11b is not primitive; the default is 0x11d",
            "rs(255,223,0x87)": "you may mean 0x187",
            "rs(255,223,0x13)": "GF(16), whose codes have at most 15 symbols",
            "rs(3,1,7)": "not of degree 3 to 10",
            "rs(15,11,0)": "not of degree 3 to 10",
            "rs(204,188,8)": "you may mean rs(204,188), with no distance or t",
            "rs(255,223,33)": "you may mean rs(255,223), with no distance or t",
            "rs(255,223,0x11d,1,3)": "is 3, but must have no factor in common with 255",
            "rs(255,223,0x11d,1,0)": "is 0, but must have no factor",
            "rs(255)": "rs(n,k) or rs(n,k,poly,first_root,step)",
            "rs(255,223,0x11d,-1)": "with whole numbers",
            "rs(255,223,0x11d,1,1,1)": "rs(n,k,poly,first_root,step)",
            "ccsds_rs(255,231)": "n-k is still 32 or 16; you may mean rs(255,231)",
            "ccsds_rs(256,224)": "CCSDS has ccsds_rs(255,223)",
            "ccsds_rs(255,223,0x187)": "write this code as ccsds_rs(n,k)",
            "ccsds(255,223)": "as ccsds_rs(255,223)",
            "reedsalomon(255,223)": "the nearest are rs(n,k)",
        }.items():
            with self.assertRaisesRegex(ValueError, re.escape(expected), msg=name):
                Code(name)


if __name__ == "__main__":
    unittest.main()
