# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes of standards, each of which encodes bit for bit as its standard does."""
