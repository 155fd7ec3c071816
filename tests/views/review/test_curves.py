"""Limits and compaction tests in the queue, the register and the trail."""

import re
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from samples.models import IssuedReport, Specimen
from samples.queries import issued
from samples.services import jobs
from samples.services.records import specimens
from samples.services.records.non_plastic import state_non_plastic
from samples.services.review import decisions
from samples.services.review.issuing import issue_report
from samples.soil.facts import NonPlastic
from tests.building import approve, log_sample, order, run_test, seen
from tests.curves import CUP, RISING, THREADS, compaction_test, limits_test
from tests.pages import words
from tests.views.review.test_queue import ticks


@pytest.fixture
def client(as_user, engineer):
    return as_user(engineer)


def non_plastic(sample, actor=None):
    return state_non_plastic(actor=actor, test_id=order(sample, "limits").pk, finding=NonPlastic.NOT_ROLLED)


def trace(client, test):
    pdf = PdfReader(BytesIO(client.get(reverse("test-trace", args=[test.pk])).content))
    return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


def test_a_whole_result_is_ticked_with_its_plot_and_half_of_one_is_not(client, boring):
    one, two, three, four, five = (log_sample(boring, f"S-{depth}", str(depth)) for depth in range(5))
    whole = [limits_test(one), compaction_test(two), non_plastic(three)]
    halves = [limits_test(four, CUP), limits_test(five, THREADS)]
    page = client.get(reverse("review"))
    assert ticks(page.text) == {test.pk: test in whole for test in (*whole, *halves)}
    for said in ("LL 48 %, PL 23 %, PI 25 %", "17.78 kN/m³", "could not be rolled", "Liquid L1 33 46.1"):
        assert said in words(page)
    assert re.findall(r"It has no (\w+) limit", page.text) == ["plastic", "liquid"]
    assert page.text.count("<svg") >= 3
    assert "It has no plastic limit" in client.get(four.get_absolute_url()).text


def test_a_flagged_test_tells_its_own_flags_and_names_the_can_of_another(client, sample):
    compaction_test(sample, RISING)
    limits_test(sample, [*CUP, ({"limit": "plastic"}, "14.10", "21.30", "22.91")])
    said = words(client.get(reverse("review")))
    assert "The densest point is the wettest" in said
    assert "is heavier than wet" in said
    assert "can L5" in said.replace("Can", "can")


def test_cans_with_no_readings_are_signed_only_once_the_warning_is_accepted(client, engineer, sample):
    test = run_test(sample, purpose="limits").test
    assert "Accept its warnings to approve it" in client.get(sample.get_absolute_url()).text
    decisions.accept_warning(
        actor=engineer, seen=seen(sample, pk=test.pk), code="reading-missing", reason="Lost"
    )
    page = client.get(reverse("review"))
    assert ticks(page.text) == {test.pk: False}
    assert "It has no result beyond its cans’ water contents." in words(page)
    assert "Accepted by engineer: Lost" in trace(client, test)


def test_a_trace_has_the_readings_the_mould_and_the_result(client, technician, sample):
    limits, compaction = limits_test(sample, [({}, *CUP[0][1:]), *CUP[1:], *THREADS]), compaction_test(sample)
    can = Specimen.objects.get(can="L1")
    specimens.update_specimen(actor=technician, specimen_id=can.pk, values={"blows": 33}, version=None)
    said = trace(client, limits)
    for part in (
        "48 %",
        "Plasticity index",
        "Reading 26 blows",
        "Reading plastic limit",
        "Blows given as 33",
    ):
        assert part in said
    said = trace(client, compaction)
    assert "17.78 kN/m³" in said
    assert "Mould: volume 944 cm³; empty 4210 g; with wet soil 5985 g" in said


def test_a_non_plastic_test_with_no_can_is_counted_and_traced(client, engineer, technician, project, sample):
    test = non_plastic(sample, technician)
    approve(engineer, sample, pk=test.pk)
    arguments = {"project_id": project.pk, "number": "R1", "seen": issued.approvals_digest(project.pk)}
    jobs.run_here(issue_report, actor=engineer, arguments=arguments)
    chosen = {"dated": "finished", "technician": "technician"}
    assert "B-1 S-1" in words(client.get(reverse("register"), chosen))
    assert "non-plastic" in words(client.get(f"/reports/{IssuedReport.objects.get().pk}/"))
    assert "could not be rolled" in trace(client, test)
