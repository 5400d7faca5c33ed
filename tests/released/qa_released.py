# SPDX-License-Identifier: GPL-3.0-or-later
"""Everything that a release offered is still there, and its decoders return the same words."""

import json
from pathlib import Path

from gnuradio import gr_unittest, ordept

from decoded_words import PAPER_CODES, decode
from interface_facts import CODE_NAMES, argument_facts, broken_facts, interface_facts
from record_release import record
from support.files import ROOT, scratch_directory

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/words.json"))

#: Recorded facts that changed on purpose, each with the reason why no program can break by it.
HARMLESS_CHANGES = {
    "gr_ordept info argument 1 takes": "The code may now be left out, which was an error.",
    **{
        f"gr_ordept receive ax25 --baud offers {baud}": "It now takes any rate."
        for baud in (1200, 4800, 9600)
    },
    "ordept_numba_decoder_fb.max_queries default": (
        "A saved flowgraph holds its own value. An empty field still means 4096 for Algorithm 1, "
        "and a higher limit never gives a less likely word."
    ),
}


def as_it_is_named_today(case):
    """On the paper's codes, the releases' default was the algorithm that is now ordept-paper."""
    name, colon, settings = case["decoder"].partition(":")
    if name == "ordept" and case["code"] in PAPER_CODES and "threshold" not in settings:
        return case | {"decoder": f"ordept-paper{colon}{settings}"}
    return case


def recorded(release, kind):
    """Nothing for a kind of fact that only later releases record."""
    path = release / f"{kind}.json"
    return json.loads(path.read_text()) if path.exists() else {}


class Released(gr_unittest.TestCase):
    maxDiff = None

    def test_names_arguments_blocks_flags_and_headers_stay(self):
        self.assertTrue(RELEASES)
        broken = {}
        for kind, current in interface_facts(ROOT).items():
            for release in RELEASES:
                broken |= broken_facts(recorded(release, kind), current)
        self.assertEqual({name: broken[name] for name in broken.keys() - HARMLESS_CHANGES}, {})
        self.assertEqual(HARMLESS_CHANGES.keys() - broken.keys(), set(), "excused, but unchanged")

    def test_decoders_return_the_same_words_on_every_instruction_set(self):
        self.addCleanup(ordept.use_instruction_set, ordept.instruction_set())
        cases = [case for release in RELEASES for case in recorded(release, "words")]
        self.assertGreater(len(cases), 40)
        todays_inputs = [
            as_it_is_named_today(case["input"]) if release.name < "1.2" else case["input"]
            for release in RELEASES
            for case in recorded(release, "words")
        ]
        for instruction_set in ordept.instruction_sets():
            ordept.use_instruction_set(instruction_set)
            outputs = [decode(**inputs) for inputs in todays_inputs]
            changed = [
                case | {"now": output}
                for case, output in zip(cases, outputs, strict=True)
                if output != case["output"]
            ]
            self.assertEqual(changed, [], instruction_set)

    def test_the_next_release_can_be_recorded(self):
        folder = scratch_directory(self)
        record(folder)
        for kind, current in interface_facts(ROOT).items():
            self.assertEqual(broken_facts(recorded(folder, kind), current), {})
            self.assertEqual(recorded(folder, kind).keys(), current.keys())
        self.assertEqual(list(recorded(folder, "codes")), CODE_NAMES.split())
        words = recorded(folder, "words")
        self.assertLessEqual(set(ordept.ALGORITHMS), {case["input"]["decoder"] for case in words})
        for case in words[::7]:
            self.assertEqual(decode(**case["input"]), case["output"])
        programs = "".join((each / "program.cc").read_text() for each in [*RELEASES, folder])
        self.assertEqual([name for name in recorded(folder, "headers") if name not in programs], [])
        self.assertRaisesRegex(SystemExit, "never changes", record, folder)

    def test_an_addition_passes_and_any_other_change_fails(self):
        def breaks(function):
            released = dict(argument_facts("f", lambda a, b=1, *, c=2, **rest: None))
            return broken_facts(released, dict(argument_facts("f", function)))

        self.assertFalse(breaks(lambda a=0, b=1, c=2, d=3, *, e=4, **others: None))
        for changed in (
            lambda renamed, b=1, *, c=2, **rest: None,
            lambda a, inserted=0, b=1, *, c=2, **rest: None,
            lambda a, b=5, *, c=2, **rest: None,
            lambda a, *, b=1, c=2, **rest: None,
            lambda a, b=1, *, c=2, needed, **rest: None,
            lambda a, b=1, *, c=2: None,
        ):
            self.assertTrue(breaks(changed))
