# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports and includes point one way."""

import ast
import re
import subprocess
import sys
import unittest

from support.files import ROOT
from support.gnuradio_or_skip import imports_gnuradio

#: Each part of a package imports only the parts in the sets before its own.
PYTHON_LAYERS = {
    "ordept": [
        {"build_record", "documents", "optional", "__version__"},
        {"native"},
        {"codes"},
        {"decoding"},
        {"bounds"},
        {"packets", "simulation", "reference"},
        {"cli"},
    ],
    "gnuradio/ordept": [{"native", "aliases"}, {"blocks"}, {"receivers"}],
}
#: Each folder of the core includes only itself and those before it.
CORE_LAYERS = [
    "support",
    "code",
    "word",
    "soft",
    "algorithms",
    "plan",
    "batch",
    "iterative",
    "packets",
    "adsb",
    "radio",
    "simulation",
]
CORE = ROOT / "gr-ordept" / "core"
MOST_MODULES_IN_A_FOLDER = 14


def layer_of(name, layers):
    return next(index for index, names in enumerate(layers) if name in names)


def imported_parts(path, package):
    """The top-level parts of the package that a module imports."""
    depth = len(path.relative_to(package).parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level == depth:
            yield from [node.module.split(".")[0]] if node.module else [n.name for n in node.names]


class Layers(unittest.TestCase):
    def test_python_imports_only_lower_layers(self):
        for folder, layers in PYTHON_LAYERS.items():
            package = ROOT / "python" / folder
            for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
                own = path.relative_to(package).parts[0].removesuffix(".py")
                for other in set(imported_parts(path, package)) - {own}:
                    self.assertLess(
                        layer_of(other, layers), layer_of(own, layers), f"{path} imports {other}"
                    )

    def test_the_library_loads_nothing_of_gnuradio(self):
        """Every module is imported, and then a command runs."""
        program = """
import importlib.util, pkgutil, sys, ordept
for module in pkgutil.walk_packages(ordept.__path__, "ordept."):
    if "reference" not in module.name or importlib.util.find_spec("numba"):
        importlib.import_module(module.name)
ordept.cli.main.main(["info", "pocsag", "--seconds", "0.1"])
mapped = {line.split("/")[-1] for line in open("/proc/self/maps")}
print(*(name for name in {*sys.modules, *mapped} if "ordept" in name or "gnuradio" in name))
"""
        loaded = subprocess.check_output([sys.executable, "-c", program], text=True)
        self.assertIn("ordept.simulation.store", loaded)
        self.assertIn("libordept.so", loaded)
        self.assertNotIn("gnuradio", loaded)

    def test_the_librarys_tests_are_not_skipped_whole_without_gnuradio(self):
        for folder in (
            "bounds",
            "cli",
            "codes",
            "decoding",
            "elimination",
            "simulation",
            "support",
        ):
            for path in (ROOT / "tests" / folder).glob("*.py"):
                self.assertFalse(imports_gnuradio(path), f"{path}: use support.gnuradio_or_skip")

    def test_cpp_includes_only_lower_layers(self):
        above_core = r"blocks/|pybind11|pmt/|gnuradio/(?!ordept/)"
        for folder, forbidden in {
            "kernels": f"core/|{above_core}",
            "core": above_core,
            "blocks": "pybind11",
        }.items():
            for path in (ROOT / "gr-ordept" / folder).rglob("*.*"):
                self.assertEqual(
                    re.findall(rf'#include [<"](?:{forbidden}).*', path.read_text()), [], path
                )

    def test_core_folders_include_only_lower_ones(self):
        self.assertEqual({path.name for path in CORE.iterdir()}, set(CORE_LAYERS))
        for path in CORE.rglob("*.*"):
            own = CORE_LAYERS.index(path.relative_to(CORE).parts[0])
            for other in re.findall(r'#include "core/(\w+)/', path.read_text()):
                self.assertLessEqual(CORE_LAYERS.index(other), own, f"{path} includes {other}")

    def test_no_folder_of_the_core_or_the_tests_is_crowded(self):
        for folder in [*CORE.rglob("*"), *(ROOT / "tests").glob("*")]:
            modules = {path.stem for path in folder.glob("*.*") if path.suffix != ".pyc"}
            self.assertLessEqual(len(modules), MOST_MODULES_IN_A_FOLDER, folder)
