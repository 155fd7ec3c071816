"""Specimens become tests by their purpose, and decisions and reports are linked to those tests.

No result, approval or report is rewritten, and no sample's state changes. A value that cannot be read
holds up nothing: `verify` reports it.
"""

import json
from collections import defaultdict
from collections.abc import Callable
from datetime import UTC, date, datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
from django.db import connection, migrations
from django.db.models import BinaryField, Min, OuterRef, Q, Subquery
from django.db.models.functions import Cast

from samples.soil import parts
from samples.soil.results import Assessment

KINDS = {"natural": "moisture", "limits": "limits", "compaction": "compaction", "other": "other"}
THEIRS = "theirs"  # in place of a kind, for another laboratory's results
ORDER = [*KINDS.values(), THEIRS]
NO_DUE_DATE = 2 * (date.max.toordinal() + 1)
UNREADABLE = (ValueError, KeyError, TypeError, AttributeError, msgspec.DecodeError)
ODD_GS = "out-of-range"  # as a flag of the sample, which each test that rests on Gs now has
CHUNK = 500


def moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


READERS: dict[str, Callable[[str], object]] = {
    "received_on": date.fromisoformat,
    **dict.fromkeys(["at", "created_at", "first_at", "report__at"], moment),
    **dict.fromkeys(["body", "snapshot", "inputs", "code", "client_id"], str),
    **dict.fromkeys(["purpose", "stage", "void_reason", "returned_for"], str),
}


def parsed(name: str, stored: Any) -> object:
    try:
        return READERS[name](stored.decode(errors="replace"))
    except UNREADABLE:
        return None


def read(rows: Any, *names: str) -> list[dict[str, Any]]:
    """SQLite's text and times are read as bytes, since a damaged one would end the query."""
    raw = READERS.keys() if connection.vendor == "sqlite" else set()
    found = rows.values_list(*(Cast(name, BinaryField()) if name in raw else name for name in names))
    return [
        {name: parsed(name, value) if name in raw else value for name, value in zip(names, row, strict=True)}
        for row in found
    ]


def grouped(rows: Any, key: str, *names: str) -> dict[int, list[dict[str, Any]]]:
    found = defaultdict(list)
    for row in read(rows.order_by("pk"), "pk", key, *names):
        found[row[key]].append(row)
    return found


def held_in(body: str | None) -> dict[str, list[dict[str, Any]]]:
    """A stored result's specimens that are not void, by kind."""
    held = defaultdict(list)
    try:
        facts = json.loads(body or "")["facts"]
        for specimen in facts.get("specimens", []):
            if not specimen.get("void_reason"):
                held[KINDS[specimen.get("purpose", "natural")]].append(specimen)
        if facts.get("reported"):
            held[THEIRS] = []
    except UNREADABLE:
        return {}
    return dict(held)


def last_day(specimens: list[dict[str, Any]]) -> date | None:
    days = [(each.get("dries") or [{}])[-1].get("at") or each.get("tested_on") for each in specimens]
    try:
        return date.fromisoformat(max(day[:10] for day in days if day))
    except UNREADABLE:
        return None


class Samples:
    """Some hundreds of them at a time."""

    def __init__(self, apps: Any, ids: list[int], zone: ZoneInfo) -> None:
        self.zone = zone
        self.table: Callable[[str], Any] = partial(apps.get_model, "samples")

        def of_samples(name: str, *columns: str) -> dict[int, list[dict[str, Any]]]:
            return grouped(self.table(name).objects.filter(sample__in=ids), "sample", *columns)

        columns = ("pk", "project", "attention", "retired", "returned_for", "approval", "received_on")
        self.samples = read(self.table("Sample").objects.filter(pk__in=ids).order_by("pk"), *columns)
        self.results = of_samples("Result", "body", "inputs")
        self.specimens = of_samples("Specimen", "purpose", "void_reason", "stage", "created_at")
        self.reported = of_samples("ReportedResult", "void_reason")
        self.approvals = of_samples("Approval", "snapshot", "at")
        self.returns = of_samples("ReturnNote")
        self.acceptances = of_samples("AcceptedWarning", "code", "inputs")
        history = self.table("AuditEntry").objects.filter(record_type="sample", record_id__in=ids)
        firsts = history.values("record_id").annotate(first_at=Min("at")).order_by()
        self.logged = {row["record_id"]: row["first_at"] for row in read(firsts, "record_id", "first_at")}
        reopenings = self.table("Reopening").objects.filter(approval__sample__in=ids)
        self.reopenings = grouped(reopenings, "approval")
        lines = self.table("ReportLine").objects.filter(approval__sample__in=ids)
        self.lines = grouped(lines, "approval", "report", "report__at", "report__replaced_by")
        self.links: dict[str, list[tuple[Any, dict[str, Any]]]] = defaultdict(list)

    def day(self, at: datetime | None) -> date | None:
        return at.astimezone(self.zone).date() if at else None

    def convert(self) -> None:
        tests = [test for sample in self.samples for test in self.tests_of(sample)]
        self.table("Test").objects.bulk_create(tests)
        for name, links in self.links.items():
            table = self.table(name)
            table.objects.bulk_create(table(test_id=test.pk, **values) for test, values in links)
        counts: dict[int, int] = defaultdict(int)
        for test in tests:
            counts[test.sample_id] += bool(test.approval_id)
        for count in set(counts.values()) - {0}:
            ids = [pk for pk in counts if counts[pk] == count]
            self.table("Sample").objects.filter(pk__in=ids).update(approved_tests=count)

    def tests_of(self, sample: dict[str, Any]) -> list[Any]:
        pk = sample["pk"]
        [result] = self.results[pk] or [{"body": None, "inputs": None}]
        cans: dict[str, list[Any]] = defaultdict(list)
        for can in self.specimens[pk]:
            cans[KINDS.get(can["purpose"], "other")] += [] if can["void_reason"] else [can]
        started = [kind for kind, live in cans.items() if live]
        if any(not each["void_reason"] for each in self.reported[pk]):
            started.append(THEIRS)
        guessed = started or ["moisture"]  # for a damaged snapshot, whose report must stay out of date
        signed = {each["pk"]: list(held_in(each["snapshot"])) or guessed for each in self.approvals[pk]}
        if sample["approval"]:
            signed[sample["approval"]] = started
        kinds = {*cans, *(started or ["moisture"]), *(kind for held in signed.values() for kind in held)}
        tests = {kind: self.new_test(sample, kind) for kind in ORDER if kind in kinds}
        returned = [kind for kind in started if kind != THEIRS] or started or ["moisture"]
        held = held_in(result["body"])
        for kind, test in tests.items():
            if kind in started:
                self.start(test, sample, cans[kind], held.get(kind, []))
            elif kind == "moisture" and started:
                test.cancel_reason = "It had no can when tests were first counted one by one"
            elif kind == "moisture":
                test.state = "waiting"
            if kind in returned and self.returns[pk]:
                test.return_note_id = self.returns[pk][-1]["pk"]
            if kind in returned and sample["returned_for"]:
                test.state, test.returned_for = "returned", sample["returned_for"]
            if sample["retired"]:
                test.state, test.attention = "cancelled", 0
        for approval in self.approvals[pk]:
            for kind in signed[approval["pk"]]:
                self.sign(tests[kind], approval, in_force=approval["pk"] == sample["approval"])
        for acceptance in self.acceptances[pk]:
            self.accept(tests, acceptance, result)
        for test in tests.values():
            test.queued = test.state == "in-review" and started != [THEIRS]
        return list(tests.values())

    def new_test(self, sample: dict[str, Any], kind: str) -> Any:
        return self.table("Test")(
            sample_id=sample["pk"],
            project_id=sample["project"],
            kind="moisture" if kind == THEIRS else kind,
            external=kind == THEIRS,
            implied=kind != "moisture",
            ordered_on=sample["received_on"] or self.day(self.logged.get(sample["pk"])),
            priority=NO_DUE_DATE,
            state="cancelled",
        )

    def start(self, test: Any, sample: dict[str, Any], cans: list[Any], facts: list[Any]) -> None:
        finished = all(can["stage"] == "out" for can in cans)
        test.state = "in-review" if finished else "in-progress"
        test.attention = sample["attention"]  # until its result is worked out again, at the next start
        names = (name for each in facts for name in each.get("tested_by", "").split(", ") if name)
        test.tested_by = ", ".join(dict.fromkeys(names))[:300]
        if cans and finished:
            entered = max(filter(None, (can["created_at"] for can in cans)), default=None)
            test.finished_on = last_day(facts) or self.day(entered)

    def sign(self, test: Any, approval: dict[str, Any], *, in_force: bool) -> None:
        pk = approval["pk"]
        self.links["ApprovedTest"].append((test, {"approval_id": pk}))
        self.links["ReopenedTest"] += [(test, {"reopening_id": each["pk"]}) for each in self.reopenings[pk]]
        test.approved_on = test.approved_on or self.day(approval["at"])
        if in_force:
            test.state, test.approval_id = "approved", pk
        for line in self.lines[pk]:
            self.links["IssuedTest"].append((test, {"line_id": line["pk"]}))
            test.issued_on = test.issued_on or self.day(line["report__at"])
            if in_force and not line["report__replaced_by"]:
                test.report_id = line["report"]

    def accept(self, tests: dict[str, Any], acceptance: dict[str, Any], result: dict[str, Any]) -> None:
        """One that stands goes to each test that has its flag, with the digest of that test's inputs."""
        digests = {next(iter(tests)): acceptance["inputs"]}
        if acceptance["inputs"] == result["inputs"]:
            try:
                whole = msgspec.json.decode(result["body"], type=Assessment)
                about_gs = any(flag.code == acceptance["code"] == ODD_GS for flag in whole.flags)
                flagged = [
                    key
                    for key in parts.started(whole.facts)
                    if any(flag.code == acceptance["code"] for flag in parts.part(whole, key).all_flags())
                    or (about_gs and parts.rests_on_gs(whole.facts, key))
                ]
                digests = {
                    THEIRS if key.external else key.kind.value: parts.inputs_digest(whole.facts, key)
                    for key in flagged or [parts.lead(whole.facts)]
                }
            except UNREADABLE:
                pass
        self.links["AcceptedTest"] += [
            (tests[kind], {"acceptance_id": acceptance["pk"], "inputs": inputs})
            for kind, inputs in digests.items()
            if kind in tests
        ]


def make_tests(apps: Any, _: Any) -> None:
    lab, sample, test, specimen = (
        apps.get_model("samples", name) for name in ("Lab", "Sample", "Test", "Specimen")
    )
    zone = ZoneInfo(lab.objects.values_list("time_zone", flat=True).first() or "UTC")
    ids = list(sample.objects.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), CHUNK):
        Samples(apps, ids[start : start + CHUNK], zone).convert()
    for purpose, kind in KINDS.items():
        holder = test.objects.filter(sample=OuterRef("sample"), kind=kind, external=False).values("pk")
        cans = specimen.objects.filter(Q(test=None) if kind == "other" else Q(purpose=purpose))
        cans.update(test=Subquery(holder))


def fold_client_ids(apps: Any, editor: Any) -> None:
    named = apps.get_model("samples", "Sample").objects.exclude(client_id="")
    with editor.connection.cursor() as cursor:
        keys = [
            (" ".join(row["client_id"].split()).casefold(), row["pk"])
            for row in read(named, "pk", "client_id")
        ]
        cursor.executemany("UPDATE samples_sample SET client_key = %s WHERE id = %s", keys)


class Migration(migrations.Migration):
    dependencies = [("samples", "0007_tests")]
    operations = [migrations.RunPython(make_tests), migrations.RunPython(fold_client_ids)]
