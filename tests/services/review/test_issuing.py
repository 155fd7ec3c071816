"""Reports hold tests, not samples."""

from datetime import date
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from samples.models import Test
from samples.queries import issued
from samples.services import jobs
from samples.services.errors import Conflict
from samples.services.records import specimens, weighings
from samples.services.review import decisions
from samples.services.review.issuing import issue_report
from tests.building import approve, log_sample, only_test, order, reopen, run_test
from tests.curves import RISING, compaction_test
from tests.views.records.test_records import words


@pytest.fixture
def issue(engineer, project):
    def run(number, scope="all", replaces=None, **more):
        arguments = {"project_id": project.pk, "number": number, "seen": issued.approvals_digest(project.pk)}
        arguments |= {"scope": scope, "replaces_id": replaces and replaces.pk, **more}
        return issued.reports().get(pk=jobs.run_here(issue_report, actor=engineer, arguments=arguments).data)

    return run


@pytest.fixture
def both(sample, engineer):
    """Its moisture test is approved, and its limits test is in review."""
    run_test(sample, can="M1")
    approve(engineer, sample)
    run_test(sample, "20.00", "51.00", "40.00", can="L1", test=order(sample, "limits"), blows=25)
    return sample


def text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split())


def typed(page):
    """What the issue page sends if nothing is touched."""
    form, ticks = page.context["form"], page.context["ticks"]
    sent = {field.name: field.value() for field in form if field.value() not in (None, False)}
    drawn = {name: " ".join(map(str, ticks[name])) for name in ("drawn_on", "drawn_off")}
    return sent | drawn | {"test": ticks["drawn_on"]}


def out_of_date():
    return [report.number for report in issued.reports() if report.out_of_date]


def standing(sample):
    return dict(sample.tests.values_list("kind", "report__number"))


def test_a_moisture_report_is_complete_without_the_limits(both, boring, issue):
    said = text(issue("R1").pdf)
    assert ["M1" in said, "L1" in said, "Not approved" in said, "DRAFT" in said] == [
        True,
        False,
        False,
        False,
    ]
    log_sample(boring, "S-2")
    assert "so not in it: 1 moisture test of these borings." in text(issue("R2").pdf)


def test_a_later_report_holds_by_default_what_was_approved_since(both, project, engineer, issue, as_user):
    issue("R1")
    approve(engineer, both, kind="limits")
    client, address = as_user(engineer), reverse("report-issue", args=[project.pk])
    page = client.get(address)
    assert "In this report 1 limits test." in words(page)
    assert "Approved, but not chosen: 1 moisture test." in words(page)
    assert "Already in another report: 1 moisture test." in words(client.get(address, {"scope": "all"}))
    previewed = client.post(address, typed(page) | {"preview": ""}).getvalue()

    client.post(address, typed(page))
    for said in (text(previewed), text(issued.reports()[0].pdf)):
        assert ["L1" in said, "M1" in said, "Lacking" in said] == [True, False, False]
    assert standing(both) == {"moisture": "R1", "limits": "P-1-R1"}
    listed = words(client.get(reverse("reports", args=[project.pk])))
    assert "2 of 2 tests are approved." in listed
    assert listed.index("1 limits test") < listed.index("1 moisture test")
    assert listed.count("Current") == 2


def test_only_a_reports_own_test_puts_it_out_of_date_even_under_one_approval(sample, engineer, issue):
    run_test(sample)
    run_test(sample, "20.00", "51.00", "40.00", purpose="limits", blows=25)
    sample.refresh_from_db()
    decisions.approve_sample(actor=engineer, sample_id=sample.pk, seen=sample.result.digest)
    first = issue("R1")
    reopen(engineer, sample, "Wrong cup", kind="limits")
    second = issue("R2", "same", first)
    assert second.changes == [
        "B-1 S-1, limits test: withdrawn. Reopened because: Wrong cup.\n"
        "Also revised in this report: the table of methods.",
    ]
    assert out_of_date() == ["R1"]
    reopen(engineer, sample, kind="moisture")
    assert out_of_date() == ["R2", "R1"]


def test_a_reissue_lists_each_tests_changes_with_its_own_reasons(both, engineer, issue):
    approve(engineer, both, kind="limits")
    first = issue("R1")
    for kind, reason in (("limits", "Misread"), ("moisture", "Queried"), ("moisture", "Queried again")):
        reopen(engineer, both, reason, kind=kind)
        if kind == "limits":
            dry = only_test(both, kind=kind).specimens.get().weighings.get(kind="dry")
            weighed = weighings.Weighed.parse("45.00")
            weighings.correct_weighing(actor=None, weighing_id=dry.pk, weighed=weighed, reason="Slip")
        approve(engineer, both, kind=kind)
    run_test(both, can="M2", test=order(both, "moisture"))
    approve(engineer, both, number=2)
    assert issue("R2", "all", first).changes == [
        "B-1 S-1, moisture test: approved again with the same results. "
        "Reopened because: Queried. Queried again.",
        # 11 g of water in 20 g of dry soil, then 6 g in 25 g
        "B-1 S-1, limits test: liquid limit changed from 55 % to 24 %; "
        "note added: “The dry mass was corrected: Slip”.\n"
        "Can L1: water content from 55.0 % to 24.0 %; w × factor from 55.0 % to 24.0 %; "
        "dry mass from 40.00 g to 45.00 g; mass of water from 11.00 g to 6.00 g; "
        "mass of dry soil from 20.00 g to 25.00 g.\nReopened because: Misread.",
        "B-1 S-1: moisture test 2 added.",
    ]


def test_a_withdrawn_test_is_new_again_and_keeps_its_first_day(both, engineer, issue):
    approve(engineer, both, kind="limits")
    first = issue("R1")
    Test.objects.update(issued_on=date(2020, 1, 2))
    reopen(engineer, both, kind="limits")
    issue("R2", "same", first)
    assert standing(both) == {"moisture": "R2", "limits": None}
    approve(engineer, both, kind="limits")
    issue("R3", "new")
    assert standing(both) == {"moisture": "R2", "limits": "R3"}
    assert {test.issued_on for test in both.tests.all()} == {date(2020, 1, 2)}


def test_a_test_that_a_reissue_leaves_out_stands_in_its_other_report(both, project, engineer, issue, as_user):
    issue("R1")
    approve(engineer, both, kind="limits")
    second = issue("R2")
    other = log_sample(project.borings.create(name="B-2", key="b-2"), "S-1")
    run_test(other)
    approve(engineer, other)
    asked = {"replaces": second.pk, "scope": other.boring_id}
    page = words(as_user(engineer).get(reverse("report-issue", args=[project.pk]), asked))
    assert "withdrawn: B-1 S-1 (moisture test), B-1 S-1 (limits test)." in page
    issue("R3", str(other.boring_id), second)
    assert standing(both) == {"moisture": "R1", "limits": None}


def test_a_test_that_was_approved_and_reopened_meanwhile_stops_the_issue(both, project, engineer, issue):
    """The PDF may have been made in between."""
    seen = issued.approvals_digest(project.pk)
    approve(engineer, both, kind="limits")
    reopen(engineer, both, kind="limits")
    with pytest.raises(Conflict, match="after you opened"):
        issue("R1", seen=seen)


def test_a_report_says_why_cans_that_a_program_approved_give_no_result(sample, engineer, issue):
    run_test(sample, "20.00", "51.00", "40.00", can="L1", purpose="limits")
    compaction_test(sample, RISING)
    sample.refresh_from_db()
    decisions.approve_sample(actor=engineer, sample_id=sample.pk, seen=sample.result.digest)
    printed = text(issue("R1").pdf)
    wanted = ("no result", "Reading missing", "No peak")
    assert [words for words in wanted if words not in printed] == []


def test_a_reissue_tells_of_a_voided_can_and_of_changed_words(sample, engineer, issue):
    kept, spilt = run_test(sample, can="A1", tested_by="Ann"), run_test(sample, can="A2")
    approve(engineer, sample)
    first = issue("R1")
    reopen(engineer, sample, "Queried")
    specimens.void_specimen(actor=None, specimen_id=spilt.pk, reason="Spilt")
    values = {"tested_by": "Bo", "remarks": "Roots", "tested_on": date(2024, 3, 4)}
    specimens.update_specimen(actor=None, specimen_id=kept.pk, values=values, version=None)
    approve(engineer, sample)
    assert issue("R2", "same", first).changes == [
        "B-1 S-1: can A2 voided; note added: “Remark: Roots”; tester of can A1 from Ann to Bo; "
        "date tested of can A1 from none to 4 Mar 2024. Reopened because: Queried.\n"
        "Also revised in this report: the list of testers, dates tested and note on voided specimens.",
    ]
