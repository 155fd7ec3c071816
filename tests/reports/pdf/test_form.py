from decimal import Decimal

from msgspec.structs import replace

from samples.reports.pdf import data_sheet
from samples.soil.facts import Mass, Purpose, Volume, VolumeKind
from samples.soil.methods import BUILT_IN
from tests.reports.pdf.dossiers import dossier, mass, sample, site_samples, specimen, text


def sheet(*specimens, **facts):
    return text(data_sheet(dossier(sample(specimens=specimens, **facts))))


def test_rows_are_in_the_paper_forms_order():
    assert (
        "Can number A1 Can + wet soil g 72.49 Can + dry soil g 61.28 Water g 11.21 Can g 32.65 "
        "Dry soil g 28.63 Water content, w % 39.2 Density by saturation*"
    ) in sheet(specimen())


def test_the_mean_leaves_out_voided_and_compaction_specimens():
    words = sheet(
        specimen(1, "30", "150", "130"),
        specimen(2, "30", "151", "130"),
        specimen(3, "30", "190", "130", void_reason="Spilt"),
        specimen(4, "30", "140", "130", purpose=Purpose.COMPACTION),
    )
    assert "A1 A2 Mean of 2 A3 Can" in words
    assert "w % 20.0 21.0 20.5 VOID" in words
    assert "A4 140 130 30 10.0" in words  # on its own test's page


def test_only_what_rests_on_an_assumption_is_marked():
    ring = Volume(VolumeKind.TYPED, Decimal(100), moist_g=Decimal(180))
    words = sheet(specimen(1, "30", "150", "130", volume=ring), gs=Decimal("2.70"))
    assert "kN/m³ 17.66 " in words  # 1.8 × 9.81
    assert "Void ratio, e 0.800*" in words  # 2.7 / 1.5 − 1


def test_a_blank_is_not_a_zero():
    assert "Can + wet soil g 72.49 Can g 32.65 Water content, w % in progress" in sheet(specimen(dry=None))


def test_net_masses_and_the_registers_tare_are_told():
    assert "Can g net Dry soil g 100" in sheet(specimen(1, None, "120", "100", net=True))
    words = sheet(specimen(tare_from_register=True))
    assert "32.65†" in words
    assert "† from the register of cans" in words


def test_two_dryings_and_a_correction():
    dries = (mass("61.29"), Mass("61.28", Decimal("61.28"), correction="Misread"))
    words = sheet(replace(specimen(), dries=dries))
    assert "Previous dry weighing g 61.29 Can + dry soil g 61.28" in words
    assert "The dry mass was corrected: Misread." in words


def test_a_specimen_is_rounded_by_its_own_method():
    words = sheet(specimen(1), specimen(2, method=BUILT_IN[1]))
    assert "Method USACE ASTM D2216 A" in words
    assert "w % 39.2 39 " in words


def test_long_names_stay_whole():
    names = [f"CM_023_Sediment_{key}" for key in range(7)]
    words = text(data_sheet(dossier(*(sample(key, reference=name) for key, name in enumerate(names)))))
    assert [word for word in words.split() if word.startswith("CM_")][:7] == names


def test_no_specimen_is_lost_between_grids():
    samples = [*site_samples(23), sample(99, specimens=tuple(specimen(key) for key in range(100, 115)))]
    words = text(data_sheet(dossier(*samples))).split()
    assert all(test.can in words for one in samples for test in one.specimens)
