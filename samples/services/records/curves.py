"""An engineer's judgement of a compaction curve. Each step has a reason, and is taken on the curve seen."""

from decimal import Decimal

from samples.accounts.models import Role, User
from samples.models import Result, Test
from samples.services import audit, editing
from samples.services.base import write
from samples.services.errors import Conflict, Refused
from samples.services.refresh import refresh
from samples.services.review.decisions import as_seen
from samples.soil.compaction import FEWEST_POINTS, fault_of
from samples.soil.display import rounded
from samples.soil.results import Assessment, Compaction, Peak
from samples.soil.units import Units

_PLACES = 6  # a density that was typed as a unit weight has endless decimals


def curve_in(assessment: Assessment, test: Test) -> Compaction | None:
    ours = (each for each in assessment.outcomes if each.test == test.key and not each.reported)
    return next((each for each in ours if isinstance(each, Compaction)), None)


def _curve_seen(test_id: int, seen: str) -> tuple[Test, Compaction]:
    (test,) = as_seen({test_id: seen})
    if (curve := curve_in(test.assessment, test)) is None:
        raise Refused(f"{test.label} has no compaction curve.")
    return test, curve


def _mark(actor: User, test_id: int, specimen_id: int, seen: str, reason: str, *, omitted: bool) -> None:
    reason, (test, curve) = editing.required_reason(reason), _curve_seen(test_id, seen)
    filling = next((point.specimens for point in curve.points if specimen_id in point.specimens), None)
    cans = list(test.specimens.filter(pk__in=filling or [specimen_id], void_reason="").order_by("id"))
    if not cans or (omitted and filling is None):
        raise Refused("That can gives no point of this curve.", field="point")
    if bool(cans[0].omitted_reason) == omitted:
        raise Conflict(f"That point is already {'left out' if omitted else 'on the curve'}.", field="point")
    for can in cans:
        can.omitted_reason, can.omitted_by = (reason, actor.display_name) if omitted else ("", "")
        can.version += 1
        can.save(update_fields=["omitted_reason", "omitted_by", "version"])
        done = f"Left {can} out of the curve" if omitted else f"Put {can} back on the curve"
        audit.record(actor, f"{done} of the {test}", test.sample, reason=reason)
    refresh([test.sample_id])


@write(Role.ENGINEER)
def leave_out(*, actor: User, test_id: int, specimen_id: int, seen: str, reason: str) -> None:
    """The can's point, so every can of that filling. `seen` is the test's digest."""
    _mark(actor, test_id, specimen_id, seen, reason, omitted=True)


@write(Role.ENGINEER)
def put_back(*, actor: User, test_id: int, specimen_id: int, seen: str, reason: str) -> None:
    _mark(actor, test_id, specimen_id, seen, reason, omitted=False)


def _store_peak(actor: User, test: Test, peak: Peak | None, reason: str) -> None:
    values = {
        "peak_rho_d": peak and peak.rho_d,
        "peak_w": peak and peak.w,
        "peak_reason": reason if peak else "",
        "peak_by": actor.display_name if peak else "",
    }
    action = f"{'Set' if peak else 'Cleared'} the peak of the {test}"
    editing.update(actor, test, values, action, version=None, about=test.sample, reason=reason)
    refresh([test.sample_id])


@write(Role.ENGINEER)
def set_peak(*, actor: User, test_id: int, peak: Peak, seen: str, reason: str) -> None:
    reason, (test, curve) = editing.required_reason(reason), _curve_seen(test_id, seen)
    if (count := sum(not point.omitted for point in curve.points)) < FEWEST_POINTS:
        raise Refused(f"A peak needs {FEWEST_POINTS} points, and the curve has {count}.")
    peak = Peak(Decimal(rounded(peak.rho_d, _PLACES).rstrip("0")), peak.w)
    if fault := fault_of(peak, curve, Units(test.sample.boring.project.units)):
        raise Refused(fault.why, field=fault.field)
    _store_peak(actor, test, peak, reason)
    now = curve_in(Result.objects.get(pk=test.sample_id).assessment, test)
    if now is None or now.peak is None:
        raise Refused(
            f"A peak can be set once there are {FEWEST_POINTS} distinct points, and every can is weighed "
            "out, has its full mould and has no error."
        )


@write(Role.ENGINEER)
def clear_peak(*, actor: User, test_id: int, seen: str, reason: str) -> None:
    reason, (test,) = editing.required_reason(reason), as_seen({test_id: seen})
    if test.peak_rho_d is None:
        raise Conflict("No peak is set, so there is none to clear.")
    _store_peak(actor, test, None, reason)
