"""What the page of a boring's strata reads besides them."""

from decimal import Decimal

from samples.models import Boring
from samples.models.results import decode
from samples.soil.facts import SampleFacts


def unit_names(project_id: int) -> list[str]:
    """Each once, as it was first spelt."""
    names: dict[str, str] = {}
    for boring in Boring.objects.filter(project=project_id, retired=False).order_by("id").only("log"):
        for stratum in boring.strata:
            names.setdefault(stratum.unit_key, stratum.unit)
    return [names[key] for key in sorted(names) if key]


def sample_depths(boring: Boring) -> list[Decimal | None]:
    return list(boring.samples.filter(retired=False).values_list("top_m", flat=True))


def samples_of(boring: Boring) -> list[SampleFacts]:
    found = boring.samples.filter(retired=False).order_by("sort_depth", "id")
    return [decode(body).facts for body in found.values_list("result__body", flat=True)]
