"""Limits and compaction cans at the bench: their readings, what is shown, and tests that need more."""

import re
from decimal import Decimal

import pytest
from django.utils.html import strip_tags

from samples.models import Mould, Specimen, Test, VolumeMeasurement
from samples.queries.work_list import started_tests
from samples.services.intake.repeats import repeat_of
from samples.soil.kinds import Kind
from tests.building import approve, codes, log_sample, order, run_test


@pytest.fixture
def browser(as_user, technician):
    return as_user(technician)


@pytest.fixture
def ask(browser, technician):
    return lambda what, **fields: browser.get(
        f"/bench/ask/{what}/", {"person": technician.pk, **fields}
    ).json()


@pytest.fixture
def save(browser, technician):
    def saved(what, **fields):
        sent = {"person": technician.pk, "key": str(hash(repr(fields))), **fields}
        return browser.post(f"/bench/save/{what}/", sent).json()

    return saved


@pytest.fixture
def limits(boring):
    return order(log_sample(boring, "L"), "limits")


@pytest.fixture
def compaction(boring):
    Mould.objects.create(number="M1", key="M-1", mass_g=4000, volume_cm3=1000)
    return order(log_sample(boring, "C"), "compaction")


@pytest.fixture
def weigh_in(save):
    def weighed(test, can, mass, **fields):
        named = {"sample": test.sample_id, "test": test.pk, "kind": test.kind}
        return save("weigh-in", **named, can=can, tare="20.00", mass=mass, **fields)

    return weighed


def words(answer):
    return " ".join(strip_tags(answer["test"]["html"]).split())


def point(sample, can, wet, dry="40.00", **values):
    return run_test(sample, "20.00", wet, dry, can=can, purpose="limits", **values)


def test_a_reading_is_part_of_the_receipt(limits, weigh_in):
    first = weigh_in(limits, "1", "49.20", blows="34", key="k")
    assert weigh_in(limits, "1", "49.20", blows="34", key="k") == first
    assert "other values" in weigh_in(limits, "1", "49.20", blows="24", key="k")["refused"]["message"]
    assert Specimen.objects.get().blows == 34


@pytest.mark.parametrize(
    ("sent", "said"),
    [
        ({"blows": "49.20"}, "whole number"),
        ({"blows": "45.00"}, "whole number"),
        ({"blows": "0"}, "Blows, 0"),
        ({"penetration_mm": "72.49"}, "from 1 to 50"),
        ({"penetration_mm": "19.8", "factor": "102"}, "from 0.5 to 1.5"),
        ({"full": "130.00"}, "no more than the empty mould’s 4000 g"),
        ({"full": "US,+006100.0 g"}, "not stable"),
        ({"full": "6100", "mould": "M9"}, "not in the register"),
    ],
)
def test_a_slip_in_a_reading_is_refused_before_the_can_is_weighed(compaction, ask, sent, said):
    assert said in ask("reading", **sent)["refused"]["message"]


def test_a_full_mould_from_the_balance_takes_the_registers_mould(compaction, ask, weigh_in):
    fields = ask("reading", full="ST,+006.1005 kg", mould="m 1")["fields"]
    weigh_in(compaction, "1", "130.00", **{name: value for name, value in fields.items() if value})
    volume = VolumeMeasurement.objects.get()
    assert (volume.specimen.mould, volume.ring_wet_g, volume.ring_g) == ("M1", Decimal("6100.5"), 4000)


def test_a_full_mould_that_no_soil_could_fill_is_flagged_before_it_is_emptied(compaction, save, weigh_in):
    slip = weigh_in(compaction, "1", "130.00", full="61000")
    assert "The density is 57.000 g/cm³" in words(slip)
    mended = save("reading", specimen=slip["test"]["id"], full="6100")["test"]
    assert (len(slip["test"]["flags"]), mended["flags"]) == (1, [])
    assert mended["reading"] == "full mould M1, 6100 g"


def test_the_same_filling_is_the_last_that_was_weighed_even_if_its_can_fell(compaction, ask, save, weigh_in):
    first, second, third = (weigh_in(compaction, can, "")["test"]["id"] for can in "123")
    save("weigh-wet", specimen=third, full="6100", mass="130.00")
    save("weigh-wet", specimen=second, full="6200", mass="131.00")
    save("void", specimen=second, reason="The can was dropped")
    assert ask("test", specimen=first)["test"]["asks"]["last"]["reading"]["full"] == "6200"
    assert ask("test", specimen=third)["test"]["asks"]["last"] is None


def test_the_bench_says_which_rammer_was_ordered(compaction, ask):
    Test.objects.filter(pk=compaction.pk).update(effort="modified")
    assert (
        ask("work-list", kind="compaction")["samples"][0]["title"] == "Compaction, Modified (4.5 kg rammer)"
    )


def test_a_test_keeps_to_its_apparatus_and_a_mended_reading_replaces_the_old(limits, ask, save, weigh_in):
    can = weigh_in(limits, "1", "49.20", penetration_mm="19,8", factor="1.02")["test"]
    named = {"sample": limits.sample_id, "test": limits.pk, "kind": "limits"}
    assert ask("can-to-fill", can="2", **named)["asks"]["apparatus"] == "cone"
    assert save("reading", specimen=can["id"], limit="plastic")["test"]["reading"] == "plastic limit"
    assert Specimen.objects.values_list("penetration_mm", "factor").get() == (None, None)


def test_a_tared_can_takes_its_reading_with_its_wet_mass_or_not_at_all(limits, save, weigh_in):
    can = weigh_in(limits, "1", "")["test"]
    assert "refused" in save("weigh-wet", specimen=can["id"], blows="26", mass="wet")
    assert Specimen.objects.get().blows is None
    assert save("weigh-wet", specimen=can["id"], blows="26", mass="49.20")["test"]["reading"] == "26 blows"


def test_a_moisture_can_is_asked_nothing_more(boring, ask):
    assert "asks" not in ask("can-to-fill", can="1", sample=log_sample(boring, "S").pk)


def test_could_not_be_rolled_makes_a_test_that_nobody_ordered_and_is_taken_back(boring, save):
    sample = log_sample(boring, "Sand")
    offer = save("not-rolled", sample=sample.pk, kind="limits")["sample"]
    assert (offer["state"], offer["soFar"]["nonPlastic"]) == ("in review", "could not be rolled")
    named = {"sample": sample.pk, "test": offer["test"]}
    assert save("not-rolled", **named, taken_back=True)["sample"]["state"] == "cancelled"
    assert save("not-rolled", **named)["sample"]["state"] == "in review"
    assert Test.objects.filter(kind="limits").count() == 1


def test_a_curve_with_no_peak_says_where_to_add_a_point_and_leads_the_started_tests(
    compaction, browser, save, weigh_in
):
    # w of 8, 10, 12 and 14 %, and dry densities of 1.70, 1.75, 1.80 and 1.85.
    points = (("128.00", "5836"), ("130.00", "5925"), ("132.00", "6016"), ("134.00", "6109"))
    cans = [weigh_in(compaction, str(n), wet, full=full)["test"] for n, (wet, full) in enumerate(points)]
    answers = [save("weigh-out", specimen=can["id"], mass="120.00") for can in cans]
    assert "<svg" in answers[0]["test"]["html"]
    assert "3 cans still to weigh out" in words(answers[0])
    assert "Add a point wetter than 14.0 %" in words(answers[-1])
    (listed,) = browser.get("/weigh-in/").context["setup"]["started"]
    assert listed["soFar"]["lacks"] == "no peak"
    last = weigh_in(compaction, "9", "136.00", full="6065")["test"]
    answer = save("weigh-out", specimen=last["id"], mass="120.00")
    assert re.search(r"γd,max 18\.[12]\d kN/m³, wopt 1[34]\.\d %", words(answer))  # 1.85 × 9.81, near 14 %
    assert not Test.objects.get(pk=compaction.pk).incomplete


def test_a_test_that_lacks_a_limit_is_not_crowded_out_until_it_is_approved(boring, engineer, monkeypatch):
    monkeypatch.setattr("samples.queries.work_list._STARTED_LISTED", 1)
    whole, half = log_sample(boring, "Whole"), log_sample(boring, "Half")
    for sample in (whole, half):
        point(sample, "1", "49.60", blows=25)
    for can in "23":
        point(whole, can, "44.40", limit="plastic")

    def listed():
        return [test.sample.reference for test in started_tests(None, None, [Kind.LIMITS])]

    assert listed() == ["Half", "Whole"]
    approve(engineer, half, kind="limits")
    assert listed() == ["Whole"]


def test_points_are_neither_repeats_nor_unlike_replicates(limits, weigh_in):
    point(limits.sample, "1", "49.60", blows=25)
    for can in "23":
        point(limits.sample, can, "44.40", limit="plastic")
    assert codes(limits.sample) == []
    assert "already stored" in weigh_in(limits, "1", "49.60", blows="25")["refused"]["message"]
    assert "already stored" in weigh_in(limits, "1", "49.60")["refused"]["message"]
    assert "test" in weigh_in(limits, "1", "49.60", blows="24")
    for _ in range(2):
        threads = point(limits.sample, "", "44.40", limit="plastic")
    assert repeat_of(threads) == ""
