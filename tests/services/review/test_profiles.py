"""Strata in issued reports."""

from decimal import Decimal as D

import pytest
from django.http import QueryDict
from django.urls import reverse
from msgspec.structs import replace

from samples.forms.review.issuing import IssueForm
from samples.queries import issued
from tests.building import approve
from tests.ground import CLAY, FILL, clay_sample, fill_over_clay, log
from tests.services.review.test_issuing import issue, text

__all__ = ["issue"]
WITH_PROFILE = {"parts": ["summary", "profile"]}


def outdated_by():
    return issued.reports().first().outdated_by


def test_a_report_sums_up_only_what_it_prints_and_says_so(issue, boring, engineer):
    approve(engineer, fill_over_clay(boring))
    clay_sample(boring, "S-2", "4", "160.00")
    said = text(issue("R-1", choices=WITH_PROFILE).pdf)
    assert "This rests only on the results in this report." in said
    assert "36.0 + 19.62 × 3.00 = 94.9*" in said and "DRAFT" not in said
    assert "Profile of" not in text(issue("R-2").pdf)


def test_a_weight_that_is_only_left_out_is_not_called_unmeasured(issue, boring, engineer):
    fill_over_clay(boring)
    approve(engineer, clay_sample(boring, "S-2", "1"))
    assert "measured or entered, in this report." in text(issue("R-1", choices=WITH_PROFILE).pdf)


def test_a_printed_profile_is_out_of_date_while_its_strata_differ(issue, boring, engineer):
    approve(engineer, fill_over_clay(boring))
    first = issue("R-1", choices=WITH_PROFILE)
    log(boring, replace(FILL, gamma=D(19)), CLAY)
    assert outdated_by() == ["The strata in the profile of B-1 have changed."]
    log(boring, FILL, CLAY)
    assert outdated_by() == []
    log(boring, FILL, replace(CLAY, bottom_m=D(6)))
    (change, *_) = issue("R-2", "same", first).changes
    assert "strata changed from “0.00–2.00 m, 2.00–5.00 m” to “0.00–2.00 m, 2.00–6.00 m”" in change
    assert outdated_by() == []


@pytest.mark.parametrize("own", ["", "Grey clay"])
def test_without_a_profile_only_a_quoted_description_counts(issue, boring, engineer, own):
    approve(engineer, fill_over_clay(boring, description=own))
    first = issue("R-1")
    log(boring, replace(CLAY, top_m=D(1), unit="Other", gamma=D(17)))
    assert outdated_by() == []
    log(boring, replace(CLAY, description="Soft SILT"))
    quoted = ["The description that it takes from the strata of B-1 has changed at 3.00 m."]
    assert outdated_by() == ([] if own else quoted)
    assert (issue("R-2", "same", first).changes == ["No result has changed."]) is bool(own)


def test_strata_that_are_logged_later_put_no_report_out_of_date(issue, boring, engineer):
    approve(engineer, clay_sample(boring))
    issue("R-1", choices=WITH_PROFILE)
    log(boring, FILL, CLAY)
    assert outdated_by() == []


def test_the_part_is_offered_only_where_there_are_strata(as_user, project, boring, engineer):
    approve(engineer, clay_sample(boring))
    client, address = as_user(engineer), reverse("report-issue", args=[project.pk])
    assert 'value="profile"' not in client.get(address).text
    log(boring, CLAY)
    assert 'value="profile"' in client.get(address).text


def test_a_profile_alone_is_no_report(project, boring):
    log(boring, CLAY)
    form = IssueForm(QueryDict("parts=plots&parts=profile"), project, None)
    assert "they give the results" in form.errors["parts"][0]


@pytest.mark.parametrize(
    ("strata", "words"),
    [
        ([FILL, replace(CLAY, bottom_m=D(6))], "2.00–6.00 m”; the results by stratum and stresses revised."),
        (
            [replace(FILL, bottom_m=D(1), gamma=None), replace(CLAY, top_m=D(1))],
            "entered weight at 0.00–1.00 m removed: “γ 18.00 kN/m³”",
        ),
        (
            [FILL, replace(CLAY, bottom_m=D(4)), replace(CLAY, top_m=D(4))],
            "unit at 4.00–5.00 m is “Alluvium”",
        ),
    ],
)
def test_a_moved_stratum_is_not_said_to_have_gained_its_words(issue, boring, engineer, strata, words):
    approve(engineer, fill_over_clay(boring))
    first = issue("R-1", choices=WITH_PROFILE)
    log(boring, *strata)
    (change, *_) = issue("R-2", "same", first).changes
    assert words in change and "added" not in change
