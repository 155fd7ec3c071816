"""Field samples against the compaction test that they are referred to."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from msgspec.structs import replace

from samples.models import Result, Sample
from samples.models.results import encode
from samples.queries.history import history
from samples.services.errors import Forbidden, Refused
from samples.services.records import cancelling, projects, referrals, samples
from tests.building import assessment, log_sample, only_test, order, reopen
from tests.fill import OVERSIZE, POINTS, curve, field, refer, sign, theirs
from tests.formats.ags4 import files
from tests.pages import filled, words
from tests.services.importing.files import bring_file, named, undo

THEIR_CURVE = {"kind": "compaction", "max_dry_density": Decimal("1.9"), "optimum_w": Decimal(13)}


@pytest.fixture
def client(as_user, technician, project):
    limits = {"least_compaction_pct": 95, "most_below_optimum": 2, "most_above_optimum": 2}
    values = {"units": "mg", **{name: Decimal(limit) for name, limit in limits.items()}}
    projects.update_project(actor=None, project_id=project.pk, values=values, version=None)
    return as_user(technician)


def said(client, sample):
    return words(client.get(sample.get_absolute_url())).split("Relative compaction", 1)[1].split("History")[0]


def form_of(*chosen):
    return reverse("referrals", query={"sample": [sample.pk for sample in chosen]})


def test_a_sample_is_referred_on_its_own_page(client, boring, project):
    sample = field(boring)
    assert "refer it" not in words(client.get(sample.get_absolute_url()))
    assert "no compaction test yet" in words(client.get(form_of(sample), follow=True))
    test = curve(boring, effort="standard")
    assert "refer it" in words(client.get(sample.get_absolute_url()))
    assert "required" not in str(client.get(form_of(sample)).context["form"]["holds_oversize"])
    filled(client, form_of(sample))()
    page = said(client, sample)
    for expected in (
        "RC 95.0 %",
        "Δw +1.0 %",
        "The uncorrected maximum, 1.80 Mg/m³ at 14.0 %, is used, as no oversize is recorded for the test.",
        "100 × 1.71 / 1.80",
        "15.0 − 14.0",
        "It passes.",
        "This is a draft. Neither test is approved.",
    ):
        assert expected in page
    for record in (project, test):
        assert "B-1 F-1 1.71 15.0 B-1 Bulk 1.80 14.0 95.0 +1.0 Pass Draft" in words(
            client.get(record.get_absolute_url())
        )
    assert history(sample)[0].changes == [["Compaction test", "", "B-1 Bulk"]]


@pytest.mark.parametrize(
    ("w", "dry", "expected"),
    [
        ("16", "1.7092", "It passes."),  # 94.96 % is printed as 95.0
        ("15", "1.70", "It fails: not dense enough."),
        ("16.1", "1.75", "It fails: too wet."),
        ("11.9", "1.60", "It fails: not dense enough and too dry."),
        ("17", None, "It fails: too wet."),
    ],
)
def test_it_is_judged_as_it_is_printed(client, boring, w, dry, expected):
    refer(curve(boring), sample := field(boring, w=w, dry=dry))
    assert expected in said(client, sample)


@pytest.mark.parametrize(
    ("particulars", "holds", "expected"),
    [
        (
            OVERSIZE,
            None,
            ["RC 88.9 %", "Δw +3.4 %", "corrected maximum, 1.92 Mg/m³ at 11.6 %", "taken to hold"],
        ),
        (OVERSIZE, True, ["RC 88.9 %", "as the sample holds oversize"]),
        (OVERSIZE, False, ["RC 95.0 %", "uncorrected maximum", "as the sample holds no oversize"]),
        ({}, True, ["holds oversize, and the compaction test is not corrected"]),
        ({"oversize_pct": Decimal(20)}, None, ["is taken to hold oversize, and the compaction test is not"]),
    ],
)
def test_fill_with_oversize_is_never_judged_by_the_measured_maximum(
    client, boring, particulars, holds, expected
):
    refer(curve(boring, **particulars), sample := field(boring), holds_oversize=holds)
    page = said(client, sample)
    assert [each for each in expected if each not in page] == []
    assert ("Pass" in page) == (holds is False)


@pytest.mark.parametrize(
    ("how", "why"),
    [
        ({"dry": None, "gs": Decimal("2.7"), "saturated": True}, "no measured dry density"),
        ({"dry": "2.90", "gs": Decimal("2.7")}, "moisture test has an error"),
    ],
)
def test_a_sample_without_a_sound_density_does_not_pass(client, boring, how, why):
    refer(curve(boring), sample := field(boring, **how))
    page = said(client, sample)
    assert (why in page, "RC" in page, "Pass" in page) == (True, False, False)


@pytest.mark.parametrize(
    ("how", "why"),
    [
        ({"points": ()}, "is not started"),
        ({"dried": False}, "is not finished"),
        ({"points": (("8", "1.60"), *POINTS[:3])}, "has no result"),
    ],
)
def test_a_test_with_no_peak_gives_no_number(client, boring, how, why):
    refer(curve(boring, **how), sample := field(boring))
    page = said(client, sample)
    assert (f"The compaction test {why}." in page, "Δw" in page) == (True, False)


def test_a_test_that_is_set_aside_gives_no_number(client, boring):
    refer(test := curve(boring), sample := field(boring))
    samples.retire_sample(actor=None, sample_id=test.sample_id, reason="Wrong job")
    assert "sample is retired" in said(client, sample)
    samples.restore_sample(actor=None, sample_id=test.sample_id)
    assert "RC 95.0" in said(client, sample)
    send = filled(client, form_of(field(boring, "F-2")))
    cancelling.cancel_tests(actor=None, test_ids=[test.pk], reason="Not wanted", void_cans=True)
    assert "The compaction test is cancelled." in said(client, sample)
    assert "The compaction test is cancelled. Choose another." in words(send())
    filled(client, form_of(sample), test=0)()
    assert not Sample.objects.exclude(referred_to=None)


def test_it_is_a_draft_unless_both_tests_are_approved(client, boring, engineer):
    refer(test := curve(boring), sample := field(boring))
    sign(engineer, test)
    assert "The moisture test is not approved." in said(client, sample)
    sign(engineer, only_test(sample))
    assert "raft" not in said(client, sample)
    as_in_the_first_version = replace(assessment(test.sample), outcomes=())
    Result.objects.filter(pk=test.sample_id).update(body=encode(as_in_the_first_version))
    assert all(each in said(client, sample) for each in ("RC 95.0", "Draft", "approved without its curve"))
    reopen(engineer, test.sample, kind="compaction")
    assert "The compaction test is not approved." in said(client, sample)


def test_another_laboratorys_curve_serves_while_it_is_the_only_one(client, boring):
    test, sample = theirs(bulk := log_sample(boring, "Bulk"), **THEIR_CURVE), field(boring)
    filled(client, form_of(sample))()
    assert all(
        each in said(client, sample) for each in ("RC 90.0", "1.9 Mg/m³ at 13 %", "another laboratory")
    )
    assert "Field samples referred to it" in words(client.get(bulk.get_absolute_url()))
    theirs(bulk, **THEIR_CURVE, effort="modified")
    assert "gave 2 curves" in said(client, sample)
    with pytest.raises(Refused, match="gave 2 curves"):
        refer(test, field(boring, "F-2"))


@pytest.mark.parametrize(("earlier", "why"), [(False, "is retired"), (True, "no longer on record")])
def test_a_curve_whose_import_is_undone_gives_no_number(client, boring, earlier, why):
    if earlier:
        bring_file(files.limits().encode(), "limits.ags")
    brought = bring_file(files.curve().encode(), "curve.ags")
    refer(only_test(named("007"), external=True), sample := field(boring))
    assert "RC 91.0" in said(client, sample)  # 1.71 / 1.88
    undo(brought)
    page = said(client, sample)
    assert (why in page, "RC" in page) == (True, False)


def test_many_are_referred_at_once(client, boring, project):
    first, second = curve(boring), curve(boring, "Bulk 2")
    fill = [field(boring, f"F-{number}") for number in range(4)]
    refer(first, fill[0])
    cancelling.cancel_tests(actor=None, test_ids=[only_test(fill[2]).pk], reason="Spilt", void_cans=True)
    ticked = {"step": "refer", "sample": [sample.pk for sample in fill]}
    send = filled(client, client.post(reverse("orders-ticked"), ticked).url, test=second.pk)
    samples.retire_sample(actor=None, sample_id=fill[3].pk, reason="Lost")
    page = words(send(follow=True))
    for expected in (
        "Referred 2 samples.",
        "Referred to another test until now: B-1 F-0.",
        "Passed over 1 (no moisture test): B-1 F-2.",
        "Passed over 1 (retired): B-1 F-3.",
    ):
        assert expected in page
    assert set(second.referred_samples.all()) == set(fill[:2])
    assert "No referral was changed." in words(send(follow=True))


def test_a_second_tab_is_told_of_the_first(client, boring):
    first, second, sample = curve(boring), curve(boring, "Bulk 2"), field(boring)
    send = filled(client, form_of(sample), test=second.pk)
    refer(first, sample)
    assert "Compaction test is now “B-1 Bulk”; you sent “B-1 Bulk 2”" in words(send())
    assert Sample.objects.get(pk=sample.pk).referred_to == first


def test_only_a_technician_refers_and_only_to_a_compaction_test_of_the_project(boring, sample, viewer):
    other = projects.create_project(actor=None, values={"code": "P-2"})
    elsewhere = curve(projects.boring_named(actor=None, project_id=other.pk, name="TP"), points=())
    for test, why in ((elsewhere, "its own project"), (order(sample, "limits"), "only to a compaction test")):
        with pytest.raises(Refused, match=why):
            refer(test, sample)
    with pytest.raises(Forbidden):
        referrals.refer_many(actor=viewer, sample_ids=[sample.pk], test_id=None, holds_oversize=None)


def test_limits_that_no_w_could_meet_are_refused(client, project):
    address = reverse("project-edit", args=[project.pk])
    for below in ("-3", "-2"):  # the second is how “−2 to +2” might be typed
        assert "leaves no room for w" in words(filled(client, address, most_below_optimum=below)())
    assert filled(client, address, most_below_optimum="-1", most_above_optimum="3")().status_code == 302


def test_the_table_costs_the_same_however_many_it_shows(client, boring, project):
    def queries():
        with CaptureQueriesContext(connection) as made:
            client.get(reverse("earthworks", args=[project.pk]))
        return len(made)

    refer(curve(boring), field(boring))
    queries()
    one = queries()
    refer(curve(boring, "Bulk 2"), field(boring, "F-2"), field(boring, "F-3"))
    assert queries() == one
