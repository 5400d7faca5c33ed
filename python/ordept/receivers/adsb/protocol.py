# SPDX-License-Identifier: GPL-3.0-or-later
"""The constants of Mode S extended squitters."""

from ...packet_repair import crc_parameters

FREQUENCY = 1090e6
# A bit is two slots, with a pulse in the first for a 1 and in the second for a 0.
SLOT_RATE = 2e6
PREAMBLE_SLOTS = 16
PULSE_SLOTS = (0, 2, 7, 9)
FRAME_BITS = 112
FRAME_SLOTS = PREAMBLE_SLOTS + 2 * FRAME_BITS
FORMAT_BITS = 5
# From transponders and from other emitters. Other formats hide an address in their CRC.
DOWNLINK_FORMATS = (17, 18)
CRC = crc_parameters("CRC-24/MODE-S")
