# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled module. Everything imports it from here."""

import importlib
from typing import Any

native: Any = importlib.import_module("._ordept", __package__)
