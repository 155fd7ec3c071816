"""Choosing a file, and choosing how it is read."""

import re
from typing import Any

from django import forms
from msgspec.structs import replace

from samples.formats import paper_sheet
from samples.formats.reading import CHOOSABLE, Column, Meaning
from samples.formats.sheets.files.limits import MAX_FILE_BYTES
from samples.forms.fields import NumberField
from samples.forms.importing.cells import CellFields
from samples.forms.importing.schedules import OrderFields
from samples.forms.named_equipment import in_use, instrument_field, temperature_field
from samples.models import Balance, Oven
from samples.models.site import GS_BOUNDS
from samples.services.importing.cleaning import printable
from samples.services.importing.naming import Named
from samples.services.importing.report import Question
from samples.services.importing.uploads import Choices, Mapping, Preview

M = Meaning
_MOST_COLUMNS = 200
_REPEATABLE = (M.DRY, M.DRY_NET, M.IGNORE)
_WORDS = {
    M.SOIL: "USCS symbol",
    M.CAN: "Can number",
    M.TARE: "Tare (empty can)",
    M.WET: "Wet + can",
    M.DRY: "Dry + can",
    M.WET_NET: "Wet soil, without can",
    M.DRY_NET: "Dry soil, without can",
    M.GS: "Gs",
    M.W: "The sheet's own w",
    M.RING: "Ring or mould, empty",
    M.RING_WET: "Ring or mould, full",
    M.PENETRATION: "Cone penetration",
    M.DATE: "Date tested",
    M.IGNORE: "Not used",
    M.BOTTOM: "Bottom depth",
    M.SAMPLED: "Date sampled",
    M.GS_BASIS: "Gs measured or assumed",
    M.FINDING: "Non-plastic",
}
_OPTIONS = {
    "name them with --column wet=HEADER --column dry=HEADER": "say so under Columns",
    "by cells such as wet=C5:C20": "point at the cells",
    "Name their column with --column tare=HEADER": "Choose their column",
    "give a register with --tares FILE": "give a register of cans",
    "--sheet NAME reads one alone": "choose a worksheet to read one alone",
}
_COLUMN_OPTION = re.compile(r'--column "((?:wet|dry)(?:_net)?|tare|can)=(.*?)"(?=[ .;,]|$)')


def meaning_words(meaning: Meaning) -> str:
    return _WORDS.get(meaning, meaning.replace("_", " ").capitalize())


def for_the_page(message: str) -> str:
    """The readers advise command-line options, and the page has a list of meanings for each column."""
    for option, words in _OPTIONS.items():
        message = message.replace(option, words)
    message = re.sub(r'(?<=") (?=--column ")', " and ", message)
    return _COLUMN_OPTION.sub(lambda found: f"“{meaning_words(M(found[1]))}” for “{found[2]}”", message)


def _within_limit(file: Any) -> None:
    if file.size > MAX_FILE_BYTES:
        raise forms.ValidationError(f"This file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")


class _Assumptions(forms.Form):
    project = forms.CharField(
        label="Project code",
        max_length=100,
        widget=forms.TextInput({"list": "projects", "autocomplete": "off"}),
        help_text="A new code makes a new project.",
    )
    gs = NumberField(
        label="Assumed Gs", required=False, validators=GS_BOUNDS, help_text="Where the file gives none."
    )
    tares = forms.FileField(
        label="Register of cans",
        required=False,
        validators=[_within_limit],
        help_text="For rows without a tare. The laboratory's own is used anyway.",
    )
    saturated = forms.BooleanField(label="Saturated, unless the file says otherwise", required=False)

    def choices(self, earlier: Choices) -> Choices:
        data = self.cleaned_data
        return replace(
            earlier, project_code=printable(data["project"]), gs=data["gs"], saturated=data["saturated"]
        )


class UploadForm(_Assumptions):
    file = forms.FileField(label="File", validators=[_within_limit])

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["project"].required = False
        self.fields["project"].help_text += " Leave it blank to take an AGS4 file's own."


class ReadingForm(_Assumptions):
    def __init__(self, data: Any, files: Any, choices: Choices, preview: Preview) -> None:
        initial = {"project": choices.project_code, "gs": choices.gs, "saturated": choices.saturated}
        super().__init__(data, files, initial=initial | {"sheet": ""})
        self.mapping, self.sheets = choices.mapping, preview.sheets
        self.shown = preview.columns[:_MOST_COLUMNS] if self.mapping.drawn_on is None else []
        self.cells = preview.picture and CellFields(self, preview.picture, self.mapping, meaning_words)
        for name in ("project", "gs"):
            self.fields[name].widget.attrs["data-no-enter"] = ""
        if choices.keep_missing or (preview.report and preview.report.omitted):
            self.fields["keep_missing"] = forms.BooleanField(
                label="Keep the stored values that the file no longer gives", required=False
            )
            self.initial["keep_missing"] = choices.keep_missing
        if choices.tares:
            self.fields["tares"].help_text = f"One of {len(choices.tares):,} cans is in use."
        if len(self.sheets) > 1:
            names = [
                ("", "Those with masses"),
                *((str(at), printable(name)) for at, name in enumerate(self.sheets)),
            ]
            self.fields["sheet"] = forms.ChoiceField(label="Worksheet", choices=names, required=False)
            if self.mapping.sheet in self.sheets:
                self.initial["sheet"] = str(self.sheets.index(self.mapping.sheet))
        chosen = {key: meaning for meaning, key in self.mapping.columns}
        for at, column in enumerate(self.shown):
            now = (column.meaning or M.IGNORE) if preview.report else chosen.get(column.key, column.meaning)
            meanings = [
                (each.value, meaning_words(each)) for each in dict.fromkeys((*CHOOSABLE, now or M.IGNORE))
            ]
            self.fields[f"column{at}"] = forms.ChoiceField(
                choices=meanings if now else [("", "Go by the header"), *meanings],
                required=False,
                widget=forms.Select({"aria-label": f"Meaning of {printable(column.key)}"}),
            )
            self.initial[f"column{at}"] = now.value if now else ""
        self._ask_for_equipment(choices.named, weighed=bool(preview.report and preview.report.weighed))
        self.orders = OrderFields(self, choices, preview.report)
        self.asked = preview.report.questions if preview.report else []
        for at, question in enumerate(self.asked):
            self.fields[f"sample{at}"] = forms.ChoiceField(
                choices=question.options(),
                required=False,
                initial=question.answer,
                widget=forms.Select(
                    {"aria-label": f"{'Test' if question.of_test else 'Sample'} of {question.named}"}
                ),
            )

    def _ask_for_equipment(self, named: Named, *, weighed: bool) -> None:
        """Only for masses, and of a laboratory that has equipment on record. A choice made stays in sight."""
        labels = paper_sheet.heading(**in_use()) if weighed else {}
        rereads = {"data-submits": ""}
        fields = {
            "balance": instrument_field(Balance, keeping=named.balance_id, widget=forms.Select(rereads)),
            "oven": instrument_field(Oven, keeping=named.oven_id, widget=forms.Select(rereads)),
            "oven_c": temperature_field(),
        }
        fields["oven_c"].widget.attrs["data-no-enter"] = ""
        for (name, field), chosen in zip(fields.items(), named, strict=True):
            if name in labels or chosen:
                field.label = paper_sheet.heading(balances=1, ovens=1)[name]
                self.fields[name], self.initial[name] = field, chosen

    def equipment(self) -> list[forms.BoundField]:
        return [self[name] for name in ("balance", "oven", "oven_c") if name in self.fields]

    def _named(self) -> Named:
        balance, oven = self.cleaned_data.get("balance"), self.cleaned_data.get("oven")
        return Named(balance and balance.pk, oven and oven.pk, self.cleaned_data.get("oven_c"))

    def questions(self) -> list[tuple[Question, forms.BoundField]]:
        return [(question, self[f"sample{at}"]) for at, question in enumerate(self.asked)]

    def _answers(self) -> dict[str, int]:
        """Only those that were changed, so that the defaults can be imported at one press."""
        given = ((question, self.cleaned_data[field.name]) for question, field in self.questions())
        return {question.key: int(text) for question, text in given if text and int(text) != question.answer}

    def settings(self) -> list[forms.BoundField]:
        names = (
            "project",
            "method",
            "units",
            "sheet",
            "gs",
            "tares",
            "saturated",
            "keep_missing",
            "order_nothing",
            "only_scheduled",
        )
        return [self[name] for name in names if name in self.fields]

    def columns(self) -> list[tuple[Column, forms.BoundField]]:
        return [(column, self[f"column{at}"]) for at, column in enumerate(self.shown)]

    def choices(self, earlier: Choices) -> Choices:
        mapping = self._mapping()
        remembered = earlier.remembered and mapping == earlier.mapping
        keep = self.cleaned_data.get("keep_missing", False)
        earlier = replace(
            self.orders.choices(earlier), answers=earlier.answers | self._answers(), named=self._named()
        )
        if mapping.sheet != earlier.mapping.sheet:
            earlier = replace(earlier, pictured=mapping.sheet or earlier.pictured)
        return replace(super().choices(earlier), mapping=mapping, remembered=remembered, keep_missing=keep)

    def _mapping(self) -> Mapping:
        sheet = self.mapping.sheet
        if "sheet" in self.changed_data:
            sheet = self.sheets[int(at)] if (at := self.cleaned_data["sheet"]) else ""
        if self.cells and self.cells.changed():
            # Cells marked on one worksheet are not those of another that was chosen to be read alone.
            return self.cells.mapping(sheet and self.cells.picture.sheet)
        if "sheet" in self.changed_data:  # another worksheet has other columns
            is_kept = self.mapping.drawn_on is not None and sheet in ("", self.mapping.drawn_on)
            return replace(self.mapping, sheet=sheet) if is_kept else Mapping(sheet)
        changed = {
            column.key: M(self.cleaned_data[field.name])
            for column, field in self.columns()
            if field.name in self.changed_data and self.cleaned_data[field.name]
        }
        if not changed:
            return self.mapping
        taken = set(changed.values()).difference(_REPEATABLE)
        chosen = {key: meaning for meaning, key in self.mapping.columns if meaning not in taken} | changed
        keys = (column.key for column in self.shown if column.key in chosen)
        return Mapping(self.mapping.sheet, tuple((chosen[key], key) for key in keys))
