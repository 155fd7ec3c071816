"""What the pages of a project, a boring and a sample show, fold away and leave out."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from samples.models import Balance, Oven, OvenReading, Project, Sample, Test
from samples.queries.results import FILTER_NAMES
from samples.reports.export import FORMATS
from samples.services import audit
from samples.services.equipment import oven as ovens
from samples.services.records import projects, samples, specimens
from samples.services.records.weighings import Weighed
from tests.building import approve, log_sample, only_test, order, run_test
from tests.pages import filled, words

MORNING = datetime(2024, 3, 4, 9, tzinfo=UTC)


@pytest.fixture
def client(as_user, technician):
    return as_user(technician)


def folds(page):
    """Whether each is open, by its first word."""
    found = re.findall(r"<details([^>]*)>\s*<summary>\s*([\w-]+)", page.text)
    return {title: " open" in attributes for attributes, title in found if "menu" not in attributes}


def test_a_can_names_its_equipment_drying_and_times(client, technician, sample):
    balance = Balance.objects.create(name="Left <b>", serial_number="77", readability_g=Decimal("0.01"))
    oven = Oven.objects.create(name="Top")
    for hours, celsius in ((-1, 60), (2, 108), (9, 111)):
        OvenReading.objects.create(oven=oven, at=MORNING + timedelta(hours=hours), celsius=Decimal(celsius))
    tare, wet, dry = (
        Weighed.parse(text, balance=balance, at=MORNING + timedelta(hours=hours))
        for text, hours in (("32.65", 0), ("72.49", 0), ("61.28", 19))
    )
    can = specimens.start_specimen(
        actor=technician, sample_id=sample.pk, values={"can": "A1"}, tare=tare, wet=wet, dries=[dry]
    )
    stay = {"oven": oven, "in_at": MORNING, "out_at": MORNING + timedelta(hours=18, minutes=35)}
    ovens.set_oven_times(actor=technician, specimen_ids=[can.pk], values=stay)
    page = client.get(sample.get_absolute_url())
    times = f"{technician.display_name} 2024-03-04 09:00 2024-03-05 04:00"
    assert f"A1 Left <b> (serial 77) Top 108–111 18.5 {times}" in words(page)
    assert f'href="{reverse("equipment-balance", args=[balance.pk])}">Left &lt;b&gt;' in page.text
    assert f'href="{reverse("equipment-oven", args=[oven.pk])}">Top<' in page.text
    assert reverse("test-trace", args=[only_test(sample).pk]) in page.text
    assert "±" not in words(page).partition("Checks")[0]


def test_the_textbook_is_folded_below_the_checks_and_history(client, boring):
    run_test(sample := log_sample(boring, "S-1", gs=Decimal("2.69"), saturated=True))
    found = folds(client.get(sample.get_absolute_url()))
    assert list(found.items()) == [(name, False) for name in ("Checks", "History", "Working", "Cross-checks")]


def test_a_sample_says_once_how_to_get_the_rest(client, sample):
    run_test(sample)
    run_test(sample, test=order(sample, "moisture"))
    page = words(client.get(sample.get_absolute_url()))
    assert page.count("To give all of e, n, γ and γ sub , this sample needs Gs") == 1
    assert "Void ratio e" not in page.partition("History")[0]


def test_relative_density_is_among_the_results(client, boring):
    limits = {"e_max": Decimal("1.5"), "e_min": Decimal("0.5")}
    run_test(sample := log_sample(boring, "S-1", gs=Decimal("2.69"), saturated=True, **limits))
    assert "Relative density D r 44.7 %" in words(client.get(sample.get_absolute_url()))  # 1.5 − 1.053


def test_a_list_speaks_only_of_a_density_that_was_ordered(client, boring, sample):
    run_test(sample), run_test(tube := log_sample(boring, "S-2", "3"))
    Test.objects.filter(sample=tube).update(density=True)
    page = words(client.get(boring.get_absolute_url()))
    assert "S-1 1.50 39.2 In review S-2 3.00 39.2 density ordered, no volume entered" in page


def test_an_old_entry_in_the_history_names_its_warning_plainly(client, sample):
    audit.record(None, "Accepted the warning dry-gain on the moisture test", sample)
    page = words(client.get(reverse("sample-history", args=[sample.pk])))
    assert "Accepted the warning “Dry mass rose” on the moisture test" in page


def options(client, project, **query):
    text = client.get(reverse("filter-options", args=[project.pk]), query).text
    return {key: int(count) for key, count in re.findall(r'value="([^"]+)"[^<]*\((\d+)\)<', text)}


def test_the_filter_offers_what_occurs_and_counts_as_the_list_does(client, engineer, project, boring, sample):
    run_test(sample, wet="61.28", dry="72.49")
    run_test(good := log_sample(boring, "S-2"))
    approve(engineer, good), order(good, "limits"), order(good, "compaction")
    run_test(gone := log_sample(boring, "S-3"), tare="0")
    samples.retire_sample(actor=None, sample_id=gone.pk, reason="Logged twice")
    other = projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-2"})
    run_test(log_sample(other, "S-1"), tare=None)
    projects.update_boring(actor=None, boring_id=other.pk, values={"retired": True}, version=None)

    once = ("flagged", "dry-above-wet", "waiting", "review", "approved", "retired", "to-issue", "limits")
    assert options(client, project) == {**dict.fromkeys(once, 1), "compaction": 1, "moisture": 2}
    for record, offered in (
        (project, options(client, project)),
        (other, options(client, project, boring=other.pk)),
    ):
        for choice in FILTER_NAMES:
            listed = client.get(record.get_absolute_url(), {"show": choice}).context["page"].paginator.count
            assert listed == offered.get(choice, 0), choice
    assert options(client, project, show="outlier")["outlier"] == 0


def text_of(content):
    if content.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    if content.startswith(b"PK"):
        return str([list(sheet.values) for sheet in load_workbook(BytesIO(content)).worksheets])
    return content.decode()


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_follows_the_tick_and_the_filter(client, engineer, project, boring, kind):
    run_test(signed := log_sample(boring, "Signed", "1"))
    run_test(log_sample(boring, "Unseen", "2"))
    approve(engineer, signed)

    def held(**query):
        answer = client.get(
            reverse("document", args=[project.pk, kind]), {"approved": "", "anyway": 1, **query}
        )
        text = text_of(answer.content)
        return [name for name in ("Signed", "Unseen") if name in text], "review only" in answer[
            "Content-Disposition"
        ]

    assert held() == (["Signed"], False)
    assert held(ticked="on")[0] == (["Signed"] if kind == "ags" else ["Signed", "Unseen"])
    assert held(drafts="on") == (["Signed", "Unseen"], False)
    assert held(drafts="on", show="review") == (["Unseen"], True)


def test_rare_fields_are_folded_unless_they_hold_a_value_or_an_error(client, sample):
    address = reverse("sample-edit", args=[sample.pk])
    assert folds(client.get(address)) == {"Limits": False, "Salt": False}
    assert folds(filled(client, address, e_max="0.9")()) == {"Limits": True, "Salt": False}
    filled(client, address, salt_fraction="0")()
    assert folds(client.get(address)) == {"Limits": False, "Salt": True}


def test_a_project_keeps_what_its_reports_say_of_the_client(client):
    assert folds(client.get(reverse("project-new"))) == {"For": False, "Limits": False}
    given = {"client_address": "1 Quay St\r\nLeith", "client_contact": "Site office", "order_number": "PO-7"}
    page = filled(client, reverse("project-new"), code="P", paper="letter", **given)(follow=True)
    assert "1 Quay St, Leith · Contact: Site office · Order number PO-7 · Reports on Letter paper" in words(
        page
    )
    filled(client, reverse("project-edit", args=[Project.objects.get().pk]), **given)()
    assert Project.objects.get().version == 1


def test_a_project_in_densities_says_so_everywhere(client, project, boring):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "mg"}, version=1)
    run_test(sample := log_sample(boring, "S-1", "1.5", gs=Decimal("2.69"), saturated=True))
    filled(client, reverse("sample-edit", args=[sample.pk]), rho_d_min="1.2", rho_d_max="1.6")()
    assert Sample.objects.get().rho_d_min == Decimal("1.2")
    for record in (project, boring, sample):
        page = words(client.get(record.get_absolute_url()))
        assert "ρ Mg/m³" in page
        assert "1.82 0.82" in page
        assert not re.search("γ|kN|unit weight", page)
