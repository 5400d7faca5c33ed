# SPDX-License-Identifier: GPL-3.0-or-later
"""What `gr_ordept tune` writes, and a decoder's option `tuned` reads."""

import math
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..codes import Code
from ..documents import DocumentFormat


def migrate_from_version_1(document: dict[str, Any]) -> None:
    """Its limits and thresholds were found for the plain search, and hold only for that."""
    document["options"]["elimination"] = "false"


FORMAT = DocumentFormat("gr-ordept tuning", 2, (migrate_from_version_1,))


@dataclass(frozen=True)
class TunedPoint:
    """The value found for one Eb/N0, and how it did beside the reference on fresh noise."""

    ebn0_db: float
    value: float
    confirmed: bool
    words: int
    word_errors: int
    reference_word_errors: int
    mean_queries: float
    reference_mean_queries: float


@dataclass(frozen=True)
class Tuned:
    code: str
    fingerprint: str
    #: The reference, the seed and whatever else the result depends on.
    request: dict[str, Any]
    #: The options that hold at every Eb/N0, max_candidates among them.
    options: dict[str, str]
    #: The option that each point has a value for: threshold, or theta.
    varied: str
    points: tuple[TunedPoint, ...]
    #: The release that counted the points. Releases 1.0 and 1.1 did not say.
    release: str | None = None

    def options_for(self, code: Code, ebn0: float) -> dict[str, Any]:
        """Interpolates between the tuned points, and holds the nearest value beyond them."""
        if code.fingerprint != self.fingerprint:
            other = "another code of that name" if code.name == self.code else code.name
            raise ValueError(f"the tuned file is for {self.code}, not for {other}")
        if not math.isfinite(ebn0):
            raise ValueError(f"ebn0 must be a finite number of dB, not {ebn0}")
        levels = [point.ebn0_db for point in self.points]
        value = np.interp(ebn0, levels, [point.value for point in self.points])
        return self.options | {self.varied: float(f"{value:.6g}")}

    def save(self, path: str | os.PathLike[str]) -> None:
        FORMAT.write(Path(path), asdict(self), indent=2)


def parse_tuned(document: dict[str, Any]) -> Tuned:
    points = sorted((TunedPoint(**point) for point in document["points"]), key=lambda p: p.ebn0_db)
    if not points:
        raise ValueError("it has no points")
    if not all(math.isfinite(point.ebn0_db) and math.isfinite(point.value) for point in points):
        raise ValueError("each point needs a finite ebn0_db and value")
    return Tuned(
        str(document["code"]),
        str(document["fingerprint"]),
        dict(document["request"]),
        dict(document["options"]),
        str(document["varied"]),
        tuple(points),
        document.get("release"),
    )


def load_tuned(path: str | os.PathLike[str]) -> Tuned:
    return FORMAT.read(path, parse_tuned)
