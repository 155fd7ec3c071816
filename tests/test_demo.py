from decimal import Decimal

from fixtures.demo import load_demo
from samples.models import Boring, IssuedReport, Project, Sample, Specimen, Test
from samples.soil.outcomes import in_brief
from samples.soil.units import Units
from tests.building import assessment, codes


def test_the_demo_has_the_reference_case_open_cans_and_only_its_planted_slips(technician, engineer, admin):
    load_demo({user.role: user for user in (technician, engineer, admin)})
    assert (Project.objects.count(), Boring.objects.count(), Sample.objects.count()) == (4, 9, 99)
    assert Specimen.objects.filter(stage="drying").count() == 16
    assert IssuedReport.objects.count() == 3
    later = Test.objects.filter(sample__tests__report__isnull=False, state="waiting")
    assert sorted(test.kind for test in later) == ["compaction", "limits", "limits", "limits", "moisture"]
    reference = assessment(Sample.objects.get(boring__name="B-1", reference="S-1")).phases
    assert (round(reference.w, 2), round(reference.e, 3)) == (Decimal("39.15"), Decimal("1.053"))
    assert {sample.label: codes(sample) for sample in Sample.objects.exclude(flag_codes="")} == {
        "B-2 S-7": ["point-off-curve"],
        "B-2 S-9": ["dry-above-wet"],
        "B-3 S-11": ["outlier"],
        "B-3 S-5": ["tare-missing"],
        "WS-1 S-11": ["balance-check-failed"] * 2,
        "WS-1 S-12": ["balance-check-failed"] * 2,
        "BH-1 S-9": ["dry-above-wet"],
    }
    finished = Test.objects.filter(kind__in=["limits", "compaction"]).exclude(state="waiting").order_by("id")
    assert [
        in_brief(test.assessment.outcomes[0], test.assessment.facts, Units.MG)[:11] for test in finished
    ] == [
        *("LL 36 %, PL", "LL 31 %, PL", "ρd,max 1.81", "ρd,max 1.98"),
        *("LL 47 %, PL", "LL 68 %, PL", "non-plastic", "LL 62 %, PL"),
    ]
