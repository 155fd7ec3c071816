"""Puts on record who had a hand in a can, where its weighings will not show it."""

from collections.abc import Sequence

from samples.models import Contribution, Import, Specimen, Weighing
from samples.queries.own_work import readings
from samples.services.base import Actor
from samples.services.gathering import store

Part = Contribution.Part


def note_reading(actor: Actor, specimen: Specimen, part: Part) -> None:
    if actor:
        store(Contribution(specimen=specimen, part=part.value, by=actor))


def former_tester(specimen_id: int, tested_by: str) -> Contribution:
    """Unsaved."""
    return Contribution(specimen_id=specimen_id, part=Part.NAMED.value, tested_by=tested_by)


def corrected(specimen_id: int, source: Import, part: Part) -> Contribution:
    """Unsaved. Whoever has a file change a stored volume or reading has corrected it."""
    return Contribution(
        specimen_id=specimen_id, part=part.value, by_id=source.by_id, source_import_id=source.pk
    )


def volume_corrected(specimen_id: int, source: Import) -> Contribution:
    return corrected(specimen_id, source, Part.VOLUME)


def _reading(specimen: Specimen) -> list[object]:
    return [getattr(specimen, name) for name in Specimen.READINGS]


def note_start(actor: Actor, specimen: Specimen, weighings: Sequence[Weighing]) -> None:
    """A mass that came with the reading already shows whose it is."""
    if any(_reading(specimen)) and all(each.source == Weighing.Source.REGISTER for each in weighings):
        note_reading(actor, specimen, Part.READING)


def note_edit(actor: Actor, before: Specimen, after: Specimen) -> None:
    if before.tested_by not in ("", after.tested_by):
        store(former_tester(after.pk, before.tested_by))
    if before.net != after.net:  # as good as entering a tare
        note_reading(actor, after, Part.MASS)
    if _reading(before) != _reading(after):
        note_reading(actor, after, Part.READING)


def note_exchange(one: Specimen, other: Specimen) -> None:
    """Before two cans exchange dry masses: whoever may have weighed one then has a hand in the other."""
    carried = []
    for giver, taker in ((one, other), (other, one)):
        dries = readings().filter(specimen=giver, kind="dry").exclude(entered_by=None)
        hands = {(Part.MASS.value, by, "") for by in dries.values_list("entered_by", flat=True)}
        of_masses = giver.contributions.filter(part__in=(Part.MASS, Part.NAMED))
        hands.update(of_masses.values_list("part", "by", "tested_by"))
        carried += [
            Contribution(specimen=taker, part=part, by_id=by, tested_by=name) for part, by, name in hands
        ]
        carried += [former_tester(taker.pk, giver.tested_by)] if giver.tested_by else []
    Contribution.objects.bulk_create(carried)
