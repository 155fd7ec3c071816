import csv
import io
from collections import Counter

import pytest
from django.urls import reverse

from samples import models
from samples.services.records.methods import ensure_methods
from tests.formats.ags4.files import KEYS, group, line, parsed, scheduled
from tests.services.importing.files import FIRST, HEADER, bring, bring_file, named, sheet
from tests.views.importing.test_uploads import drop, press, text

SAMP = group("SAMP", {"SAMP_DESC": ""}, ["Clay"])


@pytest.fixture
def browser(as_user, technician):
    return as_user(technician)


def kinds():
    return Counter(models.Test.objects.values_list("kind", flat=True))


def test_names_are_shown_changed_and_remembered(browser):
    content = (SAMP + scheduled("MC", "MCV", "Suite <A>")).encode()
    page = drop(browser, content, "job.ags")
    assert "Tests that are not done here" in text(page)
    assert b"Suite <A>" not in page.content
    page = press(browser, page, "confirm", test0="none", test2="limits")
    assert (page.context["report"].tests, kinds()) == ({"limits": 1}, {})
    assert "Suite <A>" in text(press(browser, page, "confirm"))
    assert kinds() == {"limits": 1}
    assert not bring_file(content).changes_anything


def test_a_file_without_a_schedule_can_order_nothing(browser):
    page = drop(browser, SAMP.encode(), "job.ags")
    assert page.context["report"].ordered == 1
    press(browser, press(browser, page, "read", order_nothing="on"), "confirm")
    assert (named("007").state, kinds()) == ("no-tests", {})


def test_the_usual_tests_that_a_later_schedule_does_not_ask_for_can_be_cancelled(browser):
    bring_file(SAMP.encode(), "samples.ags")
    page = drop(browser, (SAMP + scheduled("PI")).encode(), "job.ags")
    assert "Cancel 1 moisture test" in text(page)
    page = press(browser, page, "read", only_scheduled="on")
    press(browser, page, "confirm", only_scheduled="on", accept="on")
    assert dict(named("007").tests.values_list("kind", "state")) == {
        "moisture": "cancelled",
        "limits": "waiting",
    }
    assert bring_file((SAMP + scheduled("MC")).encode()).tests == {"moisture": 1}


def test_a_new_project_takes_the_laboratorys_defaults_unless_others_are_chosen(browser):
    ensure_methods()
    methods = models.Method.objects.in_bulk(field_name="name")
    lab = models.Lab.load()
    lab.default_method, lab.default_units = methods["ASTM D2216 B"], "us"
    lab.save()
    header = HEADER.replace(" (m)", "")
    assert "ASTM D2216 B and US units" in bring(FIRST, header=header, code="P-2").notes[-1]
    page = drop(browser, sheet(FIRST, header=header))
    press(browser, press(browser, page, "read", method=methods["ISO 17892-1"].pk, units="si"), "confirm")
    stored = models.Sample.objects.order_by("id").values_list(
        "project__method__name", "project__units", "top_m"
    )
    assert [(*rest, float(top)) for *rest, top in stored] == [
        ("ASTM D2216 B", "us", 0.4572),
        ("ISO 17892-1", "si", 1.5),
    ]
    assert "method" not in drop(browser, sheet(FIRST)).context["form"].fields


def as_first_sent(content):
    """Without results, statuses or done dates."""
    kept = ("PROJ", "TRAN", "ABBR", "TYPE", "UNIT", "DICT", "LOCA", "SAMP", "LBSG", "LBST")
    lines = []
    for row in filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig", "replace")))):
        if row[0] == "GROUP":
            name = row[1]
        elif row[0] == "HEADING":
            blanked = [heading in ("LBST_STAT", "LBST_DONE") for heading in row]
        elif row[0] == "DATA":
            row[:] = ["" if blank else cell for cell, blank in zip(row, blanked, strict=True)]
        if name in kept:
            lines.append(line(*row))
    return "".join(lines).encode()


def test_a_real_schedule_is_weighed_and_goes_back_under_the_clients_keys(browser, real_data):
    content = as_first_sent((real_data / "ags/hindley.ags").read_bytes())
    press(browser, drop(browser, content, "hindley.ags"), "confirm")
    assert kinds() == {"moisture": 11, "limits": 11}
    assert Counter(models.Sample.objects.values_list("state", flat=True)) == {"waiting": 11, "no-tests": 94}
    asked = [row for row in parsed(content)["LBST"] if row["LBST_TEST"].startswith("Moisture")]
    bring(
        *(
            f"{row['LOCA_ID']},{row['SAMP_REF']},{row['SAMP_TOP']},A{at},30,80,70"
            for at, row in enumerate(asked)
        )
    )
    project = models.Project.objects.get()
    sent = parsed(b"".join(browser.get(reverse("document", args=[project.pk, "ags"]), {"drafts": ""})))
    assert (project.code, sent["PROJ"][0]["PROJ_ID"], kinds()["moisture"]) == ("P-1", "TOP3398", 11)
    assert sorted([*map(row.get, KEYS), row["LNMC_MC"]] for row in sent["LNMC"]) == sorted(
        [*map(row.get, KEYS), "25.0"] for row in asked
    )


def test_each_can_of_a_sheet_can_be_given_to_either_of_two_tests(browser):
    bring_file((SAMP + scheduled("2.5kg compaction", "4.5kg compaction")).encode(), "job.ags")
    heavy = named("007").tests.get(client_name="4.5kg compaction")
    rows = ("BH1,U7,,A1,30,80,70,compaction", "BH1,U7,,A2,31,90,82,compaction")
    content = sheet(*rows, header=f"{HEADER},Purpose")
    page = drop(browser, content)
    assert "Which test is it for?" in text(page)
    press(browser, press(browser, page, "read", sample1=heavy.pk), "confirm")
    cans = models.Specimen.objects.values_list("can", "test__client_name")
    assert dict(cans) == {"A1": "2.5kg compaction", "A2": "4.5kg compaction"}
    assert not bring_file(content).changes_anything


JOB = '"GROUP","PROJ"\n"HEADING","PROJ_ID"\n"UNIT",""\n"TYPE","ID"\n"DATA","J-7"\n\n'


def test_an_ags_file_names_its_own_project_or_the_one_that_has_its_job(browser):
    content = (JOB + SAMP).encode()
    assert drop(browser, content, "job.ags", project="").context["choices"].project_code == "J-7"
    press(browser, drop(browser, content, "job.ags", project="Ours"), "confirm")
    assert drop(browser, content, "job.ags", project="").context["choices"].project_code == "Ours"
    press(browser, drop(browser, content, "job.ags", project="Again"), "confirm")
    assert "This file's job J-7 is in" in text(drop(browser, content, "job.ags", project=""))


@pytest.mark.parametrize("content", [SAMP.encode(), sheet(FIRST)], ids=["ags", "sheet"])
def test_a_file_that_names_no_project_needs_a_code(browser, content):
    assert "Give a project code" in text(drop(browser, content, project=""))
    assert not models.Upload.objects.exists()


@pytest.mark.parametrize(("status", "told"), [("Completed", True), ("Scheduled", False)])
def test_a_schedule_that_is_all_done_says_why_it_orders_nothing(browser, status, told):
    rows = group("LBST", {"LBST_TEST": "", "LBST_STAT": ""}, ["MC", status])
    page = drop(browser, (SAMP + rows).encode(), "job.ags")
    assert ("No test is ordered, because the file shows each as done" in text(page)) is told
