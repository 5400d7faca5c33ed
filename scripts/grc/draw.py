# SPDX-License-Identifier: GPL-3.0-or-later
"""Lays out flowgraphs on Companion's own canvas, and fails if anything there hides anything else.

usage: ./run xvfb-run -a python scripts/grc/draw.py [--pictures FOLDER] examples/*.grc
"""

import argparse
import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import cairo
import gi

gi.require_versions({"Gtk": "3.0", "PangoCairo": "1.0"})

from gi.repository import Gtk  # noqa: E402
from gnuradio import gr  # noqa: E402
from gnuradio.grc.gui.Platform import Platform  # noqa: E402

# isort: split
# These two import each other, which works only once Platform has been imported.
from gnuradio.grc.gui import Actions, Utils  # noqa: E402

#: Left, top, right and bottom, in pixels
Box = tuple[float, ...]


def start_companion() -> Any:
    """Companion as a new user sees it, without its window."""
    parts = (gr.major_version(), gr.api_version(), gr.minor_version())
    companion = Platform(
        version=gr.version(), version_parts=parts, prefs=gr.prefs(), install_prefix=gr.prefix()
    )
    companion.build_library()
    for action in vars(Actions).values():
        if isinstance(action, Actions.Action) and action.preference_name:
            action.set_active(bool(action.default))
    return companion


def laid_out(companion: Any, path: Path) -> Any:
    # The canvas's context menu is the only part that needs a window.
    with mock.patch("gnuradio.grc.gui.canvas.flowgraph._ContextMenu"):
        graph = companion.make_flow_graph(str(path))
    graph.update()
    canvas = cairo.Context(cairo.ImageSurface(cairo.FORMAT_ARGB32, 1, 1))
    graph.create_labels(canvas)
    graph.create_shapes()
    graph.draw(canvas)
    return graph


def boxes_of(graph: Any) -> Iterator[tuple[str, Box]]:
    for block in graph.blocks:
        yield block.name, block.get_extents()
        if block.comment:
            yield f"the comment of {block.name}", block.get_extents_comment()


def overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def collisions(graph: Any) -> Iterator[str]:
    boxes = dict(boxes_of(graph))
    for (name, box), (other, other_box) in itertools.combinations(boxes.items(), 2):
        if overlap(box, other_box):
            yield f"{name} overlaps {other}"
    for wire, (name, box) in itertools.product(graph.connections, boxes.items()):
        ends = wire.source_block.name, wire.sink_block.name
        if name in ends or not overlap(wire.get_extents(), box):
            continue
        left, top, right, bottom = map(int, box)
        edge = [(x, y) for x in range(left, right, 4) for y in (top, bottom)]
        edge += [(x, y) for x in (left, right) for y in range(top, bottom, 4)]
        if any(map(wire.what_is_selected, edge)):
            yield f"the wire from {ends[0]} to {ends[1]} crosses {name}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("flowgraphs", nargs="+", type=Path)
    parser.add_argument("--pictures", type=Path, help="write a PNG of each into this folder")
    arguments = parser.parse_args()
    application = Gtk.Application()
    application.set_default()
    companion, found = start_companion(), False
    for path in arguments.flowgraphs:
        graph = laid_out(companion, path)
        for collision in collisions(graph):
            print(f"{path.name}: {collision}")
            found = True
        if arguments.pictures:
            Utils.make_screenshot(graph, str(arguments.pictures / f"{path.stem}.png"))
    return int(found)


if __name__ == "__main__":
    sys.exit(main())
