# SPDX-License-Identifier: GPL-3.0-or-later
"""What a simulation has counted so far, in the form in which it is stored."""

from dataclasses import dataclass
from typing import Any

from ..codes import Code
from ..decoding.decoder import paper_form
from ..documents import DocumentFormat
from . import version_1, version_2
from .batches import Bias
from .channels import Channel
from .codes import AnyCode
from .experiment import Experiment
from .own import OWN
from .point import Point, Witness
from .tally import Tally

# Raise the version if the words that a seed stands for, the ends of batches, or what a decoder's
# name means ever change.
FORMAT = DocumentFormat(
    "gr-ordept simulation state", 3, (version_1.migrate_state, version_2.migrate_state)
)
#: For each older version, this gives today's text for what a decoder's text meant then.
OLD_DECODERS = {1: version_1.old_decoder, 2: version_2.old_decoder}


@dataclass
class State:
    """The counts of one experiment, and all that they depend on."""

    code: str
    fingerprint: str
    seed: int
    count_operations: bool
    points: list[Point]
    #: This is None for a user's own channel.
    channel: Channel | None
    rare: bool
    #: Old and new points alike get the decoders that their texts stood for in this version.
    began_in_version: int = FORMAT.version

    @classmethod
    def empty(cls, experiment: Experiment) -> "State":
        code, seed, counts = experiment.code, experiment.seed, experiment.count_operations
        points = [Point.empty(experiment, ebn0) for ebn0 in experiment.ebn0]
        channel = experiment.channel if isinstance(experiment.channel, Channel) else None
        return cls(code.name, code.fingerprint, seed, counts, points, channel, experiment.rare)

    def use_decoders_of(self, version: int, code: AnyCode) -> set[str]:
        """Returns the texts whose decoders of that time are gone. Those stay as they are."""
        self.began_in_version = version
        if version not in OLD_DECODERS:
            return set()
        texts = {text for point in self.points for text in point.decoders}
        today = {
            text: text if is_own(text) else OLD_DECODERS[version](code, text) for text in texts
        }
        for point in self.points:
            point.decoders = [today[text] or text for text in point.decoders]
        return {text for text in texts if today[text] is None}

    def difference_from(self, wanted: "State", code: AnyCode) -> str | None:
        """Why `wanted` cannot carry on from here. It may add points, but not drop results."""
        if self.fingerprint != wanted.fingerprint:
            return f"its code is {self.code}" if self.code != wanted.code else "its matrix differs"
        if self.channel != wanted.channel:
            return f"its channel is {self.channel or 'a function of yours'}"
        if self.rare != wanted.rare:
            return f"it {'uses' if self.rare else 'does not use'} importance sampling"
        if self.seed != wanted.seed:
            return f"its seed is {self.seed}"
        if self.count_operations != wanted.count_operations:
            return f"it {'counts' if self.count_operations else 'does not count'} operations"
        decoders = {point.ebn0_db: point.decoders for point in wanted.points}
        for point in self.started_points():
            if point.ebn0_db not in decoders:
                return f"it has results at {point.ebn0_db:g} dB"
            if not are_same_decoders(code, point.decoders, decoders[point.ebn0_db]):
                return f"its decoders are {' and '.join(point.decoders)}"
        return None

    def started_points(self) -> list[Point]:
        return [point for point in self.points if point.has_started]


def is_own(decoder: str) -> bool:
    return decoder.startswith(f"{OWN}:")


def are_same_decoders(code: AnyCode, some: list[str], others: list[str]) -> bool:
    """The paper's algorithm has two names: ordept with a threshold is mostly ordept-paper."""
    if some == others or not isinstance(code, Code) or any(map(is_own, some + others)):
        return some == others
    first, second = ([paper_form(code, text) or text for text in each] for each in (some, others))
    return first == second


def point_as_fields(point: Point) -> dict[str, Any]:
    return vars(point) | {
        "tallies": [tally.as_fields() for tally in point.tallies],
        "early": {
            first: [tally.as_fields() for tally in batch] for first, batch in point.early.items()
        },
        "bias": point.bias and vars(point.bias),
    }


def state_as_fields(state: State) -> dict[str, Any]:
    points = [point_as_fields(point) for point in state.points]
    return vars(state) | {"points": points, "channel": state.channel and vars(state.channel)}


def parse_point(fields: dict[str, Any]) -> Point:
    decoders = [str(decoder) for decoder in fields["decoders"]]

    def parse_tallies(stored: list[dict[str, Any]], least_words: int) -> list[Tally]:
        tallies = [Tally.from_fields(tally) for tally in stored]
        words = {tally.words for tally in tallies}
        if len(tallies) != len(decoders) or len(words) != 1 or min(words) < least_words:
            raise ValueError("its decoders do not have the same words")
        return tallies

    early = {int(first): parse_tallies(batch, 1) for first, batch in fields["early"].items()}
    tallies = parse_tallies(fields["tallies"], 0)
    point = Point(float(fields["ebn0_db"]), decoders, tallies, early, float(fields["seconds"]))
    if bias := fields.get("bias"):
        numbers = (tuple(map(float, bias[name])) for name in ("silent_shares", "least_weights"))
        point.bias = Bias(next(numbers), next(numbers))
    if witness := fields.get("witness"):
        point.witness = Witness(*witness)
    return point


def parse_state(fields: dict[str, Any]) -> State:
    identity = (fields[name] for name in ("code", "fingerprint", "seed", "count_operations"))
    code, fingerprint, seed, counts = identity
    points = [parse_point(point) for point in fields["points"]]
    channel = None if fields["channel"] is None else Channel(**fields["channel"])
    began = fields["began_in_version"]
    if began not in range(1, FORMAT.version + 1):
        raise ValueError(f"it began in no known version, but in {began!r}")
    return State(code, fingerprint, seed, counts, points, channel, fields["rare"], began)


def parse_document(document: dict[str, Any]) -> tuple[list[State], list[str]]:
    """The experiments, and the plots that are theirs to redraw, relative to the CSV."""
    return [parse_state(fields) for fields in document["experiments"]], list(document["plots"])
