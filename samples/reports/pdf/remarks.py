"""Notes beside a table. What most rows share is said once, under a letter that those rows carry."""

from collections.abc import Iterable, Sequence
from string import ascii_uppercase

from samples.reports.notes import Note, shared_topics
from samples.reports.pdf import look
from samples.reports.pdf.document import Document
from samples.reports.pdf.typesetter import Style
from samples.soil.flags import Severity

INDENT = 14
_STYLES = {
    None: look.SMALL,
    Severity.WARNING: Style(7, colour=look.CAUTION),
    Severity.ERROR: Style(7, colour=look.ALARM),
}


def note_style(note: Note) -> Style:
    return _STYLES[note.severity]


class SharedNotes:
    def __init__(self, rows: Sequence[Sequence[Note]]) -> None:
        self._rows = rows
        self._counts = shared_topics(rows)
        self._letters = dict(zip(self._counts, ascii_uppercase, strict=False))

    def split(self, notes: Iterable[Note]) -> tuple[list[str], list[Note]]:
        """A row's letters, and the notes that are its own."""
        letters, own = set(), []
        for note in notes:
            if letter := self._letters.get(note.topic or note.text):
                letters.add(letter)
            else:
                own.append(note)
        return sorted(letters), own

    def write(self, document: Document, rows_are: str) -> None:
        for topic, letter in self._letters.items():
            alike = [note for notes in self._rows for note in notes if (note.topic or note.text) == topic]
            first, count, total = alike[0], self._counts[topic], len(self._rows)
            share = f"All {total:,}" if count == total else f"{count:,} of {total:,}"
            text = f"{share} {rows_are} (marked {letter}). "
            if not first.topic or first.text.endswith(first.topic):
                text += topic
            elif all(note.text == first.text for note in alike):
                text += first.text
            else:
                text += f"{first.text} These figures are those of the first."
            document.paragraph(text, note_style(first), mark=letter, indent=INDENT)
        document.y += 3 if self._letters else 0
