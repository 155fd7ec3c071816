"""What a reissue says of the report that it replaces."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from django.db.models import F

from samples.models import IssuedReport, IssuedSource, ReopenedTest, Test
from samples.queries import circumstances
from samples.queries.circumstances import Line, Makings
from samples.queries.selection import Selection
from samples.reports.changes import Held, changes_between
from samples.reports.methods import claims_accreditation
from samples.soil.checks.words import opening
from samples.soil.dossier import Dossier
from samples.soil.wording import sentence


def _reasons(project_id: int, lines: Sequence[Line]) -> dict[Held, list[str]]:
    """For every reopening since the approvals that these lines hold."""
    by_test, found = {line.test_id: line for line in lines}, defaultdict[Held, list[str]](list)
    reopenings = ReopenedTest.objects.filter(test__project=project_id).order_by("id")
    for pk, approval, reason in reopenings.values_list("test", "reopening__approval", "reopening__reason"):
        line = by_test.get(pk)
        if line and approval >= line.approval_id:
            found[Held(line.sample_id, line.key)].append(reason)
    return {held: list(dict.fromkeys(given)) for held, given in found.items()}


def _reopened_sources(replaced: IssuedReport, held: Collection[int]) -> Iterator[str]:
    """The reasons for reopening a curve or a natural w that the report rested on and did not hold."""
    sources = IssuedSource.objects.filter(
        report=replaced, test__reopenings__reopening__approval__gte=F("approval")
    ).order_by("id", "test__reopenings")
    found = defaultdict[str, list[str]](list)
    for pk, words, reason in sources.values_list("test", "words", "test__reopenings__reopening__reason"):
        if pk not in held:
            found[words].append(sentence(reason))
    for words, reasons in found.items():
        yield f"{opening(words)} was reopened because: {' '.join(dict.fromkeys(reasons))}"


def _causes(selection: Selection, confirmed: bool) -> Iterator[tuple[int, str]]:
    """Why the new report lacks a test. An approved one is called withdrawn only on an engineer's word."""
    rows = selection.withdrawn().values_list("pk", "state", "sample__retired", "sample__boring__retired")
    for pk, state, sample_retired, boring_retired in rows:
        word = "withdrawn" if confirmed or state != Test.State.APPROVED else "left out"
        if sample_retired or boring_retired:
            yield pk, f"{word}: the {'sample' if sample_retired else 'boring'} was retired"
        elif state == Test.State.CANCELLED:
            yield pk, "withdrawn: the test was cancelled"
        elif state == Test.State.APPROVED:
            yield pk, f"{word}: still approved, but no longer part of this report"


def changes(
    replaced: IssuedReport, makings: Makings, new: Dossier, selection: Selection, *, confirmed: bool
) -> list[str]:
    old = circumstances.of_issued_report(replaced, makings)
    held = {line.test_id: Held(line.sample_id, line.key) for line in old.lines}
    left_out = {held[pk]: cause for pk, cause in _causes(selection, confirmed)}
    found = changes_between(old.dossier(), new, _reasons(replaced.project_id, old.lines), left_out)
    found += _reopened_sources(replaced, held)
    if replaced.circumstances is None:
        # That version printed the statement on every report, as it knew no scope.
        printed = ("w", *new.issue.choices.columns) if new.issue else ()
        if old.frame.lab.accreditation and not claims_accreditation(new, printed):
            found.append(f"Report {replaced} carried a statement of accreditation. This one claims none.")
        found.append(
            f"Report {replaced} was in an earlier form. Its layout, columns, logo, standard wording and "
            "statements of scope and uncertainty were not compared with this one’s."
        )
    return found
