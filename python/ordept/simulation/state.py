# SPDX-License-Identifier: GPL-3.0-or-later
"""What a simulation has counted so far, in the form in which it is stored."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..documents import DocumentFormat
from . import version_1, version_2
from .batches import Bias
from .channels import Channel
from .experiment import Experiment, Limits
from .point import Point, Witness
from .release import Release
from .tally import Tally

# Raise the version if the words that a seed stands for, the ends of batches, or what a decoder's
# name means ever change.
FORMAT = DocumentFormat(
    "gr-ordept simulation state", 3, (version_1.migrate_state, version_2.migrate_state)
)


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
    #: Decoders' texts mean what they meant in this version, as far as those decoders still exist.
    began_in_version: int = FORMAT.version
    #: That version's counts, if one of their decoders has changed since. Nothing is added to them.
    earlier_points: list[Point] = field(default_factory=list)

    @classmethod
    def empty(cls, experiment: Experiment) -> "State":
        code, seed, counts = experiment.code, experiment.seed, experiment.count_operations
        points = [Point.empty(experiment, ebn0) for ebn0 in experiment.ebn0]
        channel = experiment.channel if isinstance(experiment.channel, Channel) else None
        return cls(code.name, code.fingerprint, seed, counts, points, channel, experiment.rare)

    def difference_from(self, wanted: "State", release: Release) -> str | None:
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
        counted = [(p, p.decoders, release.goes_on_as) for p in self.points if p.has_started]
        for point in self.earlier_points:
            counted.append((point, list(map(release.stood_for, point.decoders)), release.stood_for))
        for point, stored, meaning in counted:
            if point.ebn0_db not in decoders:
                return f"it has results at {point.ebn0_db:g} dB"
            if not release.are_same(stored, list(map(meaning, decoders[point.ebn0_db]))):
                return f"its decoders are {' and '.join(stored)}"
        return None

    def take_over(self, stored: "State", release: Release) -> None:
        """Fills an empty state with the counts of one from which it has no difference."""
        self.began_in_version, self.earlier_points = stored.began_in_version, stored.earlier_points
        counted = stored.points
        if all(release.equal_today(text) for p in self.earlier_points for text in p.decoders):
            counted, self.earlier_points = [*self.earlier_points, *counted], []
        known = {point.ebn0_db: point for point in counted if point.has_started}
        self.points = [
            replace(known.get(p.ebn0_db, p), decoders=list(map(release.goes_on_as, p.decoders)))
            for p in self.points
        ]

    def started_points(self) -> list[Point]:
        return [point for point in self.points + self.earlier_points if point.has_started]

    def earlier_points_suffice(self, limits: Limits, min_bler: float) -> bool:
        """Whether they alone are all that is asked for, and nothing has been counted since."""
        if any(point.has_started for point in self.points):
            return False
        earlier = {point.ebn0_db: point for point in self.earlier_points}
        for point in (earlier.get(point.ebn0_db, point) for point in self.points):
            point.take_up_early(limits)
            if point.share_done(limits) < 1:
                return False
            if point.is_below(min_bler):
                break
        return True


def point_as_fields(point: Point) -> dict[str, Any]:
    return vars(point) | {
        "tallies": [tally.as_fields() for tally in point.tallies],
        "early": {
            first: [tally.as_fields() for tally in batch] for first, batch in point.early.items()
        },
        "bias": point.bias and vars(point.bias),
    }


def state_as_fields(state: State) -> dict[str, Any]:
    return vars(state) | {
        "points": [point_as_fields(point) for point in state.points],
        "earlier_points": [point_as_fields(point) for point in state.earlier_points],
        "channel": state.channel and vars(state.channel),
    }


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
    earlier = [point for point in map(parse_point, fields["earlier_points"]) if point.has_started]
    channel = None if fields["channel"] is None else Channel(**fields["channel"])
    began = fields["began_in_version"]
    if began not in range(1, FORMAT.version + 1):
        raise ValueError(f"it began in no known version, but in {began!r}")
    if earlier and began == FORMAT.version:
        raise ValueError("it has an earlier release's counts, but began in this one")
    return State(code, fingerprint, seed, counts, points, channel, fields["rare"], began, earlier)


def parse_document(document: dict[str, Any]) -> tuple[list[State], list[str]]:
    """The experiments, and the plots that are theirs to redraw, relative to the CSV."""
    return [parse_state(fields) for fields in document["experiments"]], list(document["plots"])
