"""Makes a file's text and numbers fit to store on either database, and says where that changed them."""

from dataclasses import asdict
from dataclasses import replace as copy_with
from decimal import Decimal
from functools import cache
from operator import is_
from typing import Any, TypeVar

from django.db.models import Model
from msgspec import Struct
from msgspec.structs import astuple, replace

from samples.formats.reading import Reading
from samples.models import Boring, Project, ReportedResult, Sample, Specimen, Weighing
from samples.services.editing import CONTROL
from samples.services.intake.strata import LONGEST_DESCRIPTION, LONGEST_UNIT
from samples.soil.dossier import BoringFacts, ProjectFacts
from samples.soil.facts import Mass, ReportedFacts, SampleFacts, SpecimenFacts, Stratum
from samples.soil.wording import some_of

_S = TypeVar("_S", bound=Struct)
_P = TypeVar("_P", BoringFacts, ProjectFacts)
_LONGEST_NUMBER = 60
_LONGEST_TEXT = 2000
_TABLES: dict[type, type[Model]] = {
    SampleFacts: Sample,
    SpecimenFacts: Specimen,
    ReportedFacts: ReportedResult,
    Mass: Weighing,
}
_LOOKED_AT = (str, Decimal, tuple, Struct)


def printable(text: str) -> str:
    return text if text.isprintable() else CONTROL.sub("\ufffd", text)


@cache
def _lengths(kind: type[Struct]) -> tuple[int, ...]:
    """The most characters that each field of these facts can be stored with."""
    fields = _TABLES[kind]._meta.concrete_fields if kind in _TABLES else ()
    limits = {field.name: field.max_length for field in fields}
    limits["boring"] = Boring._meta.get_field("name").max_length
    if kind is Stratum:
        limits |= {"description": LONGEST_DESCRIPTION, "unit": LONGEST_UNIT}
    return tuple(limits.get(name) or _LONGEST_TEXT for name in kind.__struct_fields__)


class _Cleaner:
    def __init__(self) -> None:
        self.troubles: dict[str, dict[str, None]] = {}

    def _note(self, trouble: str, text: str) -> None:
        self.troubles.setdefault(trouble, {})[f"“{printable(text[:30])}{'…' * (len(text) > 30)}”"] = None

    def facts(self, facts: _S) -> _S:
        changed = {}
        for name, value, longest in zip(
            facts.__struct_fields__, astuple(facts), _lengths(type(facts)), strict=True
        ):
            if value and isinstance(value, _LOOKED_AT) and (fit := self._value(value, longest)) is not value:
                changed[name] = fit
        return replace(facts, **changed) if changed else facts

    def place(self, facts: _P, table: type[Model]) -> _P:
        longest = {field.name: field.max_length for field in table._meta.concrete_fields}
        stated = ((name, value) for name, value in asdict(facts).items() if value not in (None, ()))
        return copy_with(
            facts, **{name: self._value(value, longest.get(name) or _LONGEST_TEXT) for name, value in stated}
        )

    def _value(self, value: Any, longest: int) -> Any:
        """The same object where it is fit already."""
        if isinstance(value, str):
            return value if len(value) <= longest and value.isprintable() else self._text(value, longest)
        if isinstance(value, Decimal):
            return self._number(value)
        if isinstance(value, Struct):
            return self.facts(value)
        items = tuple([fit for item in value if (fit := self._value(item, longest)) is not None])
        return value if len(items) == len(value) and all(map(is_, items, value)) else items

    def _text(self, text: str, longest: int) -> str:
        if CONTROL.search(text):
            self._note("Control characters are stored as \ufffd", text)
        if len(text) > longest:
            self._note("Text that is too long to store is cut short; the original file has all of it", text)
            text = f"{text[: longest - 1]}…"
        return printable(text)

    def _number(self, number: Decimal) -> Decimal | None:
        text = str(number)
        if len(text) <= _LONGEST_NUMBER and "E" not in text:
            return number
        if abs(number.adjusted()) < _LONGEST_NUMBER and len(plain := f"{number:f}") <= _LONGEST_NUMBER:
            return Decimal(plain)
        self._note("Numbers with too many digits to store are left unknown", text)
        return None


def cleaned(reading: Reading) -> Reading:
    cleaner = _Cleaner()
    samples = [cleaner.facts(sample) for sample in reading.samples]
    borings = [cleaner.place(boring, Boring) for boring in reading.borings]
    project = cleaner.place(reading.project, Project)
    troubles = (f"{trouble}: {some_of(list(texts))}." for trouble, texts in cleaner.troubles.items())
    notes = [*map(printable, reading.notes), *troubles]
    return copy_with(reading, samples=samples, borings=borings, project=project, notes=notes)
