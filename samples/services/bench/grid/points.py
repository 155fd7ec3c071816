"""The one more reading of a limits or compaction can: its blows, its penetration or its full mould."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from samples.models import Mould, Specimen, VolumeMeasurement
from samples.services.bench.grid.sheet import PaperTest, Whole
from samples.services.bench.grid.wholes import finding, letters
from samples.services.errors import Refused
from samples.services.grid_rows import TypedRow
from samples.services.intake.bounds import check_value
from samples.services.intake.moulds import FullMould, mould_readings
from samples.soil.entry import can_key
from samples.soil.facts import Limit, Purpose, SampleFacts, SpecimenFacts
from samples.soil.parts import live_specimens
from samples.soil.readings import reading_fault, reading_words
from samples.soil.sizes import VOLUME
from samples.soil.volumes import volume_cm3

READINGS = ("blows", "penetration_mm", "factor", "full_mould")  # columns that are nothing without a can
_LIMITS = {
    **dict.fromkeys(("l", "ll", "wl", "liquid", "liquidlimit"), Limit.LIQUID),
    **dict.fromkeys(("p", "pl", "wp", "plastic", "plasticlimit"), Limit.PLASTIC),
}
_DITTO = {'"', "''", "“", "”", "„", "″", "〃", "=", "same", "ditto"}
WHICH_MOULD = ("mould", "empty_mould", "mould_volume")
_MOULD_COLUMNS = {"ring_wet_g": "full_mould", "ring_g": "empty_mould", "volume_cm3": "mould_volume"}


def _limit(row: TypedRow) -> str | None:
    text = row.text("limit")
    if finding(row):
        row.refuse("limit", f"A row with {text} has no can. Give it a row of its own, or type LL or PL.")
    elif limit := _LIMITS.get(letters(text)):
        return limit.value
    elif text:
        row.refuse("limit", f"“{text[:40]}” is not LL, PL or NP.")
    return None


def _blows(row: TypedRow) -> int | None:
    blows = row.number("blows")
    if blows is not None and blows != int(blows):
        row.refuse("blows", "The blows are a whole number. Is this a penetration?")
    return None if blows is None else int(blows)


def with_reading(test: PaperTest) -> PaperTest:
    """A can that the row finishes takes what it lacks, and must agree with the rest."""
    row, can = test.row, test.finishes
    typed: dict[str, Any] = {"limit": _limit(row), "blows": _blows(row)}
    typed |= {name: row.number(name) for name in ("penetration_mm", "factor")}
    typed = {name: value for name, value in typed.items() if value is not None}
    stored = {name: value for name in Specimen.READINGS if can and (value := getattr(can, name))}
    for name, value in typed.items():
        with row.refusals(name):
            check_value(Specimen, name, value)
        if can and stored.get(name, value) != value:
            open_as = reading_words(can) or "liquid limit"
            row.refuse(
                name, f"This can is open with “{open_as}”. Check the row, or correct that on its page."
            )
    if fault := reading_fault(Specimen(purpose=Purpose.LIMITS.value, **(typed | stored))):
        row.refuse(fault.field, fault.why)
    row.hints |= {name: str(value) for name, value in stored.items()}
    if limit := (can and can.for_limit) or (typed.keys() & {"blows", "penetration_mm"} and Limit.LIQUID):
        row.hints["limit"] = "LL" if limit is Limit.LIQUID else "PL"
    lacking = {name: value for name, value in typed.items() if name not in stored}
    return replace(test, values={**test.values, **lacking})


def _stored(can: SpecimenFacts | None) -> FullMould | None:
    if can and can.volume and can.volume.ring_wet_g is not None:
        return FullMould(can.volume.ring_wet_g, can.mould, can.volume.ring_g, volume_cm3(can.volume))
    return None


def _grams(row: TypedRow, column: str) -> Decimal | None:
    weighed = row.mass(column)
    return weighed.grams if weighed else None


def _figures(row: TypedRow) -> tuple[Decimal | None, Decimal | None]:
    return _grams(row, "empty_mould"), row.size("mould_volume", VOLUME)


class Moulds:
    """Takes the rows in order. What a row leaves out of its mould is as in its test, or as registered."""

    def __init__(self, stored: Mapping[int, SampleFacts]) -> None:
        self._stored = stored
        self._above: dict[Whole | None, FullMould | None] = {}  # the filling of each test's last row
        self._used: dict[Whole | None, FullMould] = {}  # the last that each test had
        self._numbered: dict[str, FullMould] = {}

    def _full(self, row: TypedRow, above: FullMould | None) -> Decimal | None:
        if row.text("full_mould").casefold() not in _DITTO:
            return _grams(row, "full_mould")
        if above is None:
            row.refuse("full_mould", "The row above has no full mould of this test to repeat.")
            return None
        row.notes.append("Another can of the filling above.")
        return above.full_g

    def _of_test(self, whole: Whole | None) -> FullMould | None:
        """The last that the sheet gives it, or else that of its last stored can."""
        if whole in self._used or whole is None or whole.target.sample.pk not in self._stored:
            return self._used.get(whole)
        cans = live_specimens(self._stored[whole.target.sample.pk], whole.test.key)
        last = next(filter(None, map(_stored, reversed(cans))), None)
        if last and Mould.objects.filter(key=can_key(last.number)).exists():
            return FullMould(last.full_g, last.number)  # the register may have been corrected since
        return last

    def _completed(self, typed: FullMould, whole: Whole | None) -> FullMould:
        known = self._of_test(whole)
        if typed.number and can_key(typed.number) != (known and can_key(known.number)):
            known = self._numbered.get(can_key(typed.number))
        figures = (typed.empty_g, typed.volume_cm3)
        if known is None or (None not in figures and figures != (known.empty_g, known.volume_cm3)):
            return typed
        return known._replace(**{name: v for name, v in typed._asdict().items() if v not in (None, "")})

    def _note(self, test: PaperTest, mould: FullMould) -> None:
        self._above[test.whole] = self._used[test.whole] = self._numbered[can_key(mould.number)] = mould
        figures = zip(_MOULD_COLUMNS.values(), (mould.full_g, mould.empty_g, mould.volume_cm3), strict=True)
        test.row.hints |= {"mould": mould.number} | {name: f"{v:f}" for name, v in figures if v is not None}

    def name(self, row: TypedRow, whole: Whole | None) -> None:
        """A row with no full mould can still say which mould those below it are in."""
        mould = self._completed(FullMould(Decimal(0), row.text("mould", 50), *_figures(row)), whole)
        self._used[whole] = self._numbered[can_key(mould.number)] = mould

    def filled(self, test: PaperTest) -> PaperTest:
        row, can, above = test.row, test.finishes, self._above.pop(test.whole, None)
        full_g, number, given = self._full(row, above), row.text("mould", 50), _figures(row)
        if can and (stored := _stored(can)):
            kept = (stored.full_g, stored.empty_g, stored.volume_cm3, can_key(stored.number))
            typed = (full_g, *given, can_key(number) or None)
            for column, new, old in zip((*_MOULD_COLUMNS.values(), "mould"), typed, kept, strict=True):
                if new not in (None, old):
                    why = f"This can is open with {old or 'nothing'} here."
                    row.refuse(column, f"{why} Check the row, or correct that on its page.")
            self._note(test, stored)
            return test
        if full_g is None:
            if above and not row.errors:
                row.notes.append('For another can of the filling above, type " as its full mould.')
            if row.holds(*WHICH_MOULD) and not row.errors:
                self.name(row, test.whole)
                row.warnings.append("With no full mould, this can keeps nothing else of its mould.")
            return test
        if can and can.volume:
            row.refuse("full_mould", "This can has another kind of volume. Correct that on its page.")
        with row.refusals("mould", _MOULD_COLUMNS):
            mould = self._completed(FullMould(full_g, number, *given), test.whole)
            number, volume = mould_readings(mould, Purpose.COMPACTION)
            taken_for_granted = not (self._of_test(test.whole) or row.holds(*WHICH_MOULD))
            if taken_for_granted and any(
                can_key(each.number) != can_key(number) for each in self._used.values()
            ):
                raise Refused("This sheet has another mould too. Name the one of this test.")
            for name in _MOULD_COLUMNS:
                check_value(VolumeMeasurement, name, volume[name])
            self._note(test, FullMould(full_g, number, volume["ring_g"], volume["volume_cm3"]))
            return replace(test, values={**test.values, "mould": number}, volume=volume)
        return test
