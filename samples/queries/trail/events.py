"""What was done to a test and its cans, apart from weighing them."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime

from django.utils.text import capfirst

from samples.models import AuditEntry, Specimen, Test
from samples.queries.history import history
from samples.reports.trace import Event
from samples.soil.facts import SpecimenFacts
from samples.soil.flags import Code

# The history is a sample's, and says only in words which test or can an entry is about.
_RETURN = re.compile(r"(Returned|Sent) ")
_OF_A_CURVE = re.compile(r"(?:Changed|.+ of) the ((?:limits|compaction) test(?: \d+)?)")
_NAMED_TEST = re.compile(r"the (\w+ test(?: \d+)?|other laboratory’s test)\b")
_OF_A_CAN = re.compile(
    r"(?:Voided|Moved|Changed|Put|Took|\w+ (?:the (?:volume|balance|oven|oven times)|an oven stay) of) "
    r"((?:can|specimen) .+?)(?: (?:back in|in|out of) the oven)?"
)
_OF_A_WEIGHING = re.compile(r"(?:Weighed|\w+ a weighing of) ((?:can|specimen) .+)")
_READINGS = {capfirst(each.verbose_name) for each in Specimen._meta.fields if each.name in Specimen.READINGS}
_FAULTS = {code.value: code.fault for code in Code}


def _with_reason(what: str, reason: str) -> str:
    return f"{what}: {reason}" if reason else what


def _decisions(test: Test) -> Iterator[Event]:
    for link in test.acceptances.select_related("acceptance"):
        given = link.acceptance
        what = f"Accepted the warning “{_FAULTS.get(given.code, given.code)}”"
        yield Event(given.at, given.by_name, _with_reason(what, given.reason))
    for at, by, own_work in test.approvals.values_list(
        "approval__at", "approval__by_name", "approval__own_work"
    ):
        yield Event(at, by, "Approved, as their own work" if own_work else "Approved")
    for at, by, reason in test.reopenings.values_list(
        "reopening__at", "reopening__by_name", "reopening__reason"
    ):
        yield Event(at, by, _with_reason("Reopened", reason))


def _words(entry: AuditEntry) -> str:
    changes = [
        f"{what} from {old} to {new or 'nothing'}" if old else f"{what} given as {new}"
        for what, old, new in entry.changes
        if old or what in _READINGS or _OF_A_CURVE.fullmatch(entry.action)
    ]
    return _with_reason(f"{entry.action} ({'; '.join(changes)})" if changes else entry.action, entry.reason)


def events(test: Test, cans: Sequence[SpecimenFacts], weighed_until: datetime | None) -> list[Event]:
    """Oldest first. Weighings are among them only after `weighed_until`."""
    ids = {can.id for can in cans}
    every = list(Specimen.objects.filter(sample=test.sample_id).only("can", "test"))
    ours = {str(Specimen(pk=can.id, can=can.can)) for can in cans}
    ours |= {str(each) for each in every if each.test_id == test.pk}
    shared = {str(each) for each in every if each.test_id != test.pk and each.pk not in ids}
    found = list(_decisions(test))
    entries = list(history(test.sample))
    for entry in entries:  # newest first, to follow a can back through its numbers
        for what, old, new in entry.changes:
            if what == "Can" and old and str(Specimen(can=new)) in ours and _OF_A_CAN.fullmatch(entry.action):
                ours.add(str(Specimen(can=old)))
    for entry in reversed(entries):
        later = weighed_until and entry.at > weighed_until
        about = _OF_A_CAN.fullmatch(entry.action) or (later and _OF_A_WEIGHING.fullmatch(entry.action))
        if about and about[1] in ours:
            doubt = " (another test of this sample used that can too)" if about[1] in shared else ""
            found.append(Event(entry.at, entry.actor_name, _words(entry) + doubt))
        elif (whole := _OF_A_CURVE.fullmatch(entry.action)) and whole[1] == str(test):
            found.append(Event(entry.at, entry.actor_name, _words(entry)))
        elif _RETURN.match(entry.action):
            named = _NAMED_TEST.search(entry.action)  # version 0.1.0 returned whole samples
            if named is None or named[1] == str(test):
                found.append(Event(entry.at, entry.actor_name, _words(entry)))
    return sorted(found, key=lambda event: event.at)
