# SPDX-License-Identifier: GPL-3.0-or-later
"""One module a subcommand, each with add_parser(subparsers), which sets a `run` default."""
