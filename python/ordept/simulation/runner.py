# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs experiments, point by point."""

import contextlib
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from .experiment import Experiment, Limits, as_experiments
from .history import History
from .plot import PANELS, choose_panels, write_plot
from .point import PointRun
from .rows import Row
from .state import State
from .store import Store
from .theory import Theory
from .workers import THIS_PROCESS, Workers, open_workers

#: Is told what is being done, how far that is from 0 to 1, and the counts so far.
Progress = Callable[[str, float, str], None]


def no_progress(_task: str, _share: float, _detail: str) -> None:
    """For callers that show none."""


def simulate(
    experiment: Experiment | Iterable[Experiment],
    limits: Limits | None = None,
    workers: Workers | int | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    plot: str | os.PathLike[str] | None = None,
    panels: Iterable[str] | None = None,
    bounds: Iterable[str] = (),
    progress: Progress = no_progress,
) -> list[Row]:
    """A row for each decoder and Eb/N0. With `out`, writes a CSV and resumes from its state.

    If a decoder has changed since a release stored its counts, and more are asked for, it is
    counted afresh. The stored counts stay in the files as further curves, and are not returned.

    Several experiments share one CSV and one plot. `panels` chooses among bler, queries,
    operations, ber, p999 and time for the plot, and `bounds` among normal, rcu, meta-converse and
    union. `workers` is a number of processes, or comes from open_workers(). Without it there is a
    process for each core, but your own decoder or channel runs in this process.
    """
    experiments = as_experiments(experiment)
    if panels is None:
        panels = ["bler"] if any(each.rare for each in experiments) else PANELS
    drawn = choose_panels(panels)
    if plot and not out:
        raise ValueError("a plot needs an output file for its data")
    limits = limits or Limits()
    store = Store(Path(out), Path(plot) if plot else None) if out else None
    theory = Theory(experiments, bounds)
    with contextlib.ExitStack() as stack:
        if workers is None and any(each.has_own_parts for each in experiments):
            workers = THIS_PROCESS
        if not isinstance(workers, Workers):
            workers = stack.enter_context(open_workers(workers))
        if store:
            stack.enter_context(store.locked())
            states = store.resume(experiments)
        else:
            states = [State.empty(each) for each in experiments]
        parts = list(zip(experiments, states, strict=True))
        is_finished = all(state.earlier_points_suffice(limits, e.min_bler) for e, state in parts)
        run = Run(parts, limits, workers, theory, store, is_finished)
        run.check_own_parts()
        try:
            if not is_finished:
                run.finish(progress)
        finally:
            # A point at a high Eb/N0 may never reach its errors, so Ctrl-C is a common way to end.
            # An exception in a user's decoder must not lose the counts either.
            rows, set_aside = run.save_rows()
            if (shown := rows + set_aside) and plot:
                write_plot(Path(plot), shown, drawn, theory.curves(shown))
    return rows


@dataclass(frozen=True)
class Run:
    parts: list[tuple[Experiment, State]]
    limits: Limits
    workers: Workers
    theory: Theory
    store: Store | None
    #: Whether an earlier release's counts answer the request, though its decoders have changed.
    shows_earlier: bool

    def check_own_parts(self) -> None:
        """A label says nothing of what a user's decoder does, so some stored words are repeated."""
        for experiment, state in self.parts:
            for point in state.points if experiment.has_own_parts else ():
                run = PointRun(experiment, point, self.limits, self.workers)
                if self.store and run.contradicts_witness():
                    raise self.store.refusal(
                        f"your decoder or channel now gives other results at {point.ebn0_db:g} dB"
                    )

    def finish(self, progress: Progress) -> None:
        for experiment, state in self.parts:
            for point in state.points:
                run = PointRun(experiment, point, self.limits, self.workers)
                with contextlib.closing(run):
                    self.finish_point(run, progress)
                if point.is_below(experiment.min_bler):
                    break

    def finish_point(self, run: PointRun, progress: Progress) -> None:
        report(run, progress)
        while run.point.share_done(self.limits) < 1:
            run.step()
            self.save()
            report(run, progress)
        if self.store:
            self.save_rows()

    def save(self, rows: list[Row] | None = None) -> None:
        if self.store:
            self.store.save([state for _, state in self.parts], rows)

    def save_rows(self) -> tuple[list[Row], list[Row]]:
        """Returns the rows that were asked for, and those of an earlier release beside them."""
        rows: list[Row] = []
        set_aside: list[Row] = []
        for experiment, state in self.parts:
            made = History(experiment, state).rows(self.shows_earlier)
            for whole, part in zip((rows, set_aside), made, strict=True):
                whole += [row | self.theory.columns(experiment, row["ebn0_db"]) for row in part]
        self.save(rows + set_aside)
        return rows, set_aside


def report(run: PointRun, progress: Progress) -> None:
    point = run.point
    task = f"{run.experiment.code.name} at {point.ebn0_db:.4g} dB"
    errors = f"{point.errors:,} {'effective errors' if point.bias else 'errors'}"
    counts = f"{point.words:,} words, {errors} of the best decoder"
    if run.needs_pilot:
        counts = "a pilot run is choosing how to sample"
    progress(task, min(point.share_done(run.limits), 1), counts)
