"""Which sample a row of a paper sheet belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from samples.models import Boring, Project, Sample
from samples.models.site import UNASSIGNED, folded
from samples.queries.bench import scanned_sample_id
from samples.services import editing
from samples.services.errors import Refused
from samples.services.grid_rows import TypedRow
from samples.services.intake.bounds import check_values
from samples.services.intake.changeable import check_live
from samples.services.intake.names import Names, boring_meant
from samples.soil.display import length
from samples.soil.entry import typed_number
from samples.soil.units import Units

_RANGE = re.compile(r"([\d.,]+)\s*[-–]\s*([\d.,]+)")
_WAITING = (Sample.State.WAITING, Sample.State.RETURNED)


@dataclass(eq=False)
class Target:
    """A stored sample or an unsaved one, with what the sheet says about it."""

    sample: Sample
    values: dict[str, Any] = field(default_factory=dict)


class _Shelf:
    """A boring's samples, found by name (S1 is S-1) or by the depth as pages show it."""

    def __init__(self, boring: Boring, units: Units) -> None:
        self.boring, self.units = boring, units
        self.by_id: dict[int, Target] = {}
        self.names: Names[Target] = Names()
        self.by_depth: dict[str, list[Target]] = defaultdict(list)
        for sample in boring.samples.filter(retired=False) if boring.pk else ():
            self.by_id[sample.pk] = self.add(Target(sample))

    def add(self, target: Target) -> Target:
        sample = target.sample
        for name in {sample.reference, sample.client_id}:
            self.names.add(name, target)
        self.by_depth[length(sample.top_m, self.units)].append(target)
        return target

    def spelt(self, reference: str) -> list[Target]:
        return [target for target in self.names.spelt(reference) if target.sample.key == folded(reference)]

    def holds(self, sample: Sample, depth_m: Decimal | None) -> bool:
        top, bottom = sample.top_m, sample.bottom_m
        if depth_m is None or top is None or length(top, self.units) == length(depth_m, self.units):
            return True
        return bottom is not None and top < depth_m <= bottom

    def depth_words(self, sample: Sample) -> str:
        return f"{length(sample.top_m, self.units)} {self.units.length}"

    def find(self, reference: str, depth_m: Decimal | None) -> Target | None:
        if not reference:
            return _only(self.by_depth[length(depth_m, self.units)], "Type its reference")
        named = self.spelt(reference) or self.names.meant(reference)
        depth = length(depth_m, self.units)
        at_top = [target for target in named if depth and length(target.sample.top_m, self.units) == depth]
        fitting = at_top or [target for target in named if self.holds(target.sample, depth_m)]
        if found := _only(fitting, "Type its depth"):
            return found
        # References may repeat down a boring, but beside a waiting sample a slip is likelier.
        for sample in (target.sample for target in named):
            if sample.pk and sample.state in _WAITING:
                raise Refused(
                    f"{sample.label} is waiting at {self.depth_words(sample)}. Correct or clear the depth; "
                    "if this is another sample, log it first.",
                    field="top_m",
                )
        return None


def _only(targets: list[Target], remedy: str) -> Target | None:
    if len(targets) > 1:
        raise Refused(f"{len(targets)} samples of this boring fit. {remedy}, or scan its label.")
    return targets[0] if targets else None


def _depths(row: TypedRow, units: Units) -> tuple[Decimal | None, Decimal | None]:
    """The bench sheet prints a range, so a range may be typed."""
    if span := _RANGE.fullmatch(row.text("depth")):
        top, bottom = map(typed_number, span.groups())
        if top is not None and bottom is not None:
            return top * units.metres, bottom * units.metres
    return row.number("depth", units.metres), None


class Matcher:
    """Takes the rows in order. An unsaved project, as for a quick sheet, has no samples to match."""

    def __init__(self, project: Project) -> None:
        self.project, self.units = project, Units(project.units)
        self.borings = Names((each.name, each) for each in (project.borings.all() if project.pk else ()))
        self.shelves: dict[str, _Shelf] = {}
        self.twins: list[str] = []  # of the names that the row in hand brings in
        self.above = ""  # the boring of the row above

    def _shelf(self, name: str) -> _Shelf:
        boring = boring_meant(self.borings, name)
        if boring is None:
            editing.check_text(name, "name", 100)
            boring = Boring(project=self.project, name=name, key=folded(name))
            self.twins.append(self.borings.twin(name, "boring"))
            self.borings.add(name, boring)
        check_live(boring, "name")
        if boring.key not in self.shelves:
            self.shelves[boring.key] = _Shelf(boring, self.units)
        return self.shelves[boring.key]

    def _scanned(self, name: str, reference: str) -> Target | None:
        in_boring_cell = scanned_sample_id(name) is not None
        code = name if in_boring_cell else reference
        if not self.project.pk or (sample_id := scanned_sample_id(code)) is None:
            return None
        # Some laboratories call their samples or borings #1, #2 and so on.
        if in_boring_cell:
            if self.borings.spelt(name):
                return None
        elif (name or self.above) and self._shelf(name or self.above).spelt(reference):
            return None
        sample = Sample.objects.filter(pk=sample_id, project=self.project, retired=False).first()
        if sample is None:
            raise Refused(
                f"{code} is not the label of a sample of {self.project}. For a name, leave out the #.",
                field="name" if in_boring_cell else None,
            )
        shelf = self._shelf(sample.boring.name)
        if name and not in_boring_cell and self._shelf(name) is not shelf:
            raise Refused(f"{code} is the label of {sample.label}, in another boring.", field="name")
        return shelf.by_id[sample.pk]

    def _boring_of(self, reference: str) -> str:
        """Where no boring was named, the one that has such a sample."""
        names: Iterable[str] = ()
        if self.project.pk and reference:
            named = self.project.samples.filter(key=folded(reference), retired=False, boring__retired=False)
            names = named.values_list("boring__name", flat=True).distinct()[:2]
        first, *others = list(names) or [UNASSIGNED]
        if others:
            raise Refused(f"{first} and {others[0]} both have {reference}. Type the boring.", field="name")
        return first

    def match(self, row: TypedRow) -> Target | None:
        name, reference = row.text("boring"), row.text("sample", 100)
        top_m, bottom_m = _depths(row, self.units)
        if row.errors:
            return None
        self.twins.clear()
        with row.refusals("sample", {"name": "boring", "top_m": "depth", "bottom_m": "depth"}):
            if target := self._scanned(name, reference):
                self.above = target.sample.boring.name
                if not self._shelf(self.above).holds(target.sample, top_m):
                    raise Refused(f"{target.sample.label} is logged at another depth.", field="top_m")
                return target
            self.above = name or self.above
            shelf = self._shelf(self.above or self._boring_of(reference))
            named = bool(reference) or top_m is not None
            if not named and self.project.pk:
                raise Refused("Say which sample this is, by its reference or its depth.")
            if named and (target := shelf.find(reference, top_m)):
                return target
            values = {"reference": reference, "top_m": top_m, "bottom_m": bottom_m}
            sample = Sample(boring=shelf.boring, **values)
            sample.derive()
            if named and shelf.boring.pk:
                editing.validate(sample)
            else:  # the model's own check looks for its double, which needs a stored boring
                check_values(sample, values)
            self.twins.append(shelf.names.twin(reference, "sample"))
            row.notes += filter(None, self.twins)
            return shelf.add(Target(sample, values))
        return None
