# SPDX-License-Identifier: GPL-3.0-or-later
"""The tutorial's flowgraphs, built from its tables by Companion's labels, do what it says."""

import functools
import itertools
import re
import tempfile
from pathlib import Path

import numpy as np
import soundfile
import yaml
from gnuradio import digital, gr, gr_unittest
from scipy import stats

from support.examples import compiled_example
from support.files import ROOT
from support.packet_signals import gaussian_fsk

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text()
BLOCK_FOLDERS = (ROOT / "grc", Path(gr.prefix(), "share/gnuradio/grc/blocks"))
#: The ports that the tutorial means, where a block has several
INPUTS, OUTPUTS = ("received", "print", "in", "pdus"), ("ok", "out", "strobe")

WORD_ERROR_RATE = """
def steps():
    example.start()
    yield lambda: example.ordept_error_counter.counts().words == 20000
    report(example.ordept_error_counter.counts().bler)
"""
# The packets that Message Debug gets, up to a place in the stream. The strobe would be too slow.
PACKETS = """
import pmt
from gnuradio import blocks
def steps():
    sink = blocks.message_debug()
    example.msg_connect(example.{last}, "ok", sink, "store")
    def packets():
        pdus = (pmt.to_python(sink.get_message(i)) for i in range(sink.num_messages()))
        return [(int(meta["offset"]), bytes(data).hex()) for meta, data in pdus]
    example.start()
    for _ in range({strobes}):
        example.crc_append._post(pmt.intern("in"), example.message_strobe.msg())
    yield lambda: any(offset >= {end} for offset, _ in packets())
    report([data for offset, data in packets() if offset < {end}])
"""


@functools.cache
def definition(label):
    wanted = re.compile(rf"^label: *['\"]?{re.escape(label)}['\"]? *$", re.MULTILINE)
    texts = (path.read_text() for folder in BLOCK_FOLDERS for path in folder.glob("*.block.yml"))
    return yaml.safe_load(next(filter(wanted.search, texts)))


def table(heading):
    """The settings of each block in the first table under a heading."""
    rows = re.search(rf"# {heading}\n.*?\|---\|---\|\n(.*?)\n\n", TUTORIAL, re.DOTALL)[1]
    cells = (row.split("|") for row in rows.splitlines())
    return {row[1].strip(): dict(re.findall(r",? (.+?) `(.*?)`", row[2])) for row in cells}


def changed(blocks, changes):
    return {label: blocks.get(label, {}) | changes.get(label, {}) for label in blocks | changes}


def name_of(label):
    return label.lower().replace(" ", "_")


def placed(label, settings):
    """A block as a flowgraph file holds it."""
    block, values = definition(label), {}
    for setting in settings.keys() - {"ID"}:
        parameter = next(each for each in block["parameters"] if each.get("label") == setting)
        options = list(map(str, parameter.get("options", [])))
        shown = [str(each).lower() for each in parameter.get("option_labels", options)]
        value = settings[setting]
        values[parameter["id"]] = options[shown.index(value.lower())] if options else value
    name = settings.get("ID", name_of(label))
    return {"name": name, "id": block["id"], "parameters": values, "states": {"state": "enabled"}}


def port(label, side, preferred):
    ports = definition(label)[side]
    for name, (index, each) in itertools.product(preferred, enumerate(ports)):
        if name in (each.get("id"), each.get("label")):
            return name if each.get("domain") == "message" else str(index)
    return "0"


def save(path, blocks, order, more_connections=()):
    connections = [
        [name_of(a), port(a, "outputs", OUTPUTS), name_of(b), port(b, "inputs", INPUTS)]
        for a, b in itertools.pairwise(order)
    ]
    flowgraph = {
        "options": {"parameters": {"id": path.stem}, "states": {"state": "enabled"}},
        "blocks": [placed(*block) for block in blocks.items()],
        "connections": [*connections, *map(list, more_connections)],
        "metadata": {"file_format": 1},
    }
    path.write_text(yaml.safe_dump(flowgraph))


def follow_tutorial(folder):
    blocks = table("A first link")
    order = list(blocks)[2:]
    counter = "ordept_error_counter"
    more = [("throttle", "0", counter, "0"), (counter, "1", "qt_gui_number_sink", "1")]
    save(folder / "soft.grc", blocks, order, more)
    order.insert(order.index("ORDEPT Decoder"), "Binary Slicer")
    save(folder / "hard.grc", changed(blocks, table("Without soft values")), order, more)

    blocks = table("Packets")
    order = list(blocks)
    save(folder / "repaired.grc", blocks, order)
    del blocks["ORDEPT CRC Repair"]
    order.insert(order.index("CRC Append") + 1, "ORDEPT PDU Encoder")
    order[-2:-1] = ["ORDEPT PDU Decoder", "CRC Check"]
    save(folder / "coded.grc", changed(blocks, table("With a code")), order)

    blocks = table("Your own packets")
    save(folder / "recorded.grc", blocks, list(blocks))


class Tutorial(gr_unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        directory = tempfile.TemporaryDirectory()
        cls.addClassCleanup(directory.cleanup)
        cls.folder = Path(directory.name)
        follow_tutorial(cls.folder)

    def result(self, name, steps):
        return compiled_example(name, self.folder).run_steps(steps)[0]

    def assert_stated(self, value, sentence, tolerance):
        stated = float(re.search(sentence, " ".join(TUTORIAL.split()))[1])
        self.assertAlmostEqual(value / stated, 1, delta=tolerance)

    def test_the_link_with_and_without_soft_values(self):
        soft, hard = (self.result(name, WORD_ERROR_RATE) for name in ("soft", "hard"))
        self.assert_stated(soft, r"about (\S+) at 5 dB", 0.5)
        self.assert_stated(hard, r"About (\S+) of the words", 0.1)
        wrong_bits = stats.binom(128, stats.norm.sf(np.sqrt(2 * 113 / 128 * 10**0.5)))
        self.assertTrue(wrong_bits.sf(3) < hard < 1.1 * wrong_bits.sf(2))

    def test_packets_with_a_crc_and_with_a_code(self):
        links = (("repaired", "ordept_crc_repair", 20), ("coded", "crc_check", 36))
        for name, last, length in links:
            packets = self.result(
                name, PACKETS.format(last=last, strobes=300, end=200 * 8 * length)
            )
            self.assertEqual(set(packets), {b"Hello, world".hex()})
            self.assertGreater(len(packets), 180, name)

    def test_a_recording_of_a_cc1101(self):
        # The whitening is that of Texas Instruments' design note DN509.
        pn9 = np.frombuffer(bytes.fromhex("ffe11d9aed853324ea7ad2397097570a"), np.uint8)
        crc = digital.crc(16, 0x8005, 0xFFFF, 0, False, False)
        packets, air = [], b""
        for number in range(30):
            packet = bytes([number % 9 + 1]) + bytes([number]) * (number % 9 + 1)
            packets.append(packet + crc.compute(list(packet)).to_bytes(2, "big"))
            whitened = np.frombuffer(packets[-1], np.uint8) ^ pn9[: len(packets[-1])]
            air += b"\xaa" * 8 + b"\xd3\x91" + whitened.tobytes()
        audio = gaussian_fsk(2.0 * np.unpackbits(np.frombuffer(air, np.uint8)) - 1, 48000, 9600)
        audio = np.pad(audio, 96000)
        audio += np.random.default_rng(1).normal(0, 0.3, len(audio))
        folder = compiled_example("recorded", self.folder).script.parent
        soundfile.write(folder / "packets.wav", audio / 4, 48000)
        # The last packet only shows that all the others have had their turn.
        end = 96000 // 5 + 8 * (len(air) - len(packets[-1]) - 4)
        steps = PACKETS.format(last="ordept_crc_repair", strobes=0, end=end)
        received = self.result("recorded", steps)
        self.assertEqual(received, [packet.hex() for packet in packets[:-1]])
