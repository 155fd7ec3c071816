"""One sample's cans, with the weighings behind their masses."""

from typing import NamedTuple

from samples.models import Weighing
from samples.models.specimens import standing
from samples.soil.facts import SpecimenFacts
from samples.soil.results import Assessment, SpecimenResult


class Can(NamedTuple):
    facts: SpecimenFacts
    result: SpecimenResult
    tare: Weighing | None
    wet: Weighing | None
    dries: list[Weighing]


def cans_of(assessment: Assessment) -> list[Can]:
    entered: dict[int, list[Weighing]] = {}
    for weighing in Weighing.objects.filter(specimen__sample=assessment.facts.id).order_by("id"):
        entered.setdefault(weighing.specimen_id, []).append(weighing)
    cans = []
    for facts, result in assessment.by_specimen():
        current = standing(entered.get(facts.id, []))
        by_kind = {weighing.kind: weighing for weighing in current}
        dries = [weighing for weighing in current if weighing.kind == Weighing.Kind.DRY]
        cans.append(Can(facts, result, by_kind.get("tare"), by_kind.get("wet"), dries))
    return cans
