"""Values that join two tests, in dossiers and in issued reports."""

from decimal import Decimal

import pytest
from django.urls import reverse

from samples.models import Test
from samples.queries import issued
from samples.queries.dossiers import dossier
from samples.services.records import curves, projects
from samples.services.review import decisions, issuing
from samples.soil.joins import NaturalW
from samples.soil.results import Peak
from tests.building import log_sample, only_test, order, reopen, run_test
from tests.fill import curve, field, limits, refer, sign, theirs
from tests.pages import words
from tests.services.review.test_issuing import issue, text  # noqa: F401
from tests.services.review.test_reissues import edit, rebuilt

# ruff: noqa: F811


def naturals(found):
    return [entry.natural for entry in found.entries if entry.natural]


def peaks(found):
    return [round(entry.referral.peak.rho_d, 2) for entry in found.entries if entry.referral]


def why():
    found = issued.reports().first().outdated_by
    assert bool(found) == bool(issued.to_reissue(1))
    return found


def test_the_natural_w_is_the_latest_moisture_tests(sample, project):
    limits(sample)
    theirs(sample, w=Decimal(33))
    assert naturals(dossier(project)) == [NaturalW(Decimal(33), reported=True)]
    run_test(sample, "20", "150", "120")
    run_test(sample, "20", "155", "120", test=order(sample, "moisture"))
    assert naturals(dossier(project)) == [NaturalW(Decimal(35))]


@pytest.mark.parametrize(
    "others",
    [
        [{"w": Decimal(33), "depth_m": Decimal("1.9")}],
        [{"w": Decimal(33), "purpose": "compaction"}],
        [{"w": Decimal(33)}, {"w": Decimal(36)}],
    ],
)
def test_no_natural_w_is_in_error_from_elsewhere_or_a_guess(sample, project, others):
    limits(sample)
    run_test(sample, "20", "120", "150")
    run_test(sample, "20", "150", "120", depth_m=Decimal("1.8"))
    for values in others:
        theirs(sample, **values)
    assert naturals(dossier(project)) == []


def test_a_report_rests_on_a_natural_w_that_it_does_not_hold(sample, project, engineer, issue):
    run_test(sample, "20", "150", "120")
    sign(engineer, limits(sample))
    assert naturals(rebuilt(issue("R1"), engineer)) == naturals(dossier(project, approved_only=True)) == []
    sign(engineer, only_test(sample, kind="moisture"))
    report = issue("R2", tests={"kinds": ["limits"]})
    assert why() == []
    reopen(engineer, sample, kind="moisture")
    assert why() == ["It rests on the natural w of B-1 S-1, which has been reopened or changed since."]
    assert naturals(rebuilt(report, engineer)) == [NaturalW(Decimal(30), approved=True)]


@pytest.mark.parametrize("ours", [True, False])
def test_a_later_natural_w_outdates_a_report_once_it_is_approved(sample, engineer, issue, ours):
    first = run_test(sample, "20", "150", "120").test if ours else theirs(sample, w=Decimal(30))
    sign(engineer, first, limits(sample))
    issue("R1")
    later = run_test(sample, "20", "155", "120", test=order(sample, "moisture") if ours else None).test
    assert why() == []
    sign(engineer, later)
    assert len(why()) == 1


@pytest.fixture
def fill(boring, project, engineer):
    """An approved field sample, referred to an approved curve in another boring."""
    test = curve(projects.boring_named(actor=None, project_id=project.pk, name="Pit"))
    refer(test, sample := field(boring))
    sign(engineer, test, only_test(sample))
    sample.refresh_from_db()
    return sample


def test_a_report_keeps_the_curve_that_it_printed(fill, project, engineer, issue):
    report = issue("R1", scope=str(fill.boring_id))
    assert why() == []
    reopen(engineer, fill.referred_to.sample, kind="compaction")
    assert why() == ["It rests on the compaction test of Pit Bulk, which has been reopened or changed since."]
    assert peaks(rebuilt(report, engineer)) == peaks(dossier(project)) == [Decimal("1.80")]
    assert peaks(dossier(project, approved_only=True)) == []
    assert peaks(rebuilt(issue("R2", "same", report), engineer)) == []
    assert why() == []


@pytest.mark.parametrize("change", [{"name": "Quarry"}, {"retired": True}])
def test_a_report_follows_the_boring_of_its_curve(fill, issue, change):
    issue("R1", scope=str(fill.boring_id))
    edit(fill.referred_to.sample.boring, **change)
    assert len(why()) == 1


def test_a_report_is_out_of_date_while_a_referral_differs(fill, boring, issue):
    issue("R1")
    refer(fill.referred_to, log_sample(boring, "Not in the report"))
    assert why() == []
    for test, oversize in ((None, None), (curve(boring, points=()), None), (fill.referred_to, False)):
        refer(test, fill, holds_oversize=oversize)
        assert why() == ["A sample's referral to a compaction test has changed since."]
    refer(fill.referred_to, fill)
    assert why() == []


def test_a_referral_that_changes_while_the_pages_are_made_is_noticed(fill, issue, monkeypatch):
    def meanwhile(*arguments):
        refer(None, fill)
        return made(*arguments)

    made = issuing.issued_report
    monkeypatch.setattr(issuing, "issued_report", meanwhile)
    issue("R1")
    assert len(why()) == 1


def test_limits_outdate_only_a_report_that_judged_fill(fill, project, issue):
    issue("R1", tests={"kinds": ["compaction"]})
    edit(project, least_compaction_pct=Decimal(95))
    assert why() == []
    issue("R2")
    edit(project, least_compaction_pct=Decimal("95.0"))
    assert why() == []
    edit(project, least_compaction_pct=None)
    assert why() == [
        "The project's limits for fill have changed from “relative compaction at least 95 %” to none."
    ]


def test_a_reissue_says_why_a_curve_that_it_does_not_hold_was_reopened(fill, engineer, issue):
    test = fill.referred_to

    def again(reason):
        decisions.reopen(actor=engineer, test_id=test.pk, reason=reason)
        sign(engineer, test)

    again("Before any report")
    alone, whole = issue("R1", scope=str(fill.boring_id)), issue("R2")
    again("Wrong mould")
    again("Peak misread")
    assert issue("R3", "same", alone).changes[-1] == (
        "The compaction test of Pit Bulk was reopened because: Wrong mould. Peak misread."
    )
    assert " ".join(issue("R4", "same", whole).changes).count("Wrong mould") == 1


def warned(as_user, engineer, project):
    page = words(as_user(engineer).get(reverse("report-issue", args=[project.pk])))
    return page.partition("no relative compaction or liquidity index for: ")[2].partition(". Relative")[0]


def test_the_page_warns_of_fill_that_would_go_out_with_no_verdict(fill, project, engineer, as_user):
    assert warned(as_user, engineer, project) == ""
    reopen(engineer, fill.referred_to.sample, kind="compaction")
    assert warned(as_user, engineer, project) == "B-1 F-1 (moisture test)"
    sign(engineer, fill.referred_to)
    later = run_test(fill, "20", "135", "120", test=order(fill, "moisture")).test
    assert warned(as_user, engineer, project) == "B-1 F-1 (moisture test)"
    sign(engineer, later)
    assert warned(as_user, engineer, project) == ""


def test_the_page_warns_of_limits_whose_natural_w_is_not_approved(sample, project, engineer, as_user):
    sign(engineer, limits(sample))
    assert warned(as_user, engineer, project) == ""
    run_test(sample, "20", "150", "120")
    assert warned(as_user, engineer, project) == "B-1 S-1 (limits test)"
    sign(engineer, run_test(sample, "20", "155", "120", test=order(sample, "moisture")).test)
    assert warned(as_user, engineer, project) == ""


def test_fill_alone_is_issued_with_the_reason_for_a_set_peak(fill, engineer, issue, as_user):
    test = decisions.reopen(actor=engineer, test_id=fill.referred_to_id, reason="To judge it")
    seen = Test.objects.get(pk=test.pk).digest
    peak = Peak(Decimal("1.75"), Decimal(14))
    curves.set_peak(actor=engineer, test_id=test.pk, peak=peak, seen=seen, reason="Drawn by eye")
    sign(engineer, test)
    report = issue("R1", scope=str(fill.boring_id))
    page = words(as_user(engineer).get(fill.get_absolute_url()))
    for said in (text(bytes(report.pdf)), page):
        assert "97.7" in said  # 1.71 / 1.75
        assert "Drawn by eye. The points alone give 17.66 kN/m³ at 14.0 %." in said
