# SPDX-License-Identifier: GPL-3.0-or-later
"""CRCs of 8 to 32 bits, with the names and parameters of the RevEng catalogue."""

import difflib
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Crc:
    name: str
    width: int
    polynomial: int  # Without its top term, and not reflected
    initial: int  # Not reflected
    reflect_input: bool
    reflect_output: bool
    final_xor: int
    check: int | None = None  # The CRC of b"123456789"


# Name, polynomial, initial value, reflections (input, output), final XOR, check, aliases.
TABLE = """
CRC-8/AUTOSAR            2f       ff       -- ff       df
CRC-8/BLUETOOTH          a7       00       io 00       26
CRC-8/CDMA2000           9b       ff       -- 00       da
CRC-8/DARC               39       00       io 00       15
CRC-8/DVB-S2             d5       00       -- 00       bc
CRC-8/GSM-A              1d       00       -- 00       37
CRC-8/GSM-B              49       00       -- ff       94
CRC-8/HITAG              1d       ff       -- 00       b4
CRC-8/I-432-1            07       00       -- 55       a1       CRC-8/ITU
CRC-8/I-CODE             1d       fd       -- 00       7e
CRC-8/LTE                9b       00       -- 00       ea
CRC-8/MAXIM-DOW          31       00       io 00       a1       CRC-8/MAXIM DOW-CRC
CRC-8/MIFARE-MAD         1d       c7       -- 00       99
CRC-8/NRSC-5             31       ff       -- 00       f7
CRC-8/OPENSAFETY         2f       00       -- 00       3e
CRC-8/ROHC               07       ff       io 00       d0
CRC-8/SAE-J1850          1d       ff       -- ff       4b
CRC-8/SMBUS              07       00       -- 00       f4       CRC-8
CRC-8/TECH-3250          1d       ff       io 00       97       CRC-8/AES CRC-8/EBU
CRC-8/WCDMA              9b       00       io 00       25
CRC-10/ATM               233      000      -- 000      199      CRC-10 CRC-10/I-610
CRC-10/CDMA2000          3d9      3ff      -- 000      233
CRC-10/GSM               175      000      -- 3ff      12a
CRC-11/FLEXRAY           385      01a      -- 000      5a3      CRC-11
CRC-11/UMTS              307      000      -- 000      061
CRC-12/CDMA2000          f13      fff      -- 000      d4d
CRC-12/DECT              80f      000      -- 000      f5b      X-CRC-12
CRC-12/GSM               d31      000      -- fff      b34
CRC-12/UMTS              80f      000      -o 000      daf      CRC-12/3GPP
CRC-13/BBC               1cf5     0000     -- 0000     04fa
CRC-14/DARC              0805     0000     io 0000     082d
CRC-14/GSM               202d     0000     -- 3fff     30ae
CRC-15/CAN               4599     0000     -- 0000     059e     CRC-15
CRC-15/MPT1327           6815     0000     -- 0001     2566
CRC-16/ARC               8005     0000     io 0000     bb3d     CRC-16 CRC-16/LHA CRC-IBM
CRC-16/CDMA2000          c867     ffff     -- 0000     4c06
CRC-16/CMS               8005     ffff     -- 0000     aee7
CRC-16/DDS-110           8005     800d     -- 0000     9ecf
CRC-16/DECT-R            0589     0000     -- 0001     007e     R-CRC-16
CRC-16/DECT-X            0589     0000     -- 0000     007f     X-CRC-16
CRC-16/DNP               3d65     0000     io ffff     ea82
CRC-16/EN-13757          3d65     0000     -- ffff     c2b7
CRC-16/GENIBUS           1021     ffff     -- ffff     d64e     CRC-16/DARC CRC-16/EPC
                                                                CRC-16/EPC-C1G2 CRC-16/I-CODE
CRC-16/GSM               1021     0000     -- ffff     ce3c
CRC-16/IBM-3740          1021     ffff     -- 0000     29b1     CRC-16/AUTOSAR CRC-16/CCITT-FALSE
CRC-16/IBM-SDLC          1021     ffff     io ffff     906e     CRC-16/ISO-HDLC CRC-16/X-25 CRC-B
                                                                CRC-16/ISO-IEC-14443-3-B
                                                                CRC-16/AX.25
CRC-16/ISO-IEC-14443-3-A 1021     c6c6     io 0000     bf05     CRC-A
CRC-16/KERMIT            1021     0000     io 0000     2189     CRC-16/BLUETOOTH CRC-16/CCITT
                                                                CRC-16/CCITT-TRUE CRC-16/V-41-LSB
CRC-16/LJ1200            6f63     0000     -- 0000     bdf4
CRC-16/M17               5935     ffff     -- 0000     772b
CRC-16/MAXIM-DOW         8005     0000     io ffff     44c2     CRC-16/MAXIM
CRC-16/MCRF4XX           1021     ffff     io 0000     6f91
CRC-16/MODBUS            8005     ffff     io 0000     4b37
CRC-16/NRSC-5            080b     ffff     io 0000     a066
CRC-16/OPENSAFETY-A      5935     0000     -- 0000     5d38
CRC-16/OPENSAFETY-B      755b     0000     -- 0000     20fe
CRC-16/PROFIBUS          1dcf     ffff     -- ffff     a819     CRC-16/IEC-61158-2
CRC-16/RIELLO            1021     b2aa     io 0000     63d0
CRC-16/SPI-FUJITSU       1021     1d0f     -- 0000     e5cc     CRC-16/AUG-CCITT
CRC-16/T10-DIF           8bb7     0000     -- 0000     d0db
CRC-16/TELEDISK          a097     0000     -- 0000     0fb3
CRC-16/TMS37157          1021     89ec     io 0000     26b1
CRC-16/UMTS              8005     0000     -- 0000     fee8     CRC-16/BUYPASS CRC-16/VERIFONE
CRC-16/USB               8005     ffff     io ffff     b4c8
CRC-16/XMODEM            1021     0000     -- 0000     31c3     CRC-16/ACORN CRC-16/LTE
                                                                CRC-16/V-41-MSB CRC-16/ZMODEM
CRC-17/CAN-FD            1685b    00000    -- 00000    04f03
CRC-21/CAN-FD            102899   000000   -- 000000   0ed841
CRC-24/BLE               00065b   555555   io 000000   c25a56
CRC-24/FLEXRAY-A         5d6dcb   fedcba   -- 000000   7979bd
CRC-24/FLEXRAY-B         5d6dcb   abcdef   -- 000000   1f23b8
CRC-24/INTERLAKEN        328b63   ffffff   -- ffffff   b4f3e6
CRC-24/LTE-A             864cfb   000000   -- 000000   cde703   CRC-24Q
CRC-24/LTE-B             800063   000000   -- 000000   23ef52
CRC-24/MODE-S            fff409   000000   -- 000000   054268   CRC-24/ADS-B
CRC-24/OPENPGP           864cfb   b704ce   -- 000000   21cf02   CRC-24
CRC-24/OS-9              800063   ffffff   -- ffffff   200fa5
CRC-30/CDMA              2030b9c7 3fffffff -- 3fffffff 04c34abf
CRC-31/PHILIPS           04c11db7 7fffffff -- 7fffffff 0ce9e46c
CRC-32/AIXM              814141ab 00000000 -- 00000000 3010bf7f CRC-32Q
CRC-32/AUTOSAR           f4acfb13 ffffffff io ffffffff 1697d06a
CRC-32/BASE91-D          a833982b ffffffff io ffffffff 87315576 CRC-32D
CRC-32/BZIP2             04c11db7 ffffffff -- ffffffff fc891918 CRC-32/AAL5 CRC-32/DECT-B B-CRC-32
CRC-32/CD-ROM-EDC        8001801b 00000000 io 00000000 6ec2edc4
CRC-32/CKSUM             04c11db7 00000000 -- ffffffff 765e7680 CRC-32/POSIX
CRC-32/ISCSI             1edc6f41 ffffffff io ffffffff e3069283 CRC-32C CRC-32/CASTAGNOLI
                                                                CRC-32/BASE91-C CRC-32/INTERLAKEN
                                                                CRC-32/NVME
CRC-32/ISO-HDLC          04c11db7 ffffffff io ffffffff cbf43926 CRC-32 CRC-32/ADCCP CRC-32/V-42
                                                                CRC-32/XZ CRC-32/PKZIP ISO-HDLC
CRC-32/JAMCRC            04c11db7 ffffffff io 00000000 340bc6d9
CRC-32/MEF               741b8cd7 ffffffff io 00000000 d2c22f51
CRC-32/MPEG-2            04c11db7 ffffffff -- 00000000 0376e6e7
CRC-32/XFER              000000af 00000000 -- 00000000 bd0be338
"""


def spelling_key(name: str) -> str:
    """What is left of a name without letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.upper())


def read_table() -> dict[str, Crc]:
    names: dict[str, Crc] = {}
    for entry in re.split(r"\n(?=CRC)", TABLE.strip()):
        name, polynomial, initial, reflections, final_xor, check, *aliases = entry.split()
        crc = Crc(
            name=name,
            width=int(re.split("[-/]", name)[1]),
            polynomial=int(polynomial, 16),
            initial=int(initial, 16),
            reflect_input="i" in reflections,
            reflect_output="o" in reflections,
            final_xor=int(final_xor, 16),
            check=int(check, 16),
        )
        names |= dict.fromkeys([name, *aliases], crc)
    return names


NAMES = read_table()
CATALOGUE = tuple(dict.fromkeys(NAMES.values()))


def find_crc(name: str) -> Crc:
    """The CRC with this name or alias. "CRC-16/" may be left out where the rest is unambiguous."""
    if name.lower().startswith("0x"):
        raise ValueError(f"give a polynomial as a number, not as the name {name[:24]!r}")
    key = spelling_key(name)
    full = {spelling_key(known): known for known in NAMES}
    if key in full:
        return NAMES[full[key]]
    short = {known: spelling_key(known.partition("/")[2]) for known in NAMES if "/" in known}
    matches = [known for known, tail in short.items() if key in (tail, "CRC" + tail)]
    if len(matches) == 1:
        return NAMES[matches[0]]
    if matches:
        raise ValueError(f"the CRC name {name!r} could mean {' or '.join(matches)}")
    spellings = {tail: known for known, tail in short.items()} | full
    similar = difflib.get_close_matches(key[:80], spellings, n=4, cutoff=0)
    nearest = ", ".join(dict.fromkeys(spellings[spelling] for spelling in similar))
    raise ValueError(f"unknown CRC {name!r}; the nearest are {nearest}")
