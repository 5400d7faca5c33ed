# SPDX-License-Identifier: GPL-3.0-or-later
"""Binary block codes, from names, matrices, files and CRCs."""

from .code import Code, as_code

__all__ = ["Code", "as_code"]
