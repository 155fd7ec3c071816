"""What is issued is what the engineer chose and saw."""

from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from samples.models import IssuedReport, Job
from samples.services import jobs
from samples.services.records import lab, methods, projects
from samples.views.review import issuing
from tests.building import approve, log_sample, only_test, order, run_test
from tests.services.review.test_issuing import text, typed
from tests.views.records.test_records import words


class Desk:
    def __init__(self, client, project):
        self.client, self.first = client, reverse("report-issue", args=[project.pk])

    def open(self, replaces=None):
        self.address = self.first + (f"?replaces={replaces.pk}" if replaces else "")
        self.page = self.client.get(self.address)
        return words(self.page)

    def send(self, **changes):
        answer = self.client.post(self.address, typed(self.page) | changes)
        if answer.context and "form" in answer.context:
            self.page = answer
        return answer

    def issue(self, **changes):
        assert self.send(**changes).status_code == 302, self.page.context["form"].errors
        return IssuedReport.objects.latest("id")


def held(report):
    return sorted(report.lines.values_list("tests__test__sample__reference", "tests__test__kind"))


@pytest.fixture
def site(project, engineer):
    """Samples A1, A2, B1 and C1, in borings A, B and C. A1 has limits too."""
    found = {}
    for name in ("A1", "A2", "B1", "C1"):
        boring = projects.boring_named(actor=None, project_id=project.pk, name=name[0])
        run_test(found.setdefault(name, log_sample(boring, name, name[1])), can=f"K{name}")
    run_test(found["A1"], "20.00", "51.00", "40.00", test=order(found["A1"], "limits"), blows=25)
    approve(engineer, *found.values())
    return found


@pytest.fixture
def desk(site, project, engineer, as_user):
    (desk := Desk(as_user(engineer), project)).open()
    return desk


def test_borings_and_kinds_narrow_the_report(desk, site):
    report = desk.issue(borings=[site["A1"].boring_id, site["C1"].boring_id], kinds=["moisture"])
    assert held(report) == [("A1", "moisture"), ("A2", "moisture"), ("C1", "moisture")]


def test_ticks_are_kept_from_page_to_page_of_the_list(desk, site, monkeypatch):
    monkeypatch.setattr(issuing, "_LISTED", 2)
    desk.send(scope="none", look="yes")
    desk.send(test=[only_test(site["A1"], kind="limits").pk], turn=2, look="yes")
    assert [test.sample.reference for test, _ in desk.page.context["ticks"]["rows"]] == ["A2", "B1"]
    assert held(desk.issue(test=[only_test(site["B1"]).pk])) == [("A1", "limits"), ("B1", "moisture")]


def test_the_project_remembers_parts_and_columns_and_a_reissue_its_remarks(desk):
    first = desk.issue(parts=["summary"], columns=["S"], remarks="Jars arrived unsealed.")
    assert "Jars arrived unsealed." in text(first.pdf)
    desk.open()
    sent = typed(desk.page)
    assert (list(sent["parts"]), list(sent["columns"]), sent["remarks"]) == (["summary"], ["S"], "")
    desk.issue(parts=["data-sheets"])
    desk.open(first)
    sent = typed(desk.page)
    assert (list(sent["parts"]), sent["remarks"]) == (["summary"], "Jars arrived unsealed.")


def test_a_preview_issues_nothing_and_says_what_the_report_will(desk, site):
    desk.open(desk.issue())
    projects.update_boring(actor=None, boring_id=site["B1"].boring_id, values={"name": "B-7"}, version=None)
    desk.open(IssuedReport.objects.get())
    previewed = desk.send(preview="", remarks="Renamed on site.").getvalue()
    assert IssuedReport.objects.count() == 1
    issued = text(desk.issue(remarks="Renamed on site.").pdf)
    assert all(said in text(previewed) and said in issued for said in ("P-1-R1 rev 1", "Renamed on site."))


CHANGES = {
    "the project's details": lambda sample, _: projects.update_project(
        actor=None, project_id=sample.project_id, values={"client": "Other"}, version=None
    ),
    "a boring's details": lambda sample, _: projects.update_boring(
        actor=None, boring_id=sample.boring_id, values={"water_table_m": Decimal(3)}, version=None
    ),
    "letterhead or methods": lambda *_: methods.update_density_method(
        actor=None, kind="ring", values={"uncertainty": "± 1 %"}, version=None
    ),
    "the signatory": lambda _, engineer: lab.update_signatory(actor=engineer, job_title="Director"),
    "tests that are not approved": lambda sample, _: log_sample(sample.boring, "Late"),
}


@pytest.mark.parametrize("what", CHANGES)
def test_a_change_after_the_page_was_drawn_stops_the_issue_once(desk, site, engineer, what):
    CHANGES[what](site["A1"], engineer)
    refused = words(desk.send(number="Mine", remarks="Kept.", kinds=["moisture"]))
    assert f"{what} after you opened this page" in refused
    assert not IssuedReport.objects.exists()
    report = desk.issue()
    assert (report.number, len(held(report)), "Kept." in text(report.pdf)) == ("Mine", 4, True)


def test_approved_tests_are_withdrawn_only_as_confirmed(desk, site):
    desk.open(desk.issue())
    assert "would withdraw tests that are approved" in words(desk.send(borings=[site["A1"].boring_id]))
    assert "call them withdrawn: B B1 (moisture test), C C1 (moisture test)." in words(desk.page)
    two = desk.page.context["to_confirm"]
    assert "would withdraw" in words(desk.send(confirmed=two, kinds=["moisture"]))
    said = " ".join(desk.issue(confirmed=desk.page.context["to_confirm"]).changes)
    assert "withdrawn: still approved" in said


def test_a_retired_boring_is_given_as_the_cause(desk, site):
    first = desk.issue()
    projects.update_boring(actor=None, boring_id=site["C1"].boring_id, values={"retired": True}, version=None)
    assert "C C1 (moisture test, boring retired)." in desk.open(first)
    assert desk.send().status_code == 200
    said = " ".join(desk.issue(confirmed=desk.page.context["to_confirm"]).changes)
    assert "withdrawn: the boring was retired" in said


def test_a_sample_with_two_tests_of_a_kind_is_issued(desk, site, engineer):
    run_test(site["B1"], dry="60.00", test=order(site["B1"], "moisture"))
    approve(engineer, site["B1"], number=2)
    desk.open()
    assert held(desk.issue()).count(("B1", "moisture")) == 2


def test_the_engineer_is_told_of_a_saturation_that_no_longer_fits(desk, project, boring, engineer):
    def water_table(depth):
        values = {"water_table_m": depth and Decimal(depth)}
        projects.update_boring(actor=None, boring_id=boring.pk, values=values, version=None)
        return "and now do not: B-1 Clay (moisture test)." in desk.open()

    values = {"saturated_below_water": True, "default_gs": Decimal("2.7")}
    projects.update_project(actor=None, project_id=project.pk, values=values, version=None)
    water_table("2")
    run_test(clay := log_sample(boring, "Clay", "5.3", uscs="CL"))
    approve(engineer, clay)
    assert [water_table(depth) for depth in ("5.3", "10", None, "1")] == [False, True, True, False]


@pytest.mark.django_db(transaction=True)
def test_a_job_that_is_refused_leads_back_to_what_was_typed(desk, monkeypatch):
    def worked(**changes):
        address = desk.send(**changes).url
        jobs.work(address.split("/")[2])
        timezone.deactivate()
        return desk.client.get(address, follow=True)

    monkeypatch.setattr(issuing, "is_quick", lambda arguments: False)
    monkeypatch.setattr(jobs, "resume", lambda: None)
    assert "P-1-R1 preview.pdf" in words(worked(preview=""))
    assert "KA1" in text(Job.objects.get().content)
    lab.update_lab(actor=None, values={"name": "Renamed"})
    desk.page = worked(remarks="Typed with care.")
    assert "letterhead or methods after you opened" in words(desk.page)
    worked()
    assert "Typed with care." in text(IssuedReport.objects.get().pdf)


def test_a_second_tab_learns_that_the_report_was_reissued(desk, project):
    first = desk.issue()
    (other := Desk(desk.client, project)).open(first)
    desk.open(first)
    second = desk.issue(remarks="Jars arrived unsealed.")
    for ask in (other.send, lambda: desk.client.get(other.address)):
        answer = ask()
        assert answer.url == reverse("reports", args=[project.pk])
        assert f"already been replaced by {second.number}" in words(desk.client.get(answer.url))
    assert IssuedReport.objects.count() == 2
