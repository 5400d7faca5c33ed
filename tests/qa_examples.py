# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example compiles, uses our blocks as they are defined today, and has a test to run it."""

import ast
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from gnuradio import gr_unittest

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))
# Companion gives these to every block.
COMMON_PARAMETERS = {"id", "alias", "affinity", "comment", "minoutbuf", "maxoutbuf"}


def read_yaml(path):
    return yaml.safe_load(path.read_text())


class Examples(gr_unittest.TestCase):
    def test_grcc_compiles_each(self):
        self.assertGreaterEqual(len(EXAMPLES), 5)
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        command = [sys.executable, shutil.which("grcc"), "--output", folder, *EXAMPLES]
        environment = os.environ | {"HOME": str(folder)}
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        for example in EXAMPLES:
            module = ast.parse((folder / f"{example.stem}.py").read_text())
            classes = [node.name for node in module.body if isinstance(node, ast.ClassDef)]
            self.assertEqual(classes, [example.stem])

    def test_no_example_sets_a_parameter_that_our_block_lacks(self):
        """Companion would drop it without a word."""
        known = {
            definition["id"]: {parameter["id"] for parameter in definition.get("parameters", [])}
            for definition in map(read_yaml, (ROOT / "grc").glob("*.block.yml"))
        }
        for example in EXAMPLES:
            ours = [block for block in read_yaml(example)["blocks"] if block["id"] in known]
            self.assertTrue(ours, example.name)
            for block in ours:
                unknown = set(block["parameters"]) - known[block["id"]] - COMMON_PARAMETERS
                self.assertEqual(unknown, set(), f"{example.name}: {block['name']}")

    def test_another_test_names_each_in_a_call(self):
        """Those tests check an example's output, so a new example needs one."""
        arguments = {
            argument.value
            for path in (ROOT / "tests").glob("qa_*.py")
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.Call)
            for argument in node.args
            if isinstance(argument, ast.Constant)
        }
        self.assertEqual([path.name for path in EXAMPLES if path.stem not in arguments], [])
