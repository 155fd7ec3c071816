from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samples.soil.assess import assess
from samples.soil.checks.checklist import checklist
from samples.soil.facts import Acceptance, Purpose, RegisteredCan, ReportedFacts, Saturation
from samples.soil.flags import Severity
from samples.soil.results import SpecimenResult
from tests.soil.builders import assessed, boring, codes, filled, specimen, typed_volume


def exactly(w, **more):
    return specimen("30.00", f"{130 + w:.2f}", "130.00", **more)


def accepting(*accepted):
    return tuple(Acceptance(code, "Seen", "engineer") for code in accepted)


def test_the_sample_is_the_mean_of_its_natural_specimens():
    apart = exactly(12, purpose=Purpose.COMPACTION), exactly(50, depth_m=Decimal("2.2"))
    result = assessed(exactly(30), exactly(31), exactly(90, void_reason="dropped"), *apart, top_m=2)
    assert [(line.depth_m, line.phases.w) for line in result.lines()] == [
        (2, Decimal("30.5")),
        (2, 12),
        (Decimal("2.2"), 50),
    ]


def test_an_error_withholds_the_mean_until_it_is_voided():
    assert assessed(exactly(30), specimen(dry="16.28")).phases.w is None
    assert assessed(exactly(30), specimen(dry="16.28", purpose=Purpose.LIMITS)).phases.w == 30
    voided = assessed(exactly(30), specimen(dry="16.28", void_reason="misread"))
    assert (voided.phases.w, voided.specimens[1]) == (30, SpecimenResult())


def test_a_specimen_in_progress_does_not_withhold_the_mean():
    assert assessed(exactly(30), specimen(dry=None)).phases.w == 30


def test_only_warnings_can_be_accepted():
    result = assessed(specimen("0"), specimen(None), accepted=accepting("tare-zero", "tare-missing"))
    assert [bool(flag.accepted) for flag in result.all_flags()] == [True, False]


def test_an_accepted_flag_does_not_hide_another_fault():
    def codes_with(*accepted):
        test = filled(80, 31, 150, register=RegisteredCan(Decimal("37.4")))
        return codes(assess(boring(38, 39, (test, {"accepted": accepting(*accepted)}), 40, 37))[2])

    assert codes_with() == ["tare-mismatch"]
    assert codes_with("tare-mismatch") == ["outlier", "tare-mismatch"]


def reported(**values):
    return (ReportedFacts(1, **{name: Decimal(value) for name, value in values.items()}),)


def test_reported_values_are_kept_and_the_rest_follows_from_bulk_density():
    [values] = assessed(reported=reported(w="20", rho="1.80", rho_d="1.52"), gs="2.70").reported
    assert (values.w, values.rho, values.rho_d) == (20, Decimal("1.80"), Decimal("1.52"))
    assert values.e == Decimal("0.8")  # 2.70 / (1.80 / 1.20) − 1


@pytest.mark.parametrize("given_values", [{"rho_d": "1.5"}, {"rho": "1.8"}, {"w": "20", "rho_d": "1.5"}])
def test_nothing_is_invented_for_a_reported_result(given_values):
    [values] = assessed(reported=reported(**given_values), gs="2.70").reported
    found = {name: str(value) for name in ("w", "rho", "rho_d", "e") if (value := getattr(values, name))}
    assert found == given_values


def test_a_reported_result_that_cannot_be_is_flagged_on_its_own_line():
    result = assessed(reported=reported(w="40", rho="2.20"), gs="2.70", saturation=Saturation.STATED)
    [line] = result.lines()
    assert codes(result) == [flag.code for flag in line.flags] == ["voids-impossible"]
    assert (line.phases.w, line.phases.rho, line.phases.e) == (40, Decimal("2.20"), None)


masses = st.one_of(
    st.sampled_from([None, "0", "x", "-1", "31.25", "172.49", "133.14", "0.000000000001", "999999999999"]),
    st.sampled_from(["999999999999.000000000001", "999999999999.000000000002", "31.250000000001"]),
    st.decimals(0, 400, places=2).map(str),
)
tests = st.builds(
    specimen,
    masses,
    masses,
    masses,
    masses,
    net=st.sampled_from([False, False, True]),
    volume=st.sampled_from([None, None, typed_volume("70"), typed_volume("0")]),
    sheet_w=st.sampled_from([None, None, Decimal(0), Decimal("38.6")]),
    register=st.sampled_from([None, None, RegisteredCan(Decimal("31.25"), lid_g=Decimal(8))]),
)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.lists(tests, max_size=5), st.sampled_from([(), (37, 38, 39, 40, 41)]))
def test_any_masses_give_a_w_or_an_error_but_never_both(odd, sound):
    samples = boring(*sound, *((test, {"gs": "2.7", "uscs": "CL"}) for test in odd))
    results = assess(samples)
    assert results == assess(samples)
    for result in results:
        [(test, found)] = result.by_specimen()
        errors = [flag for flag in found.flags if flag.severity is Severity.ERROR]
        if test.dry is not None:
            assert (found.phases.w is None) == any(flag.code != "voids-impossible" for flag in errors)
        assert all(repair.w >= 0 and repair.set for flag in found.flags for repair in flag.repairs)
        listed = {check.code for check in checklist(result) if check.status == "flagged"}
        assert listed == set(codes(result))
