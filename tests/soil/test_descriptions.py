import pytest

from samples.soil.descriptions import soil_in, soil_of


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("Soft grey slightly sandy CLAY with pockets of peat", "soft clay"),
        ("Soft grey CLAY with pockets of PEAT", "soft clay"),
        ("MADE GROUND: Loose black ashy SAND with pockets of soft clay.", "loose sand fill"),
        ("MADE GROUND: red clayey sand of crushed tile. Gravel is of flint.", "silty or clayey sand fill"),
        ("TOPSOIL", "topsoil"),
        ("Grass over dark brown TOPSOIL. Gravel is fine.", "topsoil"),
        ("TOPSOIL: Soft brown sandy clay", "soft clay topsoil"),
        ("Stiff, locally soft, red gravelly CLAY. Sand is coarse. [UPPER SAND MEMBER]", "stiff stony clay"),
        ("Stiff red slightly gravelly CLAY", "stiff clay"),
        ("Soft becoming stiff blue SILT", "firm silt"),
        ("Blue boulder CLAY", "stony clay"),
        ("Medium dense yellow SAND and GRAVEL", "sand"),
        ("Very dense yellow sandy GRAVEL of limestone", "dense gravel"),
        ("Brown with some blue mottling sandy CLAY", "clay"),
        ("Weak red MUDSTONE with bands of clay", "rock"),
        ("Red MUDSTONE recovered as stiff clay", "stiff clay"),
        ("Structureless CHALK composed of white silt", "chalk"),
        ("Firm black clayey PEAT", "peat"),
        ("Very soft black organic SILT", "soft organic silt"),
        ("Firm grey slightly organic CLAY, no organic odour", "firm clay"),
        ("inorganic silt", "silt"),
        ("Fat CLAY with sand (CH), gray, medium stiff, moist", "firm highly plastic clay"),
        ("STIFF BROWN SILTY CLAY WITH SOME GRAVEL", "stiff clay"),
        ("sand, some clay", "sand"),
        ("Gravel-sized lumps of hard clay", "stiff clay"),
        ("CLAY: grey, sand fine to medium grained", "clay"),
        ("PEAT: dark brown, fibrous, some clay, silt content rising", "peat"),
        ("SANDSTONE: fine grained, clay seams", "rock"),
        ("FAT CLAY (CH): gray, about 10% fine sand", "highly plastic clay"),
        ("ORGANIC CLAY (OH): dark grey; about 5% sand", "organic clay"),
        ("SILTY SAND (SM): brown, 70% fine sand, 30% silt", "silty or clayey sand"),
        ("PEAT: Soft brown organic CLAY", "soft organic clay"),
        ("LONDON CLAY: dense grey sand", "dense sand"),
        ("RIVER TERRACE GRAVEL - Soft brown CLAY", "soft clay"),
        ("(LONDON CLAY) Dense grey SAND", "dense sand"),
        ("STIFF GREY CLAY - thin SAND partings", "stiff clay"),
        ("Extremely weathered SHALE: silty CLAY, hard", "stiff clay"),
        ("Dense grey limestone gravel", "dense gravel"),
        ("Peat-stained grey sand", "sand"),
        ("Clay-bound gravel", "gravel"),
        ("Medium-dense brown SAND", "sand"),
        ("Med. dense brown SAND", "sand"),
        ("Loose becoming very dense SAND", "sand"),
        ("V. stiff br. sl. gravelly CLAY", "stiff clay"),
        ("Soft brown\nsandy CLAY", "soft clay"),
        ("Grey slightly\xa0 organic CLAY", "clay"),
        ("Grey CLAY, no organic matter", "clay"),
        ("Firm grey CLAY with rare rootlets, organic matter and shells", "firm clay"),
        ("Grey CLAY, high organic content", "organic clay"),
        ("Stiff CLAY with no gravel or cobbles", "stiff clay"),
        ("Black organic soil", "organic soil"),
        ("STİFF CLAY", "clay"),  # typed on a Turkish keyboard
        ("Turba negra", "peat"),
        ("Arcilla gris", ""),
        ("MADE GROUND: Concrete with some gravel", ""),
        ("", ""),
    ],
)
def test_a_description_is_read_as_its_logger_meant_it(text, read):
    assert soil_in(text).in_words == read


def test_pockets_of_peat_do_not_make_a_soil_organic():
    soil = soil_in("Soft grey slightly sandy CLAY with pockets of peat")
    assert (soil.organic, soil.organic_parts) == (False, True)


@pytest.mark.parametrize(
    ("symbol", "text", "read"),
    [
        ("CH", "Stiff grey SILT", "stiff highly plastic clay"),
        ("SM", "Stiff grey CLAY", "silty or clayey sand"),
        ("SP-SM", "Dense silty SAND", "dense sand"),
        ("PT", "", "peat"),
        ("OL", "", "organic silt"),
        ("OL", "Soft organic CLAY", "soft organic clay"),
        ("OH", "Black organic soil", "highly plastic organic clay"),
    ],
)
def test_a_symbol_goes_before_the_words(symbol, text, read):
    assert soil_of(symbol, text).in_words == read
