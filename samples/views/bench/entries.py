"""What the script saves. Each runs once for its key, and returns the id of what to show."""

from collections.abc import Callable
from dataclasses import replace

from samples.accounts.models import User
from samples.forms.bench.entries import EntryForm
from samples.models import Project, Weighing
from samples.models.site import UNASSIGNED, folded
from samples.queries.bench import last_oven
from samples.services.bench import desk
from samples.services.equipment import oven
from samples.services.errors import Refused
from samples.services.records import projects, repairs, samples, specimens, weighings
from samples.soil.entry import typed_number
from samples.soil.units import Units


def _weigh_in(actor: User, form: EntryForm, **values: object) -> int:
    return desk.weigh_in(
        actor=actor,
        sample_id=form.value("sample"),
        can=form.value("can"),
        tare=form.weighed_if_given("tare"),
        wet=form.weighed_if_given("mass"),
        net=form.value("net"),
        values=values,
        tests_seen=form.value("tests"),
    ).pk


def _filled(actor: User, form: EntryForm) -> int:
    if not form.value("specimen"):
        return _weigh_in(actor, form, filled_at=form.moment())
    return specimens.update_specimen(
        actor=actor, specimen_id=form.value("specimen"), values={"filled_at": form.moment()}, version=None
    ).pk


def _late_tare(actor: User, form: EntryForm) -> int:
    return weighings.weigh(
        actor=actor, specimen_id=form.value("specimen"), kind=Weighing.Kind.TARE, weighed=form.weighed()
    ).specimen_id


def _weigh_wet(actor: User, form: EntryForm) -> int:
    return desk.weigh_wet(actor=actor, specimen_id=form.value("specimen"), wet=form.weighed()).pk


def _weigh_out(actor: User, form: EntryForm) -> int:
    return desk.weigh_out(
        actor=actor,
        specimen_id=form.value("specimen"),
        dry=form.weighed(),
        dries_seen=form.value("dries"),
        further=form.value("further"),
    ).pk


def _correct(actor: User, form: EntryForm) -> int:
    weighed = form.weighed()
    # Only a balance's own line shows that the can was on the pan again.
    reweighed = weighed.source is Weighing.Source.BALANCE
    return weighings.correct_weighing(
        actor=actor,
        weighing_id=form.value("weighing"),
        weighed=weighed if reweighed else replace(weighed, balance=None),
        reason="Corrected at the bench",
        confirmed=Weighing.Confirmed.REWEIGHED if reweighed else "",
    ).specimen_id


def _withdraw(actor: User, form: EntryForm) -> int:
    return weighings.correct_weighing(
        actor=actor,
        weighing_id=form.value("weighing"),
        weighed=weighings.WITHDRAWN,
        reason="Entered for the wrong can",
    ).specimen_id


def _void(actor: User, form: EntryForm) -> int:
    return specimens.void_specimen(
        actor=actor, specimen_id=form.value("specimen"), reason=form.value("reason")
    ).pk


def _repair(actor: User, form: EntryForm) -> int:
    specimen_id: int = form.value("specimen")
    repairs.take_repair(
        actor=actor, specimen_id=specimen_id, key=form.value("repair"), confirmed=form.value("confirmed")
    )
    return specimen_id


def _back_in_oven(actor: User, form: EntryForm) -> int:
    specimen_id: int = form.value("specimen")
    oven.load_oven(actor=actor, specimen_ids=[specimen_id], oven_id=last_oven(specimen_id), at=form.moment())
    return specimen_id


def _desiccator(actor: User, form: EntryForm) -> int:
    specimen_id: int = form.value("specimen")
    oven.unload_oven(actor=actor, specimen_ids=[specimen_id], at=form.moment(), desiccator=True)
    return specimen_id


def _new_sample(actor: User, form: EntryForm) -> int:
    if form.value("project"):
        project = projects.live_project(form.value("project"))
    else:
        found = Project.objects.filter(key=folded(UNASSIGNED)).first()
        project = found or projects.create_project(actor=actor, values={"code": UNASSIGNED})
    depth = typed_number(form.value("depth"))
    if form.value("depth") and depth is None:
        raise Refused(f"The depth “{form.value('depth')}” is not a number.", field="depth")
    name = form.value("boring_name") or UNASSIGNED
    boring = projects.boring_named(actor=actor, project_id=project.pk, name=name)
    top_m = None if depth is None else depth * Units(project.units).metres
    values = {"reference": form.value("reference"), "top_m": top_m}
    return samples.create_sample(actor=actor, boring_id=boring.pk, values=values).pk


NEW_SAMPLE = "new-sample"
ENTRIES: dict[str, Callable[[User, EntryForm], int]] = {
    "weigh-in": _weigh_in,
    "filled": _filled,
    "late-tare": _late_tare,
    "weigh-wet": _weigh_wet,
    "weigh-out": _weigh_out,
    "correct": _correct,
    "withdraw": _withdraw,
    "void": _void,
    "repair": _repair,
    "back-in-oven": _back_in_oven,
    "desiccator": _desiccator,
    NEW_SAMPLE: _new_sample,
}
