# SPDX-License-Identifier: GPL-3.0-or-later
"""The one way from code that works on arrays to a GNU Radio block.

The code is a Stage. StageBlock feeds it, flushes it when the input ends or pauses, makes a new one
for each run, and lives for as long as a flowgraph uses it.
"""

import functools
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike

from ..native import native

PAUSE_SECONDS = 0.2  # With no input for this long, a pipe is taken to be behind a squelch.
# Threads take turns less often over large buffers.
BUFFER_ITEMS = 1 << 18

#: An item's index among those of one call, a key and a value
Tag = tuple[int, pmt.pmt_base, pmt.pmt_base]


class Output(NamedTuple):
    streams: Sequence[np.ndarray] = ()  # One for each port, all of one length
    tags: Sequence[Tag] = ()  # On the first port
    pdus: Iterable[pmt.pmt_base] = ()  # Not read unless the message port is connected


class Stage:
    """What a StageBlock runs. It has the methods that it needs of these."""

    def push(self, streams: list[np.ndarray], tags: list[Tag]) -> Output | None:
        """Takes the next items of each port, which it must copy to keep. None ends the block."""
        raise NotImplementedError

    def handle(self, pdu: pmt.pmt_base) -> Output:
        """Takes a message."""
        raise NotImplementedError

    def pause(self) -> Output:
        """Gives what would otherwise wait for more input. The input may still go on."""
        return Output()

    def finish(self) -> Output:
        """Gives what is left when the input has ended."""
        return Output()


class Runner:
    """What the compiled block calls. It must not refer to the block, or neither would be freed."""

    def __init__(self, name: str, make_stage: Callable[[], Stage], *items: list[np.dtype]) -> None:
        self.stage = make_stage()
        self.error: Exception | None = None
        self._name, self._make_stage = name, make_stage
        self._inputs, self._outputs = items
        self._lock = threading.Lock()

    def __call__(self, method: str, is_heard: bool, *arguments: Any) -> tuple | None:
        with self._lock:
            try:
                if (output := self._call(method, *arguments)) is None:
                    return None
                streams = [
                    np.ascontiguousarray(stream, item.base).reshape(len(stream), *item.shape)
                    for stream, item in zip(output.streams, self._outputs, strict=False)
                ]
                return streams, output.tags, list(output.pdus) if is_heard else []
            except Exception as error:
                # An exception in the block's thread would leave its neighbours waiting for ever.
                self.error = error
                gr.logger(self._name).error(f"{type(error).__name__}: {error}")
                return ([], [], []) if method == "handle" else None

    def _call(self, method: str, *arguments: Any) -> Output | None:
        if method == "restart":
            self.stage, self.error = self._make_stage(), None
            return Output()
        if method == "push":
            views, tags = arguments
            return self.stage.push(list(map(np.frombuffer, views, self._inputs)), tags)
        return getattr(self.stage, method)(*arguments)


class StageBlock(native.StageBlock):
    """Runs what `make_stage` returns, on streams whose items are `inputs` and `outputs`.

    The stage gets `step` items at a time, so that the scheduler's cuts change nothing; with 0, it
    gets them as they come. Inputs of unequal rates get that many times their `ratios`. After
    `pause_seconds` with no input, the stage is told to pause; 0 is never. `in_port` and `out_port`
    name the message ports, if there are any.
    """

    def __init__(
        self,
        name: str,
        make_stage: Callable[[], Stage],
        inputs: Sequence[DTypeLike] = (),
        outputs: Sequence[DTypeLike] = (),
        *,
        ratios: Sequence[int] = (),
        step: int = 0,
        pause_seconds: float = 0,
        in_port: str = "",
        out_port: str = "",
    ) -> None:
        items = [[np.dtype(item) for item in side] for side in (inputs, outputs)]
        self._runner = Runner(name, make_stage, *items)
        sizes = ([item.itemsize for item in side] for side in items)
        ratios = ratios or [1] * len(inputs)
        super().__init__(name, self._runner, *sizes, ratios, step, pause_seconds, in_port, out_port)

    @property
    def error(self) -> Exception | None:
        """What ended the block before its input did, if anything."""
        return self._runner.error


class Chain(gr.hier_block2):
    """A hierarchical block around `last`, whose `error` and `out_port` it shares."""

    def __init__(
        self,
        name: str,
        last: StageBlock,
        inputs: Sequence[int],
        outputs: Sequence[int] = (),
        out_port: str = "",
    ) -> None:
        """`inputs` and `outputs` are the sizes of the items."""
        signatures = (
            gr.io_signature.makev(len(sizes), len(sizes), list(sizes or [0]))
            for sizes in (inputs, outputs)
        )
        gr.hier_block2.__init__(self, name, *signatures)
        self._last, self._out_port = last, out_port
        if out_port:
            self.message_port_register_hier_out(out_port)
            self.msg_connect(last, out_port, self, out_port)

    @property
    def error(self) -> Exception | None:
        """What ended the block before its input did, if anything."""
        return self._last.error

    def untie(self) -> None:
        """Lets the block be freed after its last run, since a message port refers back to it."""
        if self._out_port:
            self.msg_disconnect(self._last, self._out_port, self, self._out_port)
        self.disconnect_all()


class Listener(Stage):
    def __init__(self, hear: Callable[[pmt.pmt_base], None]) -> None:
        self._hear = hear

    def handle(self, pdu: pmt.pmt_base) -> Output:
        self._hear(pdu)
        return Output()


def listener(hear: Callable[[pmt.pmt_base], None]) -> StageBlock:
    """A block that passes each message on its port "in" to a function."""
    return StageBlock("listener", functools.partial(Listener, hear), in_port="in")


def byte_pdu(metadata: dict[str, Any], data: bytes) -> pmt.pmt_base:
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(data), list(data)))


def read_byte_pdu(pdu: pmt.pmt_base) -> tuple[dict[str, Any], bytes]:
    """Raises ValueError for any other message."""
    if not (pmt.is_pair(pdu) and pmt.is_u8vector(pmt.cdr(pdu)) and pmt.is_dict(pmt.car(pdu))):
        raise ValueError("the message is no PDU of bytes")
    return pmt.to_python(pmt.car(pdu)) or {}, bytes(pmt.u8vector_elements(pmt.cdr(pdu)))
