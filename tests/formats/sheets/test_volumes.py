"""Which sizes and which mass make a density."""

import pytest

from samples.soil.volumes import measured_density
from tests.formats.sheets.making import read, specimens, ws


# 70 g in a cylinder 50 mm across and 20 mm high, which is 39.27 cm³.
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Diameter 1 (mm),Diameter 2 (mm),Height 1 (mm),Height 2 (mm),Specimen mass", "49,51,19,21,70"),
        ("D1 (mm),D2 (mm),H1 (mm),H2 (mm),Specimen mass", "49,51,20,,70"),
        ("Top diameter,Middle diameter,Bottom diameter,Height,Specimen mass", "48,51,51,20,70"),
        ("Diameter 1,Diameter 2,Mean diameter,Height,Specimen mass", "49,51,50,20,70"),
        ("Tube + soil (g),Tube (g),Tube dia (mm),Tube length (mm),Sample length (mm)", "115,45,50,25,20"),
        ("Ring + soil (g),Ring (g),Outer diameter,Inner diameter,Height", "115,45,54,50,20"),
        ("Diameter (mm),Length (mm),Total wet weight (g)", "50,20,70"),
    ],
)
def test_sizes(header, row):
    reading = read(f"{header},Tare,Wet + tare,Dry + tare\n{row},10,35,30")
    assert ws(reading) == [25]
    assert float(measured_density(specimens(reading)[0])) == pytest.approx(1.7825, abs=1e-4)
