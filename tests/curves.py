"""Limits and compaction tests whose results are known, made through the real services."""

from decimal import Decimal

from samples.services.intake.moulds import FullMould
from samples.services.records import specimens
from samples.services.records.weighings import Weighed
from tests.building import order, run_test

# LL 48.0237, PL 22.6511, PI 25, CL.
CUP = [
    ({"blows": 33}, "14.20", "33.34", "27.30"),
    ({"blows": 26}, "14.05", "32.39", "26.45"),
    ({"blows": 21}, "13.90", "34.76", "27.90"),
    ({"blows": 16}, "14.30", "33.80", "27.20"),
]
THREADS = [
    ({"limit": "plastic"}, "14.10", "22.91", "21.30"),
    ({"limit": "plastic"}, "13.95", "22.31", "20.75"),
]
# In a mould of 4210 g and 944 cm³, the peak is 1.8121 g/cm³ at 14.15 %.
PROCTOR = [
    ("5985", "31.14", "166.20", "154.14"),
    ("6095", "31.29", "172.53", "157.29"),
    ("6165", "31.43", "178.88", "160.43"),
    ("6159", "31.57", "185.22", "163.57"),
    ("6122", "31.71", "191.69", "166.71"),
]
RISING = [
    ("5873", "31.14", "161.65", "154.14"),
    ("5953", "31.29", "167.37", "157.29"),
    ("6041", "31.43", "173.59", "160.43"),
    ("6113", "31.57", "179.41", "163.57"),
]


def limits_test(sample, cans=CUP + THREADS, *, actor=None, **particulars):
    test = order(sample, "limits", **particulars)
    for place, (reading, *masses) in enumerate(cans, 1):
        run_test(sample, *masses, actor=actor, test=test, can=f"L{place}", **reading)
    return test


def compaction_test(sample, points=PROCTOR, *, actor=None, **particulars):
    test = order(sample, "compaction", **particulars)
    for place, (full, *masses) in enumerate(points, 1):
        tare, wet, dry = map(Weighed.parse, masses)
        specimens.start_specimen(
            actor=actor,
            sample_id=sample.pk,
            test_id=test.pk,
            values={"can": f"P{place}"},
            tare=tare,
            wet=wet,
            dries=[dry],
            mould=FullMould(Decimal(full), "", Decimal(4210), Decimal(944)),
        )
    return test
