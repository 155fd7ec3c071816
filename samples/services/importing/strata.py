"""What a file's strata change in a boring's. Those at the same depths are one stratum."""

from collections.abc import Iterator, Sequence
from dataclasses import replace as copy_with
from decimal import Decimal
from functools import cached_property
from operator import eq

from msgspec.structs import replace

from samples.formats.ags4.strata import OTHER_HEADINGS
from samples.models import Boring
from samples.models.base import as_json
from samples.models.site import folded
from samples.services.base import Actor
from samples.services.errors import Refused
from samples.services.importing.differences import same_words
from samples.services.importing.edits import BY_HAND, Edits
from samples.services.importing.report import Difference
from samples.services.intake import strata as rules
from samples.services.intake.shelf import depths_agree
from samples.services.records.strata import may_assume
from samples.soil.dossier import BoringFacts
from samples.soil.facts import SentRow, Stratum
from samples.soil.units import Units

_NOT_IN_FILE = "Fewer rows remove nothing. Change it on the boring's page."
_WEIGHTS_GO = "The unit weights that were entered go with the old depths. Enter them again."


def follow_strata(edits: Edits, new_borings: Sequence[BoringFacts], actor: Actor) -> list[BoringFacts]:
    """Edits those of stored borings, and returns the new borings with theirs."""
    matches, report = edits.matches, edits.report
    new = {each.name: each for each in new_borings}
    edits.by_hand.read(Boring, [boring.pk for boring in matches.borings.values()])
    seen: set[str] = set()
    for given in matches.reading.borings:
        boring = matches.borings.get(given.name)
        if given.strata and (why := _why_not(given.name, boring, is_new=given.name in new, seen=seen)):
            report.warnings.append(f"The strata of {given.name} are left out, as {why}.")
        elif boring is None:
            report.strata += len(given.strata)
        elif given.name in new:  # an undo retired it, with any strata that had been edited
            new[given.name] = copy_with(given, strata=_Revised(edits, boring, actor).strata(given.strata))
        elif given.strata:
            edits.record(boring, None, {"log": as_json(_Revised(edits, boring, actor).strata(given.strata))})
        if given.strata or given.name in new:
            seen.add(folded(given.name))
    return list(new.values())


def _why_not(name: str, boring: Boring | None, *, is_new: bool, seen: set[str]) -> str:
    if folded(name) in seen:
        return "the file has another location of that name"
    if is_new:
        return ""
    if boring is None:
        return "its samples are stored under another boring"
    return "that boring is retired" if boring.retired else ""


def _at_stored_depths(given: Sequence[Stratum], stored: Sequence[Stratum]) -> Sequence[Stratum]:
    """An export rounds depths, as it does those that were typed in feet."""
    known = [depth for each in stored for depth in (each.top_m, each.bottom_m)]

    def meant(depth: Decimal) -> Decimal:
        nearest = min(known, key=lambda each: abs(each - depth), default=depth)
        return nearest if depths_agree(nearest, depth) else depth

    moved = [replace(each, top_m=meant(each.top_m), bottom_m=meant(each.bottom_m)) for each in given]
    return moved if all(each.top_m < each.bottom_m for each in moved) else given


def _stretches(
    given: Sequence[Stratum], stored: Sequence[Stratum]
) -> Iterator[tuple[list[Stratum], list[Stratum]]]:
    """The file's and the stored strata between each two depths that cut through none of either."""
    both = [(each, side) for side, strata in enumerate((given, stored)) for each in strata]
    stretch: tuple[list[Stratum], list[Stratum]] = ([], [])
    reached = Decimal(0)
    for stratum, side in sorted(both, key=lambda pair: pair[0].top_m):
        if any(stretch) and stratum.top_m >= reached:
            yield stretch
            stretch = ([], [])
        stretch[side].append(stratum)
        reached = max(reached, stratum.bottom_m)
    if any(stretch):
        yield stretch


class _Revised:
    def __init__(self, edits: Edits, boring: Boring, actor: Actor) -> None:
        self.edits, self.report, self.boring, self.actor = edits, edits.report, boring, actor
        self.units = Units(edits.report.units)

    def strata(self, given: Sequence[Stratum]) -> tuple[Stratum, ...]:
        stored = self.boring.strata
        if not given:
            return stored
        stretches = list(_stretches(_at_stored_depths(given, stored), stored))
        try:
            rules.check_count(sum(max(map(len, stretch)) for stretch in stretches))
        except Refused as why:
            self.report.warnings.append(f"The strata of {self.boring} stay as stored. With the file's: {why}")
            return stored
        return tuple(each for stretch in stretches for each in self._stretch(*stretch))

    @cached_property
    def _by_hand(self) -> list[tuple[str, str]]:
        return self.edits.by_hand.all_replaced(self.boring.pk)

    def _was_replaced(self, stratum: Stratum, name: str = "", text: str = "") -> bool:
        return self.edits.by_hand.has_replaced(self.boring.pk, *rules.part_of(stratum, name, text))

    def _stretch(self, given: list[Stratum], stored: list[Stratum]) -> list[Stratum]:
        if [(each.top_m, each.bottom_m) for each in given] == [
            (each.top_m, each.bottom_m) for each in stored
        ]:
            return [self._completed(stored[0], given[0])]
        if not given:
            if stored[0].row:
                self._tell(given, stored, _NOT_IN_FILE)
            return stored
        if any(map(self._was_replaced, given)):
            self._tell(given, stored, BY_HAND)
            return stored
        if not stored:
            self.report.strata += len(given)
            return given
        given = [self._moved(each, stored) for each in given]
        weighed = any(each.gamma is not None or each.gamma_sat is not None for each in stored)
        if weighed and not may_assume(self.actor):
            self._tell(given, stored, rules.ENGINEERS_ONLY)
            return stored
        self.report.corrected.add(self._difference(given, stored, _WEIGHTS_GO if weighed else ""))
        return given

    def _tell(self, given: list[Stratum], stored: list[Stratum], why_kept: str) -> None:
        self.report.kept.add(self._difference(given, stored, why_kept))

    def _difference(self, given: list[Stratum], stored: list[Stratum], note: str) -> Difference:
        words = ([rules.in_words(each) for each in strata] for strata in (stored, given))
        if eq(*words):
            old, new = (
                ", ".join(rules.span(each, self.units) for each in strata) for strata in (stored, given)
            )
            return Difference(self.boring.name, "The depth of strata", old, new, note)
        old, new = (
            " | ".join(f"{rules.span(each, self.units)}: {rules.in_words(each)}" for each in strata)
            for strata in (stored, given)
        )
        return Difference(self.boring.name, "The log", old, new, note)

    def _moved(self, given: Stratum, stored: Sequence[Stratum]) -> Stratum:
        """One that only has other depths keeps the words that a person gave it."""
        for old in stored if given.description else ():
            if same_words(given.description, old.description):
                break
            if self._was_replaced(old, "description", given.description):
                break
        else:
            return given
        keeps_unit = not given.unit or self._was_replaced(old, "unit", given.unit)
        return replace(given, description=old.description, unit=old.unit if keeps_unit else given.unit)

    def _completed(self, stored: Stratum, given: Stratum) -> Stratum:
        sent, kept = (dict(each.row.fields) if each.row else {} for each in (given, stored))
        words = {
            name: getattr(given, name)
            for name in ("description", "unit")
            if self._takes(stored, name, getattr(stored, name), getattr(given, name))
        }
        others = [
            name
            for name in OTHER_HEADINGS
            if self._takes(stored, name, kept.get(name, ""), sent.get(name, ""))
        ]
        if not (words or others):
            return stored
        row = {name: kept[name] for name in OTHER_HEADINGS if name in kept} | sent
        return replace(stored, **words, row=SentRow("GEOL", tuple(row.items())))

    def _takes(self, stratum: Stratum, name: str, old: str, new: str) -> bool:
        """Lists the difference, if there is one. A blank removes nothing."""
        if not new or same_words(new, old):
            return False
        where = f"{self.boring}, {rules.span(stratum, self.units)}"
        told = Difference(where, name if name in OTHER_HEADINGS else name.capitalize(), old, new)
        moved = (rules.is_part_of_moved(part, stratum, name, new) for part in self._by_hand)
        if self._was_replaced(stratum, name, new) or any(moved):
            self.report.kept.add(replace(told, note=BY_HAND))
            return False
        (self.report.corrected if old else self.report.filled).add(told)
        return True
