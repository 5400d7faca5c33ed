# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports and includes point one way."""

import ast
import re
from pathlib import Path

from gnuradio import gr_unittest

ROOT = Path(__file__).parents[1]
PYTHON_LAYERS = [
    {"native", "documents", "__version__"},
    {"codes"},
    {"tuned"},
    {"decoder"},
    {"product"},
    {"blocks", "packet_repair"},
    {"simulation", "receivers", "reference"},
    {"cli"},
]


def layer_of(name):
    return next(index for index, names in enumerate(PYTHON_LAYERS) if name in names)


def imported_parts(path, package):
    """The top-level parts of the package that a module imports."""
    depth = len(path.relative_to(package).parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level == depth:
            yield from [node.module.split(".")[0]] if node.module else [n.name for n in node.names]


class Layers(gr_unittest.TestCase):
    def test_python_imports_only_lower_layers(self):
        package = ROOT / "python" / "ordept"
        for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
            own = path.relative_to(package).parts[0].removesuffix(".py")
            for other in set(imported_parts(path, package)) - {own}:
                self.assertLess(layer_of(other), layer_of(own), f"{path} imports {other}")

    def test_cpp_includes_only_lower_layers(self):
        above_core = r"blocks/|pybind11|pmt/|gnuradio/(?!ordept/)"
        for folder, forbidden in {
            "kernels": f"core/|{above_core}",
            "core": above_core,
            "blocks": "pybind11",
        }.items():
            for path in (ROOT / "gr-ordept" / folder).iterdir():
                self.assertEqual(
                    re.findall(rf'#include [<"](?:{forbidden}).*', path.read_text()), [], path
                )
