"""Samples with limits, compaction curves and fill, whose results can be worked out by hand."""

from dataclasses import replace
from decimal import Decimal as D

from samples.soil.dossier import MethodTerms
from samples.soil.facts import (
    Limit,
    NonPlastic,
    Purpose,
    ReportedFacts,
    TestFacts,
    Volume,
    VolumeKind,
)
from samples.soil.joins import NaturalW, Referral, Specification
from samples.soil.kinds import Kind, TestKey
from samples.soil.results import Peak
from tests.reports.pdf.dossiers import TODAY
from tests.reports.pdf.jobs import ACCREDITED, jar, job, timed

LIMITS, COMPACTION = TestKey(Kind.LIMITS), TestKey(Kind.COMPACTION)
IN_SCOPE = replace(
    ACCREDITED,
    outcome_methods={
        "cup": MethodTerms("ASTM D4318", True, "± 2 points"),
        "standard": MethodTerms("ASTM D698", True, "± 0.02 Mg/m³"),
    },
)
CURVE = Referral(
    "TP-1 B-1",
    Peak(D("1.80"), D(14)),
    effort="standard",
    approved=True,
    specification=Specification(D(95), D(2), D(2)),
)


def can(key, w, purpose=Purpose.LIMITS, **more):
    """With 40 g of dry soil."""
    return timed(key, "20.00", f"{60 + D(str(w)) * D('0.4'):.2f}", "60.00", purpose=purpose, **more)


def threads(key, *ws):
    return tuple(can(key + place, w, limit=Limit.PLASTIC) for place, w in enumerate(ws))


def clay(key=1, **more):
    """w 39.2, LL 50 (the blows are even about 25 on their scale), PL 22, PI 28, LI 0.61."""
    cans = (can(key * 100 + blows, w, blows=blows) for blows, w in ((19, 52), (25, 50), (33, 48)))
    facts = {
        "specimens": (can(key, 39.2, Purpose.NATURAL), *cans, *threads(key * 100 + 50, 22, 22.5)),
        "description": "Firm CLAY",
    }
    return jar(key, **facts | more)


def one_point(key=2):
    """LL 41, PL 20, with 80 % passing."""
    cans = (can(key * 100, 40, penetration_mm=D("18.6"), factor=D("1.025")), *threads(key * 100 + 1, 20, 20))
    test = TestFacts(LIMITS, passing_425_pct=D(80), preparation="Washed through the sieve")
    return jar(key, specimens=cans, tests=(test,))


def sand(key=3):
    test = TestFacts(LIMITS, non_plastic=NonPlastic.NOT_ROLLED, stated_by_name="technician", stated_on=TODAY)
    return jar(key, specimens=(), tests=(test,))


def point(key, w, rho_d, **more):
    full = 4200 + D(rho_d) * 10 * (100 + w)
    mould = Volume(VolumeKind.RING, D(1000), ring_g=D("4200.0"), ring_wet_g=round(full, 1))
    return can(key, w, Purpose.COMPACTION, volume=mould, mould="M1", **more)


def fill(key=4, *others, **particulars):
    """The points are even about 1.80 Mg/m³ at 14 %."""
    points = ((10, "1.70"), (12, "1.77"), (14, "1.80"), (16, "1.77"), (18, "1.70"))
    cans = (*(point(key * 100 + w, w, rho_d) for w, rho_d in points), *others)
    return jar(
        key, gs=D("2.70"), specimens=cans, tests=(TestFacts(COMPACTION, effort="standard", **particulars),)
    )


def judged_fill(key=5):
    """Its set peak, 1.81 at 14.5 %, is corrected to 1.93 at 12.0 %."""
    stray = point(key * 100 + 50, 15, "1.60", omitted_reason="Mould not full", omitted_by="engineer")
    peak = {
        "peak_rho_d": D("1.81"),
        "peak_w": D("14.5"),
        "peak_reason": "Drawn by eye",
        "peak_by": "engineer",
    }
    return fill(key, stray, oversize_pct=D(20), oversize_gs=D("2.65"), oversize_w=D(2), **peak)


def ring(key=6, w=13, rho_d="1.746"):
    volume = Volume(VolumeKind.RING, D(100), ring_g=D(50), ring_wet_g=50 + D(rho_d) * (100 + w))
    return jar(key, specimens=(can(key, w, Purpose.NATURAL, volume=volume),))


def theirs(key=7):
    common = {"laboratory": "Northern Testing", "method": "BS 1377"}
    points = tuple((D(w), D(dry)) for w, dry in ((8, "1.88"), (10, "1.95"), (12, "1.96"), (15, "1.85")))
    results = (
        ReportedFacts(1, "1", kind=Kind.LIMITS, liquid_limit=D(61), plastic_limit=D(27), **common),
        ReportedFacts(
            2, "2", kind=Kind.COMPACTION, max_dry_density=D("1.97"), optimum_w=D(11), points=points, **common
        ),
    )
    return jar(key, specimens=(), reported=results)


def joined(samples, referral=CURVE, **more):
    """An issued job, in which each sample has the joins that it can have."""
    found = job(samples, **{"lab": IN_SCOPE} | more)
    entries = [
        replace(
            entry,
            natural=NaturalW(own.w, approved=True) if own.w and entry.assessment.outcomes else None,
            referral=referral if own.basis == "volume" else None,
        )
        for entry in found.entries
        for own in [entry.assessment.phases]
    ]
    return replace(found, entries=entries)


def everything(**more):
    samples = [clay(), one_point(), sand(), fill(), judged_fill(), ring(), theirs(), ring(8, 17, "1.65")]
    return joined(samples, **more)
