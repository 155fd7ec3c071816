"""The tests that wait for a sheet. The blank sheet and the grid list them alike."""

from typing import NamedTuple

from samples.formats.paper_sheet import rows_of_test
from samples.models import Project, Test
from samples.queries.work_list import work_list
from samples.services.bench.grid.matching import names_on_paper
from samples.services.grid_rows import MOST_ROWS
from samples.soil.display import length
from samples.soil.kinds import Kind
from samples.soil.outcomes import WORKINGS
from samples.soil.units import Units


class Waiting(NamedTuple):
    test: Test
    rows: list[dict[str, str]]  # the cells that are filled in beforehand


def waiting_tests(project: Project, boring_id: int | None, kind: Kind) -> list[Waiting]:
    """Only a limits or compaction row can name its test. Any other is for its sample's earliest."""
    rows, units = rows_of_test(kind), Units(project.units)
    tests = work_list(project_id=project.pk, boring_id=boring_id, kinds=[kind], limit=MOST_ROWS // len(rows))
    several: set[int] = set()
    if kind not in WORKINGS:
        first: dict[int, Test] = {}
        for test in tests:
            first[test.sample_id] = min(first.get(test.sample_id, test), test, key=lambda each: each.pk)
        tests = list(first.values())
    elif tests:
        further = Test.objects.filter(sample__in=[test.sample_id for test in tests], kind=kind, number__gt=1)
        several = set(further.values_list("sample", flat=True))
    names = names_on_paper((test.sample for test in tests), units)

    def cells(test: Test) -> dict[str, str]:
        sample = test.sample
        naming = {
            "boring": sample.boring.name,
            "sample": names[sample.pk],
            "depth": length(sample.top_m, units),
        }
        return naming | ({"test": str(test.number)} if sample.pk in several else {})

    return [Waiting(test, [cells(test) | row for row in rows]) for test in tests]
