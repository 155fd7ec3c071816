"""The laboratory's standards and figures for the limits and for compaction."""

from decimal import Decimal as D

import pytest
from django.urls import reverse

from samples.models import Lab
from samples.services.records import lab
from samples.soil.dossier import MethodTerms
from tests.building import approve, assessment, log_sample, run_test

CUP = "/methods/limits/cup/"


def as_shown(client, address):
    form = client.get(address).context["form"]
    return {field.name: field.value() for field in form if field.value() is not None}


def liquid_limit(sample):
    found = assessment(sample).outcomes[0].LL
    return found and round(found, 1)


def test_figures_change_open_results_and_leave_approved_ones(boring, admin, engineer, as_user):
    signed, open_ = (log_sample(boring, name, "1") for name in ("L-1", "L-2"))
    for sample in (signed, open_):
        run_test(sample, "20.00", "50.00", "40.00", purpose="limits", blows=20)
    approve(engineer, signed, kind="limits")
    client = as_user(admin)
    shown = as_shown(client, CUP)
    assert client.post(CUP, shown | {"one_point_exponent": "0,092"}).status_code == 302
    # 50 × 0.8^0.121 and 50 × 0.8^0.092
    assert (liquid_limit(signed), liquid_limit(open_)) == (D("48.7"), D("49.0"))
    page = client.get(CUP).text
    assert "Commonly 0.121." in page
    assert "Changed the figures of the cup" in page
    assert "is now “0.092”" in client.post(CUP, shown | {"lowest": "10"}).text
    client.post(CUP, as_shown(client, CUP) | {"one_point_exponent": "0.121"})
    assert (Lab.load().limits_methods, liquid_limit(open_)) == ([], D("48.7"))


@pytest.mark.parametrize(
    ("name", "typed", "why"),
    [
        ("read_at", "0", "from 1 to 100"),
        ("read_at", "", "required"),
        ("lowest", "25", "both sides of 25 blows"),
        ("highest", "14", "both sides of 25 blows"),
        ("one_point_highest", "22", "must hold 25 blows"),
        ("fewest_points", "3.5", "whole number"),
        ("one_point_exponent", "121", "from 0.01 to 0.5"),
        ("threads_tolerance", "wide", "not a number"),
    ],
)
def test_nonsense_is_refused_at_its_field(admin, as_user, name, typed, why):
    client = as_user(admin)
    form = client.post(CUP, as_shown(client, CUP) | {name: typed}).context["form"]
    assert why in form.errors[name][0]
    assert Lab.load().limits_methods == []


def test_the_laboratorys_cone_is_chosen_in_settings(sample, admin, as_user):
    run_test(sample, "20.00", "50.00", "40.00", purpose="limits", penetration_mm=D(10), factor=D("1.02"))
    assert liquid_limit(sample) is None
    client, address = as_user(admin), reverse("settings")
    client.post(address, as_shown(client, address) | {"cone": "cone-60"})
    assert liquid_limit(sample) == D("51.0")


def test_an_apparatus_or_an_effort_is_in_scope_by_its_standard(admin, as_user):
    lab.update_lab(actor=None, values={"accreditation": "Accredited, no. 1234"})
    client, typed = as_user(admin), {"accredited": "on", "version": 1}
    address = reverse("outcome-method-edit", args=["modified"])
    assert "Name the standard" in client.post(address, typed).text
    assert Lab.load().lacks_scope()
    client.post(address, typed | {"name": "ASTM D1557"})
    assert not Lab.load().lacks_scope()
    assert Lab.load().letterhead().outcome_methods == {"modified": MethodTerms("ASTM D1557", True)}
    assert "ASTM D1557" in client.get(reverse("methods")).text
    assert client.get(reverse("limits-method-edit", args=["modified"])).status_code == 404
