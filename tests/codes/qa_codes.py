# SPDX-License-Identifier: GPL-3.0-or-later
"""Named codes against published tables, MacWilliams' identity and their own definitions."""

import pickle
import re
import unittest
from math import comb

import numpy as np
from ordept import Code
from ordept.codes import as_code
from ordept.codes.families import FAMILIES
from ordept.codes.polar_order import RELIABILITY_ORDER

# k: t for every primitive BCH code up to n = 255, and for the first few of each longer length. Up
# to 1023 from Lin and Costello, table 6.1 and appendix C; beyond, each error costs m bits.
BCH_TABLE = {
    7: {4: 1, 1: 3},
    15: {11: 1, 7: 2, 5: 3, 1: 7},
    31: {26: 1, 21: 2, 16: 3, 11: 5, 6: 7, 1: 15},
    63: {57: 1, 51: 2, 45: 3, 39: 4, 36: 5, 30: 6, 24: 7, 18: 10, 16: 11, 10: 13, 7: 15, 1: 31},
    127: {120: 1, 113: 2, 106: 3, 99: 4, 92: 5, 85: 6, 78: 7, 71: 9, 64: 10}
    | {57: 11, 50: 13, 43: 14, 36: 15, 29: 21, 22: 23, 15: 27, 8: 31, 1: 63},
    255: {247: 1, 239: 2, 231: 3, 223: 4, 215: 5, 207: 6, 199: 7, 191: 8, 187: 9, 179: 10}
    | {171: 11, 163: 12, 155: 13, 147: 14, 139: 15, 131: 18, 123: 19, 115: 21, 107: 22, 99: 23}
    | {91: 25, 87: 26, 79: 27, 71: 29, 63: 30, 55: 31, 47: 42, 45: 43, 37: 45, 29: 47, 21: 55}
    | {13: 59, 9: 63, 1: 127},
    1023: {1013: 1, 1003: 2, 993: 3, 983: 4, 973: 5, 963: 6},
} | {2**m - 1: {2**m - 1 - m * t: t for t in range(1, 64 // m + 1)} for m in range(11, 15)}

# Generator polynomials in octal, from the same appendix.
BCH_POLYNOMIALS = {
    (15, 7): 0o721,
    (15, 5): 0o2467,
    (31, 21): 0o3551,
    (31, 11): 0o5423325,
    (63, 45): 0o1701317,
    (127, 113): 0o41567,
    (127, 64): 0o1206534025570773100045,
    (127, 57): 0o335265252505705053517721,
    (255, 239): 0o267543,
    (255, 223): 0o75626641375,
}


def number(bits):
    return int("".join(map(str, bits)), 2)


def span_weights(matrix):
    """How many words of each weight the rows span."""
    words = [0]
    for row in map(number, matrix):
        words += [word ^ row for word in words]
    return np.bincount([word.bit_count() for word in words], minlength=matrix.shape[1] + 1)


def weight_count(dual_weights, weight):
    n, total = len(dual_weights) - 1, 0
    for i in np.flatnonzero(dual_weights).tolist():
        terms = ((-1) ** j * comb(i, j) * comb(n - i, weight - j) for j in range(weight + 1))
        total += int(dual_weights[i]) * sum(terms)
    return total // int(dual_weights.sum())


def true_distance(code):
    if code.k <= code.n - code.k:
        return int(np.flatnonzero(span_weights(code.G))[1])
    dual_weights = span_weights(code.H)
    return next(weight for weight in range(1, code.n + 1) if weight_count(dual_weights, weight))


def kronecker_power(n):
    power = np.ones((1, 1), int)
    while len(power) < n:
        power = np.kron(power, [[1, 0], [1, 1]])
    return power


def random_messages(code, count=4):
    return np.random.default_rng(code.n).integers(0, 2, (count, code.k), dtype=np.uint8)


class qa_constructions(unittest.TestCase):
    def assert_round_trip(self, code, n, k):
        self.assertEqual((code.n, code.k, code.H.shape), (n, k, (n - k, n)), code.name)
        messages = random_messages(code)
        words = code.encode(messages)
        self.assertFalse(((words ^ code.offset) @ code.H.T % 2).any(), code.name)
        self.assertTrue(np.array_equal(code.extract(words), messages), code.name)

    def test_weight_counts(self):
        for name, counts in {
            "ebch(256,239)": {4: 0, 6: 5_757_696},
            "ebch(32,21)": {4: 0, 6: 992},
            "capolar(128,116)": {4: 4838, 6: 2_654_709},
            "polar(128,116)": {4: 19_808, 6: 3_795_456},
            "golay(23,12)": {6: 0, 7: 253, 8: 506},
            "golay(24,12)": {6: 0, 8: 759, 12: 2576},
            "rm(2,5)": {6: 0, 8: 620, 12: 13_888},
            "hamming(15,11)": {2: 0, 3: 35, 4: 105},
        }.items():
            dual_weights = span_weights(Code(name).H)
            found = {weight: weight_count(dual_weights, weight) for weight in counts}
            self.assertEqual(found, counts, name)

    def test_all_primitive_bch_codes(self):
        for n, row in BCH_TABLE.items():
            least = min(row) if n > 255 else 0
            self.assertEqual({k for _, k in FAMILIES["bch"].members(n) if k >= least}, set(row))
            for k, t in row.items():
                code = Code(f"bch({n},{k})")
                self.assert_round_trip(code, n, k)
                self.assertEqual((code.distance - 1) // 2, t, code.name)

    def test_some_bch_codes_of_length_511(self):
        for k, t in {502: 1, 448: 7, 259: 30, 76: 85, 10: 127}.items():
            code = Code(f"bch(511,{k})")
            self.assert_round_trip(code, 511, k)
            self.assertEqual((code.distance - 1) // 2, t, code.name)

    def test_long_bch_codes_exist_up_to_the_limit(self):
        for m in range(10, 15):
            # Each root costs one check for each of its conjugates.
            n, roots, sizes = 2**m - 1, set(), {}
            for t in range(1, 80):
                roots |= {(2 * t - 1) * 2**i % n for i in range(m)}
                if len(roots) <= 512:
                    sizes[n - len(roots)] = t
            self.assertEqual({k for _, k in FAMILIES["bch"].members(n)}, set(sizes))
            code = Code(f"bch({n},{min(sizes)})")
            self.assert_round_trip(code, n, min(sizes))
            self.assertEqual((code.distance - 1) // 2, sizes[code.k], code.name)

    def test_other_families_reach_the_limit(self):
        for name, size in {
            "polar(1024,512)": (1024, 512),
            "capolar(1024,512)": (1024, 512),
            "qr(1009,505)": (1009, 505),
            "rm(5,10)": (1024, 638),
            "rm(10,14)": (16384, 15914),
            "extended(rm(4,9))": (513, 256),
            f"crc(16384,15872,{2**512 + 2**97 + 1:#x})": (16384, 15872),
        }.items():
            self.assert_round_trip(Code(name), *size)

    def test_bch_polynomials(self):
        for (n, k), polynomial in BCH_POLYNOMIALS.items():
            self.assertEqual(number(Code(f"bch({n},{k})").encode([0] * (k - 1) + [1])), polynomial)

    def test_pocsag_sync_and_idle_are_codewords(self):
        for word in (0x7CD215D8, 0x7A89C197):
            message = [int(bit) for bit in f"{word:032b}"[:21]]
            self.assertEqual(number(Code("POCSAG").encode(message)), word)

    def test_accepted_parameters_round_trip_and_others_raise(self):
        for family in ("bch", "ebch", "hamming", "golay", "qr", "nr", "polar", "capolar"):
            accepted = 0
            for n in [*range(34), 63, 64, 72, 128]:
                for k in range(max(n - 66, 0), n + 2):
                    try:
                        code = Code(f"{family}({n},{k})")
                    except ValueError as error:
                        self.assertIn(f"the nearest are {family}(", str(error))
                    else:
                        accepted += 1
                        self.assert_round_trip(code, n, k)
            self.assertGreater(accepted, 1)

    def test_reed_muller_codes(self):
        for r, m in (pair for order in range(14) for pair in FAMILIES["rm"].members(order)):
            code = Code(f"rm({r},{m})")
            self.assert_round_trip(code, 2**m, sum(comb(m, i) for i in range(r + 1)))
            self.assertEqual(code.distance, 2 ** (m - r))
            if m <= 7:
                power = kronecker_power(2**m)
                self.assertFalse((power[power.sum(1) >= 2 ** (m - r)] @ code.H.T % 2).any())

    def test_longest_codes(self):
        for name in (
            "ebch(16384,16327)",
            "bch(16384,16324)",
            "polar(1024,960)",
            "capolar(1024,1000)",
        ):
            self.assert_round_trip(Code(name), *map(int, re.findall(r"\d+", name)))

    def test_distance_is_a_lower_bound(self):
        for name, family in FAMILIES.items():
            for first in (1, 2, 3) if name == "rm" else (8, 12, 16, 23, 24, 32):
                for _, second in family.members(first):
                    code = Code(f"{name}({first},{second})")
                    if min(code.k, code.n - code.k) <= 12:
                        distance = true_distance(code)
                        self.assertLessEqual(code.distance, distance, code.name)
                        self.assertTrue(code.distance == distance or not code.distance_is_exact)

    def test_polar_order_respects_the_universal_partial_order(self):
        self.assertEqual(sorted(RELIABILITY_ORDER), list(range(1024)))
        place = np.argsort(RELIABILITY_ORDER)
        for index in range(1024):
            for bit in range(10):
                self.assertGreaterEqual(place[index | 1 << bit], place[index])

    def test_polar_codes_multiply_by_the_kronecker_power(self):
        code, u = Code("polar(16,8)"), np.zeros((4, 16), int)
        u[:, [6, 7, 10, 11, 12, 13, 14, 15]] = messages = random_messages(code)
        np.testing.assert_array_equal(code.encode(messages), u @ kronecker_power(16) % 2)

    def test_capolar_is_crc11_then_polar(self):
        code = Code("capolar(128,116)")
        messages = random_messages(code)
        with_crc = Code(f"crc(127,116,{sum(1 << i for i in (11, 10, 9, 5, 0))})").encode(messages)
        np.testing.assert_array_equal(
            code.encode(messages), Code("polar(128,127)").encode(with_crc)
        )

    def test_shortening_and_extension_keep_the_encoder(self):
        parity_first = Code.from_generator(Code("bch(15,7)").G[:, ::-1])
        for code in (Code("bch(31,21)"), parity_first, Code.from_crc("CRC-8/I-CODE", 2)):
            messages = random_messages(code)
            messages[:, :3] = 0
            words = code.encode(messages)
            short = np.delete(words, code.message_positions[:3], axis=1)
            np.testing.assert_array_equal(code.shortened(3).encode(messages[:, 3:]), short)
            long = np.column_stack([words, words.sum(1) % 2])
            np.testing.assert_array_equal(code.extended().encode(messages), long)

    def test_shortening_a_code_that_is_not_systematic(self):
        short = Code("polar(32,16)").shortened(4)
        self.assert_round_trip(short, 28, 12)
        self.assertEqual(true_distance(short), short.distance)
        for count in (-1, 16, 1.5):
            self.assertRaises(ValueError, Code("polar(32,16)").shortened, count)


class qa_names(unittest.TestCase):
    def test_spellings(self):
        for name, same in {
            " eBCH ( 256 , 239 ) ": "BCH(256,239)",
            "BCH(32,21)": "pocsag",
            "bch(32,26)": "hamming(32,26)",
            "crc(48,32,0x11021)": "CRC(48, 32, 0X1021)",
            "crc(48,32,4129)": "crc(XMODEM,4)",
            "5G(32,11)": "nr(32,11)",
            "eqr(48,24)": "extended(qr(47,24))",
            "Reed-Muller(2,7)": "rm(2,7)",
            "bch(255,131,0x11d)": "bch(255,131)",
            "bch(16,7,0x19)": "extended(cyclic(15,7,0x117))",
            "cyclic(17,9,0x39)": "qr(17,9)",
            "shortened(ebch(256,131),100)": "ebch(156,31)",
            "CA-Polar(64,40)": "capolar(64,40)",
            "extended(golay(23,12))": "golay(24,12)",
            "shortened(bch(31,21), 5)": "bch(26,16)",
            "Extended(shortened(hamming(127,120),56))": "hamming(72,64)",
        }.items():
            self.assertEqual(Code(name).fingerprint, Code(same).fingerprint, name)
            self.assertEqual(Code(Code(name).name).fingerprint, Code(same).fingerprint, name)

    def test_refusals_name_the_cause_or_the_nearest(self):
        for name, expected in {
            "bch(255,240)": "bch(255,239)",
            "bhc(31,21)": "bch(31,21)",
            "golay(23,11)": "golay(23,12)",
            "hamming(7,3)": "hamming(7,4)",
            "polar(120,100)": "polar(128,100)",
            "capolar(128,120)": "capolar(128,117)",
            "pocsac": "pocsag",
            "bch(1023,503)": "n-k = 520 is past the limit of 512",
            "polar(1024,511)": "n-k = 513 is past the limit of 512",
            "rm(4,10)": "n-k = 638 is past the limit of 512",
            "extended(polar(1024,512))": "n-k = 513 is past the limit of 512",
            "rm(32,6)": "you may mean rm(1,5);",
            "rm(128,64)": "you may mean rm(3,7);",
            "rm(5,1)": "you may mean rm(1,5);",
            "bch(23,12)": "you may mean golay(23,12)",
            "hamming(15,7)": "you may mean bch(15,7)",
            "bch(21,31)": "you may mean bch(31,21);",
            "golay(20,8)": "you may mean shortened(golay(24,12),4);",
            "(48,24)": "you may mean qr(48,24);",
            "ldpc(128,64)": "alist",
            "golay(24,12,8)": "golay(24,12), with no distance",
            "bch(63,30,6)": "bch(63,30), with no distance or t",
            "bch(15,7,0x1d1)": "a generator polynomial goes in cyclic(n,k,poly)",
            "bch(15,7,0x1f)": "must be primitive",
            "bch(15,7,0x25)": "no such code in GF(2^5)",
            "cyclic(15,7,0x139)": "does not divide x^15+1; if it is right, the code is "
            "shortened(cyclic(17,9,0x139),2)",
            "qr(19,10)": "8m±1",
            "nr(32,12)": "k up to 11",
            "bch(32767,32752)": "limit of 16384",
            "rm(1,99999999999)": "limit of 16384",
            "rm(3,3)": "less than m",
            "bch(31)": "bch(n,k)",
            "bch(31,2.5)": "whole numbers",
            "crc(48,32,0x21021)": "does not fit 16",
            "crc(48,32,0x8810)": "0x11021",
            "crc(XMODEN,4)": "CRC-16/XMODEM",
            "": "ebch(n,k)",
            "no/such/file.alist": "No such file",
            "extended(" * 500 + "pocsag" + ")" * 500: "unknown code",
            7: "not int",
        }.items():
            with self.assertRaisesRegex(ValueError, re.escape(expected)):
                Code(name)


class qa_code_object(unittest.TestCase):
    def test_encode_keeps_leading_axes(self):
        code = Code("hamming(7,4)")
        for shape in ((4,), (0, 4), (2, 3, 4)):
            for dtype in (bool, np.int64, np.float32):
                words = code.encode(np.ones(shape, dtype))
                self.assertEqual((words.shape, words.dtype), ((*shape[:-1], 7), np.uint8))
                self.assertTrue(words.all())
        np.testing.assert_array_equal(code.encode(np.eye(4, dtype=np.uint8)[::-1].T), code.G[::-1])

    def test_encode_refuses_bad_messages(self):
        code = Code("hamming(7,4)")
        for messages in (1, [1, 0, 1], np.zeros((4, 2))):
            self.assertRaisesRegex(ValueError, r"shape \[\.\.\., 4\]", code.encode, messages)
        for value in (2, -1, 256, 0.5, np.nan, "1", None):
            self.assertRaisesRegex(ValueError, "0 and 1", code.encode, [0, 1, 0, value])

    def test_matrices(self):
        code = Code("polar(32,20)")
        messages = random_messages(code)
        np.testing.assert_array_equal(code.encode(messages), messages @ code.G % 2)
        self.assertRaises(ValueError, code.H.fill, 0)
        self.assertRaises(ValueError, code.G.fill, 0)
        redundant = Code.from_generator(np.vstack([code.G, code.G[0] ^ code.G[1]]))
        self.assertEqual(redundant.fingerprint, code.fingerprint)
        by_checks = Code.from_parity_check(np.vstack([code.H, code.H]).tolist())
        self.assertEqual(by_checks.k, 20)
        self.assertFalse((by_checks.G @ code.H.T % 2).any())

    def test_bad_matrices(self):
        too_long = np.ones((1, 16385))
        too_redundant = np.random.default_rng(1).integers(0, 2, (513, 1026))
        for matrix in ([1, 0], [[1, 2]], [[1], [0, 1]], [[]], too_long, too_redundant):
            self.assertRaises(ValueError, Code.from_parity_check, matrix)
            self.assertRaises(ValueError, Code.from_generator, matrix)
        self.assertRaises(ValueError, Code.from_parity_check, np.eye(3))
        self.assertRaises(ValueError, Code.from_generator, np.zeros((2, 3)))

    def test_fingerprint_follows_the_encoder(self):
        code = Code("bch(15,7)")
        for same in (Code.from_generator(code.G), Code.from_parity_check(code.H[::-1])):
            self.assertEqual(same.fingerprint, code.fingerprint)
        self.assertNotEqual(Code.from_generator(code.G[::-1]).fingerprint, code.fingerprint)
        self.assertNotEqual(Code("crc(XMODEM,4)").fingerprint, Code("crc(IBM-3740,4)").fingerprint)

    def test_codes_that_encode_alike_are_equal(self):
        code = Code("bch(15,7)")
        same = [Code("cyclic(15,7,0x1d1)"), Code.from_generator(code.G)]
        others = [Code.from_generator(code.G[::-1]), Code("bch(15,5)"), "bch(15,7)", None]
        self.assertEqual([each == code for each in same + others], [True] * 2 + [False] * 4)
        self.assertEqual([each != code for each in same + others], [False] * 2 + [True] * 4)
        self.assertEqual(len({code, *same, *others}), 5)

    def test_any_rate_up_to_length_512(self):
        names = ("polar(512,1)", "polar(256,100)", "capolar(512,64)", "capolar(128,20)", "rm(0,9)")
        for name in (*names, "ebch(512,259)", "bch(512,22)", f"crc(200,50,{2**150 + 3:#x})"):
            code = Code(name)
            for derived in (code, code.shortened(code.k // 2)):
                messages = random_messages(derived)
                words = derived.encode(messages)
                np.testing.assert_array_equal(words, messages @ derived.G % 2)
                np.testing.assert_array_equal(derived.extract(words), messages)
                self.assertFalse((words @ derived.H.T % 2).any(), derived.name)

    def test_pickling(self):
        for name in (
            "ebch(32,21)",
            "capolar(64,40)",
            "crc(CRC-32,9)",
            "extended(rm(1,4))",
            "bch(255,47)",
            "shortened(bch(63,16,0x67),3)",
            "polar(512,100)",
        ):
            code = Code(name)
            copy = pickle.loads(pickle.dumps(code))
            self.assertEqual((str(copy), copy.distance), (code.name, code.distance))
            messages = random_messages(code)
            np.testing.assert_array_equal(copy.encode(messages), code.encode(messages))
            self.assertIs(as_code(code), code)


if __name__ == "__main__":
    unittest.main()
