"""What a document says, recorded as it is laid out, so that two documents can be compared."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PIL import Image

from samples.reports.pdf.pen import Pdf, Pen
from samples.soil import parts
from samples.soil.facts import SampleFacts
from samples.soil.kinds import EXTERNAL, TestKey
from samples.soil.results import Line


class Held(NamedTuple):
    """A test in a report."""

    sample_id: int
    test: TestKey


class Subject(NamedTuple):
    """The whole report, a test, or one can or reported result of a test."""

    held: Held | None = None
    item: int | None = None


def subject_of(sample: SampleFacts, line: Line | None = None) -> Subject:
    if line and line.specimen:
        return Subject(Held(sample.id, line.specimen.test), line.specimen.id)
    if line and line.reported:
        return Subject(Held(sample.id, EXTERNAL), line.reported.id)
    return Subject(Held(sample.id, parts.lead(sample)))


class Label(NamedTuple):
    words: str = ""  # none for a note, which speaks for itself
    follows: bool = False  # it sums up or works out what is said elsewhere
    of_stratum: bool = False  # its words hold the stratum's depths, so they change when it moves


Said = dict[Label, list[str]]
MARKED = Label("results marked as not accredited")  # its texts are the words of their labels


@dataclass
class Transcript:
    said: dict[Subject, Said] = field(default_factory=lambda: defaultdict(dict))
    # By boring, with the units under no name.
    profiles: dict[str, Said] = field(default_factory=lambda: defaultdict(dict))
    pictures: dict[str, bytes] = field(default_factory=dict)
    printed: set[str] = field(default_factory=set)  # the parts and the results that it has
    digest: bytes = b""  # of every mark on its pages

    def say(self, subject: Subject, label: Label, text: str) -> None:
        if text := ", ".join(filter(None, text.splitlines())):
            texts = self.said[subject].setdefault(label, [])
            if text not in texts:
                texts.append(text)


class DryPen(Pen):
    """Draws nothing. Its file is a digest of what it was asked to draw."""

    def __init__(self, size: tuple[float, float], title: str, lab_font: bytes = b"") -> None:
        super().__init__(size, title, lab_font)
        self._marks = hashlib.sha256(lab_font)

    def _note(self, *mark: object, **more: object) -> None:
        self._marks.update(ascii((mark, more)).encode())

    text = rule = box = polyline = polygon = circle = _note

    def picture(self, image: Image.Image, x: float, top: float, width: float, height: float) -> None:
        self._note(x, top, width, height)

    def pdf(self, warnings: Sequence[str] = ()) -> Pdf:
        return Pdf(self._marks.digest(), [])
