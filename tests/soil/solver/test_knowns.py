import re

import pytest

from labsys import solve


@pytest.mark.parametrize(
    ("typed", "name", "value"),
    [
        ("γd = 16,5 kN/m³", "gamma_d", 16.5),
        ("gamma_dry=16.5kn/m^3", "gamma_d", 16.5),
        ("Gamma=16500 N m-3", "gamma", 16.5),
        ("γ′=9 kN/cu.m", "gamma_sub", 9),
        ("gamma=2g/cc", "gamma", 19.62),
        ("rho_sat=2000", "gamma_sat", 19.62),
        ("rho=19.62kN/m3", "rho", 2000),
        ("ρ=1.9Mg/m3", "rho", 1900),
        ("rho=1.9 t/m3", "rho", 1900),
        ("rho=1.9", "rho", 1900),
        ("rho=2,250 kg/m3", "rho", 2250),
        ("rho=1,850 g/cm3", "rho", 1850),
        ("rho=100 lb/ft3", "rho", 1601.846),
        ("rho=2700 lbs/cu yd", "rho", 1601.846),
        ("rho=0.1kcf", "rho", 1601.846),
        ("W=98.1N", "M", 10),
        ("W=15%", "w", 15),
        ("Ws=0.981kN", "Ms", 100),
        ("M_w=16oz", "Mw", 0.45359237),
        ("M=2Mg", "M", 2000),
        ("M=2 kips", "M", 907.18474),
        ("V=1/30ft3", "V", 0.000943895),
        ("V=14,000cm3", "V", 0.014),
        ("V=14 000 cc", "V", 0.014),
        ("V=1.15e-3", "V", 0.00115),
        ("V=1.15×10⁻³ m³", "V", 0.00115),
        ("V=2 litres", "V", 0.002),
        ("V=1 cubic yard", "V", 0.764555),
        ("V=100in3", "V", 0.00163871),
        ('D=4"', "D", 0.1016),
        ("H=2 feet", "H", 0.6096),
        ("Sr=80", "S", 80),
        ("e=72%", "e", 0.72),
        ("emax=.9", "e_max", 0.9),
        ("gamma_d(max)=18", "gamma_d_max", 18),
        ("γd,min=14", "gamma_d_min", 14),
        ("then_S=80", "then.S", 80),
        ("then.e_min=0.4", "e_min", 0.4),
    ],
)
def test_spellings_and_units(typed, name, value):
    assert solve(typed).values[name] == pytest.approx(value, rel=1e-5)


def test_a_shell_may_cut_a_known_at_its_spaces():
    assert solve("gamma", "=", "19.8", "kN/m3,", "w=17.1", "%").read == ["gamma = 19.8 kN/m3", "w = 17.1 %"]


def test_a_bare_number_is_in_per_cent_and_a_small_one_gets_a_remark():
    soil = solve(w=0.15)
    assert (soil.values["w"], soil.read) == (0.15, ["w = 0.15 %"])
    assert "for 15 %" in soil.notes[0]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("gama=18", "Did you mean gamma? The names are w, e, n, S"),
        ("M=3stone", "Use g, kg"),
        ("M=3mg/m3", "Use g, kg"),
        ("w=3kg", "Use % or no unit"),
        ("V=3m", "mm3, cm3"),
        ("w=", "needs a number"),
        ("w=nan", "needs a number"),
        ("w=1,2,3", "needs a number"),
        ("V=1/0", "needs a number"),
        ("w=1e99", "too large"),
        ("saturated", "NAME=VALUE"),
        ("gamma_w=62.4", "is not water"),
        ("gamma_w=10 gamma_w=9.81", "more than once"),
        ("w=1 " * 31, "up to 30"),
    ],
)
def test_what_cannot_be_read_gets_a_message_that_says_what_would_do(typed, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        solve(typed)


def test_unknown_units_system():
    with pytest.raises(ValueError, match="'si' or 'us'"):
        solve(w=10, units="imperial")
