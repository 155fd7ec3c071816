"""Marks on pages, measured in points from the top left, and the finished file."""

import threading
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from io import BytesIO

from reportlab.pdfbase.pdfdoc import PDFDictionary, PDFName, PDFStream
from reportlab.pdfgen.canvas import Canvas

from samples.reports.pdf.typesetter import Style, Typesetter, house_font
from samples.reports.shapes import RULE, Anchor, Point

Progress = Callable[[int, int], None]

# Embedding a font seeks about in one shared copy of its file.
_FONT_LOCK = threading.Lock()
_SHARE_BEFORE = {Anchor.START: 0.0, Anchor.MIDDLE: 0.5, Anchor.END: 1.0}
_CIRCLE_CONTROL = 0.5523


@dataclass(frozen=True)
class Pdf:
    content: bytes
    warnings: list[str]


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{part / 255:.3f}" for part in bytes.fromhex(colour[1:]))


def _paint(path: str, fill: str | None, stroke: str | None, width: float) -> str:
    if stroke:
        path = f"{_rgb(stroke)} RG {width:.2f} w {path}"
    if fill:
        return f"{_rgb(fill)} rg {path} {'B' if stroke else 'f'}"
    return f"{path} {'S' if stroke else 'n'}"


class Pen:
    """Collects one page's operators, so that a page can wait until the number of pages is known.

    Writing them directly is several times quicker than the canvas's own calls.
    """

    def __init__(self, size: tuple[float, float], title: str, lab_font: bytes = b"") -> None:
        self.width, self.height = size
        with _FONT_LOCK:
            first = house_font(bold=False).fontName
        # Starting with ours keeps Helvetica, which is not embedded, out of the file.
        self.canvas = Canvas(BytesIO(), size, pageCompression=1, invariant=1, initialFontName=first)  # type: ignore[arg-type]
        self.canvas.setTitle(title.encode(errors="replace").decode())
        self.canvas.setCreator("labsys")
        self.canvas.setSubject("")
        self.canvas.setAuthor("")
        self.type = Typesetter(self.canvas, lab_font)
        self._operators: list[str] = []

    def sign(self, author: str, day: date) -> None:
        self.canvas.setAuthor(author.encode(errors="replace").decode())
        self.canvas.setDateFormatter(lambda *_: f"D:{day:%Y%m%d}")

    def text(self, x: float, y: float, text: str, style: Style, anchor: Anchor = Anchor.START) -> None:
        """`y` is the baseline."""
        if not text:
            return
        if anchor is not Anchor.START:
            x -= self.type.width(text, style) * _SHARE_BEFORE[anchor]
        shown = self.type.operators(text, style.size, style.bold)
        self._operators.append(f"{_rgb(style.colour)} rg BT {x:.2f} {self.height - y:.2f} Td {shown} ET")

    def lines(
        self, x: float, top: float, lines: Sequence[str], style: Style, anchor: Anchor = Anchor.START
    ) -> float:
        """Returns the y below the last line."""
        for line in lines:
            self.text(x, top + style.size * 0.92, line, style, anchor)
            top += style.leading
        return top

    def rule(
        self, x1: float, y1: float, x2: float, y2: float, colour: str = RULE, width: float = 0.4
    ) -> None:
        path = f"{x1:.2f} {self.height - y1:.2f} m {x2:.2f} {self.height - y2:.2f} l"
        self._operators.append(_paint(path, None, colour, width))

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: str | None,
        stroke: str | None = None,
        line_width: float = 0.5,
    ) -> None:
        path = f"{x:.2f} {self.height - y - height:.2f} {width:.2f} {height:.2f} re"
        self._operators.append(_paint(path, fill, stroke, line_width))

    def _through(self, points: Sequence[Point]) -> str:
        first, *rest = (f"{x:.2f} {self.height - y:.2f}" for x, y in points)
        return " ".join([f"{first} m", *(f"{point} l" for point in rest)])

    def polyline(
        self, points: Sequence[Point], colour: str, width: float, dash: Sequence[float] = ()
    ) -> None:
        pattern = " ".join(f"{length:g}" for length in dash)
        self._operators.append(f"q [{pattern}] 0 d {_paint(self._through(points), None, colour, width)} Q")

    def polygon(self, points: Sequence[Point], fill: str | None, stroke: str | None, width: float) -> None:
        self._operators.append(_paint(f"{self._through(points)} h", fill, stroke, width))

    def circle(
        self, centre: Point, radius: float, fill: str | None, stroke: str | None, width: float
    ) -> None:
        x, y, r, c = centre[0], self.height - centre[1], radius, radius * _CIRCLE_CONTROL
        quarters = (
            (x + r, y + c, x + c, y + r, x, y + r),
            (x - c, y + r, x - r, y + c, x - r, y),
            (x - r, y - c, x - c, y - r, x, y - r),
            (x + c, y - r, x + r, y - c, x + r, y),
        )
        curves = " ".join(" ".join(f"{number:.2f}" for number in quarter) + " c" for quarter in quarters)
        self._operators.append(_paint(f"{x + r:.2f} {y:.2f} m {curves} h", fill, stroke, width))

    def push(self, origin: Point, scale: float = 1, *, upwards: bool = False) -> None:
        """Until `pop`, measure from `origin`, scaled, and perhaps turned to read from bottom to top."""
        turn = f"0 {scale:.4f} {-scale:.4f} 0" if upwards else f"{scale:.4f} 0 0 {scale:.4f}"
        at = f"{origin[0]:.2f} {self.height - origin[1]:.2f}"
        self._operators.append(f"q {turn} {at} cm 1 0 0 1 0 {-self.height:.2f} cm")

    def pop(self) -> None:
        self._operators.append("Q")

    def take(self) -> bytes:
        """What was drawn since the last call, packed small for the wait."""
        drawn, self._operators = "\n".join(self._operators), []
        return zlib.compress(drawn.encode(), 1)

    def print_page(self, *earlier: bytes) -> None:
        """End the page with what was just drawn, followed by what was taken `earlier`."""
        self.canvas.addLiteral(
            "\n".join([*self._operators, *(zlib.decompress(part).decode() for part in earlier)])
        )
        self._operators = []
        self.canvas.showPage()
        # reportlab would hold every page's text until the end, which is most of a long report's memory.
        page = self.canvas._doc.Pages.pages[-1]  # type: ignore[attr-defined]
        packed = PDFDictionary({"Filter": PDFName("FlateDecode")})
        page.Contents, page.stream = PDFStream(packed, zlib.compress(page.stream.encode())), None

    def pdf(self, warnings: Sequence[str] = ()) -> Pdf:
        with _FONT_LOCK:
            content = self.canvas.getpdfdata()  # type: ignore[no-untyped-call]
        return Pdf(content, [*warnings, *self.type.warnings()])
