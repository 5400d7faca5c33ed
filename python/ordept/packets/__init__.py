# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets: finding them among soft symbols, and repairing them by their CRC or other code."""
