"""Locations, strata, samples, reported results and the schedule from an AGS4 file. Ids are line numbers."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from dataclasses import replace as copy_with
from decimal import Decimal

from msgspec.structs import replace

from samples.formats.ags4.abbreviations import Abbreviations
from samples.formats.ags4.densities import assumed_in_words, is_assumed, may_stand
from samples.formats.ags4.schedule import ScheduleReader
from samples.formats.ags4.sent import RowReader
from samples.formats.ags4.strata import StrataReader
from samples.formats.ags4.tables import DataLine, read_tables
from samples.formats.ags4.terms import (
    DENSITY_TEST_REMARK,
    GS_REFERENCE,
    NOT_NATURAL_REMARK,
    PURPOSE_REMARKS,
    SAMPLE_KEYS,
    SATURATED_REMARK,
)
from samples.formats.ags4.their_tests import TheirTests
from samples.formats.ags4.values import (
    Unusable,
    day,
    density,
    length_m,
    particle_density,
    plain_number,
    sample_key,
    water_content_pct,
)
from samples.formats.errors import Unreadable
from samples.formats.schedule import ScheduledTest
from samples.formats.sheets.records import Place, Reading, Skipped
from samples.soil.display import rounded
from samples.soil.dossier import BoringFacts, ProjectFacts
from samples.soil.facts import Purpose, ReportedFacts, SampleFacts, Saturation, SentRow
from samples.soil.reported import gs_of, gs_values, stabiliser

_GROUPS = ("PROJ", "TRAN", "LOCA", "SAMP", "LNMC", "LDEN", "LPDN")
_PITS = frozenset({"TP", "IP", "OP", "HDP", "TT"})
_UNFINISHED = re.compile(r"draft|prelim", re.IGNORECASE)
_MAY_BE_STABILISED = (
    "Another specimen of this sample is stabilised, and the file does not say whether this one is."
)


def read_ags(data: bytes, *, with_schedule: bool = False) -> Reading:
    """Only LNMC rows have a place, or LDEN rows in a file without any. All are kept with their sample."""
    found = _Reader(data, with_schedule).read()
    if not found.samples and not found.borings:
        why = f" Line {found.skipped[0].row}: {found.skipped[0].reason}" if found.skipped else ""
        raise Unreadable(f"This AGS4 file has no locations or samples that can be used.{why}")
    return found


@dataclass(slots=True)
class _Sample:
    facts: SampleFacts
    reported: dict[int, ReportedFacts] = field(default_factory=dict)
    # LNMC results by specimen, until an LDEN row of the same specimen joins them.
    unpaired: dict[tuple[str, Decimal | None], int] = field(default_factory=dict)
    gs: list[ReportedFacts] = field(default_factory=list)


class _Reader:
    def __init__(self, data: bytes, with_schedule: bool) -> None:
        self.groups, self.skipped = read_tables(data, _GROUPS)
        self.schedule = ScheduleReader(data if with_schedule else b"")
        self.tests = TheirTests(data)
        self.groups |= {name: self.tests.groups[name] for name in ("LLPL", "CMPG")}
        self.strata = StrataReader(data)
        self.groups["GEOL"] = self.strata.rows
        self.borings: dict[str, BoringFacts] = {}
        self.final_depths: dict[str, Decimal | None] = {}
        self.samples: dict[tuple[object, ...], _Sample] = {}
        self.places: dict[int, Place] = {}
        self.notes = ["Read as AGS4, which holds another laboratory's results and no masses."]
        if not any(self.groups[name] for name in ("LNMC", "LDEN", "LLPL", "CMPG")):
            if self.schedule.is_given:
                self.notes = ["Read as AGS4: a schedule of tests."]
            elif self.strata.rows:
                self.notes = ["Read as AGS4: logs of the ground."]
        transmission = self._only("TRAN")
        self.producer = transmission.text("TRAN_PROD")
        self.status = transmission.text("TRAN_STAT")
        self.abbreviations = Abbreviations(data, transmission.text("TRAN_RCON"))

    def read(self) -> Reading:
        if _UNFINISHED.search(self.status):
            self.notes.append(f"The sender marked this file “{self.status}”.")
        for group, take in (
            ("LOCA", self._location),
            ("SAMP", self._listed_sample),
            ("LNMC", self._water_content),
            ("LDEN", self._density),
            ("LPDN", self._particle_density),
            ("LLPL", self._limits),
            ("CMPG", self._compaction),
        ):
            for row in self.groups[group]:
                try:
                    take(row)
                except Unusable as cause:
                    self.skipped.append((row.line, f"{cause}."))
        schedule = self._scheduled()
        self._add_strata()
        project = self._only("PROJ")
        return Reading(
            project=ProjectFacts(
                code=project.text("PROJ_ID"),
                name=project.text("PROJ_NAME"),
                client=project.text("PROJ_CLNT"),
                site=project.text("PROJ_LOC"),
                client_reference=project.text("PROJ_ID"),
                abbreviations=self.abbreviations.used_in(self.groups),
            ),
            borings=list(self.borings.values()),
            samples=[self._finished(sample) for sample in self.samples.values()],
            places=self.places,
            skipped=[
                Skipped(*each) for each in sorted(self.skipped + self.tests.skipped + self.schedule.skipped)
            ],
            notes=[
                note
                for part in (self, self.abbreviations, self.strata, self.tests, self.schedule)
                for note in part.notes
            ],
            schedule=schedule,
        )

    def _add_strata(self) -> None:
        for name, strata in self.strata.by_location(self.final_depths).items():
            if name not in self.borings:
                self.notes.append(f"{name} has strata but is not in the LOCA group, so it was added.")
            self.borings[name] = copy_with(self.borings.get(name) or BoringFacts(name), strata=strata)

    def _scheduled(self) -> list[ScheduledTest] | None:
        if not self.schedule.is_given:
            return None
        samples = {keys: self._reported_of(sample) for keys, sample in self.samples.items()}
        return self.schedule.read(samples, lambda row: self._add_sample(row).facts)

    def _reported_of(self, sample: _Sample) -> SampleFacts:
        return replace(sample.facts, reported=tuple(sample.reported.values()))

    def _only(self, group: str) -> DataLine:
        return next(iter(self.groups[group]), DataLine(0, {}, {}))

    def _length(self, row: DataLine, heading: str) -> Decimal | None:
        return RowReader(row, self.notes).optional(length_m, heading)

    def _location(self, row: DataLine) -> None:
        name = row.text("LOCA_ID")
        if not name:
            raise Unusable("This location has no LOCA_ID")
        if name in self.borings:
            raise Unusable(f"Location {name} is listed twice")
        code = row.text("LOCA_TYPE")
        self.borings[name] = BoringFacts(
            name,
            kind="test-pit" if _PITS.issuperset(self.abbreviations.codes(code.upper())) else "boring",
            ground_level_m=self._length(row, "LOCA_GL"),
            easting=self._length(row, "LOCA_NATE"),
            northing=self._length(row, "LOCA_NATN"),
            ags_type=code,
        )
        with suppress(Unusable):
            self.final_depths[name] = length_m(row, "LOCA_FDEP")

    def _listed_sample(self, row: DataLine) -> None:
        if first := self.samples.get(sample_key(row)):
            raise Unusable(f"This sample has the same five keys as line {first.facts.id}")
        self._add_sample(row)

    def _add_sample(self, row: DataLine) -> _Sample:
        boring = row.text("LOCA_ID")
        if not boring:
            raise Unusable("This row has no LOCA_ID")
        top = length_m(row, "SAMP_TOP")
        base = self._length(row, "SAMP_BASE")
        if boring not in self.borings:
            self.borings[boring] = BoringFacts(boring)
        facts = SampleFacts(
            id=row.line,
            boring=boring,
            reference=row.text("SAMP_REF"),
            sample_type=row.text("SAMP_TYPE"),
            client_id=row.text("SAMP_ID"),
            ags_keys=tuple(row.cells.get(key, "") for key in SAMPLE_KEYS),
            top_m=top,
            # Senders write 0.00 for a base that they did not record.
            bottom_m=base if top is not None and base is not None and base >= top else None,
            sampled_on=day(row, "SAMP_DTIM"),
            description=row.text("SAMP_DESC"),
            saturation=Saturation.STATED if row.text("SAMP_REM").startswith(SATURATED_REMARK) else None,
        )
        sample = self.samples[sample_key(row)] = _Sample(facts)
        return sample

    def _sample_of(self, row: DataLine, *, describe: bool = True) -> _Sample:
        sample = self.samples.get(sample_key(row))
        if sample is None:
            sample = self._add_sample(row)
            self.notes.append(f"Line {row.line}: its sample is not in the SAMP group, so it was added.")
        if describe and not sample.facts.description and (description := row.text("SPEC_DESC")):
            sample.facts = replace(sample.facts, description=description)
        return sample

    def _reported(self, reader: RowReader, group: str) -> ReportedFacts:
        """What the rows of results have in common. `_with_findings` completes it."""
        row = reader.row
        status = row.text("TEST_STAT") or self.status
        unfinished = f"Sent as “{status}”." if _UNFINISHED.search(status) else ""
        sent = reader.sent(group, self.producer, unfinished)
        return ReportedFacts(
            id=row.line,
            reference=row.text("SPEC_REF"),
            depth_m=reader.optional(length_m, "SPEC_DPTH"),
            w=reader.optional(water_content_pct, f"{group}_MC", "w"),
            laboratory=sent.text(f"{group}_LAB"),
            method=row.text(f"{group}_METH"),
            remarks=_joined(row.text(f"{group}_REM"), row.text(f"{group}_COMM"), unfinished),
            stabilised=bool(stabiliser(sent) or _stabiliser_in_other_units(row, sent)),
            rows=(sent,),
        )

    def _water_content(self, row: DataLine) -> None:
        sample, reader = self._sample_of(row), RowReader(row, self.notes)
        result = _with_findings(self._reported(reader, "LNMC"), reader)
        if row.text("LNMC_ISNT").upper() in ("N", "NO"):
            said = (purpose for purpose, words in PURPOSE_REMARKS.items() if words in result.remarks)
            result = _not_natural(result, next(said, Purpose.OTHER))
        elif result.stabilised:
            result = _not_natural(result, Purpose.OTHER)
        sample.reported[result.id] = result
        sample.unpaired.setdefault((result.reference, result.depth_m), result.id)
        self.places[result.id] = Place(row.line)

    def _density(self, row: DataLine) -> None:
        reader = RowReader(row, self.notes)
        rho, rho_d = (
            reader.required(density, *each) for each in (("LDEN_BDEN", "rho"), ("LDEN_DDEN", "rho_d"))
        )
        if not any(map(row.text, ("LDEN_BDEN", "LDEN_DDEN", "LDEN_MC"))):
            raise Unusable("This LDEN row holds no result")
        if rho is not None and rho_d is not None and rho_d > rho:
            raise Unusable("This LDEN row's dry density is above its bulk density")
        sample = self._sample_of(row)
        result = _with_findings(replace(self._reported(reader, "LDEN"), rho=rho, rho_d=rho_d), reader)
        specimen = (result.reference, result.depth_m)
        twin = sample.reported.get(sample.unpaired.get(specimen, 0))
        treated = {(each.reference, each.depth_m) for each in sample.reported.values() if each.stabilised}
        if specimen in treated:
            result = _not_natural(replace(result, stabilised=True), Purpose.OTHER)
        elif treated and not twin and not row.text("LDEN_COND"):
            result = replace(result, remarks=_joined(result.remarks, _MAY_BE_STABILISED))
            self.notes.append(f"Line {row.line}: {_MAY_BE_STABILISED[0].lower()}{_MAY_BE_STABILISED[1:]}")
        if twin and result.gives("w") and (result.w, result.bound("w")) != (twin.w, twin.bound("w")):
            twin = None
        labelled = twin is not None and twin.purpose is not Purpose.NATURAL
        if not may_stand(row, self.abbreviations, labelled=labelled):
            sample.reported[result.id] = _as_remark(result)
            self.notes.append(f"Line {row.line}: not a natural density, so it is kept only as a remark.")
        elif twin:
            del sample.unpaired[specimen]
            sample.reported[twin.id] = replace(
                twin,
                rho=rho,
                rho_d=rho_d,
                remarks=_joined(twin.remarks, result.remarks),
                bounds=tuple(dict.fromkeys(twin.bounds + result.bounds)),
                rows=twin.rows + result.rows,
            )
        else:
            sample.reported[result.id] = replace(result, remarks=_joined(DENSITY_TEST_REMARK, result.remarks))
            if not self.groups["LNMC"]:
                self.places[result.id] = Place(row.line)

    def _particle_density(self, row: DataLine) -> None:
        reader = RowReader(row, self.notes)
        gs = reader.required(particle_density, "LPDN_PDEN", "gs")
        if not row.text("LPDN_PDEN"):
            raise Unusable("This LPDN row holds no result")
        sample, measured = self._sample_of(row), gs is not None and not is_assumed(row, self.abbreviations)
        if measured and assumed_in_words(row):
            self.notes.append(
                f"Line {row.line}: its remark says “assumed”, but LPDN_TYPE names a test, so Gs is taken "
                "as measured. Change that on the sample if it is wrong."
            )
        # A Gs that we exported is no test of anyone's.
        is_ours = row.text("SPEC_REF").partition("~")[0] == GS_REFERENCE and not row.text("LPDN_LAB")
        result = ReportedFacts(0) if is_ours else _with_findings(self._reported(reader, "LPDN"), reader)
        sample.gs.append(replace(result, id=0, gs=gs, gs_measured=measured))

    def _limits(self, row: DataLine) -> None:
        reader = RowReader(row, self.notes)
        self._add_test(reader, self.tests.limits(reader, self._reported(reader, "LLPL")))

    def _compaction(self, row: DataLine) -> None:
        reader = RowReader(row, self.notes)
        self._add_test(reader, self.tests.compaction(reader, self._reported(reader, "CMPG")))

    def _add_test(self, reader: RowReader, result: ReportedFacts) -> None:
        """Its specimen was sieved and remoulded, so it does not describe the sample."""
        self._sample_of(reader.row, describe=False).reported[result.id] = _with_findings(result, reader)

    def _finished(self, sample: _Sample) -> SampleFacts:
        (gs, measured), values = gs_of(sample.gs), gs_values(sample.gs)
        if len(set(values)) > 1:
            self.notes.append(f"Line {sample.facts.id}: Gs is the mean of {len(values)} LPDN rows, {gs}.")
        theirs = tuple(each for each in sample.gs if each.rows)
        facts = replace(self._reported_of(sample), gs=gs, gs_measured=measured, reported_gs=theirs)
        return facts.in_strata(self.borings[facts.boring].strata)


def _stabiliser_in_other_units(row: DataLine, sent: SentRow) -> bool:
    """Such as kg/m3, which goes into the remarks."""
    heading = f"{sent.group}_STAB"
    return bool(plain_number(row.text(heading))) and not sent.text(heading)


def _with_findings(result: ReportedFacts, reader: RowReader) -> ReportedFacts:
    return replace(result, remarks=_joined(result.remarks, *reader.remarks), bounds=tuple(reader.bounds))


def _not_natural(result: ReportedFacts, purpose: Purpose) -> ReportedFacts:
    return replace(result, purpose=purpose, remarks=_joined(PURPOSE_REMARKS[purpose], result.remarks))


def _as_remark(result: ReportedFacts) -> ReportedFacts:
    """With its numbers only in words, no table or plot can take them for the soil's natural state."""
    figures = []
    for name, words in (("rho", "bulk density"), ("rho_d", "dry density"), ("w", "water content")):
        sign, value = (
            (bound.sign, bound.value) if (bound := result.bound(name)) else ("", getattr(result, name))
        )
        if value is not None:
            figures.append(f"{words} {sign}{f'{value} %' if name == 'w' else f'{rounded(value, 2)} Mg/m³'}")
    remarks = _joined(f"{NOT_NATURAL_REMARK} {', '.join(figures)}.", result.remarks)
    return replace(
        result, w=None, rho=None, rho_d=None, bounds=(), purpose=Purpose.COMPACTION, remarks=remarks
    )


def _joined(*remarks: str) -> str:
    """Leaves out a remark that another one already holds."""
    unique = dict.fromkeys(filter(None, remarks))
    return " ".join(text for text in unique if not any(text in other for other in unique if other != text))
