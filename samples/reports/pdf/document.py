"""Text flowing down numbered pages, each with the heading and footer that identify it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

from PIL import Image
from reportlab.lib.pagesizes import A4, LETTER

from samples.reports.pdf import theme
from samples.reports.pdf.letterhead import draw_letterhead, read_picture
from samples.reports.pdf.pen import Pdf, Pen, Progress
from samples.reports.pdf.transcript import DryPen, Label, Subject, Transcript
from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import Anchor
from samples.soil.dossier import Dossier

MARGIN = 40
_BODY_TOP = 60
_FOOT = 46
_TITLE_WIDTH = 190
_END_MARK_HEIGHT = 14
_BADGE = Style(8.5, bold=True, colour=theme.ALARM)
_WATERMARK = Style(58, bold=True, colour=theme.ALARM)
_MOST_FIELD_LINES = 5


class Document:
    def __init__(
        self,
        dossier: Dossier,
        title: str,
        *,
        draft: bool = False,
        landscape: bool = False,
        progress: Progress | None = None,
        steps: int = 0,
        transcript: Transcript | None = None,
        subtitle: str = "Water content of soil by oven drying",
    ) -> None:
        """With a `transcript` nothing is drawn. Paragraphs and fields record themselves; tables `say`."""
        self.transcript, self._subject = transcript, Subject()
        self._topic: str | None = ""  # of what follows from other statements; None while nothing is recorded
        short, long = LETTER if dossier.lab.paper == "letter" else A4
        self.dossier, self.title, self._subtitle, self.draft = dossier, title, subtitle, draft
        project = dossier.project
        self.project = " · ".join(filter(None, (project.code, project.name)))
        self._number = f"Report {dossier.issue.number}" if dossier.issue else ""
        name = f"{title} {dossier.issue.number}" if dossier.issue else title
        name = " · ".join(filter(None, (name, self.project)))
        size = (long, short) if landscape else (short, long)
        self.pen = (DryPen if transcript else Pen)(size, name, dossier.lab.font)
        self.pen.sign(dossier.lab.name, dossier.made_on)
        self.left, self.right = float(MARGIN), self.pen.width - MARGIN
        self.width, self.bottom = self.right - self.left, self.pen.height - _FOOT
        self.legend: set[str] = set()  # what the marks in use mean, for the foot of every page
        self.warnings: list[str] = []
        # A table sets this to repeat its headings.
        self.on_new_page: Callable[[], None] | None = None
        self._bookmarked = 0
        self._progress, self._done, self._steps = progress, 0, steps
        self._leave_margins()
        self.y = self._masthead()

    @property
    def room(self) -> float:
        return self.bottom - self.y

    @property
    def page_room(self) -> float:
        """That of a new page."""
        return self.bottom - _BODY_TOP

    def say(self, label: str, text: str) -> None:
        if self.transcript and self._topic is not None:
            if self._topic:
                self.transcript.say(
                    self._subject, Label(self._topic, follows=True), f"{label} {text}".strip()
                )
            else:
                self.transcript.say(self._subject, Label(label), text)

    def has(self, part: str) -> None:
        if self.transcript:
            self.transcript.printed.add(part)

    @contextmanager
    def _recording(self, subject: Subject, topic: str | None) -> Iterator[None]:
        outer, (self._subject, self._topic) = (self._subject, self._topic), (subject, topic)
        yield
        self._subject, self._topic = outer

    def about(self, subject: Subject) -> AbstractContextManager[None]:
        return self._recording(subject, "")

    def following(self, topic: str) -> AbstractContextManager[None]:
        """For what sums up or works out other statements."""
        return self._recording(self._subject, topic)

    def repeating(self) -> AbstractContextManager[None]:
        """For what is recorded elsewhere under its own subject."""
        return self._recording(self._subject, None)

    def picture(self, name: str, data: bytes) -> Image.Image | None:
        if not data:
            return None
        if self.transcript:
            self.transcript.pictures[name] = data
        if (found := read_picture(data)) is None:
            self.warnings.append(f"The {name} was left out: it is not a readable PNG or JPEG.")
        return found

    def need(self, height: float) -> None:
        """Go to a new page unless this much fits, or a new page would be no better."""
        if height > self.room and self.y > _BODY_TOP:
            self.new_page()

    def new_page(self) -> None:
        self._end_page()
        self._leave_margins()
        self.y = _BODY_TOP
        if self.on_new_page:
            with self.repeating():
                self.on_new_page()

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if self._progress:
            self._progress(self._done, self._steps)

    def bookmark(self, name: str) -> None:
        """A page keeps the first name that it is given."""
        canvas = self.pen.canvas
        if (page := canvas.getPageNumber()) > self._bookmarked:
            canvas.bookmarkPage(str(page))
            canvas.addOutlineEntry(name, str(page))
            self._bookmarked = page

    def heading(self, text: str, keep: float = 30) -> None:
        """`keep` is the height of what must follow it on the same page."""
        self.y += 8 if self.y > _BODY_TOP else 0
        self.need(theme.HEADING.leading + 3 + keep)
        with self.repeating():
            self.paragraph(text, theme.HEADING, after=3)

    def paragraph(
        self,
        text: str,
        style: Style = theme.BODY,
        *,
        mark: str = "",
        indent: float = 0,
        after: float = 2,
        label: str = "",
    ) -> None:
        """`mark` hangs to the left of an indented paragraph. `label` names it in the transcript."""
        self.say(label, text)
        lines = self.pen.type.wrap(text, style, self.width - indent)
        self.need(min(len(lines), 3) * style.leading)
        self.pen.lines(self.left + indent - 4, self.y, [mark], style._replace(bold=True), Anchor.END)
        for line in lines:
            self.need(style.leading)
            self.y = self.pen.lines(self.left + indent, self.y, [line], style)
        self.y += after

    def fields(self, fields: Sequence[tuple[str, str]], columns: int = 4) -> None:
        """Captioned values in a grid. Empty ones are left out, and a very long one gets the whole width."""
        step = self.width / columns
        for name, text in fields:
            self.say(name.lower(), text)
        wrapped = [
            (name, text, self.pen.type.wrap(text, theme.BODY, step - 10)) for name, text in fields if text
        ]
        short = [(name, lines) for name, _, lines in wrapped if len(lines) <= _MOST_FIELD_LINES]
        for start in range(0, len(short), columns):
            row = short[start : start + columns]
            height = theme.CAPTION.leading + max(len(lines) for _, lines in row) * theme.BODY.leading + 4
            self.need(height)
            for index, (name, lines) in enumerate(row):
                x = self.left + index * step
                self.pen.lines(x, self.pen.lines(x, self.y, [name], theme.CAPTION), lines, theme.BODY)
            self.y += height
        for name, text, lines in wrapped:
            if len(lines) > _MOST_FIELD_LINES:
                self.need(40)
                with self.repeating():
                    self.paragraph(name, theme.CAPTION, after=0)
                    self.paragraph(text, after=4)

    def finish(self, end_mark: str = "End of report") -> Pdf:
        if self.pen.type.missing:
            self.legend.add("[U+…] a character that the font lacks")
        if end_mark:
            # The footer leaves room for it, so that it is never alone on a page.
            y = min(self.y + _END_MARK_HEIGHT, self.bottom + 8)
            self.pen.text(self.pen.width / 2, y, f"— {end_mark} —", theme.QUIET, Anchor.MIDDLE)
        canvas = self.pen.canvas
        total = canvas.getPageNumber()
        self._end_page()
        for page in range(1, total + 1):
            canvas.beginForm(f"margins{page}")
            if page > 1:
                self._running_head()
            self._footer(f"Page {page} of {total}")
            self.pen.end_form()
        return self.pen.pdf(self.warnings)

    def _end_page(self) -> None:
        if self.dossier.issue and self.dossier.issue.preview:
            self.pen.watermark("PREVIEW · NOT ISSUED", _WATERMARK)
        self.pen.end_page()

    def _leave_margins(self) -> None:
        """They are drawn at the finish, when the legend and the number of pages are known."""
        self.pen.canvas.doForm(f"margins{self.pen.canvas.getPageNumber()}")

    def _masthead(self) -> float:
        pen, lab, top = self.pen, self.dossier.lab, 34.0
        logo = self.picture("laboratory’s logo", lab.logo)
        self.say("laboratory’s name", lab.name)
        self.say("laboratory’s address", lab.address)
        self.say("paper size", "Letter" if lab.paper == "letter" else "A4")
        below = draw_letterhead(pen, lab, logo, x=self.left, top=top, width=self.width - _TITLE_WIDTH - 10)
        x, anchor = (self.right, Anchor.END) if lab.name or lab.address or logo else (self.left, Anchor.START)
        y = pen.lines(x, top - 3, [self.title], theme.TITLE, anchor)
        y = pen.lines(x, y, pen.type.wrap(self._subtitle, theme.QUIET, _TITLE_WIDTH), theme.QUIET, anchor)
        y = pen.lines(x, y, pen.type.wrap(self._number, theme.HEADING, _TITLE_WIDTH), theme.HEADING, anchor)
        if self.draft:
            y = max(y, self._badge(y + 3 if anchor is Anchor.END else top))
        y = max(y, below) + 7
        pen.rule(self.left, y, self.right, y, theme.ACCENT, 1.2)
        return y + 7

    def _badge(self, top: float) -> float:
        self.pen.box(self.right - 42, top, 42, 13, None, theme.ALARM, 0.9)
        self.pen.text(self.right - 21, top + 9.4, "DRAFT", _BADGE, Anchor.MIDDLE)
        return top + 13

    def _running_head(self) -> None:
        pen, right = self.pen, self.right
        if self.draft:
            self._badge(31)
            right -= 50
        pen.text(right, 41, self.title, theme.HEADING, Anchor.END)
        room = right - self.left - pen.type.width(self.title, theme.HEADING) - 16
        name = pen.type.shorten(self.dossier.lab.name, theme.STRONG, room / 2)
        pen.text(self.left, 41, name, theme.STRONG)
        used = pen.type.width(name, theme.STRONG) + 10 if name else 0
        pen.text(self.left + used, 41, pen.type.shorten(self.project, theme.QUIET, room - used), theme.QUIET)
        pen.rule(self.left, 49, self.right, 49, theme.ACCENT, 0.8)

    def _footer(self, page: str) -> None:
        pen, y = self.pen, self.pen.height - 33
        pen.rule(self.left, y, self.right, y)
        number = pen.type.shorten(self._number, theme.CAPTION, 130)
        parts = (number, theme.day(self.dossier.made_on), *sorted(self.legend))
        pen.text(self.left, y + 10, "  ·  ".join(filter(None, parts)), theme.CAPTION)
        pen.text(self.right, y + 10, page, theme.SMALL, Anchor.END)
