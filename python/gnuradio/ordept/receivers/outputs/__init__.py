# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends frames to other programs, over TCP and UDP."""
