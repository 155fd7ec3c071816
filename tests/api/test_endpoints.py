"""Tokens, the error format and the schema."""

import json

import pytest
from django.core.management import call_command
from django.utils import timezone

from samples.models import Project
from tests.api.calling import Api, done, refused


@pytest.mark.parametrize("header", ["", "Token", "Token wrong", "Bearer wrong", "Token é"])
@pytest.mark.parametrize("address", ["projects/", "schema/", "nowhere/"])
def test_needs_a_valid_token(db, client, address, header):
    answer = client.get(f"/api/v1/{address}", headers={"Authorization": header})
    assert refused(answer) == (401, "unauthenticated", None)
    assert answer["WWW-Authenticate"] == "Token"


def test_a_revoked_token_or_a_disabled_owner_is_shut_out(api, signer, engineer):
    assert api.get("projects/").status_code == signer.get("projects/").status_code == 200
    api.token.revoked_at, engineer.is_active = timezone.now(), False
    api.token.save()
    engineer.save()
    assert api.get("projects/").status_code == signer.get("projects/").status_code == 401


def test_a_browsers_session_opens_the_schema_and_nothing_else(as_user, admin):
    browser = as_user(admin)
    assert done(browser.get("/api/v1/schema/"))["openapi"] == "3.1.0"
    assert browser.post("/api/v1/projects/", {"code": "P"}, "application/json").status_code == 401


def test_the_role_is_checked_before_the_body(viewer):
    assert refused(Api(viewer).post("projects/")) == (403, "forbidden", None)


@pytest.mark.parametrize(
    ("method", "address", "expected"),
    [
        ("get", "", (404, "not-found", None)),
        ("get", "nowhere/", (404, "not-found", None)),
        ("post", "projects", (404, "not-found", None)),
        ("get", "projects/7/", (404, "not-found", None)),
        ("get", f"results/{10**30}/", (404, "not-found", None)),
        ("delete", "projects/7/", (405, "method-not-allowed", None)),
        ("put", "projects/7/", (405, "method-not-allowed", None)),
        ("post", "projects/", (415, "unsupported-media-type", None)),
        ("get", "projects/?cod=P-1", (400, "invalid", "cod")),
        ("get", "projects/?code=%00", (400, "invalid", "code")),
        ("get", "projects/?limit=501", (400, "invalid", "limit")),
        ("get", "samples/?project=1&project=2", (400, "invalid", "project")),
        ("get", "samples/?project=", (400, "invalid", "project")),
        ("get", f"samples/?project={10**30}", (400, "invalid", "project")),
        ("get", "samples/?flag=wrong", (400, "invalid", "flag")),
        ("get", "samples/?changed_since=2026-01-01T00:00:00", (400, "invalid", "changed_since")),
        ("get", "samples/?changed_since=0001-01-01T00:00:00%2B05:00", (400, "invalid", "changed_since")),
    ],
)
def test_every_refusal_has_one_format(api, method, address, expected):
    assert refused(api.send(method, address, headers={"Accept": "text/html"})) == expected


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ('{"code": ', None),
        (b"\xff\xfe\xfd", None),
        pytest.param("[" * 100_000, None, id="deep"),
        pytest.param(json.dumps({"code": "P", "name": " " * 2**20}), None, id="long"),
        ('["P"]', None),
        ("null", None),
        ("{}", "code"),
        ('{"code": 7}', "code"),
        ('{"code": " "}', "code"),
        ('{"code": "P\\u0007"}', "code"),
        ('{"code": "P", "code": "Q"}', "code"),
        ('{"code": "P", "nmae": "Levee"}', "nmae"),
        ('{"code": "P", "\\ud800": 1}', "?"),
        ('{"code": "P", "id": 5}', "id"),
        ('{"code": "P", "default_gs": 2.70}', "default_gs"),
        ('{"code": "P", "default_gs": "27"}', "default_gs"),
        ('{"code": "P", "default_gs": "NaN"}', "default_gs"),
        ('{"code": "P", "method": "By eye"}', "method"),
        ('{"code": "P", "saturated_below_water": "no"}', "saturated_below_water"),
    ],
)
def test_a_wrong_body_names_its_field_and_saves_nothing(api, body, field):
    answer = api.send("post", "projects/", data=body, content_type="application/json")
    assert refused(answer) == (400, "invalid", field)
    assert not Project.objects.exists()


def test_the_schema_is_valid_openapi_and_says_what_is_refused(api, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    shapes = done(api.get("schema/"))["components"]["schemas"]
    assert shapes["SampleChangeRequest"]["required"] == ["version"]
    assert shapes["NewWeighingRequest"]["additionalProperties"] is False
    assert shapes["NewWeighingRequest"]["properties"]["mass_g"]["type"] == "string"
    assert set(shapes["Sample"]["required"]) == set(shapes["Sample"]["properties"]) - {"notes"}
