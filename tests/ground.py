"""A boring whose stresses are known by hand."""

from decimal import Decimal as D

from samples.models import Boring
from samples.services.records import projects
from samples.services.records.strata import set_strata
from samples.soil.facts import Stratum
from tests.building import log_sample, run_test

FILL = Stratum(D(0), D(2), "Brick <b>rubble</b>", "Fill", gamma=D(18))
CLAY = Stratum(D(2), D(5), "Soft grey CLAY", "Alluvium")


def log(boring, *strata):
    set_strata(actor=None, boring_id=boring.pk, strata=strata, version=None)


def clay_sample(boring, reference="S-1", top="3", wet="152.00", **values):
    """Saturated, with 40 cm³ of solids. With 26 g of water, e is 0.65 and γsat is 19.62."""
    sample = log_sample(boring, reference, top, gs=D("2.65"), saturated=True, **values)
    run_test(sample, "20.00", wet, "126.00")
    return sample


def fill_over_clay(boring, **values):
    """At 5 m: 18 × 2 + 19.62 × 3 = 94.86 kPa, less 9.81 × 3 = 29.43, leaves 65.43."""
    projects.update_boring(actor=None, boring_id=boring.pk, values={"water_table_m": D(2)}, version=None)
    log(boring, FILL, CLAY)
    return clay_sample(Boring.objects.get(pk=boring.pk), **values)
