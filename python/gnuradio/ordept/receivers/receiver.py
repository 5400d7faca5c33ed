# SPDX-License-Identifier: GPL-3.0-or-later
"""How a row of the table becomes a flowgraph.

A front end cuts the source into channels. Each channel gets a demodulator and a deframer for every
link and baud rate, and their frames are merged. A block is given those facts of its channel that
its constructor names, such as `sample_rate`, `baud` or `on_frame`.
"""

import functools
import inspect
import math
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pmt
from ordept.cli.receiver_input import Signal

from .adapter import listener, read_byte_pdu
from .flowgraph import Flowgraph
from .frames import Merger
from .source import Channel, Source


class Link(NamedTuple):
    """One modulation and line code. It has no demodulator where the deframer is both."""

    demodulator: Callable | None
    deframer: Callable
    usual_bauds: tuple[int, ...] = ()  # Where it listens unless it is told a baud rate
    suits: tuple[float, float] = (0, math.inf)  # The rates at which it is tried when it is told


@functools.cache
def parameters_of(factory: Callable | None) -> frozenset[str]:
    return frozenset(inspect.signature(factory).parameters if factory else ())


def build(factory: Callable, facts: Mapping[str, Any], **options: Any) -> Any:
    named = {name: facts[name] for name in parameters_of(factory) & facts.keys()}
    return factory(**named | options)


@dataclass(frozen=True)
class Receiver:
    """A row of the table."""

    name: str
    summary: str
    front_end: Callable[..., list[Channel]]
    links: Sequence[Link]
    stream: str  # What --serve sends
    # Makes a frame, or None, of a deframer's PDU. A deframer that takes `on_frame` needs none.
    frame: Callable | None = None
    signal: Signal = field(default_factory=Signal)
    flags: Mapping[str, dict[str, Any]] = field(default_factory=dict)  # For argparse

    def receive(self, source: Source, **options: Any) -> Generator:
        """Yields the frames in `source` as they arrive.

        `baud_rates` are tried in place of the usual ones, and `bandwidth` is that of the channel
        filter for IQ, in Hz. The other options are the deframer's.
        """
        graph = Flowgraph()
        graph.add(source.block)
        merger = Merger(graph.deliver)
        trials = self._trials(options)
        highest = max(baud or 0 for trial in trials for _, baud in trial)
        facts = options | {"graph": graph, "source": source, "baud": highest}
        for channel in build(self.front_end, facts):
            for trial in trials:
                self._connect(graph, merger, channel, trial, options)
        return graph.results(at_end=merger.flush)

    def _trials(self, options: dict[str, Any]) -> list[list[tuple[Link, int | None]]]:
        """Groups of links with their baud rates. The input must suit one link of each group."""
        usual = [(link, baud) for link in self.links for baud in link.usual_bauds]
        if not usual:
            return [[(link, None) for link in self.links]]
        if (bauds := options.pop("baud_rates", None)) is None:
            return [list(usual)]
        if not len(bauds):
            raise ValueError("baud_rates is empty")
        for baud in bauds:
            if not 0 < baud < math.inf:
                raise ValueError(f"the baud rate must be above 0, not {baud!r}")
        return [[(link, baud) for link in self._suited(baud)] for baud in sorted(set(bauds))]

    def _suited(self, baud: float | None) -> list[Link]:
        return [link for link in self.links if link.suits[0] <= (baud or 0) < link.suits[1]]

    def _connect(
        self,
        graph: Flowgraph,
        merger: Merger,
        channel: Channel,
        trial: list[tuple[Link, int | None]],
        options: dict[str, Any],
    ) -> None:
        @functools.cache
        def symbols_from(demodulator: Callable | None, baud: int | None) -> Any:
            if demodulator is None:
                return channel.ports[0]
            block = graph.add(build(demodulator, options | channel.facts | {"baud": baud}))
            for number, port in enumerate(channel.ports):
                graph.connect(port, (block, number))
            return block

        refusals = []
        for link, baud in trial:
            try:
                symbols = symbols_from(link.demodulator, baud)
            except ValueError as refusal:
                refusals.append(refusal)
                continue
            taken = parameters_of(self.front_end) | parameters_of(link.demodulator)
            taken -= parameters_of(link.deframer) - channel.facts.keys()
            own = {name: value for name, value in options.items() if name not in taken}
            facts = channel.facts | {"is_expected": link is self._suited(baud)[0]}
            facts |= {"baud": baud} if baud else {}
            graph.connect(symbols, self._deframer(graph, merger, link.deframer, facts, own))
        if len(refusals) == len(trial):
            raise refusals[0]

    def _deframer(
        self, graph: Flowgraph, merger: Merger, make: Callable, facts: dict, options: dict
    ) -> Any:
        """The deframer, set to pass its frames on."""
        if not self.frame and "on_progress" not in parameters_of(make):
            # It hears all channels itself, so there is nothing to merge.
            return graph.add(build(make, facts, on_frame=graph.deliver, **options))
        add, advance = functools.partial(merger.add, baud=facts["baud"]), merger.follower()
        if not (make_frame := self.frame):
            return graph.add(build(make, facts, on_frame=add, on_progress=advance, **options))

        def hear(message: pmt.pmt_base) -> None:
            if pmt.is_real(message):
                advance(pmt.to_double(message))
                return
            metadata, data = read_byte_pdu(message)
            if frame := build(make_frame, facts | metadata, data=data):
                add(frame)

        deframer, ear = build(make, facts, **options), graph.add(listener(hear))
        for port in ("out", "progress"):
            graph.msg_connect(deframer, port, ear, "in")
        return deframer
