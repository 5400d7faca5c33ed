# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix files. Formats are told apart by content, not by the file's name."""

from .alist import format_alist
from .load import define_by_file

__all__ = ["define_by_file", "format_alist"]
