"""Which masses hold the can, and what the can is made up of."""

import pytest

from samples.formats.reading import NeedsMapping
from tests.formats.sheets.builders import WS, notes, read, sheet, specimens, ws


@pytest.mark.parametrize(
    ("header", "kinds"),
    [
        ("Wt|Wh+Wt|Ws+Wt", "tWD"),
        ("T (g)|Ph + T (g)|Ps + T (g)", "tWD"),
        ("T|WW+T|DW+T", "tWD"),
        ("t+s+a|t+s|t", "WDt"),
        ("C|C+S+A|C+S", "tWD"),
        ("Tara|P.B.H.|P.B.S.", "tWD"),
        ("Weight of dry container|Container + moist soil|Container + oven-dried soil", "tWD"),
        ("Tare|Wet + tare|Dry + tare before wash|Dry + tare after wash", "tWDx"),
        ("Tare|Wet + tare|Dry + tare|Burned + tare", "tWDx"),
        ("Tin|Tin - wet soil|Tin - dry soil", "tWD"),
        ("Tare|Wet soil (tare zeroed)|Dry soil (tare zeroed)", "twd"),
        ("Tare|Wet soil after tare|Dry soil after tare", "twd"),
        ("Tare|Sol humide hors tare|Sol sec hors tare", "twd"),
        ("Tara|Feucht abzgl. Tara|Trocken abzgl. Tara", "twd"),
        ("Tara|Peso húmedo descontada la tara|Peso seco descontada la tara", "twd"),
        ("Tara|Solo úmido - tara|Solo seco - tara|Umidade", "twd%"),
    ],
)
def test_wordings(header, kinds):
    assert ws(read(sheet(header, kinds))) == WS


@pytest.mark.parametrize("header", ["Bag|Wet wt - bag|Dry wt - bag", "Tare|Sol humide - tare|Sol sec - tare"])
def test_a_dash_that_may_be_a_minus_is_asked_about(header):
    with pytest.raises(NeedsMapping, match="with the can or without it"):
        read(sheet(header, "twd"))


def test_a_mass_weighed_in_that_is_lighter_than_the_dry_one_is_net():
    text = "Leergewicht,Einwaage,Auswaage mit Tiegel\n30,25,50\n31,12,41\n32,11,42"
    assert ws(read(text)) == [25, 20, 10]


# Each has 100 g of wet soil and 80 g of dry.
@pytest.mark.parametrize(
    "text",
    [
        "Tin (g),Lid (g),Tin + lid + wet soil,Tin + lid + dry soil\n20,10,130,110",
        "Tin (g),Lid (g),Tin + lid + wet soil,Tin + dry soil\n20,10,130,100",
        "Tin (g),Lid (g),Tin + wet soil,Tin + dry soil\n20,10,120,100",
        "Tin + lid (g),Lid (g),Tin + lid + wet soil,Tin + lid + dry soil\n30,10,130,110",
        "Tin (g),Filter paper (g),Tin + paper + wet soil,Tin + paper + dry soil\n20,2,122,102",
        "Bag (g),Tray (g),Wet soil + bag,Dry soil + tray\n5,20,105,100",
    ],
)
def test_all_that_was_weighed_with_the_soil_is_taken_off(text):
    assert ws(read(text)) == [25]


def test_a_missing_part_of_the_tare_gives_no_result():
    reading = read("Tin (g),Lid (g),Tin + lid + wet soil,Tin + lid + dry soil\n20,10,130,110\n20,,130,110")
    assert (ws(reading), specimens(reading)[0].tare_g) == ([25, None], 30)
    assert "The tare is “Tin (g)” plus “Lid (g)”." in notes(reading)
    assert ws(read("Bag (g),Tray (g),Wet soil + bag,Dry soil + tray\n5,20,105,100\n,20,105,100")) == [
        25,
        None,
    ]
