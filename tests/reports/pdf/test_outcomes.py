"""Limits, compaction and fill in the documents."""

from dataclasses import replace
from decimal import Decimal as D

import pytest
from msgspec.structs import replace as edited

from samples.reports.pdf import data_sheet, issued_report, sample_report, summary
from samples.soil.dossier import Choices, Part
from samples.soil.facts import Acceptance, Purpose
from samples.soil.joins import NaturalW
from samples.soil.units import Units
from tests.reports.pdf.curve_jobs import (
    CURVE,
    IN_SCOPE,
    LIMITS,
    can,
    clay,
    everything,
    fill,
    joined,
    judged_fill,
    one_point,
    ring,
    sand,
    theirs,
    threads,
)
from tests.reports.pdf.dossiers import LAB, dossier, pages, text
from tests.reports.pdf.jobs import ACCREDITED, jar

SUMMARY = Choices((Part.SUMMARY,), ("w",))


def missing(said, *wanted):
    return [words for words in wanted if words not in said]


def page_of(pdf, title):
    (page,) = [page for page in pages(pdf) if title in page]
    return page


def download(found):
    return replace(found, issue=None)


@pytest.mark.parametrize("paper", ["a4", "letter"])
@pytest.mark.parametrize(
    ("units", "measured", "corrected"),
    [(Units.MG, "1.81", "1.93"), (Units.SI, "17.76", "18.96"), (Units.US, "113.0", "120.6")],
)
def test_each_test_has_one_page_that_stands_by_itself(paper, units, measured, corrected):
    pdf = issued_report(everything(units=units, lab=replace(LAB, paper=paper)))
    whose = ("Harbour authority", "North quay", "Dock Road", "Tested by technician", "Approved by engineer")
    assert not missing(
        page_of(pdf, "Atterberg limits: B-1 S-1"),
        *("Liquid limit LL 50", "Plastic limit PL 22", "Plasticity index PI 28", "Liquidity index LI 0.61"),
        *("Liquid A119 19 80.80 60.00 20.00 20.80 40.00 52.0", "Blows, log scale", *whose),
    )
    assert not missing(
        page_of(pdf, "Compaction: B-1 S-5"),
        *(f"Measured Corrected Maximum dry {'density' if units is Units.MG else 'unit weight'}", *whose),
        *(f"{measured} {corrected}", "14.5 12.0", "1 M1 6070.0 4200.0 1000.0 A510 64.00 60.00 20.00 10.0"),
        *("set by engineer: Drawn by eye", "A550 left out of the curve by engineer: Mould not full"),
    )
    assert "factor 1.025" in page_of(pdf, "Atterberg limits: B-1 S-2")
    assert "could not be rolled" in page_of(pdf, "Atterberg limits: B-1 S-3")
    assert "Tested by Northern Testing" in page_of(pdf, "Compaction: B-1 S-7")
    assert not [words for words in ("Atterberg limits: B-1 S-7", "continued") if words in text(pdf)]


def test_the_summary_has_a_line_for_each_whatever_columns_were_chosen():
    said = text(issued_report(everything(units=Units.MG, lab=LAB, choices=SUMMARY)))
    assert not missing(
        said,
        *("Firm CLAY 39.2 50 22 28 0.61 CH Cup, 3 points", "3.00 41 20 21 80 CL", "4.50 NP NP"),
        *("10.50 61 27 34 CH reported", "another laboratory (Northern Testing)"),
        *("6.00 1.80 14.0 Standard", "7.50 1.81 14.5 20 1.93 12.0", "Drawn by eye", "Mould not full"),
        *("factor 1.025", "97.0 −1.0 TP-1 B-1 Pass", "91.7 +3.0 TP-1 B-1 Fail: not dense enough, too wet"),
        *("The uncorrected maximum, 1.80 Mg/m³ at 14.0 %", "relative compaction at least 95 %"),
    )
    assert "A119" not in said


def test_a_report_of_moisture_tests_has_none_of_it():
    said = text(issued_report(joined([jar(1), jar(2)]))).lower()
    assert not [words for words in ("limit", "compaction", "plasticity") if words in said]


@pytest.mark.parametrize("write", [data_sheet, sample_report])
def test_a_download_of_one_test_starts_with_its_page_and_has_a_true_title(write):
    first, *_ = pages(pdf := write(dossier(fill(), units=Units.MG)))
    assert not missing(first, "Compaction of soil", "Compaction: B-1 S-4", "1.80", "DRAFT, not approved")
    assert not [words for words in ("Density by ring", "of its own can") if words in text(pdf)]
    assert ("1870.0 / 1000.0 / (1 + 10.00 / 100)" in text(pdf)) == (write is sample_report)


@pytest.mark.parametrize("write", [data_sheet, summary, sample_report])
def test_every_download_gives_every_result_and_counts_its_steps(write):
    steps = []
    said = text(write(download(everything()), lambda *step: steps.append(step)))
    assert not missing(said, "0.61", "61 27 34", "97.0", "not dense enough", "NP", "18.96")
    assert steps[-1][0] == steps[-1][1]


def test_a_finding_of_non_plastic_with_no_can_is_a_draft_until_approved():
    assert "None of these results has been approved" in text(summary(dossier(sand())))


def test_flags_and_acceptances_stand_with_their_test():
    accepted = (Acceptance("trials-differ", "Sandy threads", "engineer", LIMITS),)
    found = joined([jar(1, specimens=threads(1, 20, 24), accepted=accepted)])
    for parts in ((Part.SUMMARY,), (Part.DATA_SHEETS,)):
        said = text(issued_report(replace(found, issue=replace(found.issue, choices=Choices(parts)))))
        assert "differ by 4.00 points (the limit is 1.4). Accepted by engineer: Sandy threads." in said
        assert "repeat the trials" not in said


def test_an_unfinished_test_has_no_number_and_keeps_its_voided_can():
    wet, spilt = edited(can(1, 50, blows=25), dries=()), can(2, 50, blows=22, void_reason="Spilt")
    said = text(data_sheet(dossier(jar(1, specimens=(wet, spilt)))))
    assert not missing(said, "Liquid limit LL –", "in progress", "Liquid A1 25 80.00", "Can A2", "Spilt")


def test_the_index_says_where_it_uses_the_share_passing():
    found = joined([one_point()], lab=LAB)
    found = replace(found, entries=[replace(found.entries[0], natural=NaturalW(D(24), approved=True))])
    assert not missing(text(issued_report(found)), "LI 0.48", "0.425 mm sieve, which gives a w of 30.0 %")


def test_a_join_with_a_draft_is_never_issued_and_makes_a_download_a_draft():
    found = joined([clay(), ring()], edited(CURVE, approved=False), lab=LAB)
    first = replace(found.entries[0], natural=NaturalW(D("39.2")))
    found = replace(found, entries=[first, found.entries[1]])
    issued, draft = text(issued_report(found)), text(summary(download(found)))
    assert not [words for words in ("0.61", "97.0", "DRAFT") if words in issued]
    assert not missing(draft, "0.61", "DRAFT: the natural water content", "Pass DRAFT")


def test_a_curve_from_cans_that_an_earlier_version_approved_is_a_draft_and_is_not_issued():
    found = joined([fill(4, can(9, 20, Purpose.NATURAL))], units=Units.MG, lab=LAB)
    (entry,) = found.entries
    found = replace(found, entries=[replace(entry, assessment=edited(entry.assessment, outcomes=()))])
    issued, draft = text(issued_report(found)), text(data_sheet(download(found)))
    assert "Maximum" not in issued
    assert not missing(issued, "A410", "of its own can")
    assert not missing(
        draft, "Maximum dry density", "1 of 2 tests", "Checked by engineer", "DRAFT, not approved"
    )


def test_an_accredited_water_content_covers_no_limit_and_no_curve():
    alone = text(issued_report(joined([one_point(), fill()], lab=ACCREDITED)))
    assert "ccredit" not in alone
    beside = text(issued_report(joined([clay(), fill()], lab=ACCREDITED, units=Units.MG)))
    assert not missing(beside, "39.2 50# 22# 28# 0.61#", "1.80# 14.0#", "This test is not accredited")


def test_each_apparatus_and_effort_has_its_own_scope():
    said = text(issued_report(everything(units=Units.MG)))
    assert not missing(
        said,
        *("39.2 50 22 28 0.61#", "41# 20# 21#", "4.50 NP NP", "61# 27# 34#", "1.81 14.5 20# 1.93# 12.0#"),
        "ASTM D4318. Liquid limit by the cup. Plastic limit by rolling threads. Accredited.",
        "Uncertainty: ± 0.02 Mg/m³.",
    )
    only = replace(IN_SCOPE, methods={})
    assert "laboratory no. 0000" in text(issued_report(joined([judged_fill()], lab=only)))
    assert "ccredit" not in text(issued_report(joined([theirs()])))


def test_the_plasticity_chart_is_among_the_plots():
    with_plots, without = (joined([clay()], choices=each) for each in (Choices(), SUMMARY))
    assert "A-line" in text(issued_report(with_plots))
    assert "A-line" not in text(issued_report(without))


@pytest.mark.parametrize(
    ("samples", "lab", "row"),
    [
        ([ring(), fill()], IN_SCOPE, "1.80 14.0 97.0#"),
        ([ring(), fill()], ACCREDITED, "1.80# 14.0# 97.0#"),
        ([ring()], ACCREDITED, "1.80# 14.0# 97.0#"),
    ],
)
def test_the_maximum_beside_fill_claims_no_more_than_its_own_test(samples, lab, row):
    assert row in text(issued_report(joined(samples, lab=lab, units=Units.MG)))
