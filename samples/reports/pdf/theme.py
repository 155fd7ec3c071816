"""The type and colours that all documents share."""

from datetime import date

from samples.reports.pdf.typesetter import Style
from samples.reports.shapes import MUTED

ACCENT = "#17456e"
TINT = "#eef2f6"
ALARM = "#a8231b"
CAUTION = "#855000"

TITLE = Style(16, bold=True, colour=ACCENT)
HEADING = Style(10, bold=True, colour=ACCENT)
SUBHEADING = Style(9, bold=True)
BODY = Style(8)
STRONG = Style(8, bold=True)
QUIET = Style(8, colour=MUTED)
FINE = Style(7.5)
SMALL = Style(7)
CAPTION = Style(7, colour=MUTED)
ALERT = Style(7, bold=True, colour=ALARM)

ABSENT = "–"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def day(when: date | None) -> str:
    """A date that reads the same in every country and locale."""
    return "" if when is None else f"{when.day} {_MONTHS[when.month - 1]} {when.year}"


def period(days: list[date]) -> str:
    return " to ".join(dict.fromkeys((day(min(days)), day(max(days))))) if days else ""
