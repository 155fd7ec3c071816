from decimal import Decimal

import pytest

from samples.soil.facts import Saturation, Volume, VolumeKind
from samples.soil.phases import phases, salt_corrected_pct, specimen_w
from samples.soil.volumes import measured_density, volume_cm3
from tests.soil.builders import sample, specimen, typed_volume


def numbers(values, *names):
    return [float(getattr(values, name)) for name in names]


def test_the_reference_case():
    values = phases(sample(gs="2.69", saturation=Saturation.STATED), w_pct=specimen_w(specimen()))
    assert values.basis == "saturated"
    expected = [39.155, 1.0533, 51.297, 100, 0, 1.8231, 0.8231]
    assert numbers(values, "w", "e", "n", "S", "A", "rho", "rho_sub") == pytest.approx(expected, rel=1e-4)


def test_a_measured_density_wins_over_assumed_saturation():
    # 1 cm³ holds 1.5 g of solids (5/9 cm³) and 0.3 g of water.
    facts = sample(gs="2.70", saturation=Saturation.STATED, e_max="1.0", e_min="0.5")
    values = phases(facts, w_pct=Decimal(20), rho=Decimal("1.8"))
    assert values.basis == "volume"
    expected = [0.8, 44.444, 67.5, 14.444, 1.5, 1.9444, 0.9444, 40]
    names = ("e", "n", "S", "A", "rho_d", "rho_sat", "rho_sub", "Dr")
    assert numbers(values, *names) == pytest.approx(expected, rel=1e-4)


def test_nothing_is_invented():
    for facts in (sample(gs="2.7"), sample(saturation=Saturation.STATED)):
        values = phases(facts, w_pct=Decimal(20))
        assert (values.basis, values.e, values.rho) == (None, None, None)
    without_gs = phases(sample(), w_pct=Decimal(20), rho=Decimal("1.8"))
    assert (without_gs.rho_d, without_gs.e, without_gs.rho_sub) == (Decimal("1.5"), None, None)


def test_relative_density_from_dry_densities_needs_no_gs():
    facts = sample(rho_d_min=Decimal("1.35"), rho_d_max=Decimal("1.8"))  # e 1.0 and 0.5 at Gs 2.70
    assert float(phases(facts, w_pct=Decimal(20), rho=Decimal("1.8")).Dr) == pytest.approx(40)


def test_salt_moves_from_the_solids_to_the_pore_fluid():
    # 100 g of solids and 50 g of sea water dry to 101.75 g.
    w = Decimal("48.25") / Decimal("1.0175")
    assert float(salt_corrected_pct(w_pct=w, salt_fraction=Decimal("0.035"))) == pytest.approx(50)
    assert salt_corrected_pct(w_pct=Decimal(3000), salt_fraction=Decimal("0.035")) is None


def wax(piece, waxed, immersed):
    readings = {"moist_g": piece, "waxed_g": waxed, "waxed_in_water_g": immersed, "wax_density": "0.9"}
    return Volume(VolumeKind.WAX, **{name: Decimal(value) for name, value in readings.items()})


def test_volumes():
    cylinder = Volume(
        VolumeKind.CYLINDER, diameters_mm=(Decimal(49), Decimal(51)), heights_mm=(Decimal(100),)
    )
    assert float(volume_cm3(cylinder)) == pytest.approx(196.3495)
    assert volume_cm3(wax(200, 209, 99)) == 100
    assert volume_cm3(wax(209, 200, 99)) is None


@pytest.mark.parametrize(
    ("volume", "rho"),
    [
        (typed_volume("20"), "1.992"),  # the 39.84 g in the can
        (Volume(VolumeKind.RING, Decimal(20)), "1.992"),
        (Volume(VolumeKind.TYPED, Decimal(100), moist_g=Decimal(185)), "1.85"),
        (Volume(VolumeKind.RING, Decimal(60), ring_g=Decimal(40), ring_wet_g=Decimal(154)), "1.9"),
        (wax(200, 209, 99), "2"),
    ],
)
def test_a_volume_is_paired_with_its_own_mass(volume, rho):
    assert measured_density(specimen(volume=volume)) == Decimal(rho)
