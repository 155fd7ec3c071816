"""What more cans could still give a limits or compaction test."""

from samples.soil.flags import Code
from samples.soil.results import Limits, Outcome


def lacking(outcome: Outcome) -> str:
    """Such as "no plastic limit". Empty while a can is pending or lacks its reading, which comes first."""
    codes = {flag.code for flag in outcome.flags if not flag.accepted}
    if outcome.reported or outcome.pending or Code.READING_MISSING in codes:
        return ""
    if isinstance(outcome, Limits):
        lacks = {
            "no liquid limit": outcome.LL is None and bool(outcome.trials or not outcome.non_plastic),
            "no plastic limit": outcome.PL is None and not outcome.non_plastic,
        }
    else:
        lacks = {"no peak": outcome.peak is None}
    words = ", ".join(words for words, lacked in lacks.items() if lacked)
    return words or ("points out of range" if Code.POINTS_OUT_OF_RANGE in codes else "")
