# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates and effort against Eb/N0."""

import io
import itertools
import math
from pathlib import Path
from typing import Any

from ..documents import write_whole
from .rows import Row

FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg")
MARKERS = "os^vDPX<>*"
Panels = tuple[tuple[str, str], ...]
BLER = ("bler", "Block error rate")
QUERIES = ("mean_queries", "Queries a word")
OPERATIONS = ("mean_operations", "Real-valued operations a word")
TIME = ("ns_per_word", "Decoding time a word (ns)")
ALL_PANELS: Panels = (
    BLER,
    QUERIES,
    OPERATIONS,
    ("ber", "Bit error rate"),
    ("p999_queries", "Queries, 99.9th percentile"),
    TIME,
)


def check_plot_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise ValueError(f"{path}: a plot's name must end in one of {', '.join(FORMATS)}")


def write_plot(path: Path, rows: list[Row], panels: Panels = ALL_PANELS) -> None:
    """Draws two lines of panels."""
    # Without pyplot, so that no display is looked for.
    from matplotlib.figure import Figure

    decoders = list(dict.fromkeys(row["decoder"] for row in rows))
    names = [as_plain_text(decoder) for decoder in decoders]
    columns = len(panels) // 2
    legend_columns = max(min(len(names), 50 * columns // (max(map(len, names)) + 8)), 1)
    legend_height = 0.25 * math.ceil(len(names) / legend_columns) + 0.15
    height = 7.4 + legend_height
    figure = Figure(figsize=(4.8 * columns, height))
    figure.suptitle(f"{as_plain_text(rows[0]['code'])}, BPSK over AWGN")
    grid = figure.subplots(2, columns, sharex=True)
    for axes, (column, title) in zip(grid.flat, panels, strict=True):
        lines = [
            draw_curve(axes, [row for row in rows if row["decoder"] == decoder], column, marker)
            for decoder, marker in zip(decoders, itertools.cycle(MARKERS))
        ]
        axes.set_ylabel(title)
        axes.grid(which="major", alpha=0.4)
        axes.grid(which="minor", alpha=0.12)
        if any(row[column] for row in rows):
            axes.set_yscale("log")
        else:
            note = "not counted" if rows[0][column] is None else "all zero"
            axes.text(0.5, 0.5, note, ha="center", transform=axes.transAxes)
            axes.set_yticks([])
    for axes in grid[-1]:
        axes.set_xlabel("$E_b/N_0$ (dB)")
    figure.legend(lines, names, loc="lower center", ncol=legend_columns, frameon=False)
    figure.tight_layout(rect=(0, legend_height / height, 1, 1))
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=100)
    write_whole(path, picture.getvalue())


def draw_curve(axes: Any, rows: list[Row], column: str, marker: str) -> Any:
    """Leaves out zeros, which a logarithmic axis cannot show."""
    levels = [row["ebn0_db"] for row in rows]
    values = [row[column] or math.nan for row in rows]
    (line,) = axes.plot(levels, values, marker=marker, markerfacecolor="none", linewidth=1.2)
    shown = [row for row in rows if row[column] and f"{column}_low" in row]
    ends = ([row[name] for row in shown] for name in ("ebn0_db", f"{column}_low", f"{column}_high"))
    axes.vlines(*ends, color=line.get_color(), linewidth=1)
    return line


def as_plain_text(text: str) -> str:
    return text.replace("$", r"\$")
