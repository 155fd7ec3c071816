"""Which sample a row of a paper sheet belongs to."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet

from samples.models import Boring, Project, Sample, Test
from samples.models.site import UNASSIGNED, folded
from samples.queries.bench import scanned_sample_id
from samples.services import editing
from samples.services.errors import Refused
from samples.services.grid_rows import TypedRow
from samples.services.intake.bounds import check_values
from samples.services.intake.changeable import check_live
from samples.services.intake.names import Names, boring_meant
from samples.services.intake.shelf import (
    Doubt,
    Need,
    Shelf,
    depths_agree,
    described,
    lies_outside,
    need_of,
    references_in,
)
from samples.soil.display import length
from samples.soil.entry import typed_number
from samples.soil.facts import Purpose
from samples.soil.kinds import KIND_OF_PURPOSE
from samples.soil.naming import depth_named
from samples.soil.naming import name as name_of
from samples.soil.units import Units

_RANGE = re.compile(r"([\d.,]+)\s*[-–]\s*([\d.,]+)")
_MOST_NAMESAKES = 2000


@dataclass(eq=False)
class Target:
    """A stored sample or an unsaved one, with what the sheet says about it."""

    sample: Sample
    values: dict[str, Any] = field(default_factory=dict)


class _Samples:
    """A boring's, with those that earlier rows are about to make."""

    def __init__(self, boring: Boring) -> None:
        self.boring = boring
        self.by_id: dict[int, Target] = {}
        self.names: Names[Target] = Names()
        self.shelf: Shelf[Target] = Shelf()
        for sample in boring.samples.filter(retired=False) if boring.pk else ():
            self.by_id[sample.pk] = self.add(Target(sample))

    def add(self, target: Target) -> Target:
        self.names.add(target.sample.reference, target)
        self.shelf.add(target, target.sample, self.boring.name)
        return target


def _depths(row: TypedRow, units: Units) -> tuple[Decimal | None, Decimal | None]:
    """The bench sheet prints a range, so a range may be typed."""
    if span := _RANGE.fullmatch(row.text("depth")):
        top, bottom = map(typed_number, span.groups())
        if top is not None and bottom is not None:
            return top * units.metres, bottom * units.metres
    return row.number("depth", units.metres), None


def names_on_paper(samples: Iterable[Sample], units: Units) -> dict[int, str]:
    """For a sheet's Sample cells. One that name and depth do not single out gets its label's code."""
    places = {sample: (sample.boring_id, length(sample.top_m, units)) for sample in samples}
    names = {sample: name_of(sample, units) for sample in places}
    at_depth, alike = Counter(places.values()), Counter(zip(places.values(), names.values(), strict=True))

    def is_plain(sample: Sample) -> bool:
        place = places[sample]
        return (alike[place, names[sample]] if sample.reference or sample.client_id else at_depth[place]) == 1

    return {sample.pk: names[sample] if is_plain(sample) else f"#{sample.pk}" for sample in places}


class Matcher:
    """Takes the rows in order. An unsaved project, as for a quick sheet, has no samples to match."""

    def __init__(self, project: Project, purpose: Purpose) -> None:
        self.tests = Test.objects.filter(kind=KIND_OF_PURPOSE[purpose], external=False)
        self.states: dict[int, set[str]] = defaultdict(set)  # of those tests, by sample
        self.project, self.units = project, Units(project.units)
        self.borings = Names((each.name, each) for each in (project.borings.all() if project.pk else ()))
        self.logged: dict[str, _Samples] = {}
        self.twins: list[str] = []  # of the names that the row in hand brings in
        self.purpose = purpose
        self.depths: dict[Target, Decimal] = {}  # the first that a row gave for each sample
        self.above = ""  # the boring of the row above
        self.sample_above: Target | None = None  # where a test takes several rows

    def _samples(self, name: str) -> _Samples:
        boring = boring_meant(self.borings, name)
        if boring is None:
            editing.check_text(name, "name", 100)
            boring = Boring(project=self.project, name=name, key=folded(name))
            self.twins.append(self.borings.twin(name, "boring"))
            self.borings.add(name, boring)
        check_live(boring, "name")
        if boring.key not in self.logged:
            self.logged[boring.key] = _Samples(boring)
            if boring.pk:
                self._read_states(self.tests.filter(sample__boring=boring))
        return self.logged[boring.key]

    def _scanned(self, name: str, reference: str) -> Target | None:
        in_boring_cell = scanned_sample_id(name) is not None
        code = name if in_boring_cell else reference
        if not self.project.pk or (sample_id := scanned_sample_id(code)) is None:
            return None
        # Some laboratories call their samples or borings #1, #2 and so on.
        if in_boring_cell:
            if self.borings.spelt(name):
                return None
        elif (name or self.above) and self._samples(name or self.above).names.spelt(reference):
            return None
        sample = Sample.objects.filter(pk=sample_id, project=self.project, retired=False).first()
        if sample is None:
            raise Refused(
                f"{code} is not the label of a sample of {self.project}. For a name, leave out the #.",
                field="name" if in_boring_cell else None,
            )
        samples = self._samples(sample.boring.name)
        if name and not in_boring_cell and self._samples(name) is not samples:
            raise Refused(f"{code} is the label of {sample.label}, in another boring.", field="name")
        return samples.by_id[sample.pk]

    def _read_states(self, tests: QuerySet[Test]) -> None:
        for sample_id, state in tests.values_list("sample", "state"):
            self.states[sample_id].add(state)

    def _need(self, target: Target) -> Need:
        return need_of(self.states[target.sample.pk]) if target.sample.pk else Need.DONE

    def _boring_of(self, naming: Sample) -> str:
        """Where no boring was named, the one that has such a sample."""
        if not self.project.pk or not naming.reference:
            return UNASSIGNED
        named = Q(key__in=references_in(naming.reference)) | Q(client_id__iexact=naming.reference)
        samples = self.project.samples.filter(named, retired=False, boring__retired=False)
        shelf: Shelf[Target] = Shelf(several=True)
        namesakes = list(samples.select_related("boring")[:_MOST_NAMESAKES])
        self._read_states(self.tests.filter(sample__in=namesakes))
        for sample in sorted(namesakes, key=lambda each: need_of(self.states[each.pk])):
            shelf.add(Target(sample), sample, sample.boring.name)
        found = shelf.find(naming, self._need)
        targets = [found.sample] if found.sample else found.choices
        first, *others = dict.fromkeys(each.sample.boring.name for each in targets) or [UNASSIGNED]
        if others:
            raise Refused(
                f"{first} and {others[0]} both have {naming.reference}. Type the boring.", field="name"
            )
        return first

    def _words(self, sample: Sample) -> str:
        return described(sample.boring.name, sample, self.units)

    def _find(self, samples: _Samples, naming: Sample, row: TypedRow) -> Target | None:
        """The row is refused where an import would ask, unless the sample that it fits is plainly another."""
        found = samples.shelf.find(naming, self._need)
        if found.sample or not found.doubt:
            return found.sample
        first = found.choices[0].sample
        if found.doubt is Doubt.SEVERAL:
            remedy = "Type its depth, or its type with its name" if naming.reference else "Type its reference"
            raise Refused(f"{len(found.choices)} samples of this boring fit. {remedy}, or scan its label.")
        if found.doubt in (Doubt.DEPTH, Doubt.CROSSED):
            state = "waiting" if self._need(found.choices[0]) is Need.WAITING else "logged"
            raise Refused(
                f"{first.label} is {state} at {length(first.top_m, self.units)} {self.units.length}. "
                "Correct or clear the depth; if this is another sample, log it first.",
                field="top_m",
            )
        if first.pk:
            row.notes.append(f"Not taken for {self._words(first)}.")
        return None

    def _note_depth(self, target: Target, top_m: Decimal | None, row: TypedRow) -> None:
        if top_m is None or self.purpose is not Purpose.NATURAL:
            return
        if not depths_agree(first := self.depths.setdefault(target, top_m), top_m):
            row.notes.append(
                f"Averaged with the row at {length(first, self.units)} {self.units.length}, "
                "unless you give the can its own depth on the sample's page."
            )

    def _continues(self, row: TypedRow) -> bool:
        """Whether it is a further row of the sample above, which it does not name again."""
        if self.sample_above is None or row.holds("sample", "depth"):
            return False
        return folded(row.text("boring")) in ("", folded(self.above))

    def match(self, row: TypedRow) -> Target | None:
        target = self.sample_above if self._continues(row) else self._named(row)
        self.sample_above = target if self.purpose.remoulded else None
        return target

    def _named(self, row: TypedRow) -> Target | None:
        name, reference = row.text("boring"), row.text("sample", 100)
        top_m, bottom_m = _depths(row, self.units)
        if (named_m := depth_named(reference, self.units)) is not None:
            if not depths_agree(named_m, top_m):
                row.refuse("depth", "This depth and the one that names the sample differ.")
            reference, top_m = "", named_m
        if row.errors:
            return None
        self.twins.clear()
        values = {"reference": reference, "top_m": top_m, "bottom_m": bottom_m}
        sample = Sample(**values)
        with row.refusals("sample", {"name": "boring", "top_m": "depth", "bottom_m": "depth"}):
            if target := self._scanned(name, reference):
                self.above = target.sample.boring.name
                if lies_outside(sample, target.sample):
                    raise Refused(f"{target.sample.label} is logged at another depth.", field="top_m")
                self._note_depth(target, top_m, row)
                return target
            self.above = name or self.above
            samples = self._samples(self.above or self._boring_of(sample))
            named = bool(reference) or top_m is not None
            if not named and self.project.pk:
                raise Refused("Say which sample this is, by its reference or its depth.")
            if named and (target := self._find(samples, sample, row)):
                self._note_depth(target, top_m, row)
                return target
            sample.boring = samples.boring
            sample.derive()
            if named and samples.boring.pk:
                editing.validate(sample)
            else:  # the model's own check looks for its double, which needs a stored boring
                check_values(sample, values)
            self.twins.append(samples.names.twin(reference, "sample"))
            row.notes += filter(None, self.twins)
            return samples.add(Target(sample, values))
        return None
