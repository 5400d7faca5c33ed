# SPDX-License-Identifier: GPL-3.0-or-later
"""The standards' codes, and those of papers on short blocks, against other encoders and tables."""

import hashlib
import re
import unittest

import nr_by_the_book
import numpy as np
from ordept import Code, Decoder
from record_standards import digest, read_records, seeded_messages

# The first parity row of each circulant of G, as labrador-ldpc has them from CCSDS 231.1-O-1
CCSDS_PARITIES = {
    128: "0E69166BEF4C0BC2 7766137EBB248418 C480FEB9CD53A713 4EAA22FA465EEA11",
    256: """73F5E8390220CE5136ED68E9F39EB162 BAC812C0BCD243794786D9285A09095C
            7DF83F76A5FF4C388E6C0D4E025EB712 BAA37B3260CB31C5D0F66A31FAF511BC""",
    512: """1D21794A22761FAE59945014257E130D74D60540037940142DADEB9CA25EF12E
            60E0B6623C5CE5124D2C81ECC7F469AB20678DBFB7523ECE2B54B906A9DBE98C
            F6739BCF54273E77167BDA120C6C47744C071EFF5E32A7593138670C095C39B5
            28706BD0453002582DAB85F05B9201D08DFDEE2D9D84CA88B371FAE63A4EB07E""",
}
# The parity half of the generator matrix of P25's network identifier, as sdrtrunk has it
P25_PARITIES = """CD930BDD3B2A AB5A8E33A6BE 983E4CC4E874 4C1F2662743A EB9C98EC0136 B85D47AB3BB0
    5C2EA3D59DD8 2E1751EACEEC 170BA8F56776 C616DFA78890 630B6FD3C448 3185B7E9E224 18C2DBF4F112
    C1F2662743A2 AD6A38CE9AFB 9B2617BA7657"""


def hex_rows(text):
    return np.unpackbits([np.frombuffer(bytes.fromhex(row), np.uint8) for row in text.split()], 1)


class qa_standards(unittest.TestCase):
    def test_words_are_those_of_other_encoders(self):
        records = read_records()
        self.assertGreater(len(records), 100)
        for record in records:
            code = Code(record["code"])
            given = hex_rows(record["messages"]) if record["messages"] else seeded_messages(code.k)
            words = code.encode(given.reshape(-1, code.k))
            self.assertEqual(digest(words), record["digest"], record)
            self.assertEqual(code.name, record["code"])

    def test_ccsds_generators(self):
        for n, rows in CCSDS_PARITIES.items():
            code = Code(f"ccsds_ldpc({n},{n // 2})")
            self.assertEqual(list(code.message_positions), list(range(code.k)))
            firsts = hex_rows(rows).reshape(4, 4, -1)
            rows = [np.roll(row, i, axis=1).ravel() for row in firsts for i in range(n // 8)]
            np.testing.assert_array_equal(code.G[:, code.k :], rows)

    def test_p25_generator(self):
        expected = np.hstack([np.eye(16), hex_rows(P25_PARITIES)])
        np.testing.assert_array_equal(Code("p25_nid").G, expected)

    def test_rds_syndromes(self):
        """A receiver tells the blocks apart by the remainder of x^10 times the word."""
        for name, syndrome in {"A": 383, "B": 14, "C": 303, "C'": 748, "D": 663, "E": 0}.items():
            for word in Code(f"rds({name})").encode(seeded_messages(16)):
                rest = int("".join(map(str, word)), 2) << 10
                while rest >> 10:
                    rest ^= 0b10110111001 << rest.bit_length() - 11
                self.assertEqual(rest, syndrome, name)

    def test_5g_follows_the_steps_of_its_standard(self):
        random = np.random.default_rng(1)
        sizes = [(E, A) for A in range(1, 12) for E in (24, 32, 107)]
        sizes += [(A + extra, A) for A in range(12, 21) for extra in (11, 45, 70, 195, 196, 420)]
        sizes += [(A + int(random.integers(24, 500)), int(A)) for A in random.integers(12, 141, 25)]
        for E, A in [*sizes, (21, 12), (1089, 701), (1087, 701), (1045, 1013)]:
            a = random.integers(0, 2, A).tolist()
            word = Code(f"pucch({E},{A})").encode(a).tolist()
            self.assertEqual(word, nr_by_the_book.pucch(a, int(E)), (E, A))
            if 12 <= A <= min(140, E - 24):
                word = Code(f"pdcch({E},{A},0xfffe)").encode(a).tolist()
                self.assertEqual(word, nr_by_the_book.pdcch(a, int(E), 0xFFFE), (E, A))

    def test_the_third_parity_check_is_where_srsran_has_it(self):
        for K in range(18, 26):
            checks = nr_by_the_book.choose_inputs(K, 432, 10, 3)[2]
            self.assertEqual(checks[2], 252 if K <= 21 else 248)

    def test_pac_is_a_convolution_and_then_the_polar_transform(self):
        heaviest = {n: [i for i in range(n) if i.bit_count() >= 4] for n in (64, 128)}
        for name, inputs, taps in (
            ("pac(128,64)", heaviest[128], [1, 0, 1, 1, 0, 1, 1]),
            ("pac(64,22,0o3211)", heaviest[64], [1, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1]),
            ("pac(16,6,7)", [7, 11, 12, 13, 14, 15], [1, 1, 1]),
        ):
            code = Code(name)
            for message in seeded_messages(code.k):
                v = np.zeros(code.n, int)
                v[inputs] = message
                u = (np.convolve(v, taps)[: code.n] % 2).tolist()
                self.assertEqual(code.encode(message).tolist(), nr_by_the_book.transform(u))

    def test_a_tail_biting_code_may_be_shorter_than_its_memory(self):
        short, long = Code("tbcc(5,0o133,0o171,0o165)"), Code("tbcc(40,0o133,0o171,0o165)")
        messages = seeded_messages(5)
        np.testing.assert_array_equal(
            np.tile(short.encode(messages), 8), long.encode(np.tile(messages, 8))
        )

    def test_random_codes_never_change(self):
        stream = hashlib.shake_256(b"random(128,64,1)").hexdigest(512)
        self.assertTrue(stream.startswith("7990f119e8dabf3c"))
        expected = np.hstack([np.eye(64), hex_rows(stream).reshape(64, 64)])
        np.testing.assert_array_equal(Code("Random(128, 0x40, 1)").G, expected)
        self.assertNotEqual(Code("random(128,64,1)"), Code("random(128,64,2)"))

    def test_each_corrects_errors(self):
        random = np.random.default_rng(2)
        for name in ("ft8", "pbch", "pdcch(1728,40,7)", "pucch(64,2)", "dmr_bptc", "p25_nid"):
            code = Code(name)
            messages = random.integers(0, 2, (20, code.k))
            sigma = (2 * code.rate * 10**0.7) ** -0.5
            soft = random.normal(2.0 * code.encode(messages) - 1, sigma)
            self.assertTrue(((soft > 0) != code.encode(messages)).any())
            np.testing.assert_array_equal(Decoder(code).decode(soft).message, messages, name)

    def test_spellings(self):
        for name, same in {
            "FT8(174,77)": "ft8",
            "ft8-ldpc": "ft8_ldpc",
            "BPTC(196, 96)": "dmr_bptc",
            "DMR BPTC": "dmr_bptc",
            "p25_nid(64,16)": "p25_nid",
            "pbch(864,32)": "pbch",
            "RDS(26,16)": "rds",
            "rds(cp)": "rds(C')",
            "rds(a, b, c', d)": "rds(A,B,C',D)",
            "pac(128,64,0o133)": "pac(128,64)",
            "tbcc(40,91,121,117)": "tbcc(40,0o133,0o171,0o165)",
            "pdcch(216,40,0)": "pdcch(216,40)",
        }.items():
            self.assertEqual(Code(name).name, same)

    def test_refusals_name_the_cause(self):
        for name, expected in {
            "ft8(174,91)": "ft8 has one size, (174,77)",
            "ldpc(174,91)": "ft8_ldpc",
            "ccsds_ldpc(128,32)": "ccsds_ldpc(128,64), ccsds_ldpc(256,128)",
            "rds(F)": "A, B, C, C', D, E",
            "pac(100,50)": "power of two",
            "pac(128,64,133)": "write 0o133 if this is octal",
            "tbcc(40,133,171)": "write 0o133,0o171 if this is octal",
            "tbcc(40,0o133)": "tbcc(k,poly,poly,...)",
            "tbcc(40,0o5,0o3)": "share the factor 0o3 with x^40+1",
            "tbcc(40,0o5,0)": "must not be zero",
            "tbcc(0,7,5)": "0 < k < n",
            "tbcc(999999999,7,5)": "limit of 16384",
            "random(1024,64,1)": "limit of 512",
            "pucch(32,108)": "0 < k < n",
            "pucch(20,12)": "too few for the 21",
            "pucch(12,11)": "message bits",
            "pucch(1024,100)": "limit of 512",
            "pucch(2048,1707)": "at most 1706",
            "pucch(8193,20)": "at most 8192",
            "pdcch(108,11)": "12 to 140",
            "pdcch(108,100)": "too few for the 124",
            "pdcch(108,40,0x10000)": "16 bits",
            "pdcch": "pdcch(E,A",
            "pbhc": "the nearest are pbch",
        }.items():
            with self.assertRaisesRegex(ValueError, re.escape(expected), msg=name):
                Code(name)


if __name__ == "__main__":
    unittest.main()
