# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates and effort against Eb/N0."""

import io
import itertools
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..documents import write_whole
from ..optional import needs
from .rows import Curve, Row, curve_of, is_unsure
from .theory import TheoryCurve

FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg")
MARKERS = "os^vDPX<>*"
Panels = tuple[tuple[str, str], ...]
BLER = ("bler", "Block error rate")
QUERIES = ("mean_queries", "Queries a word")
OPERATIONS = ("mean_operations", "Real-valued operations a word")
TIME = ("ns_per_word", "Decoding time a word (ns)")
#: By the names that the command line takes.
PANELS = {
    "bler": BLER,
    "queries": QUERIES,
    "operations": OPERATIONS,
    "ber": ("ber", "Bit error rate"),
    "p999": ("p999_queries", "Queries, 99.9th percentile"),
    "time": TIME,
}
ALL_PANELS: Panels = tuple(PANELS.values())
BOUND_LABEL = "Maximum-likelihood lower bound"
UNSURE_LABEL = "Too few effective errors: may be far too low"
MOST_PRE_FEC_TICKS = 6
THEORY_LINES = {"normal": ":", "rcu": "-.", "meta-converse": "-", "union": (0, (5, 1, 1, 1, 1, 1))}
#: These tell the bounds of different sizes of code apart.
GREYS = ("0", "0.45", "0.7")


def check_plot_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise ValueError(f"{path}: a plot's name must end in one of {', '.join(FORMATS)}")


def choose_panels(names: Iterable[str]) -> Panels:
    chosen = dict.fromkeys([names] if isinstance(names, str) else names)
    if not chosen or chosen.keys() - PANELS.keys():
        raise ValueError(f"panels must be among {', '.join(PANELS)}, not {list(chosen)}")
    return tuple(PANELS[name] for name in chosen)


class Chart:
    """What all panels share: the curves, their names and styles, and the horizontal axis."""

    def __init__(self, rows: list[Row], theory: Iterable[TheoryCurve]) -> None:
        self.rows, self.theory = rows, list(theory)
        self.curves: dict[Curve, list[Row]] = {}
        for row in rows:
            self.curves.setdefault(curve_of(row), []).append(row)
        codes, decoders, channels = (
            list(dict.fromkeys(part)) for part in zip(*self.curves, strict=True)
        )
        # What all curves have in common goes into the title, and the rest into their labels.
        self.varies = (len(codes) > 1, len(decoders) > 1, len(channels) > 1)
        named = (codes, decoders if len(codes) > 1 else [], channels)
        self.title = ", ".join(each[0] for each in named if len(each) == 1)
        self.codes = codes
        is_erasure = all(row["channel"] == "bec" and row["modulation"] for row in rows)
        self.x = "erasure_probability" if is_erasure else "ebn0_db"
        self.x_title = "Erasure probability" if is_erasure else "$E_b/N_0$ (dB)"

    def label(self, curve: Curve) -> str:
        return ", ".join(itertools.compress(curve, self.varies)) or curve[1]

    def colour(self, curve: Curve) -> str:
        """Several codes have a colour each. The curves of a single code have one each too."""
        return (
            f"C{self.codes.index(curve[0]) if self.varies[0] else list(self.curves).index(curve)}"
        )

    def draw_panel(self, axes: Any, column: str, title: str) -> dict[str, Any]:
        """Returns the lines by their labels."""
        lines = {
            self.label(curve): self.draw_curve(axes, curve, column, marker)
            for curve, marker in zip(self.curves, itertools.cycle(MARKERS))
        }
        lines |= self.draw_unsure_points(axes, column)
        # Every panel spans all the points, even those where it has nothing to show.
        axes.update_datalim([(row[self.x], 1) for row in self.rows], updatey=False)
        axes.set_ylabel(title)
        axes.grid(which="major", alpha=0.4)
        axes.grid(which="minor", alpha=0.12)
        if any(row[column] for row in self.rows):
            axes.set_yscale("log")
        else:
            note = "not counted" if self.rows[0][column] is None else "all zero"
            axes.text(0.5, 0.5, note, ha="center", transform=axes.transAxes)
            axes.set_yticks([])
        if column == "bler":
            lines |= self.draw_ml_bounds(axes) | self.draw_theory(axes)
        return lines

    def draw_curve(self, axes: Any, curve: Curve, column: str, marker: str) -> Any:
        """Leaves out zeros, which a logarithmic axis cannot show."""
        rows, colour = [row for row in self.curves[curve] if not is_unsure(row)], self.colour(curve)
        points = [row[self.x] for row in rows], [row[column] or math.nan for row in rows]
        (line,) = axes.plot(*points, color=colour, marker=marker, markerfacecolor="none", lw=1.2)
        shown = [row for row in rows if row[column] and f"{column}_low" in row]
        ends = (
            [row[name] for row in shown] for name in (self.x, f"{column}_low", f"{column}_high")
        )
        axes.vlines(*ends, color=colour, linewidth=1)
        return line

    def draw_unsure_points(self, axes: Any, column: str) -> dict[str, Any]:
        """These stand apart from their curves, since a plot is often seen without the remarks."""
        lines = {}
        for row in (row for row in self.rows if is_unsure(row) and row[column]):
            axes.plot(row[self.x], row[column], color=self.colour(curve_of(row)), marker="$?$")
            (lines[UNSURE_LABEL],) = axes.plot([], [], color="k", marker="$?$", linestyle="")
        return lines

    def draw_ml_bounds(self, axes: Any) -> dict[str, Any]:
        lines = {}
        # The first curve gives the bound, since an earlier release's curves come last.
        firsts = {(c[0], "", c[2]): rows for c, rows in reversed(self.curves.items())}
        for curve, rows in firsts.items():
            if bound := {
                row[self.x]: row["ml_bound"]
                for row in rows
                if row["ml_bound"] and not is_unsure(row)
            }:
                style = {"color": self.colour(curve)} if self.varies[0] else {"marker": "."}
                points = list(bound), list(bound.values())
                lines[BOUND_LABEL] = draw_bound(axes, points, {"linestyle": "--"} | style)
        return lines

    def draw_theory(self, axes: Any) -> dict[str, Any]:
        """The bounds may leave the plot at its foot, since they can fall far below any code."""
        if not self.theory:
            return {}
        foot = axes.get_ylim()[0] if axes.get_yscale() == "log" else None
        lines = {}
        for curve in self.theory:
            style = {"linestyle": THEORY_LINES[curve.bound], "marker": "_" * (len(curve.ebn0) == 1)}
            if curve.code is None:
                sizes = [each.label for each in self.theory if each.bound == curve.bound]
                style["color"] = GREYS[sizes.index(curve.label) % len(GREYS)]
            elif curve.code in self.codes and self.varies[0]:
                style["color"] = f"C{self.codes.index(curve.code)}"
            lines[curve.label] = draw_bound(axes, (curve.ebn0, curve.bler), style)
        axes.set_ylim(foot, min(axes.get_ylim()[1], 1.2))
        return lines

    def add_pre_fec_axis(self, axes: Any) -> None:
        """Labels the points along the top, leaving out those that would crowd the one before."""
        rates = {row["ebn0_db"]: row["pre_fec_ber"] for row in self.rows}
        # Different codes and channels meet different bit error rates at one Eb/N0.
        if self.x != "ebn0_db" or None in rates.values() or self.varies[0] or self.varies[2]:
            return
        gap = (max(rates) - min(rates)) / MOST_PRE_FEC_TICKS
        levels: list[float] = []
        for level in sorted(rates):
            if not levels or level - levels[-1] > gap:
                levels.append(level)
        top = axes.secondary_xaxis("top")
        top.set_xticks(levels)
        top.set_xticklabels([f"{rates[level]:.2g}" for level in levels], fontsize="small")
        top.set_xlabel("Bit error rate before decoding", fontsize="small")


def draw_bound(axes: Any, points: tuple[Any, Any], style: dict[str, Any]) -> Any:
    """Returns a line for the legend. That is black if the bound has the colour of its code."""
    style = {"color": "k", "linewidth": 1} | style
    axes.semilogy(*points, **style)
    return axes.plot([], [], **style | ({} if style["color"] in GREYS else {"color": "k"}))[0]


def write_plot(
    path: Path, rows: list[Row], panels: Panels = ALL_PANELS, theory: Iterable[TheoryCurve] = ()
) -> None:
    """Draws up to three panels side by side, and more in two lines."""
    # Without pyplot, so that no display is looked for.
    with needs("matplotlib"):
        from matplotlib.figure import Figure

    lines = 1 if len(panels) <= 3 else 2
    columns = math.ceil(len(panels) / lines)
    figure, chart = Figure(), Chart(rows, theory)
    figure.suptitle(as_plain_text(chart.title))
    legend: dict[str, Any] = {}
    for index, panel in enumerate(panels):
        axes = figure.add_subplot(lines, columns, index + 1)
        legend |= chart.draw_panel(axes, *panel)
        if index < columns:
            chart.add_pre_fec_axis(axes)
        if index + columns >= len(panels):
            axes.set_xlabel(chart.x_title)

    # A single panel with several codes is a paper's main figure, and gets more room.
    scale = 1.4 if len(panels) == 1 and chart.varies[0] else 1
    width = max(4.8 * columns, 6.4) * scale
    names = [as_plain_text(name) for name in legend]
    legend_columns = max(min(len(names), int(12 * width) // (max(map(len, names)) + 8)), 1)
    legend_height = 0.25 * math.ceil(len(names) / legend_columns) + 0.15
    height = (3.4 * lines + 1) * scale + legend_height
    figure.set_size_inches(width, height)
    figure.legend(legend.values(), names, loc="lower center", ncol=legend_columns, frameon=False)
    figure.tight_layout(rect=(0, legend_height / height, 1, 1))
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=100)
    write_whole(path, picture.getvalue())


def as_plain_text(text: str) -> str:
    return text.replace("$", r"\$")
