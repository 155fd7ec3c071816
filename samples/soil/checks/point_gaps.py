"""Which checks of a limits or compaction test lacked their inputs, for the checklist."""

from samples.soil.checks.off_curve import FEWEST_ON_CURVE, FEWEST_ON_LINE
from samples.soil.facts import SampleFacts
from samples.soil.flags import Code
from samples.soil.outcomes import WORKINGS, has_result, kind_of
from samples.soil.results import Compaction, Limits, Outcome

_TOO_FEW = "There are too few points to tell"


def _of_limits(found: Limits) -> dict[Code, str]:
    gaps = {}
    if found.line is None or len(found.trials) < FEWEST_ON_LINE:
        gaps[Code.POINT_OFF_CURVE] = _TOO_FEW
    if found.line is None or found.LL is None:
        gaps[Code.FLOW_CURVE_REVERSED] = "No flow curve gives a liquid limit"
    repeated = found.LL is not None and found.line is None and len(found.trials) > 1
    if not repeated and (found.PL is None or len(found.threads) < 2):
        gaps[Code.TRIALS_DIFFER] = "No limit rests on two trials"
    if found.PI is None:
        gaps[Code.ABOVE_U_LINE] = "There is no plasticity index"
    return gaps


def _of_compaction(found: Compaction) -> dict[Code, str]:
    gaps = {}
    if sum(not point.omitted for point in found.points) < FEWEST_ON_CURVE:
        gaps[Code.POINT_OFF_CURVE] = _TOO_FEW
    if not any(len(point.specimens) > 1 for point in found.points):
        gaps[Code.TRIALS_DIFFER] = "No point has two cans"
    if found.of_curve is None:
        gaps[Code.NO_PEAK] = "An engineer set the peak" if found.peak else "The points give no curve yet"
    return gaps


def point_gaps(outcome: Outcome, sample: SampleFacts) -> dict[Code, str]:
    """Every check of its kind, with why it was not made, or else nothing."""
    codes = WORKINGS[kind_of(outcome)].checks
    gaps = _of_limits(outcome) if isinstance(outcome, Limits) else _of_compaction(outcome)
    if outcome.reported:
        return {
            code: gaps.get(code, "") if code is Code.ABOVE_U_LINE else "Reported by another laboratory"
            for code in codes
        }
    if not any(can.test == outcome.test and not can.void_reason for can in sample.specimens):
        return dict.fromkeys(codes, "Nothing has been weighed")
    if outcome.pending:
        gaps[Code.POINTS_OUT_OF_RANGE] = "The test is not finished"
    elif not has_result(outcome):
        gaps[Code.POINTS_OUT_OF_RANGE] = "Another flag has to be settled first"
    return {code: gaps.get(code, "") for code in codes}
