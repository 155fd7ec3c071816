import pytest

from samples.formats.ags4.scheduled_names import effort_named, full_name, work_named

NAMES = {
    "moisture": """
        Moisture Content | BS 1377-2 : Water Content | Moisture (to BS 1377) | NMC | MC | M/C | w%
        Natural water content | WATER_CONTENT | Water Content by oven drying at 105C | LNMC | Moisture
        Determination of water content to BS EN ISO 17892-1:2014 | BS EN ISO 17892-1 | ASTM D2216-19
        BS1377:Part 2:1990 Clause 3.2 | BS 1377-2:2022 Cl. 4.1 | AASHTO T 265 | IS 2720 (Part 2)
        Moisture content + PSD | PSD, moisture content | Moisture content and hand vane | CBR & NMC
        Test for moisture content | As received moisture content | Moisture content of chalk
        Water (Moisture) Content of Soil and Rock by Mass | MoistureContent
    """,
    "density": """
        BS 1377-2 : Density by measuring | Bulk density | Density by immersion in water | Unit weight
        Bulk & dry density | ISO 17892-2 | BS1377:1990:Pt 2:7.2 | Bulk density and particle density
    """,
    "limits": """
        Atterberg (four points - BS 1377) | Atterberg 4 Point | BS 1377 - Atterbergs | Atterburg limits
        Liquid and Plastic Limits | Liquid limit (cone) | Plastic limit | Plasticity Index | PI | LL/PL
        4pt PI | BS EN ISO 17892-12:2018 | ASTM D4318 | BS 1377-2:1990 cl 4.3 & 5.3 | Consistency limits
        Atterberg limits with linear shrinkage | Atterberg limits at natural moisture content
        Atterberg limits (wet sieved) | Atterberg limits excluding moisture content
    """,
    "compaction": """
        BS 1377-2 : Compaction 4.5kg | BS 1377-4 : Compaction 2.5kg | Standard Proctor | OMC/MDD | ASTM D1557
        Dry density/moisture content relationship (2.5 kg rammer) | Moisture-density relations of soils
        Optimum moisture content | Maximum dry density and optimum water content | Vibrating hammer
        Compaction 4.5kg with CBR at each point | BS1377:Part 4:1990:3.5 | Compaction (dry density, moisture)
        Dry Density / Water Content Relationship | 2,5kg rammer | Compaction 2.5kg (CBR mould)
        Maximum density and optimum moisture
    """,
    "moisture limits": """
        Moisture content & Atterberg limits | MC+PI | NMC/LL/PL | Atterberg limits incl. natural water content
        Liquid limit, plastic limit and moisture content | MC, PI, PSD
    """,
    "moisture density": "Moisture content and bulk density | Water content / density",
    "": """
        Natural water content of a rock core | Water content of rock | Rock moisture content | MCV
        BS 1377-4 : MCV calibration | Moisture Condition Value | MCV at natural moisture content
        MCV/moisture content relation | Moisture condition value / moisture content relationship
        Particle density | Particle Density (gas jar) | Density by pycnometer | Specific gravity
        Maximum and minimum dry density | Max/min density | Relative density | In situ density
        CBR | California Bearing Ratio of a recompacted specimen | CBR (2.5kg, natural moisture content)
        CBR at OMC | CBR 4.5kg compaction | Remoulded CBR - 2.5kg rammer | Natural moisture content CBR
        Triaxial with moisture content and density | Shear box, compacted to 95% maximum dry density
        Saturation moisture content of chalk | Shrinkage limit | Sulphate in water extract | pH
        Water soluble sulphate | Organic matter content | ISO 17892-10 : 100mm SB | ISO 17892-11
        ISO 17892-3 | BS 1377-2:1990 Clause 9.2 | BS 1377-2:1990 cl 3.3 | BS 1377-2:2022 Clause 7 | BS 1377-2
        ISRM - Point load | PLT | Passing 425 | BS 1377-7 : QUM Multi | Suite A | Detection limits
        Maximum density of sands | Remoulding at 2.5kg
        Soil moisture retention curve | Intact dry density of chalk and saturation moisture content
    """,
}


@pytest.mark.parametrize("meant", NAMES)
def test_names_are_understood(meant):
    names = [name.strip() for line in NAMES[meant].strip().splitlines() for name in line.split("|")]
    assert {name: found for name in names if (found := " ".join(work_named(name))) != meant} == {}


def test_the_method_speaks_where_the_name_does_not():
    assert work_named(full_name("G01", "Moisture content (BS 1377)")) == ("moisture",)
    assert work_named(full_name("Water content", "ISRM suggested method")) == ()
    assert full_name("CBR", "At natural moisture content") == "CBR"
    assert full_name("Compaction", "BS 1377", "4.5kg rammer") == "Compaction: 4.5kg rammer"


def test_efforts_are_told_apart():
    names = ("2.5 kg rammer", "Standard Proctor", "4.5KG", "ASTM D1557", "Vib. hammer", "Compaction")
    assert [effort_named(name) for name in names] == ["light", "light", "heavy", "heavy", "vibrating", ""]
