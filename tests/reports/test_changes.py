"""A reissue names whatever it prints differently."""

import dataclasses
import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal as D
from enum import Enum
from types import NoneType
from typing import get_args, get_type_hints

import msgspec
import pytest
from msgspec.structs import replace as edited

from samples.reports.changes import Held, changes_between
from samples.reports.pdf import issued_report
from samples.soil.dossier import Choices, MethodTerms, Part, Signature
from samples.soil.facts import Acceptance, Purpose, ReportedFacts, Saturation, Stratum
from samples.soil.joins import NaturalW, Specification
from samples.soil.kinds import FIRST_MOISTURE, Kind, TestKey
from samples.soil.units import Units
from tests.reports.pdf import curve_jobs as curves
from tests.reports.pdf.dossiers import TODAY, sample, text
from tests.reports.pdf.jobs import ACCREDITED, CLIENT, RING, jar, job, picture, timed

NOTHING = ["No result has changed."]
ONLY_LAYOUT = ["The layout or the plots differ slightly. No figure or statement has changed."]
FIRST = Held(1, FIRST_MOISTURE)
# Every reissue has its own, and says so itself. A record's key is not printed, but tells which is which.
OWN = {"made_on", "issue.number", "issue.replaces", "issue.changes", "issue.preview"}
# What the moisture test above lacks, with one can to stand for all. A key only ties records together.
OF_CURVES = (
    r"outcome_methods|natural|referral|boring\.|approval|outcomes|facts\.(?!specimens|method)"
    r"|specimens\[(0|5)\]\.(volume\.)?\w+$|specimens\[0\]\.(wet|tare)\.grams"
)
KEYS = (".id", ".kind", ".number", ".external", ".purpose", ".test_number", ".specimen", ".specimens[0]")
UNNAMED = (*KEYS, ".void_reason", ".lowest", ".highest")  # the last two only stretch a plot's scale
FILLERS = {D: D("1.7"), date: TODAY, datetime: datetime(2026, 3, 3, 8), str: "Other", int: 7}


FILL = Stratum(D(0), D(1), "Brick rubble", "Fill", gamma=D(18))
CLAY = Stratum(D(1), D(5), "Soft grey CLAY", "Alluvium")


def logged(samples, *strata, parts=(Part.SUMMARY, Part.PROFILE)):
    found = job([each.in_strata(strata) for each in samples], choices=Choices(parts))
    found = replace(found, lab=replace(found.lab, mark=b""), issue=replace(found.issue, signature=b""))
    entries = [replace(each, boring=replace(each.boring, strata=strata)) for each in found.entries]
    return replace(found, entries=entries)


def other(value, hint):
    """Another value of its type, or None for a kind that is changed through its members."""
    match value:
        case None:
            return next(
                (FILLERS[kind] for kind in get_args(hint) if kind in FILLERS and kind is not NoneType), None
            )
        case bool():
            return not value
        case Enum():
            return next(member for member in type(value) if member is not value)
        case str():
            return f"{value} other".strip()
        case bytes():
            return picture("green")
        case D() | int():
            return value + 2
        case date():
            return value + timedelta(days=1)
    return None


def variants(record, path="", hint=None):
    """Copies of a record, each with one value changed, however deep it lies."""
    if dataclasses.is_dataclass(record) or isinstance(record, msgspec.Struct):
        copy = replace if dataclasses.is_dataclass(record) else edited
        for name, its_hint in get_type_hints(type(record)).items():
            for where, value in variants(getattr(record, name), f"{path}.{name}".lstrip("."), its_hint):
                yield where, copy(record, **{name: value})
    elif isinstance(record, tuple | list):
        for index, member in enumerate(record):
            for where, value in variants(member, f"{path}[{index}]"):
                yield where, (*record[:index], value, *record[index + 1 :])
    elif isinstance(record, dict):
        for key, member in record.items():
            for where, value in variants(member, f"{path}[{key}]"):
                yield where, record | {key: value}
    elif path not in OWN and (value := other(record, hint)) is not None:
        yield path, value


@pytest.mark.parametrize("parts", [(Part.SUMMARY, Part.PLOTS), (Part.DATA_SHEETS,), (Part.WORKING,)])
def test_whichever_field_changes_the_print_is_named(parts):
    tube = sample(
        specimens=(timed(1, "0", "39.84", "28.63", volume=RING),),
        accepted=(Acceptance("tare-zero", "Foil dish", "engineer"),),
        e_max=D("1.3"),
        e_min=D("0.6"),
    )
    old = job([tube], choices=Choices(parts))
    old = replace(old, issue=replace(old.issue, unapproved={FIRST_MOISTURE: 1}))
    assert named_changes(old) > 50


@pytest.mark.parametrize("made", [curves.one_point, curves.judged_fill, curves.ring, curves.theirs])
def test_so_is_whichever_field_of_limits_compaction_or_fill(made):
    parts = (Part.SUMMARY, Part.WORKING)
    old = curves.joined([made()], choices=Choices(parts), lab=replace(curves.IN_SCOPE, mark=b""))
    old = replace(old, issue=replace(old.issue, signature=b""))
    (entry,) = old.entries
    old = replace(old, entries=[replace(entry, natural=NaturalW(D(30), approved=True))])
    assert named_changes(old, OF_CURVES) > 10


@pytest.mark.parametrize("beside", [Part.SUMMARY, Part.WORKING])
def test_so_is_whichever_field_of_a_profile(beside):
    old = logged([sample()], FILL, CLAY, parts=(beside, Part.PROFILE))
    assert named_changes(old, r"\.boring\.|\.(top_m|gs|grams)$") > 12


def named_changes(old, among=""):
    """How many of its fields are named when they change. None of the others may change what is printed."""
    printed, named = issued_report(old), 0
    for path, new in variants(old):
        if not re.search(among, path) or path.endswith(UNNAMED if among else ()):
            continue
        if changes_between(old, new, {}) not in (NOTHING, ONLY_LAYOUT):
            named += 1
        elif (again := issued_report(new)).content != printed.content:
            assert text(again) == text(printed), path
            assert not path.endswith(("logo", "mark", "signature")), path
    return named


def changes(old, new, reasons=None, left_out=None, **more):
    return changes_between(job(old), job(new, **more), reasons or {}, left_out)


def test_the_same_report_under_another_number_and_date_has_no_change():
    old = job()
    new = replace(old, made_on=date(2026, 4, 1), issue=replace(old.issue, number="R-2", replaces="R-1"))
    assert changes_between(old, new, {}) == NOTHING


def test_relative_density_is_named_with_every_reason():
    tube = sample(e_max=D("1.3"), e_min=D("0.6"))  # e is 1.0533
    assert changes([tube], [edited(tube, e_max=D("1.2"))], {FIRST: ["Wrong limit", "Asked by client"]}) == [
        "B-1 S-1: relative density changed from 35.2* % to 24.5* %. "
        "Reopened because: Wrong limit. Asked by client."
    ]


def test_a_test_approved_again_unchanged_says_so():
    assert changes([jar(1)], [jar(1)], {FIRST: ["A second look"]}) == [
        "B-1 S-1: approved again with the same results. Reopened because: A second look."
    ]


def test_a_result_that_neither_report_prints_is_not_called_the_same():
    old, new = (job([sample(gs=D(gs))], choices=Choices(columns=("w",))) for gs in ("2.69", "2.75"))
    (change,) = changes_between(old, new, {FIRST: ["Gs"]})
    assert "no change to what is given here" in change


def test_a_can_that_only_the_working_prints_is_named_beside_another_change():
    again = jar(1, client_id="HA/7", specimens=(edited(timed(1, wet="72.50"), can="Z9"),))
    old, new = (job([each], choices=Choices((Part.WORKING,))) for each in (jar(1), again))
    said = " ".join(changes_between(old, new, {}))
    assert [text for text in ("HA/7", "A1 to Z9", "72.49 g to 72.50 g") if text not in said] == []


def test_what_many_samples_share_is_said_once():
    others = [jar(key, boring="B-2") for key in range(21, 24)]
    old, new = ([*(jar(key, boring=name) for key in range(1, 21)), *others] for name in ("B-1", "BH-1"))
    assert changes(old, new) == ["All samples of BH-1: boring changed from B-1 to BH-1."]
    assert changes(old, old, water_table_m=D(9)) == [
        "All samples: depth of the water table changed from 2.00 m to 9.00 m."
    ]
    assert changes(old, old, units=Units.US) == ["The units have changed from m and kN/m³ to ft and pcf."]
    assert changes(old, old, project=replace(CLIENT, client="Port company")) == [
        "Client changed from “Harbour authority” to “Port company”."
    ]


def test_parts_and_columns_are_named_only_if_they_hold_something():
    fewer = Choices((Part.SUMMARY, Part.PLOTS), ("w", "n", "S", "gamma", "gamma_d", "gamma_sub"))
    assert changes([sample()], [sample()], choices=fewer) == [
        "The report no longer gives the data sheets and void ratio."
    ]


def test_what_bears_on_results_comes_before_a_picture():
    lab = replace(ACCREDITED, mark=picture("red"), methods={"USACE": MethodTerms("USACE", True, "± 1")})
    first, second = changes([jar(1)], [jar(1)], lab=lab)
    assert second.startswith("The accreditation mark has changed.")
    assert (
        "stated uncertainty of water content changed from “± 0.4 points at 95 % confidence” to ± 1" in first
    )


def test_added_samples_are_one_sentence_with_what_follows_from_them():
    assert changes([jar(1)], [jar(1), jar(2), jar(3)]) == ["B-1 S-2, B-1 S-3: added."]
    assert changes([jar(1)], [jar(1), jar(2, received_on=TODAY)]) == [
        "B-1 S-2: added.\nAlso revised in this report: the dates received.",
    ]


def test_a_test_is_called_withdrawn_only_with_a_cause():
    old, new = [jar(1), jar(2)], [jar(2)]
    assert changes(old, new) == ["B-1 S-1: not in this report."]
    assert changes(old, new, {FIRST: ["Spilt"]}) == ["B-1 S-1: withdrawn. Reopened because: Spilt."]
    assert changes(old, new, left_out={FIRST: "withdrawn: the boring was retired"}) == [
        "B-1 S-1: withdrawn: the boring was retired."
    ]


def test_only_the_test_that_changed_is_named():
    old, new = (
        [jar(1, specimens=(timed(1), timed(2, purpose=Purpose.LIMITS, tested_by=by)))]
        for by in ("day", "night")
    )
    (change,) = changes(old, new, {Held(1, TestKey(Kind.LIMITS)): ["Wrong name"]})
    assert change.startswith("B-1 S-1, limits test: tester of can A2 changed from day to night.")


def test_another_laboratorys_result_and_a_later_approval():
    old, new = ([jar(1, specimens=(), reported=(ReportedFacts(1, "7", w=D(w)),))] for w in (27, 28))
    assert "water content of reported result 7 changed from 27 % to 28 %" in changes(old, new)[0]
    before = job([jar(1)])
    after = replace(before, entries=[replace(before.entries[0], approval=Signature("engineer", TODAY))])
    assert changes_between(before, after, {}) == [
        "“Checked by engineer, 6 Mar 2026” now reads “Checked by engineer, 9 Mar 2026”."
    ]


def test_a_revised_water_table_is_told_with_the_assumption_that_it_undoes():
    clay = [sample(2, uscs="CH", saturation=Saturation.WATER_TABLE)]
    (change,) = changes(clay, clay, water_table_m=D(9))
    assert "from 2.00 m to 9.00 m" in change
    assert "no longer supports" in change


def test_a_corrected_reading_is_named_with_the_limits_that_follow():
    clay = curves.clay()
    cans = [edited(can, blows=15) if can.blows == 19 else can for can in clay.specimens]
    old, new = (curves.joined([each]) for each in (clay, edited(clay, specimens=tuple(cans))))
    said = " ".join(changes_between(old, new, {Held(1, curves.LIMITS): ["Misread"]}))
    assert said.startswith("B-1 S-1, limits test: ")
    assert "blows from 19 to 15" in said.replace(" of can A119", "").replace("changed ", "")
    assert "Reopened because: Misread." in said


def test_new_limits_for_fill_are_named_with_the_verdict():
    stricter = edited(curves.CURVE, specification=Specification(D(98)))
    (change,) = changes_between(curves.joined([curves.ring()]), curves.joined([curves.ring()], stricter), {})
    assert "verdict changed from Pass to Fail: not dense enough" in change
    assert "at least 98 %" in change


def test_a_result_that_has_gone_is_not_also_said_to_have_lost_its_mark():
    old, new = (curves.joined([curves.ring()], referral) for referral in (curves.CURVE, None))
    said = " ".join(changes_between(old, new, {}))
    assert "from 97.0 % to none" in said and "accredited" not in said


def test_a_stratum_is_named_with_what_follows_from_it():
    old, new = (logged([sample()], edited(FILL, gamma=D(gamma)), CLAY) for gamma in (18, 20))
    assert changes_between(old, new, {}) == [
        "Profile of B-1: entered weight at 0.00–1.00 m changed from “γ 18.00 kN/m³” to “γ 20.00 kN/m³”; "
        "the stresses revised."
    ]


def test_strata_that_a_report_did_not_print_have_not_changed():
    clay, other_fill = [sample(description="Clay")], edited(FILL, description="Ash", gamma=D(12))
    old = logged(clay, FILL, CLAY, parts=(Part.SUMMARY,))
    assert changes_between(old, logged(clay, other_fill, parts=(Part.SUMMARY,)), {}) == NOTHING
    assert changes_between(old, logged(clay, other_fill, CLAY), {}) == ["The report now gives the profile."]
    assert changes_between(logged(clay), old, {}) == NOTHING
    assert (
        changes_between(logged(clay), logged(clay, CLAY), {})[0] == "The report now gives the profile of B-1."
    )


def test_a_description_from_the_stratum_is_compared_as_printed():
    old, new = (
        logged([sample()], edited(CLAY, description=words), parts=(Part.SUMMARY,))
        for words in ("CLAY", "SILT")
    )
    assert changes_between(old, new, {}) == [
        "B-1 S-1: description changed from Stratum: CLAY to Stratum: SILT."
    ]
