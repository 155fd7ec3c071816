"""One sample of every kind that an export has to carry, named by its reference."""

from decimal import Decimal as D

from msgspec.structs import replace

from samples.soil.facts import Mass, Purpose, ReportedFacts, Volume, VolumeKind
from tests.reports.pdf.dossiers import mass, sample, specimen


def typed(cm3, moist=None):
    return Volume(VolumeKind.TYPED, D(cm3), moist_g=moist and D(moist))


def net(wet="39.84", dry="28.63", **more):
    return specimen(tare=None, wet=wet, dry=dry, net=True, **more)


def _of(*specimens, **facts):
    return {"specimens": specimens, **facts}


def _reported(**values):
    return ReportedFacts(0, "1", laboratory="Other lab", **{name: D(text) for name, text in values.items()})


_CYLINDER = Volume(VolumeKind.CYLINDER, None, (D("38.1"), D("38.0")), (D("76.2"),), D("155.30"))
_RING = Volume(VolumeKind.RING, D("60.0"), ring_g=D("43.10"), ring_wet_g=D("150.25"))
_WAX = Volume(VolumeKind.WAX, moist_g=D(180), waxed_g=D(189), waxed_in_water_g=D(78), wax_density=D("0.9"))
_WETTER = specimen(wet="73.10")

KINDS = {
    "saturated": {},
    "w-only": {"gs": None, "saturation": None},
    "gs-alone": {"saturation": None},
    "no-gs": _of(specimen(volume=typed("23.0")), gs=None),
    "typed": _of(specimen(volume=typed("23.0")), gs_measured=True, saturation=None),
    "cylinder": _of(specimen(volume=_CYLINDER)),
    "ring": _of(specimen(volume=_RING), sample_type="U", client_id="007"),
    "wax": _of(specimen(volume=_WAX), bottom_m=D("12.5"), uscs="CH"),
    "net": _of(net()),
    "net-volume": _of(net(volume=typed("23.0"))),
    "pair": _of(specimen(), _WETTER),
    "pair-one-volume": _of(specimen(volume=typed("23.0")), _WETTER),
    "pair-one-drying": _of(specimen(), specimen(dry=None, volume=typed("23.0"))),
    "pair-one-slip": _of(specimen(), specimen(dry="16.28")),
    "pair-no-voids": _of(specimen(), specimen(volume=typed("10.0"))),
    "voided": _of(specimen(dry="55.55", void_reason="Dropped"), specimen()),
    "only-voided": _of(specimen(void_reason="Dropped")),
    "purposes": _of(specimen(), specimen(wet="80.00", purpose=Purpose.LIMITS)),
    "compaction": _of(specimen(purpose=Purpose.COMPACTION, volume=_RING), saturation=None),
    "own-depth": _of(specimen(), specimen(wet="66.00", depth_m=D("10.2"), description="Sand lens")),
    "dry-above-wet": _of(specimen(wet="61.28", dry="72.49")),
    "dry-below-tare": _of(specimen(dry="16.28")),
    "net-dry-above-wet": _of(net(dry="41.00")),
    "no-tare": _of(specimen(tare=None)),
    "negative-tare": _of(specimen(tare="-32.65")),
    "no-wet": _of(specimen(wet=None)),
    "unreadable": _of(replace(specimen(), wet=Mass("spilt", None), dries=(mass("61.28"),))),
    "no-water": _of(specimen(wet="61.28")),
    "drying": _of(specimen(dry=None)),
    "no-voids": _of(specimen(volume=typed("10.0"))),
    "zero-volume": _of(specimen(volume=typed("0"))),
    # With the allowances S reaches 110 % at 20.2 cm³ if Gs is assumed, and at 20.6 cm³ if it is measured.
    "assumed-too-wet": _of(specimen(volume=typed("20.2"))),
    "assumed-just-fits": _of(specimen(volume=typed("20.3"))),
    "measured-too-wet": _of(specimen(volume=typed("20.6")), gs_measured=True),
    "measured-just-fits": _of(specimen(volume=typed("20.7")), gs_measured=True),
    "reported": _of(reported=(_reported(w="24.68"),)),
    "reported-density": _of(reported=(_reported(w="28.00", rho="1.93"),), saturation=None),
    "reported-both": _of(reported=(_reported(w="28.00", rho="1.93", rho_d="1.51"),)),
    "reported-dry-density": _of(reported=(_reported(w="28.00", rho_d="1.51"),), saturation=None),
    "no-depth": {"top_m": None},
    "untested": _of(),
}


def samples(*names):
    found = []
    for key, name in enumerate(names or KINDS, 1):
        facts = {"boring": f"B-{key % 3 + 1}", "reference": name, "top_m": D("0.25") * key, **KINDS[name]}
        one = sample(key, **facts)
        tests = [replace(test, id=10 * key + n, can=f"A{key}{n}") for n, test in enumerate(one.specimens)]
        found.append(replace(one, specimens=tuple(tests)))
    return sorted(found, key=lambda one: one.boring)
