# SPDX-License-Identifier: GPL-3.0-or-later
"""What a reader of the curves must be told: where a decoder, and not the code, sets the rate."""

import math
from collections.abc import Iterable, Iterator

from ..codes import Code
from ..decoding.decoder import PAPER, gather_settings
from .experiment import Experiment, as_experiments
from .own import is_own
from .rows import Row, curve_of, is_unsure
from .tally import binomial_interval
from .weighted import FEW_EFFECTIVE_ERRORS, LEAST_TOTAL

#: A decoder is far above the bound if it surely makes more than this many times its errors.
FAR_ABOVE = 2
#: Surely within this factor of the bound, more queries have little to gain.
NEAR = 1.1
#: The share of words that may reach the query limit without a remark.
OFTEN = 0.05


def remarks(experiment: Experiment | Iterable[Experiment], rows: list[Row]) -> list[str]:
    """Sentences about the rows that simulate() returned; none if all decoders did well."""
    experiments = as_experiments(experiment)
    sentences = []
    for each in experiments:
        for label in each.labels:
            curve = (each.code.name, label, str(each.channel))
            subject = f"{label} on {each.code.name}" if len(experiments) > 1 else label
            if its_rows := [row for row in rows if curve_of(row) == curve]:
                sentences += [f"{subject} {remark}" for remark in remarks_on(each, its_rows)]
    return sentences


def remarks_on_history(experiment: Experiment, row: Row) -> Iterator[str]:
    asked = experiment.specifications[row["ebn0_db"]][experiment.labels.index(row["decoder"])]
    release, curve = row.get("changed_since"), row.get("earlier_curve")
    if release and curve:
        yield (
            f"has changed since release {release}, so it was counted afresh. The stored counts "
            f'stay in the files as the curve "{curve}".'
        )
    elif release:
        yield (
            f"has changed since release {release}, which made these counts. Ask for more words or "
            "points, and today's decoder is counted beside them."
        )
    elif curve:
        yield f'is as it was, but has more words stored than asked for, in the curve "{curve}".'
    if not release and row["settings"] != asked and not asked.startswith(PAPER):
        yield (
            f"goes on as {row['settings']}, the decoder that an earlier release began these "
            "counts with. For today's defaults, choose another output file."
        )


def remarks_on(experiment: Experiment, rows: list[Row]) -> Iterator[str]:
    yield from remarks_on_history(experiment, rows[0])
    weighted = [row for row in rows if row.get("silent_share")]
    if tiny := [
        row for row in weighted if row["word_errors"] >= FEW_EFFECTIVE_ERRORS and not row["bler"]
    ]:
        yield f"seems to be below {LEAST_TOTAL:g} at {levels_of(tiny)}, which cannot be measured."
    if few := [row for row in rows if is_unsure(row) and row not in tiny]:
        yield (
            f"has too few effective errors at {levels_of(few)}, down to "
            f"{min(row['effective_errors'] for row in few):g}. Its estimate and interval may be "
            f"far too low there; they need {FEW_EFFECTIVE_ERRORS} or more."
        )
    if weighted and not isinstance(experiment.code, Code):
        yield (
            f"may have an error floor above its estimate at {levels_of(weighted)}, since "
            "importance sampling aims at light codewords only on block codes."
        )
    if experiment.has_own_parts and all(row["ber"] > 0.45 for row in rows):
        yield "does no better than guessing. Note that a positive LLR means bit 1."
        return
    # Iterative decoding is never near maximum likelihood, and its searches are cut short by design.
    if not isinstance(experiment.code, Code):
        return
    if far := [row for row in rows if is_far_above_bound(row)]:
        known = [row for row in far if row["ml_errors"]] or far
        worst = max(known, key=lambda row: ratio_to_bound(row)[0])
        bound = (
            f"the bound is {worst['ml_bound']:.2g}"
            if worst["ml_errors"]
            else "no error is known to be unavoidable"
        )
        yield (
            f"is far above the maximum-likelihood bound at {levels_of(far)}: its BLER is "
            f"{worst['bler']:.2g} at {worst['ebn0_db']:.4g} dB, where {bound}. "
            f"{explanation(worst)}"
        )
    if short := [row for row in rows if often_runs_out(row)]:
        share = max(row["out_of_queries"] / row["words"] for row in short)
        yield (
            f"often runs out of queries at {levels_of(short)}, on up to {100 * share:.3g}% of the "
            f"words. {advice_on_queries(short)}"
        )


def advice_on_queries(rows: list[Row]) -> str:
    doubtful = [row for row in rows if ratio_to_bound(row)[1] > NEAR]
    if not doubtful:
        return "That costs only time, since it is near the maximum-likelihood bound there."
    if any(row["bler"] > (row["ml_bound"] or 0) for row in doubtful):
        return "A higher max_queries may do better."
    return f"At {levels_of(doubtful)}, too few errors were counted to tell what that costs."


def explanation(row: Row) -> str:
    settings = {} if is_own(row["settings"]) else gather_settings(row["settings"], {})[1]
    if settings.keys() & {"min_confidence", "max_false_accept"}:
        return "The doubtful words that it rejects count as errors."
    return "A more thorough decoder may do much better."


def ratio_interval(errors: float, unavoidable: float) -> tuple[float, float]:
    """The 95% interval for a decoder's error rate divided by the maximum-likelihood bound.

    The bound's errors are among the decoder's, so the two counts rise and fall together. Only
    their share is uncertain.
    """
    least_share, most_share = binomial_interval(min(unavoidable, errors), errors)
    return 1 / most_share, 1 / least_share if least_share else math.inf


def ratio_to_bound(row: Row) -> tuple[float, float]:
    if row["ml_bound"] is None or not row["bler"] or is_unsure(row):
        return 1, math.inf
    if row.get("examined_words", row["words"]) < row["words"]:
        # The decoder's errors among the words that the bound covers are not known.
        least = row["ml_bound_low"]
        most = row["bler_high"] / least if least else math.inf
        return row["bler_low"] / row["ml_bound_high"], most
    if not row.get("silent_share"):
        return ratio_interval(row["word_errors"], row["ml_errors"])
    # The avoidable weights less the unavoidable ones scatter as much as their sum does. So the
    # effective errors tell which of the two is larger, which is what FAR_ABOVE asks.
    errors = row["effective_errors"]
    return ratio_interval(errors, errors * row["ml_bound"] / row["bler"])


def is_far_above_bound(row: Row) -> bool:
    return ratio_to_bound(row)[0] > FAR_ABOVE


def often_runs_out(row: Row) -> bool:
    """Often among all words, or often enough to explain a poor error rate."""
    words = row["out_of_queries"] or 0
    return words >= OFTEN * row["words"] or (
        is_far_above_bound(row) and 2 * words >= row["word_errors"] > 0
    )


def levels_of(rows: list[Row]) -> str:
    return ", ".join(f"{row['ebn0_db']:.4g}" for row in rows) + " dB"
