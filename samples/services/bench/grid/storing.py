"""Storing a paper sheet."""

from collections import defaultdict
from collections.abc import Sequence

from samples.accounts.models import Role
from samples.models import Boring, Lab, Specimen, Test, VolumeMeasurement
from samples.queries.specimens import Recorded, with_records
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.bench.grid.matching import Target
from samples.services.bench.grid.reading import read_sheet
from samples.services.bench.grid.sheet import Heading, PaperTest, Whole
from samples.services.bulk import reserve_keys
from samples.services.equipment.oven import set_oven_times
from samples.services.gathering import gathering, store
from samples.services.grid_rows import TypedRow, require_sound
from samples.services.intake.changeable import check_changeable, live_project
from samples.services.intake.contributions import Part, note_reading
from samples.services.intake.stages import columns_of, stage_of, take_free_cans
from samples.services.records.orders import holding
from samples.services.records.samples import add_samples
from samples.services.records.specimens import add_specimen
from samples.services.records.weighings import Kind, add_weighing
from samples.services.refresh import refresh
from samples.soil.facts import SpecimenFacts


def _store_borings(actor: Actor, targets: Sequence[Target]) -> None:
    samples = [each.sample for each in targets if not (each.sample.pk or each.sample.boring.pk)]
    new = {sample.boring.key: sample.boring for sample in samples}
    with gathering():
        for boring, pk in zip(new.values(), reserve_keys({Boring: len(new)}).get(Boring, ()), strict=True):
            boring.pk = pk
            editing.create(actor, boring, {"name": boring.name}, "Added the boring")
    for sample in samples:
        sample.boring = new[sample.boring.key]


def _store_samples(actor: Actor, targets: Sequence[Target]) -> None:
    new = [(target.sample, target.values) for target in targets if not target.sample.pk]
    with gathering():
        for target in targets:
            if target.sample.pk:
                editing.update(actor, target.sample, target.values, "Changed the sample", version=None)
    for sample, values in new:
        vars(sample).update(values)
    add_samples(actor, new)


def _store_wholes(actor: Actor, wholes: Sequence[Whole], heading: Heading) -> None:
    new = [whole for whole in wholes if not whole.test.pk]
    with gathering():
        for whole, pk in zip(new, reserve_keys({Test: len(new)}).get(Test, ()), strict=True):
            sample = whole.target.sample
            whole.test.pk, whole.test.sample, whole.test.project_id = pk, sample, sample.project_id
            store(whole.test)
    with gathering():
        for whole in wholes:
            test = whole.test
            if finder := heading.finder(whole):
                vars(test).update(finder)
                test.stated_by = actor
            editing.update(actor, test, whole.values, f"Changed the {test}", version=None, about=test.sample)


def _store_volume(actor: Actor, specimen: Specimen, test: PaperTest) -> None:
    if test.volume:
        volume, action = VolumeMeasurement(specimen=specimen), f"Measured the volume of {specimen}"
        editing.create(actor, volume, test.volume, action, about=specimen.sample)
        note_reading(actor, specimen, Part.VOLUME)


def _start_cans(actor: Actor, tests: Sequence[PaperTest]) -> list[Specimen]:
    if not tests:
        return []
    ids, lab = list(reserve_keys({Specimen: len(tests)})[Specimen]), Lab.load()
    holders = [test.whole.test for test in tests if test.whole]  # all of them, or none
    holders = holders or holding([(test.target.sample, test.values["purpose"]) for test in tests])
    specimens = [
        Specimen(pk=pk, sample=test.sample, test=test) for pk, test in zip(ids, holders, strict=True)
    ]
    with gathering():
        for specimen, test in zip(specimens, tests, strict=True):
            weighings = add_specimen(actor, specimen, test.values, (test.tare, test.wet, test.dries), lab)
            specimen.stage = stage_of(specimen, weighings, [])
            _store_volume(actor, specimen, test)
    return specimens


def _added_to(can: SpecimenFacts, found: Recorded, test: PaperTest) -> editing.Values:
    """What the sheet says beside the masses. It replaces nothing that the can has."""
    specimen, given = found.specimen, test.values
    return {
        "tested_by": ", ".join(dict.fromkeys(filter(None, (*can.tested_by.split(", "), given["tested_by"])))),
        "tested_on": specimen.tested_on if can.tested_on else given["tested_on"],
        "remarks": "\n".join(dict.fromkeys(filter(None, (specimen.remarks, given["remarks"])))),
        "oven": specimen.oven or (None if found.stays else given["oven"]),
        "oven_c": specimen.oven_c or given["oven_c"],
        **{name: given[name] for name in (*Specimen.READINGS, "mould") if name in given},
    }


def _finish_cans(actor: Actor, tests: Sequence[PaperTest]) -> list[Recorded]:
    rows = {test.finishes.id: (test.finishes, test) for test in tests if test.finishes}
    if not rows:
        return []
    stored = Specimen.objects.filter(pk__in=rows).select_related("sample", "test", "oven")
    cans = with_records(stored.prefetch_related("sample__boring__project"))
    with gathering():
        for found in cans:
            specimen, (can, test) = found.specimen, rows[found.specimen.pk]
            check_changeable(specimen)
            masses = ((Kind.TARE, test.tare), (Kind.WET, test.wet), *((Kind.DRY, dry) for dry in test.dries))
            for kind, weighed in masses:
                if weighed:
                    add_weighing(actor, specimen, kind, weighed, found.weighings)
            values, action = _added_to(can, found, test), f"Finished {specimen} from a sheet"
            if values.keys() & Specimen.READINGS:
                note_reading(actor, specimen, Part.READING)
            editing.update(actor, specimen, values, action, version=None, about=specimen.sample)
            if (day := test.values["tested_on"]) not in (None, specimen.tested_on):  # a can has one date
                audit.record(actor, f"Took the dry mass of {specimen} from a sheet of {day}", specimen.sample)
            vars(specimen).update(columns_of(stage_of(specimen, found.weighings, found.stays)))
            store(specimen)
            _store_volume(actor, specimen, test)
    return cans


def _fill_in_stays(actor: Actor, cans: Sequence[Recorded], heading: Heading) -> None:
    """A stay that is on record keeps what it has, and takes from the sheet what it lacks."""
    given = {"oven": heading.equipment.oven, "out_at": heading.stay.get("out_at")}
    lacking = defaultdict(list)
    for found in cans:
        names = (name for name, value in given.items() if value and not getattr(found.stays[-1], name))
        lacking[tuple(names)].append(found.specimen.pk)
    for blanks, ids in lacking.items():
        if blanks:
            set_oven_times(actor=actor, specimen_ids=ids, values={name: given[name] for name in blanks})


@write(Role.TECHNICIAN)
def store_sheet(
    *, actor: Actor, project_id: int, heading: Heading, rows: Sequence[TypedRow]
) -> list[Specimen]:
    """All or none. The weighings have no times, and a can that is held elsewhere stays there."""
    heading.equipment.check()
    sheet = read_sheet(live_project(project_id), heading, rows)
    tests = sheet.tests
    require_sound(rows, anything=bool(sheet.targets), wanted="a row with its masses")
    _store_borings(actor, sheet.targets)
    _store_samples(actor, sheet.targets)
    if sheet.wholes:
        _store_wholes(actor, sheet.wholes, heading)
    finished = _finish_cans(actor, tests)
    started = _start_cans(actor, [test for test in tests if not test.finishes])
    take_free_cans([specimen.pk for specimen in started])
    apart = {test.finishes.id for test in tests if test.finishes and test.other_oven}
    here = [found for found in finished if found.specimen.pk not in apart]
    _fill_in_stays(actor, [found for found in here if found.stays], heading)
    others = [*started, *(found.specimen for found in here if not found.stays)]
    outdated = [found.specimen for found in finished if found.stays or found.specimen.pk in apart]
    if heading.stay and others:
        set_oven_times(actor=actor, specimen_ids=[specimen.pk for specimen in others], values=heading.stay)
    else:
        outdated += others
    canless = {whole.target for whole in sheet.wholes} - {test.target for test in tests}
    refresh([*(specimen.sample_id for specimen in outdated), *(target.sample.pk for target in canless)])
    return [*started, *(found.specimen for found in finished)]
