"""The project as an import found it. It is read without the lock, so it is checked again under it."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from samples.models import Boring, Import, Lab, Method, Project, Specimen, Test
from samples.models.results import decode
from samples.models.site import folded
from samples.queries.sizes import are_few
from samples.services import backlog
from samples.services.base import CHUNK
from samples.services.importing.watch import Watch
from samples.services.intake.tares import register_of
from samples.services.records.methods import default_method
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.results import Assessment

_SMALL_PROJECT = 2000
UNDONE = "undone "  # starts the identity of a sample that an undo retired, which frees its name


def is_small(project: Project) -> bool:
    """Whether work on all its samples is quick enough for a server's thread."""
    return are_few(project.samples.all(), _SMALL_PROJECT)


@dataclass(slots=True, eq=False)
class StoredSample:
    id: int
    boring_id: int
    identity: str
    source_key: str
    state: str
    is_signed: bool  # every test that holds a can or a result is approved
    assessment: Assessment
    tests: list[Test] = field(default_factory=list)  # an import's plan adds those that it makes
    specimens: list["StoredSpecimen"] = field(default_factory=list)

    @property
    def facts(self) -> SampleFacts:
        return self.assessment.facts

    def holding(self, specimen: SpecimenFacts) -> Test:
        return next(test for test in self.tests if test.key == specimen.test)


@dataclass(slots=True, eq=False)
class StoredSpecimen:
    sample_id: int
    facts: SpecimenFacts
    import_id: int | None
    source_key: str
    source_row: str


class NewProject(NamedTuple):
    """What was chosen for a project that an import makes, in place of the laboratory's defaults."""

    method_id: int | None = None
    units: str = ""

    def unsaved(self, code: str) -> Project:
        chosen = Method.objects.filter(pk=self.method_id, retired=False).first() if self.method_id else None
        method = chosen or default_method()
        return Project(code=code, method=method, units=self.units or Lab.load().default_units)


class Stored:
    def __init__(self, project_code: str, new_project: NewProject) -> None:
        self._watch = Watch()
        self.lab = Lab.load()
        self.register = register_of()
        found = Project.objects.select_related("method").filter(key=folded(project_code)).first()
        self.is_new = found is None
        self.project = found or new_project.unsaved(project_code)
        self.method = self.project.method.facts()
        self.borings: dict[int, Boring] = {}
        self.imports: dict[int, Import] = {}
        self.samples: dict[int, StoredSample] = {}
        if found:
            backlog.catch_up(project=found)  # its stored results are read as facts
            self.borings = {boring.pk: boring for boring in found.borings.all()}
            self.imports = found.imports.only("project", "name", "sha256", "undone_at").in_bulk()
            self._read_samples()
        # The plan adds those that it is about to use.
        self.identities = {(sample.boring_id, sample.identity) for sample in self.samples.values()}

    def is_undone(self, import_id: int | None) -> bool:
        return import_id in self.imports and self.imports[import_id].undone_at is not None

    def _read_samples(self) -> None:
        samples = self.project.samples.exclude(identity__startswith=UNDONE).order_by("id")
        columns = samples.values_list(
            "id", "boring_id", "identity", "source_key", "state", "approval", "result__body"
        )
        specimens = {}
        for pk, boring_id, identity, key, state, approval, body in columns.iterator(CHUNK):
            if boring_id in self.borings:  # or else it is newer than this reading, which will be repeated
                sample = StoredSample(pk, boring_id, identity, key, state, bool(approval), decode(body))
                self.samples[pk] = sample
                specimens.update({specimen.id: (sample, specimen) for specimen in sample.facts.specimens})
        for test in Test.objects.filter(project=self.project).order_by("id").iterator(CHUNK):
            if test.sample_id in self.samples:
                self.samples[test.sample_id].tests.append(test)
        sources = Specimen.objects.filter(sample__project=self.project).order_by("id")
        for pk, import_id, key, row in sources.values_list("id", "source_import", "source_key", "source_row"):
            if pk in specimens and not self.is_undone(import_id):
                sample, facts = specimens[pk]
                sample.specimens.append(StoredSpecimen(sample.id, facts, import_id, key, row))

    def has_moved_on(self, borings: Collection[int]) -> bool:
        """Work in the project's other borings is no change."""
        if self.is_new and Project.objects.filter(key=folded(self.project.code)).exists():
            return True
        samples = {sample.id for sample in self.samples.values() if sample.boring_id in borings}
        return self._watch.saw_change(self.project, borings, samples)
