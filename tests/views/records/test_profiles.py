from decimal import Decimal

import pytest
from django.urls import reverse
from msgspec.structs import replace

from samples.services.records import projects
from samples.views.records import profiles
from tests.ground import CLAY, FILL, clay_sample, fill_over_clay, log
from tests.pages import words
from tests.services.review.test_issuing import text


@pytest.fixture
def get(as_user, technician):
    client = as_user(technician)
    return lambda name, *args, **query: client.get(reverse(name, args=args), query)


@pytest.mark.parametrize(
    ("units", "line"),
    [
        ("si", "36.0 + 19.62 × 3.00 = 94.9 9.81 × 3.00 = 29.4 65.4 draft"),
        ("mg", "36.0 + 2.00 × 9.81 × 3.00 = 94.9 1.00 × 9.81 × 3.00 = 29.4 65.4 draft"),
        ("us", "752 + 124.9 × 9.84 = 1981 62.4 × 9.84 = 614 1366 draft"),
    ],
)
def test_the_working_line_by_line(get, boring, units, line):
    fill_over_clay(boring)
    said = words(get("boring-profile", boring.pk, units=units))
    assert f"sat from one result only; assumed; draft {line}" in said
    assert "entered, so assumed" in said


def test_descriptions_stay_text(get, project, boring):
    fill_over_clay(boring)
    for page in (
        get("boring-profile", boring.pk),
        get("boring", boring.pk),
        get("project-profile", project.pk),
    ):
        assert "&lt;b&gt;rubble" in page.text and "<b>rubble" not in page.text


def test_without_strata_there_is_an_invitation(get, project, boring):
    assert "This boring has no strata." in words(get("boring-profile", boring.pk))
    assert "No boring has strata." in words(get("project-profile", project.pk))


def test_strata_alone_are_drawn_and_what_is_missing_is_said(get, project, boring):
    log(boring, FILL, CLAY)
    page = get("boring-profile", boring.pk, elevation=1)
    assert "<svg" in page.text
    assert "no water table is stated. Give its depth." in words(page)
    assert "against depth, as the boring has no ground level" in words(page)
    assert "for want of a ground level: B-1" in words(get("project-profile", project.pk, elevation=1))


def test_a_large_project_does_not_wait_for_its_units(get, project, boring, monkeypatch):
    monkeypatch.setattr(profiles, "_SAMPLES_AT_ONCE", 1)
    monkeypatch.setattr(profiles, "_BORINGS_ON_A_PAGE", 1)
    fill_over_clay(boring)
    log(second := projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-2"}), CLAY)
    clay_sample(second, wet="160.00")
    assert "Summing up" in words(get("project-profile", project.pk))
    assert "Alluvium In B-1, B-2 Count 2" in words(get("project-profile", project.pk, whole=1))


def test_only_a_whole_borings_summary_has_the_profile(get, project, boring):
    sample = fill_over_clay(boring)

    def summary(**query):
        return text(get("document", project.pk, "summary", **query).content)

    for said in (summary(), summary(boring=boring.pk)):
        assert "Profile of B-1" in said and "65.4* DRAFT" in said and "Results by unit" in said
    for said in (summary(sample=sample.pk), summary(show="review")):
        assert "Profile of" not in said and "Stratum: Soft grey CLAY" in said


def test_the_grid_comes_back_to_the_profile(get, boring):
    log(boring, FILL)
    page = get("boring-profile", boring.pk, units="us")
    assert f"/strata/?next=/borings/{boring.pk}/profile/%3Funits%3Dus" in page.text


def test_units_are_summed_up_only_where_they_join_strata(get, boring):
    fill_over_clay(boring)
    assert "Results by unit" not in words(get("boring-profile", boring.pk))
    log(boring, FILL, CLAY, replace(CLAY, top_m=Decimal(5), bottom_m=Decimal(6)))
    assert "Results by unit" in words(get("boring-profile", boring.pk))
