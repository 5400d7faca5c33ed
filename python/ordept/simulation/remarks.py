# SPDX-License-Identifier: GPL-3.0-or-later
"""What a reader of the curves must be told: where a decoder, and not the code, sets the rate."""

from collections.abc import Iterable, Iterator

from ..codes import Code
from ..decoding.decoder import gather_settings
from .experiment import Experiment, as_experiments
from .rows import Row, curve_of, is_unsure
from .state import are_same_decoders, is_own
from .weighted import FEW_EFFECTIVE_ERRORS, LEAST_TOTAL

#: A decoder is far above the bound if the two 95% intervals are this factor apart.
FAR_ABOVE = 2
#: Within this factor of the bound, more queries have little to gain.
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


def remarks_on(experiment: Experiment, rows: list[Row]) -> Iterator[str]:
    index = experiment.labels.index(rows[0]["decoder"])
    asked = experiment.specifications[rows[0]["ebn0_db"]][index]
    if not are_same_decoders(experiment.code, [rows[0]["settings"]], [asked]):
        yield (
            f"goes on as {rows[0]['settings']}, the decoder that an earlier release began these "
            "counts with. For today's defaults, choose another output file."
        )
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
        worst = max(known, key=lambda row: row["bler_low"] / row["ml_bound_high"])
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
        harmless = all(row["bler"] <= NEAR * (row["ml_bound"] or 0) for row in short)
        advice = "That costs only time." if harmless else "A higher max_queries may do better."
        yield (
            f"often runs out of queries at {levels_of(short)}, on up to {100 * share:.3g}% of the "
            f"words. {advice}"
        )


def explanation(row: Row) -> str:
    settings = {} if is_own(row["settings"]) else gather_settings(row["settings"], {})[1]
    if settings.keys() & {"min_confidence", "max_false_accept"}:
        return "The doubtful words that it rejects count as errors."
    return "A more thorough decoder may do much better."


def is_far_above_bound(row: Row) -> bool:
    return row["ml_bound"] is not None and row["bler_low"] > FAR_ABOVE * row["ml_bound_high"]


def often_runs_out(row: Row) -> bool:
    """Often among all words, or often enough to explain a poor error rate."""
    words = row["out_of_queries"] or 0
    return words >= OFTEN * row["words"] or (
        is_far_above_bound(row) and 2 * words >= row["word_errors"] > 0
    )


def levels_of(rows: list[Row]) -> str:
    return ", ".join(f"{row['ebn0_db']:.4g}" for row in rows) + " dB"
