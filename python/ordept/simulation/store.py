# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulation's files: its CSV, its plot, and the state from which it resumes."""

import contextlib
import csv
import errno
import fcntl
import os
from collections.abc import Iterator
from pathlib import Path

from ..documents import check_writable, has_content
from . import version_1
from .channels import BPSK_OVER_AWGN
from .experiment import Experiment, Limits, file_stem
from .plot import check_plot_format
from .release import Release
from .rows import Row, write_csv
from .state import FORMAT, State, parse_document, state_as_fields


def state_path_of(out: Path) -> Path:
    return out.parent / f"{out.name}.state"


def default_out(experiments: list[Experiment], limits: Limits) -> Path:
    """A CSV name that is these experiments' alone, and the same from release to release.

    They must differ only in their codes, as those of one command do.
    """
    first, *others = experiments
    identity: list[object] = [first.seed, first.count_operations, limits]
    identity += [] if first.channel == BPSK_OVER_AWGN else [first.channel]
    identity += ["rare"] if first.rare else []
    identity += [other.code.fingerprint for other in others]

    def named(decoders: dict[float, list[str]]) -> Path:
        return Path(f"simulation-{file_stem(first.code, decoders, *identity)}.csv")

    old_texts = {
        level: [version_1.old_text(first.code, decoder) for decoder in decoders]
        for level, decoders in first.specifications.items()
    }
    old_state = state_path_of(named(old_texts))
    stored = FORMAT.read(old_state, parse_document)[0] if old_state.exists() else []
    is_old = any(state.began_in_version == 1 for state in stored)
    return named(old_texts if is_old else first.specifications)


class Store:
    def __init__(self, out: Path, plot: Path | None) -> None:
        self.out, self.plot = out, plot
        #: The plots that are this simulation's to redraw, relative to the CSV.
        self.plots: list[str] = []
        check_writable(out)
        self.state_path = state_path_of(out)
        if plot:
            check_plot_format(plot)
            check_writable(plot)
            if plot.resolve() == out.resolve():
                raise ValueError(f"{out} cannot be both the CSV and the plot")

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps out a second run. The system drops the lock if this process is killed."""
        path = self.out.with_name(f".{self.out.name}.lock")
        with open(path, "w") as lock:
            try:
                fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                # The last holder may have removed the file since we opened it.
                busy = not os.path.samestat(os.fstat(lock.fileno()), path.stat())
            except OSError as error:
                # Some network file systems have no locks, which should not stop a simulation.
                busy = error.errno in (errno.EACCES, errno.EAGAIN, errno.ENOENT)
            if busy:
                raise ValueError(f"another simulation is writing {self.out}")
            try:
                yield
            finally:
                path.unlink(missing_ok=True)

    def resume(self, experiments: list[Experiment]) -> list[State]:
        """Each experiment's state, with what is stored. Refuses the files of other experiments."""
        states = [State.empty(experiment) for experiment in experiments]
        stored: list[State] = []
        if self.state_path.exists():
            stored, self.plots = FORMAT.read(self.state_path, parse_document)
        unclaimed = dict(enumerate(experiments))
        for old in stored:
            if old.started_points():
                index, state = self.carry_on(old, unclaimed)
                states[index] = state
                del unclaimed[index]
        if has_content(self.out) and not self.csv_is_covered_by(states):
            raise ValueError(
                f"{self.out} holds results that are not in {self.state_path}; "
                "choose another output file"
            )
        if self.plot and (name := os.path.relpath(self.plot, self.out.parent)) not in self.plots:
            if has_content(self.plot):
                raise ValueError(f"{self.plot} exists, and is not this experiment's plot")
            self.plots.append(name)
        return states

    def carry_on(self, stored: State, experiments: dict[int, Experiment]) -> tuple[int, State]:
        """The first of the experiments that can go on from the stored one, and its state."""
        difference = None
        # An experiment with the stored code comes first, since its difference says most.
        for index, experiment in sorted(
            experiments.items(), key=lambda item: item[1].code.fingerprint != stored.fingerprint
        ):
            state = State.empty(experiment)
            release = Release(stored.began_in_version, experiment.code)
            if found := stored.difference_from(state, release):
                difference = difference or found
                continue
            state.take_over(stored, release)
            return index, state
        raise self.refusal(difference or f"it also has results for {stored.code}")

    def refusal(self, difference: str) -> ValueError:
        return ValueError(
            f"{self.state_path} belongs to another experiment ({difference}); "
            "choose another output file"
        )

    def csv_is_covered_by(self, states: list[State]) -> bool:
        counted = [(s.seed, p.ebn0_db, p.words) for s in states for p in s.started_points()]
        try:
            with open(self.out, newline="", encoding="utf-8-sig") as file:
                rows = [
                    (int(row["seed"]), float(row["ebn0_db"]), int(row["words"]))
                    for row in csv.DictReader(file)
                ]
        except (KeyError, TypeError, ValueError, csv.Error):
            return False
        return bool(rows) and all(
            any(row[:2] == point[:2] and row[2] <= point[2] for point in counted) for row in rows
        )

    def save(self, states: list[State], rows: list[Row] | None = None) -> None:
        """The state goes first, since a CSV that is ahead of it would be taken for another's."""
        experiments = [state_as_fields(state) for state in states]
        FORMAT.write(self.state_path, {"plots": self.plots, "experiments": experiments})
        if rows:
            write_csv(self.out, rows)
