# SPDX-License-Identifier: GPL-3.0-or-later
"""Packages that only some features need. Each is imported where it is used."""

import contextlib
import importlib.util
from collections.abc import Iterator

#: What each package is for. Debian calls them python3-NAME, and conda and pip NAME.
PURPOSES = {
    "distributed": "simulating on a Dask cluster",
    "matplotlib": "plotting",
    "numba": "the Python decoder",
    "rich": "showing tables and progress",
    "scipy": "simulating or computing a bound",
    "soundfile": "reading sound files",
}


def is_installed(package: str) -> bool:
    return importlib.util.find_spec(package) is not None


@contextlib.contextmanager
def needs(package: str) -> Iterator[None]:
    """Surrounds the import of one of PURPOSES, and explains a failure."""
    try:
        yield
    except (ImportError, OSError) as error:  # soundfile raises OSError without its C library.
        is_absent = isinstance(error, ModuleNotFoundError) and error.name == package
        problem = "is not installed" if is_absent else f"does not load ({error})"
        raise ImportError(
            f"{PURPOSES[package]} needs the Python package {package}, which {problem}; "
            f"install python3-{package} with apt, or {package} with conda or pip",
            name=package,
        ) from error
