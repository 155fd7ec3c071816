"""What the script saves. Each runs once for its key, and returns the id of what to show."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from samples.accounts.models import User
from samples.forms.bench import entries as forms
from samples.models import Boring, Project, Sample, Weighing
from samples.models.site import UNASSIGNED, folded
from samples.queries.bench import last_oven
from samples.services.bench import desk, readings
from samples.services.equipment import logs, oven
from samples.services.errors import Refused
from samples.services.intake import names
from samples.services.intake.changeable import live_project
from samples.services.records import projects, repairs, samples, specimens, weighings
from samples.soil.kinds import Kind
from samples.soil.units import Units


def _weigh_in(actor: User, form: forms.WeighInForm, **values: object) -> int:
    reading = form.reading()
    return desk.weigh_in(
        actor=actor,
        sample_id=form.value("sample"),
        can=form.value("can"),
        tare=form.weighed("tare") if form.value("tare") else None,
        wet=form.weighed() if form.value("mass") else None,
        net=form.value("net"),
        values={**values, **reading.values},
        mould=reading.mould,
        test_id=form.value("test"),
        kind=form.value("kind") or Kind.MOISTURE,
        cans_seen=form.value("cans"),
    ).pk


def _reading(actor: User, form: forms.SpecimenReadingForm) -> int:
    specimen_id: int = form.value("specimen")
    if any(reading := form.reading()):
        readings.set_reading(actor=actor, specimen_id=specimen_id, reading=reading)
    return specimen_id


def _not_rolled(actor: User, form: forms.NotRolledForm) -> int:
    sample_id, test_id, taken_back = map(form.value, ("sample", "test", "taken_back"))
    return readings.state_not_rolled(
        actor=actor, sample_id=sample_id, test_id=test_id, taken_back=taken_back
    ).pk


def _filled(actor: User, form: forms.SpecimenReadingForm) -> int:
    _reading(actor, form)
    return specimens.update_specimen(
        actor=actor, specimen_id=form.value("specimen"), values={"filled_at": form.moment()}, version=None
    ).pk


def _late_tare(actor: User, form: forms.SpecimenMassForm) -> int:
    return weighings.weigh(
        actor=actor, specimen_id=form.value("specimen"), kind=Weighing.Kind.TARE, weighed=form.weighed()
    ).specimen_id


def _weigh_wet(actor: User, form: forms.WeighWetForm) -> int:
    return desk.weigh_wet(actor=actor, specimen_id=_reading(actor, form), wet=form.weighed()).pk


def _weigh_out(actor: User, form: forms.WeighOutForm) -> int:
    return desk.weigh_out(
        actor=actor,
        specimen_id=form.value("specimen"),
        dry=form.weighed(),
        dries_seen=form.value("dries"),
        further=form.value("further"),
    ).pk


def _correct(actor: User, form: forms.CorrectionForm) -> int:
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


def _withdraw(actor: User, form: forms.WeighingForm) -> int:
    return weighings.correct_weighing(
        actor=actor,
        weighing_id=form.value("weighing"),
        weighed=weighings.WITHDRAWN,
        reason="Entered for the wrong can",
    ).specimen_id


def _void(actor: User, form: forms.VoidForm) -> int:
    return specimens.void_specimen(
        actor=actor, specimen_id=form.value("specimen"), reason=form.value("reason")
    ).pk


def _repair(actor: User, form: forms.RepairForm) -> int:
    specimen_id: int = form.value("specimen")
    repairs.take_repair(
        actor=actor, specimen_id=specimen_id, key=form.value("repair"), confirmed=form.value("confirmed")
    )
    return specimen_id


def _back_in_oven(actor: User, form: forms.SpecimenForm) -> int:
    specimen_id: int = form.value("specimen")
    oven.load_oven(actor=actor, specimen_ids=[specimen_id], oven_id=last_oven(specimen_id), at=form.moment())
    return specimen_id


def _desiccator(actor: User, form: forms.SpecimenForm) -> int:
    specimen_id: int = form.value("specimen")
    oven.unload_oven(actor=actor, specimen_ids=[specimen_id], at=form.moment(), desiccator=True)
    return specimen_id


def _new_sample(actor: User, form: forms.NewSampleForm) -> int:
    if form.value("project"):
        project = live_project(form.value("project"))
    else:
        found = Project.objects.filter(key=folded(UNASSIGNED)).first()
        project = found or projects.create_project(actor=actor, values={"code": UNASSIGNED})
    name, depth = form.value("boring_name") or UNASSIGNED, form.value("depth")
    boring_twin = names.near_twin(Boring(project=project), {"name": name})
    boring = projects.boring_named(actor=actor, project_id=project.pk, name=name)
    top_m = None if depth is None else depth * Units(project.units).metres
    values = {"reference": form.value("reference"), "top_m": top_m}
    twin = boring_twin if boring.name == name else ""
    names.point_out(twin or names.near_twin(Sample(boring=boring), values), form.value("twins"))
    return samples.create_sample(actor=actor, boring_id=boring.pk, values=values).pk


def _check_balance(actor: User, form: forms.BalanceCheckForm) -> int:
    read = form.weighed()
    if read.balance is None:
        raise Refused("Choose the balance that was checked.", field="balance")
    assert read.grams is not None
    return logs.check_balance(
        actor=actor, balance_id=read.balance.pk, reading_g=read.grams, at=read.at, sure=form.value("sure")
    ).pk


NEW_SAMPLE, BALANCE_CHECK, NOT_ROLLED = "new-sample", "balance-check", "not-rolled"
ENTRIES: dict[str, tuple[type[forms.BenchForm], Callable[[User, Any], int]]] = {
    "weigh-in": (forms.WeighInForm, _weigh_in),
    "weigh-in-filled": (
        forms.WeighInForm,
        lambda actor, form: _weigh_in(actor, form, filled_at=form.moment()),
    ),
    "filled": (forms.SpecimenReadingForm, _filled),
    "reading": (forms.SpecimenReadingForm, _reading),
    "late-tare": (forms.SpecimenMassForm, _late_tare),
    "weigh-wet": (forms.WeighWetForm, _weigh_wet),
    "weigh-out": (forms.WeighOutForm, _weigh_out),
    "correct": (forms.CorrectionForm, _correct),
    "withdraw": (forms.WeighingForm, _withdraw),
    "void": (forms.VoidForm, _void),
    "repair": (forms.RepairForm, _repair),
    "back-in-oven": (forms.SpecimenForm, _back_in_oven),
    "desiccator": (forms.SpecimenForm, _desiccator),
    NOT_ROLLED: (forms.NotRolledForm, _not_rolled),
    NEW_SAMPLE: (forms.NewSampleForm, _new_sample),
    BALANCE_CHECK: (forms.BalanceCheckForm, _check_balance),
}
