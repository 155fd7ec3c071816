"""The table of formats, and the doors that read it."""

import subprocess
import sys

import pytest
from django.urls import reverse

from samples.reports.export import FORMATS, Format, export
from samples.services.errors import Refused
from samples.services.records.documents import make_document
from tests.building import run_test
from tests.reports.pdf.dossiers import dossier


@pytest.fixture
def client(client, technician):
    client.force_login(technician)
    return client


@pytest.fixture
def names(monkeypatch):
    def write(order):
        return ",".join(entry.assessment.facts.reference for entry in order.entries()).encode(), []

    monkeypatch.setitem(FORMATS, "names", Format("Names", ".txt", "text/x-names", write, 10))


def test_a_new_entry_is_written_for_its_extension(names):
    assert export(dossier(), ".TXT") == (b"S-1", "text/x-names", [])


def test_a_new_entry_can_be_downloaded(names, client, project, sample):
    answer = client.get(reverse("document", args=[project.pk, "names"]))
    assert (answer.content, answer["Content-Type"]) == (b"S-1", "text/x-names")
    assert answer["Content-Disposition"] == 'attachment; filename="P-1.txt"'


@pytest.mark.parametrize(
    ("kind", "name", "content_type"),
    [
        ("data-sheet", "P-1 data-sheet.pdf", "application/pdf"),
        ("summary", "P-1 summary.pdf", "application/pdf"),
        ("sample-report", "P-1 sample-report.pdf", "application/pdf"),
        ("workbook", "P-1.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
        ("csv", "P-1.csv", "text/csv; charset=utf-8"),
        ("ags", "P-1.ags", "text/plain; charset=us-ascii"),
    ],
)
def test_names_and_content_types(sample, kind, name, content_type):
    made = make_document(actor=None, progress=lambda *_: None, kind=kind, project_id=sample.project_id)
    assert (made.name, made.content_type) == (name, content_type)


def test_the_projects_page_offers_every_format(client, project, sample):
    run_test(sample)
    page = client.get(reverse("project", args=[project.pk])).text
    assert [kind for kind in FORMATS if reverse("document", args=[project.pk, kind]) not in page] == []


def test_an_unknown_extension_is_refused():
    with pytest.raises(ValueError, match=r"no export as “\.doc”\. Use \.pdf, \.xlsx, \.csv, \.ags"):
        export(dossier(), "doc")


def test_an_unknown_kind_is_refused(client, project):
    with pytest.raises(Refused, match=r"no export as “word”\. Use data-sheet, summary, "):
        make_document(actor=None, progress=lambda *_: None, kind="word", project_id=project.pk)
    assert client.get(reverse("document", args=[project.pk, "word"])).status_code == 404


def test_the_table_loads_no_slow_library():
    script = "import sys, samples.reports.export; print({'reportlab', 'xlsxwriter'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
