import pytest

from tests.api.calling import done, refused
from tests.building import log_sample, only_test, run_test


def weigh(api, can, test, masses=("20.00", "45.00", "40.00")):
    tare, wet, dry = masses
    done(api.post("weighings/", can=can, kind="tare", mass_g=tare, test=test["id"]))
    done(api.post("weighings/", can=can, kind="wet", mass_g=wet))
    return done(api.post("weighings/", can=can, kind="dry", mass_g=dry, test=test["id"]))


def approve(signer, test_id):
    return signer.post(f"tests/{test_id}/approval/", digest=done(signer.get(f"tests/{test_id}/"))["digest"])


def listed(api, **filters):
    return [(test["kind"], test["state"]) for test in done(api.get("tests/", **filters))["items"]]


@pytest.mark.parametrize(
    ("said", "tests", "state"),
    [
        ({}, ["moisture"], "waiting"),
        ({"tests": []}, [], "no-tests"),
        (
            {"tests": ["limits", "compaction", "compaction"]},
            ["limits", "compaction", "compaction"],
            "waiting",
        ),
    ],
)
def test_a_posted_sample_gets_one_moisture_test_unless_it_names_its_tests(api, boring, said, tests, state):
    sample = done(api.post("samples/", boring=boring.pk, reference="S-1", **said))
    assert (sample["state"], listed(api, sample=sample["id"])) == (
        state,
        [(kind, "waiting") for kind in tests],
    )


def test_a_test_that_is_ordered_after_an_approval_leaves_it_alone(api, signer, boring):
    sample = log_sample(boring, "S-1", "1.5")
    run_test(sample)
    moisture = done(approve(signer, only_test(sample).pk))
    assert (moisture["state"], moisture["values"]["w"]["text"]) == ("approved", "39.2")
    before = done(api.get(f"results/{sample.pk}/"))

    limits = done(api.post("tests/", sample=sample.pk, kind="limits", due_on="2030-01-31", urgent=True))
    assert (limits["project"], limits["state"], limits["due_on"]) == (
        boring.project_id,
        "waiting",
        "2030-01-31",
    )
    ordered = done(api.get(f"results/{sample.pk}/"))
    assert ordered["state"] == "waiting"
    assert [ordered[key] for key in ("approval", "digest")] == [before[key] for key in ("approval", "digest")]
    assert refused(api.post("weighings/", can="A2", kind="tare", mass_g="20.00", sample=sample.pk))[0] == 409

    saved = weigh(api, "L1", limits)
    assert (saved["test"], saved["result"]["approval"], saved["result"]["state"]) == (
        limits["id"],
        None,
        "review",
    )
    assert saved["result"]["values"] == before["values"]
    assert done(api.get(f"tests/{moisture['id']}/")) == moisture
    [can] = done(api.get(f"tests/{limits['id']}/"))["specimens"]
    assert (can["purpose"], can["values"]["w"]["text"]) == ("limits", "25.0")
    assert listed(api, state="in-review", project=boring.project_id) == [("limits", "in-review")]

    result = done(signer.post(f"results/{sample.pk}/approval/", digest=saved["result"]["digest"]))
    assert (result["state"], result["digest"]) == ("approved", saved["result"]["digest"])
    assert done(api.get(f"tests/{moisture['id']}/")) == moisture


def test_a_test_is_approved_only_as_it_was_read(api, signer, boring):
    sample = log_sample(boring, "S-1")
    run_test(sample)
    address = f"tests/{only_test(sample).pk}/"
    seen = done(api.get(address))["digest"]
    run_test(sample, "20.00", "45.00", "40.00", purpose="limits")
    assert done(api.get(address))["digest"] == seen
    api.patch(f"samples/{sample.pk}/", version=1, gs="2.70")
    assert refused(signer.post(f"{address}approval/", digest=seen))[:2] == (409, "stale")
    assert signer.post("tests/99999/approval/", digest=seen).status_code == 404


def test_a_weighing_that_names_a_test_goes_nowhere_else(api, boring):
    sample, other = log_sample(boring, "S-1"), log_sample(boring, "S-2")
    limits = done(api.post("tests/", sample=sample.pk, kind="limits"))["id"]
    sent = {"can": "A1", "kind": "tare", "mass_g": "20.00"}
    assert refused(api.post("weighings/", **sent, sample=other.pk, test=limits))[::2] == (400, "test")
    assert refused(api.post("weighings/", **sent, test=99999))[::2] == (400, "test")
    done(api.post("weighings/", **sent, sample=sample.pk))
    for kind in ("wet", "dry"):
        assert refused(api.post("weighings/", can="A1", kind=kind, mass_g="45.00", test=limits))[0] == 409
    assert done(api.get("weighings/", test=limits))["items"] == []


def test_an_order_is_changed_and_cancelled(api, boring):
    sample = log_sample(boring, "S-1")
    address = f"tests/{only_test(sample).pk}/"
    changed = done(api.patch(address, version=1, density=True, method="ASTM D2216 A"))
    assert (changed["density"], changed["method"]) == (True, "ASTM D2216 A")
    assert refused(api.patch(address, version=1, urgent=True))[:2] == (409, "stale")
    assert refused(api.patch(address, version=2, cancelled=True))[::2] == (400, "reason")
    assert done(api.patch(address, version=2, cancelled=True, reason="Not wanted"))["state"] == "cancelled"
    assert done(api.get(f"samples/{sample.pk}/"))["state"] == "no-tests"
    assert refused(api.post("tests/", sample=sample.pk, kind="limits", density=True))[::2] == (400, "density")
