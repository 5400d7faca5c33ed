# SPDX-License-Identifier: GPL-3.0-or-later
"""Demodulators that turn audio into soft symbols."""
