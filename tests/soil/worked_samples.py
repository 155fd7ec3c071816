"""Samples of every basis and volume kind, for the working, the diagram and the calculator."""

from decimal import Decimal

from samples.soil.assess import assess
from samples.soil.facts import Mass, SampleFacts, Saturation, SpecimenFacts, Volume, VolumeKind
from samples.soil.methods import BUILT_IN


def weighed(tare="32.65", wet="72.49", dry="61.28", *, key=1, **facts):
    tare, wet, dry = (text and Mass(text, Decimal(text)) for text in (tare, wet, dry))
    return SpecimenFacts(key, tare=tare, wet=wet, dries=(dry,) if dry else (), **facts)


def assessed(*specimens, gs="2.69", **facts):
    return assess([SampleFacts(1, gs=gs and Decimal(gs), specimens=specimens, **facts)])[0]


def reference(**facts):
    return assessed(weighed(can="A12"), saturation=Saturation.STATED, **facts)


def random_sample(draw):
    def number(value, places=2):
        return Decimal(f"{value:.{places}f}")

    def specimen(key):
        net, solids = draw.random() < 0.2, draw.uniform(40, 200)
        tare = 0 if net else draw.uniform(15, 40)
        moist, own = solids * (1 + w * draw.uniform(0.99, 1.01)), draw.uniform(200, 400)
        height = own / rho / 19.635 * 10
        volumes = [
            None,
            Volume(VolumeKind.TYPED, number(moist / rho)),
            Volume(VolumeKind.TYPED, number(own / rho), moist_g=number(own)),
            Volume(VolumeKind.RING, number(own / rho), ring_g=number(80), ring_wet_g=number(80 + own)),
            Volume(
                VolumeKind.CYLINDER,
                diameters_mm=tuple(number(draw.uniform(49.9, 50.1)) for _ in range(draw.choice([1, 3]))),
                heights_mm=(number(height), number(height + 0.15)),
                moist_g=number(own),
            ),
            Volume(
                VolumeKind.WAX,
                moist_g=number(own),
                waxed_g=number(own + 18),
                waxed_in_water_g=number(own + 18 - own / rho - 20),
                wax_density=Decimal("0.90"),
            ),
        ]
        masses = (None if net else str(number(tare)), str(number(tare + moist)), str(number(tare + solids)))
        return weighed(*masses, key=key, net=net, volume=draw.choice([*volumes, None, None]))

    gs, e = draw.uniform(2.6, 2.8), draw.choice([draw.uniform(0.4, 1.2), draw.uniform(1, 8)])
    w = draw.uniform(0.3, 0.95) * e / gs
    rho = gs * (1 + w) / (1 + e)
    limits = [
        {},
        {"e_max": number(e + 0.2), "e_min": number(e - 0.2)},
        {"rho_d_min": number(gs / (1.2 + e), 4), "rho_d_max": number(gs / (0.8 + e), 4)},
    ]
    return assessed(
        *(specimen(key) for key in range(1, draw.choice([2, 2, 3, 4]))),
        gs=draw.choice([None, *[str(number(gs))] * 5]),
        gs_measured=draw.random() < 0.5,
        saturation=draw.choice([None, *Saturation]),
        salt_fraction=draw.choice([None, Decimal("0.035")]),
        method=draw.choice(BUILT_IN),
        uscs=draw.choice(["", "CL", "SP-SM", "PT"]),
        **draw.choice(limits),
    )
