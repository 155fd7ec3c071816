"""What the script asks before it saves. None of these writes."""

import re
from collections.abc import Callable
from typing import Any

from samples.formats.balance import read_mass
from samples.formats.errors import Unreadable
from samples.forms.bench import entries as forms
from samples.models import VolumeMeasurement
from samples.queries.bench import scanned_sample_id
from samples.queries.can_tests import rival_of, tests_in_can
from samples.queries.work_list import work_list
from samples.services import editing
from samples.services.bench import desk
from samples.services.bench.offers import Offers, check_as_offered, named_offer, offer_of, offers_for
from samples.services.bench.readings import check_reading
from samples.services.errors import CanInUse, Refused
from samples.services.intake.bounds import check_value
from samples.services.intake.moulds import registered_mould
from samples.services.intake.names import Cans
from samples.services.intake.stages import holder_of
from samples.services.intake.tares import registered_tare
from samples.soil.entry import can_key
from samples.soil.kinds import Kind
from samples.soil.outcomes import WORKINGS
from samples.views.bench import points
from samples.views.bench.payloads import Json, offer, rival_words, shown_test

_LIKE_A_MASS = re.compile(r"^[+-]|(^|[\s+])\d+[.,]\d")


def _refuse_a_mass(can: str) -> None:
    """A mass in the can's field means that the technician and the page are out of step."""
    if _LIKE_A_MASS.search(can) and (can[0] in "+-" or not (tests_in_can(can, 1) or registered_tare(can))):
        raise Refused(
            f"“{can}” looks like a mass, and the can comes first. "
            "For a can that is really numbered like 1.5, type 1-5.",
            field="order",
        )


def offered(sample_id: int, test_id: int | None = None, kind: Kind | None = None) -> Json:
    """The test that is named, or else the sample's likeliest, with all that could be meant."""
    found = Offers([named_offer(sample_id, test_id)], True) if test_id else offers_for(sample_id, kind)
    choices = [offer(each) for each in found.choices]
    return {"sample": choices[0], "choices": choices, "sure": found.sure}


def listed(project_id: int | None, boring_id: int | None, kind: Kind | None) -> list[Json]:
    tests = work_list(project_id=project_id, boring_id=boring_id, kinds=[kind] if kind else list(Kind))
    return [offer(offer_of(test)) for test in tests]


def _can_to_fill(form: forms.FillForm) -> Json:
    can, sample_id = form.value("can"), form.value("sample")
    if (scanned := scanned_sample_id(can)) is not None:
        return offered(scanned, kind=form.value("listed"))
    editing.check_text(can, "can", None)
    _refuse_a_mass(can)
    if can and (holder := holder_of(can)):
        return {"holder": shown_test(holder.pk), "message": str(CanInUse(holder))}
    kind = form.value("kind") or Kind.MOISTURE
    if sample_id:
        check_as_offered(sample_id, form.value("test"), kind, form.value("cans"))
    tare = registered_tare(can) if can else None
    found: Json = {"tare": tare and f"{tare:f}", "twin": can and Cans(near=can).twin(can)}
    return found | {"asks": points.asks_of_new_can(kind, form.value("test"))} if kind in WORKINGS else found


def _reading(form: forms.ReadingForm) -> Json:
    """The fields to send with the can, and how the page shows them."""
    check_reading(reading := form.reading())
    if mould := reading.mould:
        fields = {name: form.data.get(name) for name in ("mould", "empty", "volume")}
        return {"fields": {**fields, "full": f"{mould.full_g:f}"}, "words": f"{mould.full_g:f}"}
    words = "Plastic" if "limit" in reading.values else "×".join(map(str, reading.values.values()))
    return {"fields": reading.values, "words": words}


def _mould(form: forms.MouldForm) -> Json:
    empty, volume = form.value("empty"), form.value("volume")
    if empty is None or volume is None:
        return points.mould_fields(registered_mould(form.value("mould")))
    check_value(VolumeMeasurement, "volume_cm3", volume)
    return {"mould": "", "empty": f"{empty:f}", "volume": f"{volume:f}"}


def _can_to_empty(form: forms.CanForm) -> Json:
    _refuse_a_mass(form.value("can"))
    test = desk.find_test(form.value("can"))
    doubt = None
    if not test.holds_can:
        doubt = rival_words(rival) if (rival := rival_of(test)) else desk.void_words(test.can) or None
    return {"test": shown_test(test.pk), "rival": doubt}


def _is_same_entry(one: str, other: str) -> bool:
    return scanned_sample_id(one) == scanned_sample_id(other) and can_key(one) == can_key(other)


def _can_for_mass(form: forms.CanForMassForm) -> Json:
    """Whose number it is, if any can's, and the mass that it would make."""
    text = form.value("can")
    editing.check_text(text, "mass", 200)
    try:
        grams = f"{read_mass(text).grams:f}"
    except Unreadable:
        grams = ""
    if _is_same_entry(text, form.value("in_hand")):
        return {"whose": "own", "grams": grams}
    # The next can to be emptied is an open one. The next to be filled may be any that the laboratory has.
    known = tests_in_can(text, 1) or registered_tare(text) if form.value("filling") else holder_of(text)
    # A slip in typing a mass still begins with a digit.
    is_name = not grams and (text[:1].isalpha() or scanned_sample_id(text) is not None)
    return {"whose": "another" if known or is_name else "", "grams": grams}


def _mass(form: forms.MassForm) -> Json:
    return {"grams": f"{form.weighed().grams:f}"}


def _work_list(form: forms.WorkListForm) -> Json:
    return {"samples": listed(form.value("project"), form.value("boring"), form.value("kind"))}


def _offered(form: forms.OfferForm) -> Json:
    return offered(form.value("sample"), form.value("test"), form.value("kind"))


QUESTIONS: dict[str, tuple[type[forms.BenchForm], Callable[[Any], Json]]] = {
    "can-to-fill": (forms.FillForm, _can_to_fill),
    "can-to-empty": (forms.CanForm, _can_to_empty),
    "can-for-mass": (forms.CanForMassForm, _can_for_mass),
    "mass": (forms.MassForm, _mass),
    "mould": (forms.MouldForm, _mould),
    "reading": (forms.ReadingForm, _reading),
    "sample": (forms.OfferForm, _offered),
    "test": (forms.SpecimenForm, lambda form: {"test": shown_test(form.value("specimen"))}),
    "work-list": (forms.WorkListForm, _work_list),
}
