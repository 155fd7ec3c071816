"""A dossier as an AGS4 file that breaks none of the format's rules."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from samples.formats.ags4 import groups
from samples.formats.ags4.abbreviations import our_words
from samples.formats.ags4.groups import Group
from samples.formats.ags4.keys import Key, location_type, named, sample_keys
from samples.formats.ags4.outcome_groups import OutcomeGroups
from samples.formats.ags4.spelling import Names, in_ascii
from samples.formats.ags4.strata import geol_rows
from samples.formats.ags4.terms import (
    GS_REFERENCE,
    NOT_STATED,
    PURPOSE_REMARKS,
    REPORTED_REMARK,
    SATURATED_REMARK,
    particle_density_text,
)
from samples.formats.ags4.their_rows import SpecimenKey, numbered_points, rows_of, specimen_keys
from samples.soil import parts
from samples.soil.display import fixed, shown
from samples.soil.dossier import BoringFacts, Dossier, Entry, by_sample, numbered
from samples.soil.facts import Purpose, ReportedFacts, SampleFacts, SentRow, SpecimenFacts
from samples.soil.flags import Flag, Severity
from samples.soil.kinds import Kind
from samples.soil.reported import gives_gs, standing_gs
from samples.soil.results import Basis, Phases
from samples.soil.units import Units

_HAS_DRAFTS = "DRAFT: includes results that are not approved; see TEST_STAT"


def write_ags(dossier: Dossier, entries: Iterable[Entry] | None = None) -> tuple[bytes, list[str]]:
    """The file and its warnings. `entries` are the dossier's, for a caller that counts them as they go."""
    keys = sample_keys([its[0].sample for its in by_sample(dossier.entries)])
    writer = _Writer(dossier, keys.headings)
    for its, key in zip(by_sample(entries or dossier.entries), keys.of_samples, strict=True):
        writer.add(its, key)
    writer.add_unsampled()
    content = writer.content()
    if respelt := named(list(writer.respelt)):
        keys.warnings.append(f"AGS4 allows only ASCII, so these characters were respelt: {respelt}.")
    return content, keys.warnings


class _References(NamedTuple):
    """A sample's specimens, by the records' ids."""

    reported: dict[int, SpecimenKey]
    weighed: dict[int, str]


class _Writer:
    def __init__(self, dossier: Dossier, key_headings: list[groups.Heading]) -> None:
        self.dossier = dossier
        self.loca = Group("LOCA", groups.LOCA)
        # In the unit of SAMP_TOP, so that rounding leaves a sample on a boundary in its stratum.
        self.depth_unit = unit = key_headings[1].unit
        self.geol = Group("GEOL", [each._replace(unit=each.unit and unit) for each in groups.GEOL])
        self.samp = Group("SAMP", key_headings + groups.SAMP)
        self.results = {name: Group(name, key_headings + its) for name, its in groups.RESULTS.items()}
        self.outcomes = OutcomeGroups(dossier, self.results, self._text, self._flag)
        self.locations: set[str] = set()
        self.respelt: dict[str, None] = {}
        self.has_drafts = False

    def add(self, entries: Sequence[Entry], key: Key) -> None:
        """All the entries of one sample."""
        self._location(entries[0].boring, key.location)
        self._sample(entries, key)
        references = self._references(entries[0].sample)
        for entry in entries:
            self._results(entry, key, references)
        self._gs(entries, key)

    def add_unsampled(self) -> None:
        """The borings that have strata, and no sample in the file."""
        sampled, names = {entry.boring.name for entry in self.dossier.entries}, Names(self.locations)
        for boring in self.dossier.borings:
            if boring.strata and boring.name not in sampled:
                self._location(boring, names.unique(self._text(boring.name).strip() or NOT_STATED))

    def _references(self, sample: SampleFacts) -> _References:
        """From the whole sample, so that a specimen has the same key whichever of its tests a file holds."""
        keys = specimen_keys(sample.reported, parts.started(sample)) if sample.reported else []
        theirs = list(zip(sample.reported, keys, strict=True))
        names = Names(key.reference for item, key in theirs if item.kind is Kind.MOISTURE)
        cans = {each.id: names.unique(str(number)) for number, each in enumerate(sample.specimens, 1)}
        return _References({item.id: key for item, key in theirs}, cans)

    def _results(self, entry: Entry, key: Key, references: _References) -> None:
        assessment, sample = entry.assessment, entry.assessment.facts
        status = "Approved" if entry.approval else "Draft"
        self.has_drafts |= not entry.approval and bool(parts.started(sample))
        self.outcomes.add(entry, key, status)
        for each in (*assessment.lines(), *assessment.outcomes) if sample.reported else ():
            if theirs := each.reported:
                self._reported(key, references.reported[theirs.id], theirs, each.flags, status)
        for specimen, result in assessment.by_specimen():
            flags = (*(assessment.flags if specimen.counts_for_sample else ()), *result.flags)
            failed = any(flag.severity is Severity.ERROR for flag in result.flags)
            if result.phases.w is not None or failed:
                specimen_key = (*key, references.weighed[specimen.id], fixed(specimen.depth_m, 2))
                self._weighed(specimen_key, entry, specimen, result.phases, flags, status)

    def _gs(self, entries: Sequence[Entry], key: Key) -> None:
        """It is approved with any test that rests on it, as it is then locked."""
        holders = [each for each in entries if each.assessment.facts.gs or each.assessment.facts.reported_gs]
        if not holders:
            return
        sample = holders[0].assessment.facts
        signed = (entry.assessment.facts for entry in holders if entry.approval)
        approved = any(parts.rests_on_gs(facts, test) for facts in signed for test in parts.started(facts))
        status = "Approved" if approved else "" if holders[0].no_tests else "Draft"
        theirs = standing_gs(sample)
        keys = specimen_keys(theirs)
        for result, specimen in zip(theirs, keys, strict=True):
            self._reported(key, specimen, result, (), status)
        if sample.gs is None or gives_gs(sample) or (sample.gs_from_project and not parts.started(sample)):
            return
        origin = "Assumed: the project's default." if sample.gs_from_project else "Assumed, not measured."
        self.results["LPDN"].add(
            *key,
            SPEC_REF=Names(each.reference for each in keys).unique(GS_REFERENCE),
            LPDN_PDEN=particle_density_text(sample.gs, measured=sample.gs_measured),
            LPDN_REM="" if sample.gs_measured else origin,
            TEST_STAT=status,
        )

    def content(self) -> bytes:
        filled = (self.loca, self.geol, self.samp, *self.results.values())
        data = [group.fitted() for group in filled if group.rows]
        opening = [self._project(), self._transmission(), self._abbreviations(data)]
        everything = [*opening, *groups.definitions(opening + data), *data]
        return b"\r\n".join(group.content() for group in everything)

    def _text(self, text: str) -> str:
        """What a user wrote, who is told if it had to change."""
        if not text.isascii():
            changes = (f"{sign} as “{in_ascii(sign)}”" for sign in text if not sign.isascii())
            self.respelt.update(dict.fromkeys(changes))
        return in_ascii(text)

    def _project(self) -> Group:
        project, group = self.dossier.project, Group("PROJ", groups.PROJ)
        code = self._text(project.client_reference or project.code).strip() or NOT_STATED
        group.add(code, *map(self._text, (project.name, project.site, project.client)))
        return group

    def _transmission(self) -> Group:
        dossier, group = self.dossier, Group("TRAN", groups.TRAN)
        group.add(
            TRAN_ISNO=self._text(dossier.issue.number) if dossier.issue else "1",
            TRAN_DATE=dossier.made_on.isoformat(),
            TRAN_PROD=self._text(dossier.lab.name).strip() or NOT_STATED,
            TRAN_STAT="Draft" if self.has_drafts else "Final",
            TRAN_DESC=_HAS_DRAFTS if self.has_drafts else "",
            TRAN_AGS=groups.EDITION,
            TRAN_RECV=self._text(dossier.project.client).strip() or NOT_STATED,
            TRAN_DLIM="|",
            TRAN_RCON=groups.CONCATENATOR,
        )
        return group

    def _abbreviations(self, data: Sequence[Group]) -> Group:
        group, given = Group("ABBR", groups.ABBR), self.dossier.project.abbreviations
        theirs = {(heading, in_ascii(code)): words for heading, code, words in given}
        used = {("LOCA_TYPE", "TP")}  # always, since the group may not be empty
        for heading, code in sorted(used.union(*(each.codes() for each in data))):
            group.add(heading, code, self._text(theirs.get((heading, code), "")) or our_words(heading, code))
        return group

    def _location(self, boring: BoringFacts, location: str) -> None:
        if location not in self.locations:
            self.locations.add(location)
            position = (boring.easting, boring.northing, boring.ground_level_m)
            kind = self._text(location_type(boring))
            self.loca.add(location, kind, *(fixed(metres, 2) for metres in position))
            for fields in geol_rows(boring.strata, self.depth_unit):
                self.geol.add(location, **{heading: self._text(text) for heading, text in fields.items()})

    def _sample(self, entries: Sequence[Entry], key: Key) -> None:
        sample, held = entries[0].sample, [entry.assessment.facts for entry in entries]
        remarks = [SATURATED_REMARK] if any(facts.saturation for facts in held) else []
        if sample.top_m is None:
            remarks.append("Depth not recorded.")
        remarks += map(_mean, entries)
        remarks += [self._text(item.remarks) for each in held for item in each.reported if not rows_of(item)]
        self.samp.add(
            *key,
            SAMP_BASE=fixed(sample.bottom_m, 2),
            SAMP_DTIM=sample.sampled_on.isoformat() if sample.sampled_on else "",
            SAMP_REM=_sentences(*remarks),
            SAMP_DESC=self._text(sample.description),
        )

    def _weighed(
        self,
        key: Sequence[str],
        entry: Entry,
        specimen: SpecimenFacts,
        phases: Phases,
        flags: Sequence[Flag],
        status: str,
    ) -> None:
        sample, test = entry.assessment.facts, entry.named_test
        method = specimen.method or sample.method
        w = shown(phases, "w", sample, Units.SI, method)
        laboratory = self._text(self.dossier.lab.name)
        remarks = [
            f"{numbered(test)} of this sample." if test else "",
            "" if w else "No result.",
            *map(self._flag, flags),
            "The specimen was layered." if specimen.layered else "",
            f"Left out: {self._text(specimen.left_out)}." if specimen.left_out else "",
            self._text(specimen.remarks),
        ]
        self.results["LNMC"].add(
            *key,
            SPEC_DESC=self._text(specimen.description),
            LNMC_MC=w,
            LNMC_TEMP=fixed(specimen.chosen_oven_c, 0),
            LNMC_ISNT="Y" if specimen.purpose is Purpose.NATURAL else "N",
            LNMC_COMM=PURPOSE_REMARKS.get(specimen.purpose, ""),
            LNMC_REM=_sentences(*remarks),
            LNMC_METH=self._text(method.name),
            LNMC_LAB=laboratory,
            TEST_STAT=status,
        )
        # LDEN is for measurements. A density that follows from assumed saturation is not one.
        if phases.basis is Basis.VOLUME:
            self.results["LDEN"].add(
                *key,
                LDEN_MC=w,
                LDEN_BDEN=shown(phases, "rho", sample, Units.SI),
                LDEN_DDEN=shown(phases, "rho_d", sample, Units.SI),
                LDEN_REM=_pointer(specimen.purpose, flags),
                LDEN_LAB=laboratory,
                TEST_STAT=status,
            )

    def _flag(self, flag: Flag) -> str:
        words = in_ascii(f"{flag.severity.capitalize()}: {flag.message}")
        if flag.accepted is None:
            return words
        return f"{words} {self._text(f'Accepted by {flag.accepted.by} ({flag.accepted.reason}).')}"

    def _reported(
        self, key: Key, specimen: SpecimenKey, result: ReportedFacts, flags: Sequence[Flag], status: str
    ) -> None:
        """Its rows as they were sent. Only their remarks and their status are added to."""
        self._text(result.reference)  # to tell of any respelling
        rows, its = rows_of(result), (*key, specimen.reference, specimen.depth)
        for place, row in enumerate(each for each in rows if each.group != "CMPT"):
            fields = self._fields(row) | {"CMPG_TESN": specimen.number, "TEST_STAT": status}
            remark, laboratory = f"{row.group}_REM", f"{row.group}_LAB"
            said = fields.get(remark, "")
            ours = [_pointer(result.purpose, flags)] if place else map(self._flag, flags)
            fields[remark] = _sentences(
                "" if REPORTED_REMARK in said else REPORTED_REMARK,
                said,
                *(text for text in ours if text not in said),
            )
            fields[laboratory] = fields.get(laboratory) or NOT_STATED
            self.results[row.group].add(*its, **fields)
        for number, point in numbered_points(rows):
            self.results["CMPT"].add(*its, specimen.number, number, **self._fields(point))

    def _fields(self, row: SentRow) -> dict[str, str]:
        return {heading: self._text(text) for heading, text in row.fields}


def _sentences(*texts: str) -> str:
    return " ".join(filter(None, texts))


def _mean(entry: Entry) -> str:
    assessment, test = entry.assessment, entry.named_test
    count = assessment.averaged()
    if count < 2 or not (mean := shown(assessment.phases, "w", assessment.facts, Units.SI)):
        return ""
    which = f" in {numbered(test).lower()}" if test else ""
    return f"Mean water content of {count} specimens{which}: {mean} %."


def _pointer(purpose: Purpose, flags: Sequence[Flag]) -> str:
    """What a density's row says of the remarks that its LNMC row gives in full."""
    codes = ", ".join(dict.fromkeys(flag.code for flag in flags))
    return _sentences(PURPOSE_REMARKS.get(purpose, ""), codes and f"Flagged {codes}: see LNMC_REM.")
