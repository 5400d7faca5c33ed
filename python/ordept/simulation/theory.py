# SPDX-License-Identifier: GPL-3.0-or-later
"""The bounds that a simulation shows beside its curves."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import bounds
from ..codes import Code
from ..codes.forms import key_of
from .channels import Channel
from .codes import AnyCode, OfecStretch
from .experiment import Experiment
from .rows import Row, rounded

#: By the names that the command line takes: each bound's column, and its name in a plot.
BOUNDS = {
    "normal": ("normal_approximation", "Normal approximation"),
    "rcu": ("random_coding_union", "Random-coding union bound"),
    "meta-converse": ("meta_converse", "Meta-converse"),
    "union": ("union_bound", "Union bound"),
}
#: Gray-coded QPSK is two channels of BPSK.
BOUNDED_CHANNELS = (Channel("awgn", "bpsk"), Channel("awgn", "qpsk"))
CURVE_POINTS = 60


class TheoryCurve(NamedTuple):
    bound: str
    label: str
    #: The name of the code, for a bound that holds for it alone and not for all of its size.
    code: str | None
    ebn0: Any
    bler: Any


def choose_bounds(names: Iterable[str]) -> list[str]:
    spellings = {
        key_of(text): name for name, (column, _) in BOUNDS.items() for text in (name, column)
    }
    chosen = []
    for name in [names] if isinstance(names, str) else names:
        if not (known := spellings.get(key_of(str(name)))):
            raise ValueError(f"unknown bound {name!r}; choose from {', '.join(BOUNDS)}")
        chosen.append(known)
    return list(dict.fromkeys(chosen))


def evaluate(name: str, code: AnyCode, ebn0: Any) -> Any:
    if name != "union":
        return getattr(bounds, BOUNDS[name][0])(code.n, code.k, ebn0)
    if not isinstance(code, Code):
        raise ValueError(f"the union bound needs a block code's weights, which {code.name} lacks")
    return bounds.union_bound(code, ebn0)


class Theory:
    """Works out all points at once, so that a bound that does not apply fails before the run."""

    def __init__(self, experiments: list[Experiment], names: Iterable[str]) -> None:
        self.names = choose_bounds(names)
        self.codes = [experiment.code for experiment in experiments]
        self.values: dict[tuple[Experiment, str], dict[float, float]] = {}
        for experiment in experiments if self.names else ():
            if experiment.channel not in BOUNDED_CHANNELS:
                raise ValueError(f"the bounds are for BPSK over AWGN, not for {experiment.channel}")
            if isinstance(experiment.code, OfecStretch):
                raise ValueError("the bounds are for codes with words, and OFEC is a stream")
            for name in self.names:
                rates = evaluate(name, experiment.code, np.array(experiment.ebn0))
                self.values[experiment, name] = dict(zip(experiment.ebn0, rates, strict=True))

    def columns(self, experiment: Experiment, ebn0: float) -> Row:
        return {
            BOUNDS[name][0]: rounded(self.values[experiment, name][ebn0]) for name in self.names
        }

    def curves(self, rows: list[Row]) -> Iterator[TheoryCurve]:
        """A curve for each size of code, or each code for the union bound, across all the rows."""
        levels = [row["ebn0_db"] for row in rows]
        ebn0 = np.unique(np.linspace(min(levels), max(levels), CURVE_POINTS))
        sizes = {(code.n, code.k): code for code in self.codes}
        for name in self.names:
            title = BOUNDS[name][1]
            if name == "union":
                for code in {code.name: code for code in self.codes}.values():
                    label = title + ("" if bounds.weight_spectrum(code).exact else ", estimated")
                    yield TheoryCurve(name, label, code.name, ebn0, evaluate(name, code, ebn0))
                continue
            for (n, k), code in sizes.items():
                yield TheoryCurve(
                    name, f"{title}, ({n},{k})", None, ebn0, evaluate(name, code, ebn0)
                )
