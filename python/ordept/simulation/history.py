# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulation's rows, with those that an earlier release counted with decoders that are gone.

Counts of a decoder that has changed are never added to today's, and never lost. The decoders of a
point share their words and their bound, so if one of them has changed, all of them start afresh.
"""

from dataclasses import replace

from . import version_2
from .experiment import Experiment
from .point import Point
from .release import Release
from .rows import Row, make_rows
from .state import State


class History:
    def __init__(self, experiment: Experiment, state: State) -> None:
        self.experiment, self.points = experiment, state.points
        self.release = release = Release(state.began_in_version, experiment.code)
        self.earlier = [
            replace(point, decoders=list(map(release.spelled_out, point.decoders)))
            for point in state.earlier_points
        ]
        #: The labels of the decoders that have changed since the earlier points were counted.
        self.changed = {
            label
            for point in self.earlier
            for label, decoder in zip(experiment.labels, point.decoders, strict=True)
            if release.equal_today(decoder) is None
        }

    def rows(self, shows_earlier: bool) -> tuple[list[Row], list[Row]]:
        """The rows under the labels that were asked for, and those that are set aside."""
        rows = make_rows(self.experiment, self.points)
        if not self.release.is_earlier:
            return rows, []
        earlier = make_rows(self.experiment, self.earlier, version_2.query_limit)
        if shows_earlier:
            return self.with_history(earlier, self.earlier, {}), []
        # An unchanged decoder needs no second curve once it has been given the same words again.
        words = {point.ebn0_db: point.words for point in self.points}
        behind = {row["decoder"] for row in earlier if row["words"] > words[row["ebn0_db"]]}
        curves = self.with_release(self.changed | behind)
        set_aside = [
            row | {"decoder": curves[row["decoder"]]} for row in earlier if row["decoder"] in curves
        ]
        return self.with_history(rows, self.points, curves), set_aside

    def with_release(self, labels: set[str]) -> dict[str, str]:
        """For each label, one that names the release and that no other curve has."""
        curves: dict[str, str] = {}
        for label in sorted(labels):
            curve = label
            while curve in (*self.experiment.labels, *curves.values()):
                curve += f" (release {self.release.name})"
            curves[label] = curve
        return curves

    def with_history(
        self, rows: list[Row], points: list[Point], curves: dict[str, str]
    ) -> list[Row]:
        examined = {point.ebn0_db: point.tallies[0].examined_words for point in points}
        return [
            row
            | {
                "changed_since": self.release.name if row["decoder"] in self.changed else None,
                "earlier_curve": curves.get(row["decoder"]),
                "examined_words": examined[row["ebn0_db"]],
            }
            for row in rows
        ]
