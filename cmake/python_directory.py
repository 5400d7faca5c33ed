# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the folder, relative to the given prefix, from which this Python imports packages.

The answer always has three parts, so one relative RPATH serves every prefix.
"""

import site
import sys
from pathlib import Path


def python_directory(prefix: Path) -> Path:
    for folder in map(Path, [*site.getsitepackages(), site.getusersitepackages()]):
        if folder.parents[2:3] == (prefix,):
            return folder.relative_to(prefix)
    return Path("lib", f"python{sys.version_info.major}.{sys.version_info.minor}", "site-packages")


if __name__ == "__main__":
    print(python_directory(Path(sys.argv[1])), end="")
