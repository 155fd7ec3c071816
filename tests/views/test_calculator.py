import re
from html import unescape

import pytest
from django.template import Context, Template
from django.utils.html import strip_tags

from tests.soil.worked_samples import assessed, reference, weighed


def text(html):
    return " ".join(unescape(strip_tags(html)).split())


def rendered(assessment, units="si"):
    template = Template("{% load working %}{% sample_working assessment units %}")
    return template.render(Context({"assessment": assessment, "units": units}))


def test_anyone_may_solve_and_the_database_is_not_touched(client):
    page = text(client.get("/calculator/?M=39.84g&Ms=28.63g&Gs=2.69&S=100").text)
    assert "Read as M = 39.84 g, Ms = 28.63 g, Gs = 2.69, S = 100 %" in page
    assert "Submerged unit weight γsub 8.074 kN/m³" in page
    assert "Total volume V 21.85 cm³" in page


def test_blank_fields_are_dropped_from_the_address(client):
    assert client.get("/calculator/?units=si&w=12&e=&n=+").url == "/calculator/?w=12"
    live = client.get("/calculator/?w=12&e=", headers={"HX-Request": "true"})
    assert live["HX-Replace-Url"] == "/calculator/?w=12"
    assert "<form" not in live.text


def test_every_example_is_solved(client):
    addresses = re.findall(r'<li><a href="([^"]+)"', client.get("/calculator/").text)
    assert addresses
    for address in addresses:
        page = client.get(unescape(address)).text
        assert "Phase diagram" in page
        assert 'role="alert"' not in page


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"M": "3 <b>stone"}, "'<b>stone' is no unit for M"),
        ({"<i>": "1"}, "'<i>' is not a name"),
        ({"e": "0.57", "n": "45"}, "Impossible. n = 45 % disagrees with e = 0.57"),
        ({"gamma_w": "62.4"}, "is not water"),
        ({"e": "0.5", "V": "-1"}, "the volume would be zero or less"),
    ],
)
def test_a_fault_is_named_and_what_was_typed_stays(client, query, words):
    html = client.get("/calculator/", query).text
    assert words in text(html)
    assert all(
        f'name="{name}" value="{value}"' in unescape(html) for name, value in query.items() if name != "<i>"
    )


@pytest.mark.parametrize(("units", "submerged"), [("si", "8.074 kN/m³"), ("us", "51.38 pcf")])
def test_a_sample_opens_in_the_calculator(client, units, submerged):
    [address] = re.findall(r'href="([^"]+)">Open in the calculator', rendered(reference(), units))
    assert f"γsub {submerged}" in text(client.get(unescape(address)).text)


def test_the_working_marks_assumptions_and_keeps_a_can_number_as_text():
    html = rendered(assessed(weighed(can="<b>_{1}"), saturation="stated"))
    assert "can <b>_{1}" in text(html)
    assert '<b class="assumed">1.053</b>' in html
    assert "<b>39.2</b>" in html


def test_there_is_no_working_before_the_dry_weighing():
    assert not rendered(assessed(weighed(dry=None))).strip()
