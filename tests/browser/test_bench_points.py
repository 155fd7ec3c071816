"""Limits and compaction cans at the bench, by keyboard."""

import pytest

from samples.models import Mould, Specimen, VolumeMeasurement
from tests.browser.bench import (
    enter,
    register,
    settled,
    weigh_compacted,
    weigh_liquid,
    weigh_out,
    weigh_threads,
    work,
)
from tests.building import log_sample, order


@pytest.fixture
def page(page_for, technician):
    for can in "123456":
        register(can, "20.00")
    return page_for(technician)


def readings():
    cans = Specimen.objects.order_by("id")
    return [" ".join(str(each) for name in can.READINGS if (each := getattr(can, name))) for can in cans]


def test_limits_from_the_first_can_to_the_repair_of_an_earlier_point(page, boring):
    clay, sand = (order(log_sample(boring, name), "limits") for name in ("Clay", "Sand"))
    page.goto("/weigh-in/?kind=limits")
    weigh_liquid(page, "1", "34", "49.20")
    work(page, "2", "27")
    page.reload()
    work(page, "49.52", "3", "49.84", "12")  # its blows are forgotten, and the refusal is missed
    assert "Is “12” the blows?" in page.locator("#stopped").inner_text()
    work(page, "-")
    weigh_liquid(page, "3", "12", "49.84")
    work(page, "/", "+", "21")
    weigh_liquid(page, "4", "16", "50.20")
    weigh_threads(page, "5", "32.20")
    weigh_threads(page, "6", "32.24")
    assert "Can 3: 21 blows" in page.locator("#subject-cans").inner_text()
    page.context.set_offline(True)
    enter(page, "-", ".", ".", ".", "foil", "2.00", "/", "19.8*1.02", "30.00")
    page.context.set_offline(False)
    settled(page)
    assert readings() == ["34", "27", "21", "16", "plastic", "plastic", "19.8 1.02"]
    assert [type(test).objects.get(pk=test.pk).non_plastic for test in (clay, sand)] == ["", "not-rolled"]

    page.goto("/weigh-out/")
    weigh_out(page, {"5": "30.00", "6": "30.00", "1": "40.00", "2": "42.00", "3": "40.00", "4": "40.00"})
    assert "Can 2 has w of 34.2 % at 27 blows" in page.locator("#shown").inner_text()
    assert page.locator("#shown svg").is_visible()
    work(page, ".")
    work(page, "1")
    assert page.locator("#shown .result b").inner_text() == "LL 48 %, PL 22 %, PI 26 %"
    assert "Point off the curve" not in page.locator("#log").inner_text()


def test_a_mould_is_asked_for_once_and_a_filling_is_one_key(page, boring):
    for name in "ABC":
        order(log_sample(boring, name), "compaction")
    page.goto("/weigh-in/?kind=compaction")
    weigh_compacted(page, "1", "6100", "130.00", mould=("4250", "944"))
    weigh_compacted(page, "2", None, "131.00")
    page.reload()
    weigh_compacted(page, "3", "6200.5", "132.00")
    work(page, "1", "/", "+", "6110")
    assert "Still with full mould 6100 g: can 2" in page.locator("#said").inner_text()
    work(page, "2", "/", "+", "*", "-")
    for number, grams in (("1", 4000), ("2", 5000)):
        Mould.objects.create(number=number, key=number, mass_g=grams, volume_cm3=1000)
    weigh_compacted(page, "4", "7000", "133.00", mould=("2",))
    weigh_compacted(page, "5", "7100", "134.00")
    volumes = VolumeMeasurement.objects.order_by("specimen")
    assert [f"{v.specimen.mould}: {v.ring_wet_g} {v.ring_g} {v.volume_cm3}" for v in volumes] == [
        ": 6110 4250 944",
        ": 6110 4250 944",
        ": 6200.5 4250 944",
        "2: 7000 5000 1000",
        "2: 7100 5000 1000",
    ]
    work(page, "-", "6")
    assert page.get_by_label("Which mould?").is_visible()  # the last test's is not taken for granted
    work(page, "1", "7200", "-")
    assert "Full mould 7200 g" in page.locator("#aside").inner_text()


def test_a_cone_test_gives_its_limits_after_a_reload(page, boring):
    order(log_sample(boring, "Silt"), "limits")
    page.goto("/weigh-in/?kind=limits")
    weigh_liquid(page, "1", "15.4", "51.40", switch=True)
    page.reload()
    for can, penetration, wet in (("2", "18.1", "51.94"), ("3", "21.6", "52.64"), ("4", "24.3", "53.18")):
        weigh_liquid(page, can, penetration, wet)
    weigh_threads(page, "5", "47.20")
    weigh_threads(page, "6", "47.28")
    assert readings() == ["15.4", "18.1", "21.6", "24.3", "plastic", "plastic"]

    page.goto("/weigh-out/")
    weigh_out(page, dict.fromkeys("561234", "40.00"))  # w is 41.6 plus the penetration, so 61.6 at 20 mm
    assert page.locator("#shown .result b").inner_text() == "LL 62 %, PL 36 %, PI 26 %"
