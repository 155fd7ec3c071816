"""Every file is true of a sample whose tests are approved one by one."""

import csv
import io

import pytest
from django.core.management import call_command

from samples.queries.dossiers import dossier
from samples.reports import pdf
from samples.reports.export import export
from samples.services.records import projects
from samples.services.records.cancelling import cancel_tests
from tests.building import approve, only_test, order, run_test
from tests.formats.ags4.conftest import broken_rules  # noqa: F401
from tests.formats.ags4.files import parsed
from tests.mixed_site import mixed_site
from tests.reports.pdf.dossiers import pages, text
from tests.reports.workbook.books import opened, values
from tests.services.importing.files import bring_file


@pytest.fixture
def site(project, boring, engineer):
    mixed_site(boring, engineer)
    return dossier(project)


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_each_csv_row_has_the_status_and_method_of_its_own_test(site):
    rows = csv.DictReader(io.StringIO(export(site, ".csv").content.decode("utf-8-sig")))
    assert columns(rows, "Can", "Status", "Method", "Notes")[:-1] == [
        ("M1", "approved", "USACE", ""),
        ("L1", "draft", "USACE", ""),
        ("A1", "approved", "USACE", "Moisture test 1 of this sample."),
        ("A2", "approved", "USACE", "Moisture test 1 of this sample."),
        ("B1", "draft", "ASTM D2216 B", "Moisture test 2 of this sample."),
        ("B2", "draft", "ASTM D2216 B", "Moisture test 2 of this sample."),
        ("S1", "approved", "USACE", ""),
    ]


def test_the_workbook_gives_each_moisture_test_its_own_mean(site):
    lines = values(opened(site, values=True), "Summary", "Twice")
    assert columns(lines, "w (%)", "Status", "Flags and notes") == [
        (31.2, "approved", "Moisture test 1, by USACE."),
        (33.4, "draft", "Moisture test 2, by ASTM D2216 B."),
    ]


def test_the_later_moisture_test_stands_for_its_sample(site):
    rows = values(opened(site, values=True), "Samples")
    assert columns(rows, "Sample", "Water content (%)", "Status", "Notes")[:2] == [
        ("Both", 30.0, "approved", None),
        ("Twice", 33.4, "draft", "Moisture test 2. One of 2 results for this sample."),
    ]


def test_ags4_has_each_sample_once_and_each_row_its_status(site):
    groups = parsed(export(site, ".ags").content)
    assert [row["SAMP_REF"] for row in groups["SAMP"]] == ["Both", "Twice", "Shared", "Idle", "Waiting"]
    assert "2 specimens in moisture test 2: 33.4 %." in groups["SAMP"][1]["SAMP_REM"]
    assert columns(groups["LNMC"], "SAMP_REF", "SPEC_REF", "LNMC_MC", "TEST_STAT") == [
        ("Both", "2", "30.0", "Approved"),
        ("Both", "1", "55.0", "Draft"),
        ("Twice", "1", "31.0", "Approved"),
        ("Twice", "2", "31.4", "Approved"),
        ("Twice", "3", "33.2", "Draft"),
        ("Twice", "4", "33.6", "Draft"),
        ("Shared", "1~2", "32.0", "Approved"),
        ("Shared", "1", "35", "Draft"),
    ]
    assert [row["TEST_STAT"] for row in groups["LPDN"]] == ["Approved"] * 3 + ["", "Draft"]


def test_an_ags4_specimen_has_one_key_with_or_without_the_drafts(site, project):
    groups = parsed(export(dossier(project, approved_only=True), ".ags").content)
    assert [row["SPEC_REF"] for row in groups["LNMC"]] == ["2", "1", "2", "1~2"]
    assert groups["TRAN"][0]["TRAN_STAT"] == "Final"


def test_the_ags4_file_breaks_no_rule(broken_rules, site):  # noqa: F811
    assert broken_rules(export(site, ".ags").content) == ""


def test_our_own_exports_add_nothing(site, project):
    for found in (site, dossier(project, approved_only=True)):
        for extension in (".csv", ".xlsx", ".ags"):
            report = bring_file(export(found, extension).content, f"export{extension}", dry_run=True)
            changes = (report.filled.listed, report.corrected.listed, report.kept.listed)
            assert (extension, report.added(), changes) == (extension, "nothing", ([], [], []))


def test_pdfs_count_samples_and_tell_tests_apart(site):
    summary, sheet = text(pdf.summary(site)), text(pdf.data_sheet(site))
    assert "Not yet approved: 3 of 6 tests." in summary
    assert "Moisture test 2, by ASTM D2216 B." in summary
    assert "This concerns B-1 Both, B-1 Twice, B-1 Shared." in summary
    assert "lack" not in summary  # as a limits can would, were it asked for a void ratio
    assert "Moisture test 1" in sheet
    assert "Not tested yet: B-1 Waiting. No test ordered: B-1 Idle." in sheet


def test_the_sample_report_gives_each_tests_status(site, project, boring):
    report = " ".join(pages(pdf.sample_report(dossier(project, sample=boring.samples.get(reference="Both")))))
    assert "Not yet approved: 1 of 2 tests." in report
    assert "Moisture content Status Approved by" in report
    assert "Approved by DRAFT, not approved" in report.partition("Atterberg limits: B-1 Both")[2]


def test_the_command_counts_samples(site, tmp_path, capsys):
    call_command("export", "P-1", "-o", str(tmp_path / "all.csv"))
    assert capsys.readouterr().out == f"Wrote 5 samples to {tmp_path / 'all.csv'}, 3 marked as draft\n"


def test_a_sample_whose_test_was_cancelled_is_no_draft(project, sample):
    run_test(sample)
    cancel_tests(actor=None, test_ids=[only_test(sample).pk], reason="Wrong bag", void_cans=True)
    sheet = text(pdf.data_sheet(dossier(project)))
    assert "VOID" in sheet
    assert "DRAFT" not in sheet


def test_approved_results_hold_no_can_of_a_cancelled_test(project, sample, engineer):
    run_test(sample, can="M1")
    approve(engineer, sample)
    limits = order(sample, "limits")
    run_test(sample, can="L1", test=limits, purpose="limits")
    cancel_tests(actor=None, test_ids=[limits.pk], reason="Not needed", void_cans=True)
    [entry] = dossier(project, approved_only=True).entries
    assert [specimen.can for specimen in entry.assessment.facts.specimens] == ["M1"]


def test_the_clients_reference_stands_beside_the_job_number(project, sample):
    reference = {"client_reference": "C-7731"}
    projects.update_project(actor=None, project_id=project.pk, values=reference, version=None)
    project.refresh_from_db()
    assert "Client’s reference C-7731" in text(pdf.summary(dossier(project)))
