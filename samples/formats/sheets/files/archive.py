"""The XML inside a zipped workbook, streamed within the limits."""

import io
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from samples.formats.errors import Unreadable
from samples.formats.sheets.files.grid import MAX_UNPACKED_BYTES

Attributes = dict[str, str]

# Real worksheets shrink about tenfold, and ones with a million empty formatted rows fortyfold.
_MAX_RATIO = 150
_ALWAYS_ALLOWED_BYTES = 16 * 2**20
_CHUNK_BYTES = 2**20


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        self._allowed = min(MAX_UNPACKED_BYTES, max(_ALWAYS_ALLOWED_BYTES, _MAX_RATIO * len(data)))
        self._opened: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def _part(self, name: str) -> zipfile.ZipInfo:
        # zipfile never unpacks more than the size that a part declares.
        part = self._parts[name.lower()]
        self._opened[part.filename] = part.file_size
        unpacked = sum(self._opened.values())
        if unpacked > self._allowed:
            raise Unreadable(
                f"The workbook unpacks to at least {unpacked / 2**20:,.0f} MB, which is too large: the limit "
                f"is {MAX_UNPACKED_BYTES // 2**20} MB and {_MAX_RATIO} times the size of the file."
            )
        return part

    def count(self, name: str, *patterns: bytes) -> list[int]:
        """Roughly how often each pattern occurs, which is far quicker than parsing."""
        counts = [0] * len(patterns)
        with self._zip.open(self._part(name)) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                counts = [
                    count + chunk.count(pattern) for count, pattern in zip(counts, patterns, strict=True)
                ]
        return counts

    def walk(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        with self._zip.open(self._part(name)) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        """Those with these tags, in order, without namespace prefixes."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if (tag := local(tag)) in tags:
                found.append((tag, {local(key): value for key, value in attributes.items()}))

        if name in self:
            self.walk(name, start)
        return found


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise Unreadable(
        "The workbook holds XML entities, which no spreadsheet writes. Open it and save it again."
    )
