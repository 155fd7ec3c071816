"""What the rows of a schedule ask for, once their names are understood."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from samples.formats.ags4.scheduled_names import effort_named, work_named
from samples.formats.schedule import ScheduledTest, Status, Work
from samples.models import Test
from samples.services.importing.cleaning import printable
from samples.services.importing.report import Report, ScheduledName
from samples.services.importing.stored import Stored
from samples.soil.kinds import Kind

_APART = "; "  # between the names or the schedules of one test
_LONGEST = {field.name: field.max_length for field in Test._meta.concrete_fields}


class Ordering(Struct, frozen=True):
    """What a person chose in the preview."""

    names: dict[str, tuple[Work, ...]] = {}  # where they are to be understood otherwise
    nothing: bool = False  # a file without a schedule gives its new samples no test
    only_scheduled: bool = False  # a schedule cancels the waiting moisture tests that none has asked for


class Request(NamedTuple):
    row: ScheduledTest
    work: Work

    @property
    def status(self) -> Status:
        return Status.DONE if self.work in self.row.results else self.row.status


def efforts_of(test: Test) -> set[str]:
    """The one that it was ordered at and the one that it is made at, where they are known."""
    return {effort_named(test.client_name), effort_named(test.effort) or test.effort} - {""}


class Sort(NamedTuple):
    """The requests of one sort make one test: a liquid and a plastic limit, or moisture and density."""

    kind: Kind
    effort: str = ""

    def fits(self, test: Test) -> bool:
        if test.kind != self.kind or test.external:
            return False
        return not self.effort or self.effort in (efforts_of(test) or {self.effort})


Requests = dict[Sort, list[Request]]


def _fit(text: str, field: str) -> str:
    return printable(text)[: _LONGEST[field]].strip()


def _one_part(text: str, field: str) -> str:
    return _fit(text, field).replace(_APART, ", ")


def holds(joined: str, text: str) -> bool:
    return f"{_APART}{text}{_APART}" in f"{_APART}{joined}{_APART}"


def parts_of(joined: str) -> int:
    return joined.count(_APART) + 1


def joined(test: Test, field: str, texts: list[str]) -> str:
    """What the test's field holds, and these as well."""
    whole: str = getattr(test, field)
    for text in texts:
        if text and not holds(whole, text):
            whole = f"{whole}{_APART}{text}" if whole else text
    return _fit(whole, field)


def _chosen_before(stored: Stored) -> dict[str, tuple[Work, ...]]:
    """A revised schedule is understood as the project's earlier ones were."""
    chosen: dict[str, tuple[Work, ...]] = {}
    if stored.imports:
        earlier = stored.project.imports.filter(undone_at=None).order_by("id")
        for names in earlier.values_list("reading__chosen_names", flat=True):
            chosen |= {name: tuple(map(Work, work)) for name, work in (names or {}).items()}
    return chosen


def requests_in(
    schedule: list[ScheduledTest], chosen: Mapping[str, tuple[Work, ...]], stored: Stored, report: Report
) -> dict[int, Requests]:
    """By the file's sample. The report gains each distinct name."""
    report.chosen_names = dict(chosen)
    meant = _chosen_before(stored) | report.chosen_names
    names: dict[str, ScheduledName] = {}
    requests: dict[int, Requests] = defaultdict(lambda: defaultdict(list))
    for row in schedule:
        name = _one_part(row.name, "client_name")
        if name not in names:
            names[name] = ScheduledName(name, meant[name] if name in meant else work_named(row.name))
        names[name].rows += 1
        for work in names[name].work:
            kind = Kind.MOISTURE if work is Work.DENSITY else Kind(work)
            sort = Sort(kind, effort_named(name) if kind is Kind.COMPACTION else "")
            fit = replace(row, name=name, schedule=_one_part(row.schedule, "schedule"))
            requests[row.sample_id][sort].append(Request(fit, work))
    report.scheduled = sorted(names.values(), key=lambda each: each.name.casefold())
    return requests
