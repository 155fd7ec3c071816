"""From stored records to the facts that the soil layer assesses."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from msgspec import convert
from msgspec.structs import replace

from samples import models
from samples.models import Lab, Sample, Specimen, Test, Weighing
from samples.models.base import as_facts
from samples.models.prepared import Prepared
from samples.models.results import decode
from samples.models.specimens import standing
from samples.models.tests import tests_of
from samples.services.base import chunks
from samples.services.intake.tares import Register, day_of, entry_on, register_of
from samples.soil import facts, parts
from samples.soil.instrument_log import Window, drying_window, local, window
from samples.soil.kinds import Kind, TestKey
from samples.soil.methods import Method
from samples.soil.oven_time import known_end
from samples.soil.results import Assessment
from samples.soil.soil_types import is_silt_or_clay

_WEIGHED_BY_WHO_ENTERED = (Weighing.Source.TYPED, Weighing.Source.BALANCE, Weighing.Source.API)


@dataclass
class SpecimenRecords:
    specimen: Specimen
    weighings: list[Weighing] = field(default_factory=list)  # in the order entered
    volume: models.VolumeMeasurement | None = None
    dryings: list[facts.Drying] = field(default_factory=list)
    test_number: int = 1


def _local(moment: datetime | None, zone: ZoneInfo) -> datetime | None:
    return moment and local(moment, zone)


def _original(weighing: Weighing, entered: list[Weighing]) -> Weighing:
    """As it was before any correction."""
    for earlier in reversed(entered):
        if earlier.pk and earlier.pk == weighing.replaces_id:
            weighing = earlier
    return weighing


def _balance(
    balance: models.Balance, weighing: Weighing, weighed: Window, day: date | None, zone: ZoneInfo
) -> facts.BalanceFacts:
    log = balance.log
    stood = facts.BalanceFacts(
        name=balance.name,
        readability_g=balance.readability_g,
        calibration_due=log.due_on(day, weighing.calibration_due),
        serial_number=balance.serial_number,
        checked=day is not None and log.checked_by(weighed),
    )
    return log.judged(stood, weighed, zone)


def _mass(weighing: Weighing, records: SpecimenRecords, tested_on: date | None, zone: ZoneInfo) -> facts.Mass:
    weigher = weighing.entered_by if weighing.source in _WEIGHED_BY_WHO_ENTERED else None
    is_dry, first = weighing.kind == Weighing.Kind.DRY, _original(weighing, records.weighings)
    at, stood = _local(weighing.weighed_at, zone), None
    if weighing.balance_id and weighing.balance:
        begun = records.specimen.created_at if is_dry else None
        weighed = window(at, tested_on, first.entered_at, zone, begun=begun)
        stood = _balance(weighing.balance, weighing, weighed, at.date() if at else tested_on, zone)
    weighed_again = is_dry and first.weighed_at != weighing.weighed_at
    further = is_dry and weighing.position > 1
    return facts.Mass(
        text=weighing.text,
        grams=weighing.grams,
        at=at,
        first_at=_local(first.weighed_at, zone) if weighed_again else None,
        added_later=further and not weighing.weighed_at and first.source not in Weighing.OF_A_SHEET,
        by=weigher.display_name if weigher else "",
        balance=stood,
        correction=correction_words(weighing),
    )


def correction_words(weighing: Weighing) -> str:
    if weighing.confirmed:
        return f"{weighing.reason} ({weighing.get_confirmed_display().lower()})"
    return weighing.reason


def specimen_facts(records: SpecimenRecords, register: Register, zone: ZoneInfo) -> facts.SpecimenFacts:
    specimen = records.specimen
    masses: dict[str, list[facts.Mass]] = {kind: [] for kind in ("tare", "wet", "dry")}
    from_register = False
    weighings = standing(records.weighings)
    times = (_local(each.weighed_at, zone) for each in weighings if each.kind != Weighing.Kind.TARE)
    first_time = next(filter(None, times), None)
    tested_on = specimen.tested_on or (first_time.date() if first_time else None)
    for weighing in weighings:
        masses[weighing.kind].append(_mass(weighing, records, tested_on, zone))
        from_register |= weighing.source == Weighing.Source.REGISTER
    tares, wets, dries = masses.values()
    weighers = dict.fromkeys(mass.by for mass in (*wets, *dries) if mass.by)
    registered, oven = None, specimen.oven if specimen.oven_id else None
    if specimen.sheet_tare_g is not None:
        registered = facts.RegisteredCan(specimen.sheet_tare_g)
    elif entries := register.get(specimen.can_key):
        day = day_of(specimen, first_time, zone)
        registered = entry_on(entries, day, used=from_register)
        registered = registered and replace(registered, doubted=None)
        alike = [each for each in entries if from_register and each.tare_g == tares[0].grams]
        if (taken := entry_on(alike, day, used=True)) and taken.doubted:
            tares[0] = replace(tares[0], balance=taken.doubted)
    return as_facts(
        facts.SpecimenFacts,
        specimen,
        purpose=facts.Purpose(specimen.purpose),
        limit=facts.Limit(specimen.limit) if specimen.limit else None,
        tare=tares[0] if tares else None,
        wet=wets[0] if wets else None,
        dries=tuple(dries),
        tare_from_register=from_register,
        register=registered,
        volume=records.volume.facts() if records.volume else None,
        method=specimen.method.facts() if specimen.method_id and specimen.method else None,
        filled_at=_local(specimen.filled_at, zone),
        dryings=tuple(records.dryings),
        tested_by=specimen.tested_by or ", ".join(weighers),
        tested_on=tested_on,
        test_number=records.test_number,
        superseded=False,
        oven=oven.name if oven else "",
        oven_serial_number=oven.serial_number if oven else "",
        oven_found_out=_found_out(oven, records, tested_on, zone) if oven else (),
    )


def _found_out(
    oven: models.Oven, records: SpecimenRecords, tested_on: date | None, zone: ZoneInfo
) -> tuple[facts.FindingFacts, ...]:
    """A sheet's oven stands for the stays that name none."""
    stays: Sequence[facts.Drying | None] = records.dryings or (None,)
    begun = records.specimen.created_at
    used = (drying_window(stay, tested_on, begun, zone) for stay in stays if not (stay and stay.oven))
    return tuple(dict.fromkeys(found for when in used for found in oven.log.found_out(when)))


def _saturation(sample: Sample) -> facts.Saturation | None:
    if sample.saturated is not None:
        return facts.Saturation.STATED if sample.saturated else None
    boring = sample.boring
    if not boring.project.saturated_below_water or boring.water_table_m is None or sample.top_m is None:
        return None
    below = sample.top_m >= boring.water_table_m
    return facts.Saturation.WATER_TABLE if below and is_silt_or_clay(sample.uscs) else None


def sample_facts(
    sample: Sample,
    specimens: Sequence[facts.SpecimenFacts],
    reported: Sequence[facts.ReportedFacts],
    method: Method,
    lab: Lab,
    tests: Iterable[facts.TestFacts] = (),
) -> facts.SampleFacts:
    """Makes no query, so an import can assess records before it saves them. `method` is the project's."""
    found = as_facts(
        facts.SampleFacts,
        sample,
        boring=sample.boring.name,
        ags_keys=tuple(sample.ags_keys),
        gs_from_project=False,
        reported_gs=convert(sample.reported_gs, tuple[facts.ReportedFacts, ...]),
        saturation=_saturation(sample),
        method=method,
        ties_to_even=lab.ties_to_even,
        specimens=tuple(specimens),
        reported=tuple(reported),
        accepted=(),
        test_methods=(),
        tests=begun_tests(tests, specimens),
        strata=(),
    ).in_strata(sample.boring.strata)
    return with_default_gs(found, sample.boring.project.default_gs)


def with_default_gs(sample: facts.SampleFacts, default_gs: Decimal | None) -> facts.SampleFacts:
    """The project's serves a sample that has none of its own, unless its soil is organic."""
    if sample.gs is not None and not sample.gs_from_project:
        return sample
    gs = None if default_gs is None or sample.organic else default_gs
    return sample if gs == sample.gs else replace(sample, gs=gs, gs_from_project=gs is not None)


def begun_tests(
    tests: Iterable[facts.TestFacts], specimens: Sequence[facts.SpecimenFacts]
) -> tuple[facts.TestFacts, ...]:
    with_cans = {can.test for can in specimens if can.purpose.remoulded}
    return tuple(each for each in tests if each.non_plastic or each.test in with_cans)


def facts_of_tests(tests: Iterable[Test]) -> list[facts.TestFacts]:
    return [found for test in tests if not test.cancel_reason and (found := test.facts())]


@Prepared
def _cans(sample_ids: list[int]) -> QuerySet[Specimen]:
    return Specimen.objects.filter(sample__in=sample_ids).select_related("volume", "oven").order_by("id")


@Prepared
def _weighings(sample_ids: list[int]) -> QuerySet[Weighing]:
    weighings = Weighing.objects.filter(specimen__sample__in=sample_ids)
    return weighings.select_related("balance", "entered_by").order_by("id")


@Prepared
def _stays(sample_ids: list[int]) -> QuerySet[models.Drying]:
    stays = models.Drying.objects.filter(specimen__sample__in=sample_ids)
    return stays.select_related("oven").order_by("in_at", "id")


@Prepared
def _acceptances(sample_ids: Sequence[int]) -> QuerySet[models.AcceptedTest]:
    links = models.AcceptedTest.objects.filter(test__sample__in=sample_ids)
    return links.select_related("acceptance", "test").order_by("acceptance_id", "id")


def _add_dryings(records: dict[int, SpecimenRecords], sample_ids: list[int], zone: ZoneInfo) -> None:
    logs: dict[tuple[object, ...], tuple[facts.OvenReading, ...]] = {}
    for stay in _stays(sample_ids):
        specimen = records[stay.specimen_id]
        dried = [w.weighed_at for w in standing(specimen.weighings) if w.kind == Weighing.Kind.DRY]
        until = known_end(stay.in_at, stay.out_at, stay.dries_before, dried)
        span = (stay.oven_id, stay.in_at, until)
        if stay.oven_id and span not in logs:
            readings = models.OvenReading.objects.filter(
                oven=stay.oven_id, at__gte=stay.in_at, void_reason=""
            )
            readings = readings.filter(at__lte=until) if until else readings
            logs[span] = tuple(
                facts.OvenReading(_local(at, zone) or at, celsius)
                for at, celsius in readings.order_by("at").values_list("at", "celsius")
            )
        specimen.dryings.append(
            facts.Drying(
                in_at=_local(stay.in_at, zone) or stay.in_at,
                out_at=_local(stay.out_at, zone),
                oven=stay.oven.name if stay.oven else "",
                oven_serial_number=stay.oven.serial_number if stay.oven else "",
                readings=logs.get(span, ()),
                desiccator=stay.desiccator,
                dries_before=stay.dries_before,
                found_out=stay.oven.log.found_out(Window(stay.in_at, stay.out_at or stay.in_at))
                if stay.oven
                else (),
            )
        )


def approved_parts(sample_ids: Collection[int]) -> dict[int, parts.Approved]:
    """What was signed for these samples' approved tests. A sample with none is left out."""
    found: dict[int, dict[TestKey, Assessment]] = defaultdict(dict)
    for ids in chunks(list(sample_ids)):
        tests = Test.objects.filter(sample__in=ids, approval__isnull=False).order_by("approval_id")
        for sample_id, kind, number, external, snapshot in tests.values_list(
            "sample_id", "kind", "number", "external", "approval__snapshot"
        ):
            test = TestKey(Kind(kind), number, external)
            found[sample_id][test] = parts.part(decode(snapshot), test)
    return dict(found)


def own_methods(tests: Iterable[Test]) -> dict[TestKey, Method]:
    return {test.key: test.method.facts() for test in tests if test.method_id and test.method}


def accepted_on(sample_ids: Sequence[int]) -> dict[int, list[models.AcceptedTest]]:
    """By sample, every warning that was ever accepted, lapsed or not."""
    found = defaultdict(list)
    for link in _acceptances(sample_ids):
        found[link.test.sample_id].append(link)
    return found


def in_force(sample: facts.SampleFacts, links: Iterable[models.AcceptedTest]) -> Iterator[facts.Acceptance]:
    for link in links:
        if link.inputs == parts.inputs_digest(sample, link.test.key, link.acceptance.code):
            given = link.acceptance
            yield facts.Acceptance(given.code, given.reason, given.by_name, link.test.key)


def load_facts(samples: Sequence[Sample], lab: Lab, *, as_recorded: bool = False) -> list[facts.SampleFacts]:
    """For up to a few hundred samples, read with their boring, project and method.

    Approved tests are as they were signed, unless they are wanted `as_recorded` now.
    """
    ids, zone = [sample.pk for sample in samples], lab.zone
    every_test = {test.pk: test for test in tests_of(ids)}
    records = {
        can.pk: SpecimenRecords(
            can, volume=getattr(can, "volume", None), test_number=every_test[can.test_id].number
        )
        for can in _cans(ids)
    }
    specimens, tests = defaultdict(list), defaultdict(list)
    begun = {found.specimen.test_id for found in records.values()}
    for test in every_test.values():
        if test.pk in begun or test.non_plastic:
            tests[test.sample_id].append(test)
    if records:
        for weighing in _weighings(ids):
            records[weighing.specimen_id].weighings.append(weighing)
        _add_dryings(records, ids, zone)
        register = register_of({found.specimen.can_key for found in records.values()})
        for found in records.values():
            specimens[found.specimen.sample_id].append(specimen_facts(found, register, zone))
    reported = defaultdict(list)
    if any(test.external for test in every_test.values()):
        for result in models.ReportedResult.objects.filter(sample__in=ids, void_reason="").order_by("id"):
            reported[result.sample_id].append(result.facts())
    acceptances = accepted_on(ids)
    approved = approved_parts([sample.pk for sample in samples if sample.approved_tests and not as_recorded])

    projects = {sample.project_id: sample.boring.project for sample in samples}
    methods = {pk: project.method.facts() for pk, project in projects.items()}
    loaded = []
    for sample in samples:
        method = methods[sample.project_id]
        of_tests = facts_of_tests(tests[sample.pk])
        found_facts = sample_facts(sample, specimens[sample.pk], reported[sample.pk], method, lab, of_tests)
        found_facts = parts.arranged(found_facts, own_methods(tests[sample.pk]), approved.get(sample.pk, {}))
        if acceptances[sample.pk]:
            found_facts = replace(found_facts, accepted=tuple(in_force(found_facts, acceptances[sample.pk])))
        loaded.append(found_facts)
    return loaded
