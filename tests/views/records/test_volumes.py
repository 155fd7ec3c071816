from decimal import Decimal
from html.parser import HTMLParser

import pytest
from django.urls import reverse

from samples.models import Sample, VolumeMeasurement
from samples.reports.export import FORMATS
from samples.services.records import specimens
from samples.services.refresh import refresh
from tests.building import assessment, codes, log_sample, run_test

RING = {"kind": "ring", "volume_cm3": Decimal(60), "ring_g": Decimal("42.0"), "ring_wet_g": Decimal("151.2")}
TINY = "0.000000000001"


class Inputs(HTMLParser):
    """What a browser would send from a page."""

    def __init__(self, response):
        super().__init__()
        self.sent = {}
        self.feed(response.text.partition("<main")[2])

    def handle_starttag(self, tag, attrs):
        name, value = dict(attrs).get("name"), dict(attrs).get("value", "")
        if tag == "input":
            self.sent[name] = [*self.sent.get(name, []), value]


@pytest.fixture
def client(as_user, technician):
    return as_user(technician)


@pytest.fixture
def pair(sample, boring):
    return run_test(sample, can="A1"), run_test(log_sample(boring, "S-2", "3"), can="A2")


def many(tests, **query):
    return reverse("volumes", query={"sample": [test.sample_id for test in tests], **query})


def one(test, **query):
    return reverse("volume", args=[test.pk], query=query)


def opened(client, address):
    sent = Inputs(client.get(address)).sent
    return lambda typed: client.post(address, sent | typed, follow=True)


def measure(test, values):
    specimens.set_volume(actor=None, specimen_id=test.pk, values=values)


def typed(cm3):
    return {"kind": "typed", "volume_cm3": Decimal(cm3)}


def stored():
    return list(VolumeMeasurement.objects.order_by("specimen").values_list("kind", "volume_cm3"))


def test_rings_open_as_rings_and_keep_their_masses(client, pair, sample):
    measure(pair[0], RING)
    opened(client, many(pair))({f"{pair[0].pk}-volume_cm3": "56"})
    assert assessment(sample).phases.rho == Decimal("1.95")  # 109.2 g in 56 cm³


def test_a_volume_of_another_kind_is_shown_and_left_alone(client, pair):
    measure(pair[0], RING)
    page = client.get(many(pair, kind="typed"))
    assert "60.00 cm³ holding 109.2 g" in page.text
    assert f"{pair[0].pk}-volume_cm3" not in Inputs(page).sent
    opened(client, many(pair, kind="typed"))({f"{pair[1].pk}-volume_cm3": "22"})
    assert stored() == [("ring", 60), ("typed", 22)]


def test_another_kind_starts_from_the_pieces_mass_alone(client, pair, sample):
    measure(pair[0], RING)
    page = client.get(one(pair[0], kind="typed"))
    assert "Saving here replaces it" in page.text
    assert Inputs(page).sent["volume_cm3"] == [""]
    opened(client, one(pair[0], kind="typed"))({"volume_cm3": "56"})
    assert assessment(sample).phases.rho == Decimal("1.95")


def test_a_rings_dimensions_are_never_ignored(client, pair, sample):
    ring = {"diameters_mm": "50", "heights_mm": "30", "ring_g": "42.0", "ring_wet_g": "151.2"}
    measure(pair[0], typed(22))
    opened(client, one(pair[0], kind="ring"))(ring)
    assert round(assessment(sample).phases.rho, 3) == Decimal("1.854")  # 109.2 g in 58.905 cm³
    measure(pair[0], RING)
    assert "give 58.90 cm³, not 60" in opened(client, one(pair[0]))(ring).text
    assert opened(client, one(pair[0]))(ring | {"volume_cm3": "58.9"}).redirect_chain


@pytest.mark.parametrize(
    ("kind", "readings", "words"),
    [
        ("ring", {"diameters_mm": TINY, "heights_mm": TINY, "ring_g": "1", "ring_wet_g": "9"}, "from 0.001"),
        ("cylinder", {"diameters_mm": "99999", "heights_mm": "99999"}, "to 10,000,000"),
        (
            "wax",
            {"moist_g": "191", "waxed_g": "182", "waxed_in_water_g": "81", "wax_density": "0.9"},
            "less than it did before waxing",
        ),
    ],
)
def test_readings_that_give_no_sensible_volume_are_refused(client, pair, kind, readings, words):
    assert words in opened(client, one(pair[0], kind=kind))(readings).text
    assert not stored()


@pytest.mark.parametrize(
    "readings",
    [typed("1e-30"), {**RING, "volume_cm3": None, "diameters_mm": [TINY], "heights_mm": [TINY]}],
    ids=["typed", "ring"],
)
def test_an_absurd_volume_from_before_the_bounds_is_shown_and_can_be_removed(client, pair, sample, readings):
    VolumeMeasurement.objects.create(specimen=pair[0], **readings)
    refresh([sample.pk])
    assert codes(sample) == ["out-of-range"]
    documents = [f"/projects/{sample.project_id}/download/{kind}/?anyway&drafts" for kind in FORMATS]
    for address in (sample.get_absolute_url(), many(pair, kind="wax"), *documents):
        assert client.get(address).status_code == 200
    assert opened(client, many(pair))({}).redirect_chain
    opened(client, one(pair[0]))({"remove": ""})
    assert not stored()


@pytest.mark.parametrize("meanwhile", [[typed(23)], [None, typed(23)]], ids=["changed", "made anew"])
@pytest.mark.parametrize("sent", [{"remove": ""}, {"volume_cm3": "24"}], ids=["removal", "change"])
def test_a_stale_page_spares_a_colleagues_volume(client, pair, meanwhile, sent):
    measure(pair[0], typed(22))
    save = opened(client, one(pair[0]))
    for values in meanwhile:
        measure(pair[0], values)
    refused = save(sent)
    assert ("meanwhile" in refused.text, stored()) == (True, [("typed", 23)])
    client.post(one(pair[0]), Inputs(refused).sent | sent)
    assert stored() == ([] if "remove" in sent else [("typed", 24)])


def test_a_stale_page_does_not_bring_a_removed_volume_back_unasked(client, pair):
    measure(pair[0], typed(22))
    save = opened(client, one(pair[0]))
    measure(pair[0], None)
    assert ("meanwhile" in save({"volume_cm3": "24"}).text, stored()) == (True, [])


@pytest.mark.parametrize("theirs", [typed(23), RING], ids=["typed", "ring"])
def test_only_a_row_that_was_typed_in_can_conflict(client, pair, theirs):
    save = opened(client, many(pair))
    measure(pair[0], theirs)
    assert "meanwhile" in save({f"{pair[0].pk}-volume_cm3": "21"}).text
    assert save({f"{pair[1].pk}-volume_cm3": "22"}).redirect_chain
    assert stored() == [(theirs["kind"], theirs["volume_cm3"]), ("typed", 22)]


def test_a_row_whose_test_was_voided_meanwhile_is_not_dropped_in_silence(client, pair):
    save = opened(client, many(pair))
    specimens.void_specimen(actor=None, specimen_id=pair[0].pk, reason="Dropped")
    refused = save({f"{pair[0].pk}-volume_cm3": "21"})
    assert "Nothing was saved" in refused.text
    assert Inputs(refused).sent[f"{pair[0].pk}-volume_cm3"] == ["21"]


def test_a_gs_in_the_bar_is_saved_on_the_way_to_the_volumes(client, pair):
    bar = {"sample": [test.sample_id for test in pair], "volumes": "", "next": "/projects/"}
    assert "is not a number" in client.post(reverse("samples-basis"), bar | {"gs": "2.7o"}, follow=True).text
    assert client.post(reverse("samples-basis"), bar).url == many(pair, next="/projects/")
    assert client.post(reverse("samples-basis"), bar | {"gs": "2.70"}).url == many(pair, next="/projects/")
    assert [sample.gs for sample in Sample.objects.all()] == [Decimal("2.70")] * 2


def test_many_volumes_are_worked_out_in_one_pass(client, pair, monkeypatch):
    passes = []
    monkeypatch.setattr("samples.services.refresh.refresh", lambda ids: passes.append(refresh(ids)))
    opened(client, many(pair))({f"{test.pk}-volume_cm3": "24" for test in pair})
    assert [assessment(test.sample).phases.rho for test in pair] == [Decimal("1.66")] * 2  # 39.84 g in 24 cm³
    assert len(passes) == 1


def test_inches_are_converted_said_back_and_saved_again_without_a_change(client, pair):
    address = one(pair[0], kind="cylinder")
    typed = {"diameters_mm": "2 7/8 in 2.87in", "heights_mm": '6"', "moist_g": "1200"}
    page = client.post(address, Inputs(client.get(address)).sent | typed, follow=True).text
    assert "2 7/8 in 2.87in is 73.025, 72.898 mm." in page
    stored = VolumeMeasurement.objects.get()
    assert (stored.diameters_mm, stored.heights_mm) == (["73.025", "72.898"], ["152.4"])
    client.post(address, Inputs(client.get(address)).sent)
    assert VolumeMeasurement.objects.get().version == stored.version


def test_a_length_in_the_place_of_a_volume_is_refused_and_kept_in_its_box(client, pair):
    address = one(pair[0], kind="typed")
    answer = client.post(address, Inputs(client.get(address)).sent | {"volume_cm3": "1/30 ft"})
    assert "measures a length, and this is a volume" in answer.text
    assert Inputs(answer).sent["volume_cm3"] == ["1/30 ft"]
