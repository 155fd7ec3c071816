"""What a report is made from. An issued one keeps it, so that its dossier can be made again to compare."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

import msgspec
from django.db.models import Count, Q, QuerySet

from samples.accounts.models import User
from samples.models import (
    Approval,
    AuditEntry,
    IssuedReport,
    IssuedTest,
    Lab,
    Project,
    Signatory,
    Specimen,
    Test,
)
from samples.models.results import decode, digest
from samples.queries import issued, issued_joins
from samples.queries.dossiers import entries_as_signed, in_order, natural_order, with_joins
from samples.queries.issued_joins import Joins
from samples.queries.selection import Selection
from samples.soil.dossier import BoringFacts, Choices, Dossier, Entry, Issue, ProjectFacts, Signature
from samples.soil.joins import NaturalW, Referral
from samples.soil.kinds import Kind, TestKey
from samples.soil.units import Units

_T = TypeVar("_T")
_SAMPLES_AT_ONCE = 200
_KEY = ("kind", "number", "external")
_LETTERHEAD_LABELS = {  # in the history of version 0.1.0
    "Laboratory's name": "name",
    "Address": "address",
    "Accreditation statement": "accreditation",
    "Wording for the method": "method_wording",
    "Paper": "paper",
}
WAITING = "the number of tests that are not approved"


class Line(NamedTuple):
    test_id: int
    sample_id: int
    approval_id: int
    key: TestKey


@dataclass(frozen=True)
class Circumstances:
    """As stored. A picture or a font is kept as its digest."""

    frame: Dossier  # with no entries
    unapproved: list[tuple[TestKey, int]]  # the issue's, whose keys JSON cannot hold
    zone: str
    samples: list[tuple[int, list[int]]]  # each boring's, all in the order printed
    repeated: dict[int, list[TestKey]]  # by sample, its started tests where it has two of a kind
    naturals: dict[int, NaturalW] = field(default_factory=dict)  # by sample
    referrals: list[tuple[Referral, list[int]]] = field(default_factory=list)  # each with its samples


@dataclass(frozen=True)
class Makings:
    """All that a dossier is made from, but the snapshots themselves."""

    frame: Dossier
    zone: str
    samples: list[tuple[int, list[int]]]
    repeated: dict[int, list[TestKey]]
    borings: dict[int, BoringFacts]
    lines: list[Line]
    joins: Joins = field(default_factory=Joins)

    @property
    def field_samples(self) -> set[int]:
        return _field_samples(self.lines)

    def dossier(self) -> Dossier:
        return replace(self.frame, entries=list(self._entries()))

    def circumstances(self) -> Any:
        assert self.frame.issue
        frame = replace(self.frame, issue=replace(self.frame.issue, unapproved={}))
        unapproved = list(self.frame.issue.unapproved.items())
        referred = defaultdict(list)
        for pk, referral in self.joins.referrals.items():
            referred[referral].append(pk)
        joins = self.joins.naturals, list(referred.items())
        kept = Circumstances(
            _with_files(frame, _hashed), unapproved, self.zone, self.samples, self.repeated, *joins
        )
        return msgspec.to_builtins(kept, str_keys=True)

    def _entries(self) -> Iterator[Entry]:
        lines, zone = defaultdict(list), ZoneInfo(self.zone)
        for line in self.lines:
            lines[line.sample_id].append(line)
        placed = [(boring, sample) for boring, samples in self.samples for sample in samples]
        for start in range(0, len(placed), _SAMPLES_AT_ONCE):
            some = placed[start : start + _SAMPLES_AT_ONCE]
            rows = Approval.objects.filter(pk__in={line.approval_id for _, pk in some for line in lines[pk]})
            signed = {
                pk: (decode(snapshot), Signature(by, at.astimezone(zone).date(), own_work))
                for pk, snapshot, by, at, own_work in rows.values_list(
                    "pk", "snapshot", "by_name", "at", "own_work"
                )
            }
            for boring, pk in some:
                its = {line.key: signed[line.approval_id] for line in lines[pk]}
                printed = entries_as_signed(its, self.borings[boring], self.repeated.get(pk, ()))
                yield from with_joins(printed, self.joins.naturals.get(pk), self.joins.referrals.get(pk))


def _field_samples(lines: list[Line]) -> set[int]:
    """Those whose referrals a report prints."""
    return {line.sample_id for line in lines if line.key.kind is Kind.MOISTURE and not line.key.external}


def _hashed(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _with_files(record: _T, change: Callable[[bytes], bytes]) -> _T:
    """With `change` applied to every picture and font in it."""
    if isinstance(record, bytes):
        return record and change(record)  # type: ignore[return-value]
    if not is_dataclass(record) or isinstance(record, type):
        return record
    return replace(
        record, **{each.name: _with_files(getattr(record, each.name), change) for each in fields(record)}
    )


def _placed(rows: QuerySet[Any], test: str, approval: str) -> tuple[list[Line], dict[int, list[int]]]:
    """The lines, and each boring's samples by depth. `test` and `approval` lead there from a row."""
    names = ("id", "sample", "sample__boring", *_KEY)
    rows = rows.order_by(f"{test}sample__sort_depth", f"{test}sample_id", f"{test}id")
    lines, samples = [], defaultdict[int, dict[int, None]](dict)
    for signed, pk, sample, boring, kind, *key in rows.values_list(
        approval, *(test + name for name in names)
    ):
        lines.append(Line(pk, sample, signed, TestKey(Kind(kind), *key)))
        samples[boring][sample] = None
    return lines, {boring: list(its) for boring, its in samples.items()}


def _repeated(project_id: int) -> dict[int, list[TestKey]]:
    twice = Test.objects.filter(project=project_id, number__gt=1).values("sample")
    cans = Specimen.objects.filter(sample__in=twice, sample__approved_tests__gt=0, void_reason="")
    found = defaultdict(list)
    for sample, kind, number in sorted(cans.values_list("sample", "test__kind", "test__number").distinct()):
        found[sample].append(TestKey(Kind(kind), number))
    return dict(found)


def of_new_report(selection: Selection, actor: User, issue: Issue) -> Makings:
    project, lab, signatory = Project.objects.get(pk=selection.project_id), Lab.load(), Signatory.of(actor)
    lines, samples = _placed(selection.tests(), "", "approval")
    borings = {each.pk: each.facts() for each in in_order(project.borings.all()) if each.pk in samples}
    issue = replace(
        issue,
        unapproved=issued.unapproved_beside(project.pk, selection.where()),
        job_title=signatory.job_title,
        signature=bytes(signatory.signature),
    )
    frame = Dossier((), lab.today(), Units(project.units), project.facts(), lab.letterhead(project), issue)
    placed = [(pk, samples[pk]) for pk in borings]
    joins = issued_joins.of_new_report(project, selection.tests(), _field_samples(lines))
    return Makings(frame, lab.time_zone, placed, _repeated(project.pk), borings, lines, joins)


def _stored(report: IssuedReport) -> Circumstances | None:
    kept = report.circumstances
    return None if kept is None else msgspec.convert(kept, Circumstances, str_keys=True)


def of_issued_report(report: IssuedReport, new: Makings) -> Makings:
    """To compare with `new`, which lends its pictures where they are the same."""
    lines, samples = _placed(IssuedTest.objects.filter(line__report=report), "test__", "line__approval")
    rows = report.borings.values_list("boring", "facts")
    borings = {pk: msgspec.convert(facts, BoringFacts) for pk, facts in rows}
    if (kept := _stored(report)) is None:
        order = sorted(borings, key=lambda pk: natural_order(borings[pk].name))
        _move_back(report, samples, borings)
        placed = [(pk, samples.get(pk, [])) for pk in order]
        return Makings(_frame_from_history(report, new.frame), new.zone, placed, {}, borings, lines)
    files: dict[bytes, bytes] = {}
    _with_files(new.frame, lambda content: files.setdefault(_hashed(content), content))
    frame = _with_files(kept.frame, lambda hashed: files.get(hashed, hashed))
    assert frame.issue
    frame = replace(frame, issue=replace(frame.issue, unapproved=dict(kept.unapproved)))
    joins = Joins(kept.naturals, {pk: referral for referral, its in kept.referrals for pk in its})
    return Makings(frame, kept.zone, kept.samples, kept.repeated, borings, lines, joins)


def _move_back(
    report: IssuedReport, samples: dict[int, list[int]], borings: Mapping[int, BoringFacts]
) -> None:
    """A sample that was reopened may have gone to another boring since. Its snapshot names the first."""
    by_name = {facts.name: pk for pk, facts in borings.items()}
    reopened = Approval.objects.filter(report_lines__report=report, reopenings__isnull=False).distinct()
    for sample, boring, snapshot in reopened.values_list("sample", "sample__boring", "snapshot"):
        first = by_name.get(decode(snapshot).facts.boring, boring if boring in borings else min(borings))
        if first != boring and sample in samples.get(boring, ()):
            samples[boring].remove(sample)
            samples.setdefault(first, []).append(sample)


def _frame_from_history(report: IssuedReport, new: Dossier) -> Dossier:
    """For a report of version 0.1.0. What nothing records is taken from `new`, so it shows as no change."""
    assert new.issue
    edits = AuditEntry.objects.filter(record_type="lab", at__gt=report.at).order_by("-id")
    then: dict[str, Any] = {
        _LETTERHEAD_LABELS[what]: old
        for changes in edits.values_list("changes", flat=True)
        for what, old, _ in changes
        if what in _LETTERHEAD_LABELS
    }
    choices = replace(new.issue.choices, remarks="")
    return Dossier(
        (),
        report.at.date(),
        Units(report.job.units),
        msgspec.convert(report.job.project, ProjectFacts),
        replace(new.lab, mark=b"", **then),
        Issue(report.number, report.by_name, unapproved=new.issue.unapproved, choices=choices),
    )


def starting_choices(project: Project, replaced: IssuedReport | None) -> Choices:
    """The replaced report's, or else the project's."""
    return (replaced and choices_of(replaced)) or msgspec.convert(project.report_choices, Choices)


def choices_of(report: IssuedReport) -> Choices | None:
    kept = _stored(report)
    return kept.frame.issue.choices if kept and kept.frame.issue else None


def _fill(project: Project) -> object:
    """Only of samples with an approved test, as the bench refers others meanwhile."""
    samples = project.samples.filter(referred_to__isnull=False, approved_tests__gt=0)
    curve = ("referred_to", "referred_to__sample__boring__name", "referred_to__sample__boring__retired")
    return sorted(samples.values_list("pk", "holds_oversize", *curve)), project.specification()


def shown(project_id: int, user: User) -> dict[str, str]:
    """A digest of each thing that a report of this project may print, but its approvals, by its words."""
    project, lab = Project.objects.get(pk=project_id), Lab.load()
    approved = issued.approved(project_id, Q())
    borings = project.borings.filter(pk__in=approved.values("sample__boring")).order_by("pk")
    waiting = Test.objects.filter(project=project, state__in=Test.OPEN, sample__boring__in=borings)
    waiting = waiting.filter(kind__in=approved.values("kind"))
    counts = waiting.values_list("sample__boring", "kind", "external").annotate(Count("id"))
    user, signatory = User.objects.get(pk=user.pk), Signatory.of(user)
    things = {
        "the project's details": (project.facts(), project.units),
        "a boring's details": [boring.facts() for boring in borings],
        "the laboratory's letterhead or methods": (
            _with_files(lab.letterhead(project), _hashed),
            lab.time_zone,
        ),
        "the signatory": (user.display_name, signatory.job_title, _hashed(bytes(signatory.signature))),
        "the referrals to compaction tests or the limits for fill": _fill(project),
        "the project's issued reports": project.reports.count(),
        WAITING: (sorted(counts), _repeated(project_id)),
        "the date": lab.today(),
    }
    plain = msgspec.to_builtins(things, str_keys=True)
    return {words: digest(json.dumps(thing, sort_keys=True))[:16] for words, thing in plain.items()}
