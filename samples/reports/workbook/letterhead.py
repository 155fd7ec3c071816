"""The first two rows of the Summary: the job and its client on the left, the laboratory on the right."""

from collections.abc import Sequence
from io import BytesIO
from itertools import accumulate
from typing import Any

from PIL import Image, ImageOps

from samples.reports.workbook.outcomes import kinds_in
from samples.reports.workbook.table import POINTS_PER_LINE, TALLEST_ROW, Styles, lines_of
from samples.soil.dossier import Dossier

_LAB_WIDTH, _LOGO_WIDTH = 27, 20  # the least and the most, in digits
_PIXELS_PER_DIGIT, _LOGO_HEIGHT = 7, 68
_SHARPNESS = 4  # pixels of the logo to one of the screen
_TITLE_SIZE, _NAME_SIZE, _PLAIN_SIZE = 13, 11, 9


def write_letterhead(
    sheet: Any, styles: Styles, dossier: Dossier, widths: Sequence[float], logo_at: int
) -> None:
    """`widths` are those of the printed columns, and zero for a hidden one.

    The logo stays within the column `logo_at`: across several, a substituted font would stretch it.
    """
    project, lab = dossier.project, dossier.lab
    logo = _logo(lab.logo)
    lab_end = logo_at if logo else len(widths)
    lab_at = _start(widths, lab_end, _LAB_WIDTH)
    title = " ".join(filter(None, (project.code, project.name)))
    holds = "test results" if kinds_in(dossier) else "water content"
    rows = (
        (f"{title}: {holds}" if title else holds.capitalize(), _TITLE_SIZE, lab.name, _NAME_SIZE),
        (_about(dossier), _PLAIN_SIZE, "\n".join(lab.address.splitlines()), _PLAIN_SIZE),
    )
    for row, (left, left_size, right, right_size) in enumerate(rows):
        heights = [3.0 * POINTS_PER_LINE if row and logo else 0]
        for text, size, first, end, align in (
            (left, left_size, 0, lab_at, "left"),
            (right, right_size, lab_at, lab_end, "right"),
        ):
            look, larger = styles.text(bold=row == 0, font_size=size, align=align), size / _PLAIN_SIZE
            if end - first > 1:
                sheet.merge_range(row, first, row, end - 1, "", look)
            sheet.write_string(row, first, text, look)
            heights.append(lines_of(text, sum(widths[first:end]) / larger) * POINTS_PER_LINE * larger)
        sheet.set_row(row, min(max(heights) + 5, TALLEST_ROW))
    if logo:
        across = min(widths[logo_at] - 1, _LOGO_WIDTH) * _PIXELS_PER_DIGIT
        scale = min(across / logo.width, _LOGO_HEIGHT / logo.height)
        logo.save(picture := BytesIO(), "PNG")
        place = {"x_offset": _PIXELS_PER_DIGIT, "x_scale": scale, "y_scale": scale}
        sheet.insert_image(0, logo_at, "logo.png", {"image_data": picture, "description": "Logo", **place})


def _start(widths: Sequence[float], end: int, least: float) -> int:
    """The first of the fewest columns before `end` that are so wide together."""
    return end - 1 - sum(total < least for total in accumulate(reversed(widths[:end])))


def _about(dossier: Dossier) -> str:
    project = dossier.project
    address = [line.strip(" ,") for line in project.client_address.splitlines()]
    lines = (
        {"Client’s reference": project.client_reference, "Order number": project.order_number},
        {"Client": ", ".join(filter(None, (project.client, *address)))},
        {"Contact": project.client_contact},
        {"Site": project.site, "Date": str(dossier.made_on)},
    )
    said = (" · ".join(f"{label}: {text}" for label, text in line.items() if text) for line in lines)
    return "\n".join(filter(None, said))


def _logo(content: bytes) -> Image.Image | None:
    """None if it is not a picture."""
    try:
        picture = ImageOps.exif_transpose(Image.open(BytesIO(content), formats=("PNG", "JPEG"))).convert(
            "RGBA"
        )
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    picture.thumbnail((_LOGO_WIDTH * _PIXELS_PER_DIGIT * _SHARPNESS, _LOGO_HEIGHT * _SHARPNESS))
    return picture
