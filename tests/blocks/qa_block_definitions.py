# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks' Companion definitions: what they accept, and the code that they generate."""

import functools
import inspect
import itertools
import re
import types
from unittest import mock

import numpy as np
import yaml
from gnuradio import blocks, digital, gr, gr_unittest, ordept
from gnuradio.grc.core.platform import Platform
from gnuradio.ordept import receivers
from ordept.codes.crc_catalogue import CATALOGUE

from support.files import ROOT
from support.flowgraphs import (
    bpsk,
    exchange,
    finish,
    make_pdu,
    payload,
    run_chain,
    source_of,
    tuned_file,
)
from support.packet_signals import (
    ax100_frame,
    hdlc_bits,
    levels,
    line_symbols,
    pdus_from,
    random_frames,
)
from support.radio_signals import squitter_iq, squitters

DECODERS = ("ordept_decoder_fb", "ordept_decoder_ff", "ordept_pdu_decoder")
DEFINITIONS = [yaml.safe_load(path.read_text()) for path in sorted(ROOT.glob("grc/*.block.yml"))]
CATEGORIES = ("Block Codes", "Link Tools", "Packets", "Product Codes and OFEC", "Receivers")
SMALL_WORDS = {"a", "and", "for", "in", "of", "on", "or", "per", "to"}


@functools.cache
def platform():
    parts = (gr.major_version(), gr.api_version(), gr.minor_version())
    arguments = {"version": gr.version(), "version_parts": parts, "prefs": gr.prefs()}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:  # As in conda's.
        arguments["install_prefix"] = gr.prefix()
    companion = Platform(**arguments)
    companion.build_library()
    return companion


def place(key, **parameters):
    """A block in a flowgraph that has the variables `code` and `slider`."""
    graph = platform().make_flow_graph()
    for block_key, values in (
        ("variable_ordept_code", {"id": "code", "name": "ebch(32,21)"}),
        ("variable", {"id": "slider", "value": 3}),
        (key, {"id": "tested", **parameters}),
    ):
        block = graph.new_block(block_key)
        for name, value in values.items():
            block.params[name].set_value(value)
    graph.rewrite()
    graph.validate()
    return block


def algorithms_of(key):
    """What a block must offer: every algorithm, or for soft output every one that can give it."""
    return tuple(
        name
        for name in ordept.ALGORITHMS
        if key != "ordept_decoder_ff"
        or "soft_output" in ordept.Decoder("ebch(32,21)", name).options.option_names
    )


def complaints(block):
    return [text for _, text in block.iter_error_messages() if "not connected" not in text]


def construct(block):
    """Runs the generated code, and returns the object and the names that it ran with."""
    names = {"ordept": ordept, "digital": digital, "code": ordept.Code("ebch(32,21)"), "slider": 3}
    names |= {"receivers": receivers, "self": types.SimpleNamespace()}
    make = block.templates.render("make")
    exec(f"self.tested = {make}" if make else block.templates.render("var_make"), names)
    return names["self"].tested, names


def run_callbacks(block, names):
    exec("\n".join(line for line in block.get_callbacks() if "slider" in line), names)


def is_title_case(label):
    """A unit or a remark in parentheses keeps its own case."""
    words = re.split("[ -]", label.partition(" (")[0])
    return not any(word[0].islower() for word in {words[0], *set(words) - SMALL_WORDS})


class Style(gr_unittest.TestCase):
    def test_each_block_is_in_one_of_a_few_categories(self):
        self.assertEqual(
            {block["category"] for block in DEFINITIONS},
            {f"[ORDEPT]/{name}" for name in CATEGORIES},
        )

    def test_each_block_has_its_own_label_that_begins_with_ordept(self):
        labels = [block["label"] for block in DEFINITIONS]
        self.assertEqual([label for label in labels if not label.startswith("ORDEPT ")], [])
        self.assertEqual(len(set(labels)), len(labels))

    def test_labels_are_in_title_case(self):
        labelled = [each for block in DEFINITIONS for each in (block, *block["parameters"])]
        self.assertEqual([e["label"] for e in labelled if not is_title_case(e["label"])], [])

    def test_switches_say_no_and_yes(self):
        for block in DEFINITIONS:
            for switch in (each for each in block["parameters"] if each["dtype"] == "bool"):
                words = dict(zip(switch["options"], switch["option_labels"], strict=True))
                self.assertEqual(words, {"False": "No", "True": "Yes"}, block["id"])


class Definitions(gr_unittest.TestCase):
    def test_every_choice_of_every_list_builds_a_block(self):
        others = ("encoder_bb", "pdu_encoder", "demapper", "awgn_channel", "error_counter_bf")
        keys = [*DECODERS, "variable_ordept_encoder_def", "variable_ordept_decoder_def"]
        keys += [f"ordept_{name}" for name in (*others, "puncture", "depuncture")]
        keys += ["ordept_ofec_encoder_bb", "ordept_ofec_decoder_fb"]
        keys += ["ordept_packet_framer", "ordept_hdlc_deframer"]
        keys += ["ordept_rs_repair", "ordept_rs_deframer", "ordept_ax100_deframer"]
        for key in keys:
            default = place(key)
            self.assertGreater(len(default.documentation[""]), 100)
            choices = [{name: o} for name, p in default.params.items() for o in p.options]
            for choice in [{}, *choices]:
                with self.subTest(key=key, **choice):
                    block = place(key, **choice)
                    self.assertEqual(complaints(block), [])
                    self.assertIsNotNone(construct(block)[0])

    def test_offers_every_algorithm_with_its_own_defaults(self):
        for key in (*DECODERS, "variable_ordept_decoder_def"):
            self.assertEqual(tuple(place(key).params["algorithm"].options), algorithms_of(key), key)
        for key in ("ordept_decoder_fb", "ordept_pdu_decoder"):
            for algorithm in ordept.ALGORITHMS:
                decoder, _ = construct(place(key, algorithm=algorithm))
                self.assertEqual(str(decoder.options()), algorithm)

    def test_a_variable_reaches_each_option_that_the_algorithm_takes(self):
        fields = {"threshold": "slider", "max_candidates": "slider", "max_queries": "slider"}
        fields |= {"theta": "slider / 8", "min_confidence": "slider / 8"}
        fields |= {"max_false_accept": "slider / 8", "parity_skip": "slider == 3"}
        choices = [(key, name) for key in DECODERS for name in algorithms_of(key)]
        for key, algorithm in choices:
            values = fields | ({"flips": "slider"} if algorithm == "chase2" else {})
            block = place(key, algorithm=algorithm, **values)
            decoder, names = construct(block)
            taken = set(decoder.options().option_names) & set(values)
            for names["slider"] in (3, 5):
                expected = {name: eval(values[name], names) for name in taken}
                if key == "ordept_decoder_ff":
                    expected["soft_output"] = True
                if names["slider"] == 5:
                    run_callbacks(block, names)
                self.assertEqual(
                    str(decoder.options()),
                    str(ordept.make_options(names["code"], algorithm, **expected)),
                )

    def test_a_tuned_file_follows_the_ebn0_variable(self):
        with tuned_file(ordept.Code("ebch(32,21)")) as path:
            for key in (*DECODERS, "variable_ordept_decoder_def"):
                block = place(key, tuned=path, ebn0="slider")
                self.assertEqual(complaints(block), [])
                decoder, names = construct(block)
                if key in DECODERS:
                    self.assertIn("threshold=4,max_candidates=2,", str(decoder.options()))
                    self.assertIn("parity_skip=false", str(decoder.options()))
                    names["slider"] = 5
                    run_callbacks(block, names)
                    self.assertIn("threshold=8,", str(decoder.options()))

    def test_visible_ports_are_the_blocks_own(self):
        for status, confidence in itertools.product((False, True), repeat=2):
            block = place("ordept_decoder_fb", status=status, confidence=confidence)
            signature = construct(block)[0].output_signature()
            self.assertEqual(
                [
                    (int(port.key), {"byte": 1, "float": 4}[port.dtype])
                    for port in block.active_sources
                ],
                [(i, signature.sizeof_stream_item(i)) for i in range(signature.max_streams())],
            )

    def test_parallelism_makes_separate_objects(self):
        for key in ("variable_ordept_encoder_def", "variable_ordept_decoder_def"):
            rows, _ = construct(place(key, ndim="2", dim1=3, dim2=2))
            self.assertEqual([len(row) for row in rows], [2, 2, 2])
            self.assertEqual(len({id(coder) for row in rows for coder in row}), 6)

    def test_a_code_may_be_a_standard_or_an_operation(self):
        names = ("pbch", "pdcch(1728,40)", "ft8", "tbcc(40,0o133,0o171,0o165)", "repeated(rds,3)")
        for name in names:
            variable = place("variable_ordept_code", name=name)
            self.assertEqual(complaints(variable), [], name)
            self.assertEqual(construct(variable)[0], ordept.Code(name))
            for key in (*DECODERS, "ordept_encoder_bb", "variable_ordept_decoder_def"):
                block = place(key, code=repr(name))
                self.assertEqual(complaints(block), [], (key, name))
                self.assertIsNotNone(construct(block)[0])

    def test_the_radio_gets_its_antenna_and_bias_tee(self):
        chosen = {"antenna": "TX/RX", "bias_tee": True}
        for fields, expected in (({}, {"antenna": None, "bias_tee": None}), (chosen, chosen)):
            with mock.patch.object(receivers, "radio_source", autospec=True) as radio_source:
                construct(place("ordept_radio_source", **fields))
            self.assertEqual(radio_source.call_args.kwargs, expected)

    def test_bad_parameters_are_marked(self):
        for key, parameters in (
            ("variable_ordept_code", {"name": "bch(31,20)"}),
            ("ordept_encoder_bb", {"code": "7"}),
            ("ordept_encoder_bb", {"align_tag": "a", "length_tag": "b"}),
            ("ordept_decoder_fb", {"threshold": "'high'"}),
            ("ordept_decoder_fb", {"max_candidates": "0"}),
            ("ordept_decoder_fb", {"algorithm": "gcd", "confidence": "True"}),
            ("ordept_pdu_decoder", {"min_confidence": "2"}),
            ("ordept_demapper", {"noise_power": "0"}),
            ("ordept_awgn_channel", {"rate": "code.n / code.k"}),
            ("ordept_error_counter_bf", {"word_length": "0"}),
            ("ordept_depuncture", {"pattern": "'102'"}),
        ):
            with self.subTest(key=key, **parameters):
                self.assertNotEqual(complaints(place(key, **parameters)), [])


def passed(block, soft, ports):
    """The bytes that a block of PDUs gives on the first of its ports for one packet."""
    return [payload(pdu).tobytes() for pdu in exchange(block, [make_pdu(soft)], ports)[0]]


def damaged(soft, positions, strength):
    soft = np.array(soft, np.float32)
    soft[positions] *= -strength
    return soft


class NamedCrcs(gr_unittest.TestCase):
    WHOLE_BYTES = tuple(crc for crc in CATALOGUE if crc.width % 8 == 0)
    NUMBERS = ordept.crc_parameters("CRC-32")._fields

    def assert_repairs(self, packet, bit_order="big", **parameters):
        block = place("ordept_crc_repair", max_false_accept=0.1, discard_crc=True, **parameters)
        self.assertEqual(complaints(block), [])
        soft = damaged(levels(packet, bit_order), [13], 0.1)
        self.assertEqual(passed(construct(block)[0], soft, ("ok", "fail")), [b"123456789"])

    def test_the_list_is_the_catalogue(self):
        offered = place("ordept_crc_repair").params["crc"].options
        self.assertEqual(list(offered), ["Custom", *(crc.name for crc in self.WHOLE_BYTES)])

    def test_each_name_repairs_the_catalogues_check_packet(self):
        for crc in self.WHOLE_BYTES:
            with self.subTest(crc.name):
                check = crc.check.to_bytes(
                    crc.width // 8, "little" if crc.reflect_output else "big"
                )
                self.assert_repairs(b"123456789" + check, crc=crc.name)

    def test_an_alias_in_either_order_of_bytes_and_of_bits(self):
        for name, check in (("x-25", 0x906E), ("CRC-16/CCITT-FALSE", 0x29B1)):
            for byte_order, bit_order in itertools.product(("big", "little"), repeat=2):
                packet = b"123456789" + check.to_bytes(2, byte_order)
                orders = {"byte_order": byte_order, "lsb_first": bit_order == "little"}
                self.assert_repairs(packet, bit_order, crc=name, **orders)

    def test_a_flowgraph_without_a_name_keeps_its_numbers(self):
        self.assert_repairs(b"123456789\xcb\xf4\x39\x26")
        numbers = zip(self.NUMBERS, (16, 0x8005, 0xFFFF, 0, False, False, False), strict=True)
        self.assert_repairs(b"123456789\xae\xe7", **dict(numbers))

    def test_only_a_custom_crc_shows_and_checks_its_numbers(self):
        for name, is_custom in (("Custom", True), ("CRC-32", False)):
            block = place("ordept_crc_repair", crc=name, num_bits=7)
            self.assertEqual({block.params[n].hide != "all" for n in self.NUMBERS}, {is_custom})
            self.assertEqual(bool(complaints(block)), is_custom)

    def test_a_wrong_name_is_explained(self):
        for name, reason in (("CRC-16/MODBUSS", "are CRC-16/MODBUS"), ("CRC-15", "whole number")):
            (complaint,) = complaints(place("ordept_crc_repair", crc=name))
            self.assertIn(reason, complaint)


class FalseAcceptBound(gr_unittest.TestCase):
    BOUNDED = tuple(
        block["id"]
        for block in DEFINITIONS
        if any(each["id"] == "max_false_accept" for each in block["parameters"])
    )

    def choices(self, key):
        """The value that each entry of the block's list stands for."""
        options = place(key).params["max_false_accept"].options
        return {words: value for value, words in options.items()}

    def assert_choices(self, key, receives, clean, faint, strong=None, **parameters):
        """The default bound repairs the `faint` errors, and only No Bound the `strong` ones."""
        signals = [clean, faint] if strong is None else [clean, faint, strong]
        values = self.choices(key) | {"default": place(key).params["max_false_accept"].value}
        for choice, count in (("No Repair", 1), ("default", 2), ("No Bound", 3)):
            block = place(key, max_false_accept=values[choice], **parameters)
            self.assertEqual(complaints(block), [])
            received = [receives(construct(block)[0], signal) for signal in signals]
            self.assertEqual(received, [i < count for i in range(len(signals))], choice)

    def test_it_is_on_the_first_tab_with_its_words(self):
        self.assertGreaterEqual(len(self.BOUNDED), 10)
        for key in self.BOUNDED:
            bound = place(key).params["max_false_accept"]
            self.assertEqual(bound.category, "General", key)
            self.assertNotEqual(bound.hide, "all", key)
            self.assertIn("No Bound", self.choices(key), key)
            # A plain decoder may have so many checks that it would meet the smallest bound.
            if key not in (*DECODERS, "variable_ordept_decoder_def"):
                self.assertIn("No Repair", self.choices(key), key)

    def test_a_saved_zero_gets_the_words_for_what_it_always_meant(self):
        self.assertEqual(self.choices("ordept_crc_repair")["No Bound"], "0")
        self.assertEqual(self.choices("ordept_hdlc_deframer")["No Repair"], "0")

    def test_crc_repair(self):
        packet = b"123456789\x6e\x90"
        self.assert_choices(
            "ordept_crc_repair",
            lambda block, soft: passed(block, soft, ("ok", "fail")) == [packet],
            *(damaged(levels(packet), [13], strength) for strength in (-1, 0.01, 1)),
            crc="X-25",
        )

    def test_hdlc_deframer(self):
        frames = random_frames(1, 100)
        symbols = line_symbols(hdlc_bits(frames, after=40))
        self.assert_choices(
            "ordept_hdlc_deframer",
            lambda block, soft: [payload(p).tobytes() for p in pdus_from(soft, block)] == frames,
            *(damaged(symbols, [200], strength) for strength in (-1, 0.01, 1)),
        )

    def test_reed_solomon_repair_and_deframer(self):
        name, data = "rs(255,249)", np.random.default_rng(1).bytes(249)
        word = bpsk(ordept.Code(name).encode(np.unpackbits(np.frombuffer(data, np.uint8))))
        words = word, damaged(word, [13], 0.01), damaged(word, range(8, 32), 1)

        def repairs(block, soft):
            return passed(block, soft, ("out", "fail")) == [data]

        def deframes(block, soft):
            stream = np.pad(np.concatenate([levels(b"\x1a\xcf\xfc\x1d"), soft]), 4000)
            return [payload(pdu).tobytes() for pdu in pdus_from(stream, block)] == [data]

        self.assert_choices("ordept_rs_repair", repairs, *words, code=repr(name))
        self.assert_choices("ordept_rs_deframer", deframes, *words, code=repr(name), whitening=None)

    def test_ax100_deframer(self):
        data = np.random.default_rng(1).bytes(40)
        symbols = np.pad(levels(ax100_frame(data)), (0, 4000))
        self.assert_choices(
            "ordept_ax100_deframer",
            lambda block, soft: [payload(p).tobytes() for p in pdus_from(soft, block)] == [data],
            *(damaged(symbols, [200], strength) for strength in (-1, 0.01)),
        )

    def test_adsb_decoder(self):
        first, second = squitters(2)
        flipped = f"*{int(second[1:-1], 16) ^ 1 << 40:028x};"

        def receives(block, iq):
            top, store = gr.top_block(), blocks.message_debug()
            top.connect(source_of(np.pad(iq, 4000).astype(np.complex64)), block)
            top.msg_connect(block, "frames", store, "store")
            top.start()
            finish(top)
            return store.num_messages() == 2

        signals = (squitter_iq([first, frame], 8e6) for frame in (second, flipped))
        settings = {"sample_rate": 8e6, "print_frames": False}
        self.assert_choices("ordept_adsb_decoder", receives, *signals, **settings)

    def test_a_decoder_with_no_bound_corrects_what_a_bound_refuses(self):
        soft = damaged(-np.ones(32), [3, 9], 1)
        for value, status in ((self.choices("ordept_decoder_fb")["No Bound"], 1), ("1e-3", 2)):
            decoder, _ = construct(place("ordept_decoder_fb", max_false_accept=value, status=True))
            self.assertEqual(run_chain(soft, decoder)[1].data(), [status])
