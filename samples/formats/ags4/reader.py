"""Locations, samples, reported results and the schedule from an AGS4 file. Ids are line numbers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from msgspec.structs import replace

from samples.formats.ags4.schedule import ScheduleReader
from samples.formats.ags4.tables import DataLine, read_tables
from samples.formats.ags4.terms import DENSITY_TEST_REMARK, PURPOSE_REMARKS, SAMPLE_KEYS, SATURATED_REMARK
from samples.formats.ags4.their_tests import TheirTests
from samples.formats.ags4.values import (
    Unusable,
    day,
    density,
    length_m,
    particle_density,
    sample_key,
    water_content_pct,
)
from samples.formats.errors import Unreadable
from samples.formats.schedule import ScheduledTest
from samples.formats.sheets.records import Place, Reading, Skipped
from samples.soil.display import rounded
from samples.soil.dossier import BoringFacts, ProjectFacts
from samples.soil.facts import Purpose, ReportedFacts, SampleFacts, Saturation
from samples.soil.volumes import mean

_GROUPS = ("PROJ", "TRAN", "LOCA", "SAMP", "LNMC", "LDEN", "LPDN")
_PITS = frozenset({"TP", "IP", "OP", "HDP", "TT"})
_UNFINISHED = re.compile(r"draft|prelim", re.IGNORECASE)
_LIMIT = re.compile(r"\b(max|min)(imum|\.)?\s*(dry\s*)?dens|\boptimum|\b(MDD|OMC)\b", re.IGNORECASE)
_REWORKED = re.compile(r"compaction|compacted|proctor|rammer|remou?lded|reconstituted", re.IGNORECASE)


def read_ags(data: bytes, *, with_schedule: bool = False) -> Reading:
    """Only LNMC rows have a place. A density by itself, limits and curves are kept with their sample."""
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
    measured_gs: list[Decimal] = field(default_factory=list)
    assumed_gs: list[Decimal] = field(default_factory=list)


class _Reader:
    def __init__(self, data: bytes, with_schedule: bool) -> None:
        self.groups, self.skipped = read_tables(data, _GROUPS)
        self.schedule = ScheduleReader(data if with_schedule else b"")
        self.tests = TheirTests(data, self._optional)
        self.groups |= {name: self.tests.groups[name] for name in ("LLPL", "CMPG")}
        self.borings: dict[str, BoringFacts] = {}
        self.samples: dict[tuple[object, ...], _Sample] = {}
        self.places: dict[int, Place] = {}
        self.notes = ["Read as AGS4, which holds another laboratory's results and no masses."]
        if self.schedule.is_given and not any(self.groups[name] for name in ("LNMC", "LDEN", "LLPL", "CMPG")):
            self.notes = ["Read as AGS4: a schedule of tests."]
        transmission = self._only("TRAN")
        self.producer = transmission.text("TRAN_PROD")
        self.status = transmission.text("TRAN_STAT")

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
        project = self._only("PROJ")
        return Reading(
            project=ProjectFacts(
                *map(project.text, ("PROJ_ID", "PROJ_NAME", "PROJ_CLNT", "PROJ_LOC", "PROJ_ID"))
            ),
            borings=list(self.borings.values()),
            samples=[self._finished(sample) for sample in self.samples.values()],
            places=self.places,
            skipped=[
                Skipped(*each) for each in sorted(self.skipped + self.tests.skipped + self.schedule.skipped)
            ],
            notes=self.notes + self.tests.notes + self.schedule.notes,
            schedule=schedule,
        )

    def _scheduled(self) -> list[ScheduledTest] | None:
        if not self.schedule.is_given:
            return None
        samples = {keys: self._reported_of(sample) for keys, sample in self.samples.items()}
        return self.schedule.read(samples, lambda row: self._add_sample(row).facts)

    def _reported_of(self, sample: _Sample) -> SampleFacts:
        return replace(sample.facts, reported=tuple(sample.reported.values()))

    def _only(self, group: str) -> DataLine:
        return next(iter(self.groups[group]), DataLine(0, {}, {}))

    def _optional(
        self, read: Callable[[DataLine, str], Decimal | None], row: DataLine, heading: str, remarks: list[str]
    ) -> Decimal | None:
        """A number without which the rest of its row still stands."""
        try:
            return read(row, heading)
        except Unusable as cause:
            self.notes.append(f"Line {row.line}: {cause}, so it was left blank.")
            remarks.append(f"{cause}.")
            return None

    def _location(self, row: DataLine) -> None:
        name = row.text("LOCA_ID")
        if not name:
            raise Unusable("This location has no LOCA_ID")
        if name in self.borings:
            raise Unusable(f"Location {name} is listed twice")
        self.borings[name] = BoringFacts(
            name,
            kind="test-pit" if row.text("LOCA_TYPE").upper() in _PITS else "boring",
            ground_level_m=self._optional(length_m, row, "LOCA_GL", []),
            easting=self._optional(length_m, row, "LOCA_NATE", []),
            northing=self._optional(length_m, row, "LOCA_NATN", []),
        )

    def _listed_sample(self, row: DataLine) -> None:
        if first := self.samples.get(sample_key(row)):
            raise Unusable(f"This sample has the same five keys as line {first.facts.id}")
        self._add_sample(row)

    def _add_sample(self, row: DataLine) -> _Sample:
        boring = row.text("LOCA_ID")
        if not boring:
            raise Unusable("This row has no LOCA_ID")
        top = length_m(row, "SAMP_TOP")
        base = self._optional(length_m, row, "SAMP_BASE", [])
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

    def _reported(self, row: DataLine, group: str) -> ReportedFacts:
        """What the rows of results have in common."""
        remarks = [row.text(f"{group}_REM"), row.text(f"{group}_COMM")]
        if _UNFINISHED.search(status := row.text("TEST_STAT") or self.status):
            remarks.append(f"Sent as “{status}”.")
        depth = self._optional(length_m, row, "SPEC_DPTH", remarks)
        w = self._optional(water_content_pct, row, f"{group}_MC", remarks)
        return ReportedFacts(
            id=row.line,
            reference=row.text("SPEC_REF"),
            depth_m=depth,
            w=w,
            laboratory=row.text(f"{group}_LAB") or self.producer,
            method=row.text(f"{group}_METH"),
            remarks=_joined(*remarks),
        )

    def _water_content(self, row: DataLine) -> None:
        sample = self._sample_of(row)
        result = self._reported(row, "LNMC")
        if row.text("LNMC_ISNT").upper() in ("N", "NO"):
            said = (purpose for purpose, words in PURPOSE_REMARKS.items() if words in result.remarks)
            purpose = next(said, Purpose.OTHER)
            words = PURPOSE_REMARKS[purpose]
            result = replace(result, purpose=purpose, remarks=_joined(words, result.remarks))
        sample.reported[result.id] = result
        sample.unpaired.setdefault((result.reference, result.depth_m), result.id)
        self.places[result.id] = Place(row.line)

    def _density(self, row: DataLine) -> None:
        rho, rho_d = density(row, "LDEN_BDEN"), density(row, "LDEN_DDEN")
        if rho is None and rho_d is None and not row.text("LDEN_MC"):
            raise Unusable("This LDEN row holds no result")
        if rho is not None and rho_d is not None and rho_d > rho:
            raise Unusable("This LDEN row's dry density is above its bulk density")
        sample = self._sample_of(row)
        result = replace(self._reported(row, "LDEN"), rho=rho, rho_d=rho_d)
        specimen = (result.reference, result.depth_m)
        twin = sample.reported.get(sample.unpaired.get(specimen, 0))
        if twin and result.w not in (None, twin.w):
            twin = None
        said = " ".join(map(row.text, ("LDEN_REM", "LDEN_COND", "LDEN_METH", "SPEC_PREP")))
        labelled = twin is not None and twin.purpose is not Purpose.NATURAL
        if _LIMIT.search(said) or (_REWORKED.search(said) and not labelled):
            sample.reported[result.id] = _as_remark(result)
            self.notes.append(f"Line {row.line}: not a natural density, so it is kept only as a remark.")
        elif twin:
            del sample.unpaired[specimen]
            remarks = _joined(twin.remarks, result.remarks)
            sample.reported[twin.id] = replace(twin, rho=rho, rho_d=rho_d, remarks=remarks)
        else:
            sample.reported[result.id] = replace(result, remarks=_joined(DENSITY_TEST_REMARK, result.remarks))

    def _particle_density(self, row: DataLine) -> None:
        gs = particle_density(row, "LPDN_PDEN")
        if gs is None:
            raise Unusable("This LPDN row holds no result")
        said = f"{row.text('LPDN_TYPE')} {row.text('LPDN_REM')}".lower()
        assumed = row.text("LPDN_PDEN").startswith("#") or "assumed" in said
        sample = self._sample_of(row)
        (sample.assumed_gs if assumed else sample.measured_gs).append(gs)

    def _limits(self, row: DataLine) -> None:
        self._add_test(row, self.tests.limits(row, self._reported(row, "LLPL")))

    def _compaction(self, row: DataLine) -> None:
        self._add_test(row, self.tests.compaction(row, self._reported(row, "CMPG")))

    def _add_test(self, row: DataLine, result: ReportedFacts) -> None:
        """Its specimen was sieved and remoulded, so it does not describe the sample."""
        self._sample_of(row, describe=False).reported[result.id] = result

    def _finished(self, sample: _Sample) -> SampleFacts:
        values = sample.measured_gs or sample.assumed_gs
        gs = values[0] if values else None
        if len(set(values)) > 1:
            gs = Decimal(rounded(mean(values), 3))
            self.notes.append(f"Line {sample.facts.id}: Gs is the mean of {len(values)} LPDN rows, {gs}.")
        reported = tuple(sample.reported.values())
        return replace(sample.facts, gs=gs, gs_measured=bool(sample.measured_gs), reported=reported)


def _as_remark(result: ReportedFacts) -> ReportedFacts:
    """With its numbers only in words, no table or plot can take them for the soil's natural state."""
    densities = (("bulk density", result.rho), ("dry density", result.rho_d))
    figures = [f"{name} {rounded(rho, 2)} Mg/m³" for name, rho in densities if rho is not None]
    if result.w is not None:
        figures.append(f"water content {result.w} %")
    remarks = _joined(f"Not the natural state: {', '.join(figures)}.", result.remarks)
    return replace(result, w=None, rho=None, rho_d=None, purpose=Purpose.COMPACTION, remarks=remarks)


def _joined(*remarks: str) -> str:
    """Leaves out a remark that another one already holds."""
    unique = dict.fromkeys(filter(None, remarks))
    return " ".join(text for text in unique if not any(text in other for other in unique if other != text))
