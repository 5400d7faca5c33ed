# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs an experiment, point by point."""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path

from .experiment import Experiment, Limits
from .point import Point, PointRun
from .rows import Row, make_rows
from .store import State, Store
from .workers import Workers, open_workers

#: Is told what is being done, how far that is from 0 to 1, and the counts so far.
Progress = Callable[[str, float, str], None]


def no_progress(_task: str, _share: float, _detail: str) -> None:
    """For callers that show none."""


def simulate(
    experiment: Experiment,
    limits: Limits | None = None,
    workers: Workers | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    plot: str | os.PathLike[str] | None = None,
    progress: Progress = no_progress,
) -> list[Row]:
    """The rows of the CSV. With `out`, writes them there and resumes from the state beside it."""
    if plot and not out:
        raise ValueError("a plot needs an output file for its data")
    limits = limits or Limits()
    state = State.empty(experiment)
    store = Store(Path(out), Path(plot) if plot else None) if out else None
    with contextlib.ExitStack() as stack:
        workers = workers or stack.enter_context(open_workers())
        if store:
            stack.enter_context(store.locked())
            store.resume(state)
        for point in state.points:
            with contextlib.closing(PointRun(experiment, point, limits, workers)) as run:
                report(experiment, point, limits, progress)
                while point.share_done(limits) < 1:
                    run.step()
                    if store:
                        store.save_state(state)
                    report(experiment, point, limits, progress)
            if store:
                store.save_state(state)
                store.save_csv(make_rows(experiment, state.points))
        rows = make_rows(experiment, state.points)
        if store:
            store.save_plot(rows)
    return rows


def report(experiment: Experiment, point: Point, limits: Limits, progress: Progress) -> None:
    task = f"{experiment.code.name} at {point.ebn0_db:g} dB"
    counts = f"{point.words:,} words, {point.errors:,} errors of the best decoder"
    progress(task, min(point.share_done(limits), 1), counts)
