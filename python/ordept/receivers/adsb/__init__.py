# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver of Mode S extended squitters: preamble search, crc_repair, frames."""
