"""Cans of limits and compaction tests, from their w. Each holds 20 g of dry soil in a can of 14 g."""

from decimal import Decimal as D

from samples.soil.facts import Limit, Purpose, TestFacts, Volume, VolumeKind
from samples.soil.kinds import Kind, TestKey
from tests.soil.builders import specimen

LIMITS, COMPACTION = TestKey(Kind.LIMITS), TestKey(Kind.COMPACTION)


def _can(w, purpose, dry_g=20, **more):
    wet = 14 + dry_g * (1 + D(str(w)) / 100)
    more = {"can": f"C{w}", "dry": f"{14 + dry_g}.000", **more}
    return specimen("14.000", f"{wet:.3f}", more.pop("dry"), purpose=purpose, **more)


def cup(blows, w, **more):
    return _can(w, Purpose.LIMITS, blows=blows, **more)


def cone(mm, w, factor=None, **more):
    return _can(w, Purpose.LIMITS, penetration_mm=D(str(mm)), factor=factor and D(factor), **more)


def threads(*ws):
    return [_can(w, Purpose.LIMITS, limit=Limit.PLASTIC) for w in ws]


def unread(w, purpose=Purpose.LIMITS, **more):
    return _can(w, purpose, **more)


def moulded(w, full_g, **more):
    """In a mould of 1,000 cm³ that weighs 4,000 g."""
    mould = Volume(VolumeKind.RING, D(1000), ring_g=D(4000), ring_wet_g=D(str(full_g)))
    return _can(w, Purpose.COMPACTION, 100, volume=mould, **more)


def point(w, rho_d, **more):
    return moulded(w, 4000 + 1000 * D(str(rho_d)) * (1 + D(str(w)) / 100), **more)


def curve(*pairs):
    return [point(*pair) for pair in pairs]


def of_test(test, **values):
    numbers = {name: D(str(value)) for name, value in values.items() if type(value) in (int, float)}
    return {"tests": (TestFacts(test, **values | numbers),)}


def flow():
    """On w = 76 − 20 log N, to two places: LL is 48.04."""
    return [cup(33, 45.63), cup(27, 47.37), cup(21, 49.56), cup(16, 51.92)]


def hill():
    """Even about 14 %, so that is its optimum."""
    return curve((10, 1.70), (12, 1.78), (14, 1.81), (16, 1.78), (18, 1.70))
