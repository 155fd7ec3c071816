"""The laboratory's settings, logo and font."""

from io import BytesIO

from PIL import Image
from reportlab.pdfbase.ttfonts import TTFontFile

from samples.accounts.models import Role
from samples.models import Lab, LabFile
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.errors import Refused
from samples.services.refresh import refresh_where

_LARGEST_BYTES = {LabFile.Kind.LOGO: 2_000_000, LabFile.Kind.FONT: 40_000_000}
_LOGO_PIXELS = 4000


@write(Role.ADMIN)
def update_lab(*, actor: Actor, values: editing.Values, version: int | None = None) -> Lab:
    lab = Lab.load()
    before = (lab.thresholds(), lab.ties_to_even, lab.time_zone)
    editing.update(actor, lab, values, "Changed the laboratory's settings", version=version)
    if before != (lab.thresholds(), lab.ties_to_even, lab.time_zone):
        refresh_where()
    return lab


def _check_file(kind: LabFile.Kind, content: bytes) -> None:
    if len(content) > _LARGEST_BYTES[kind]:
        raise Refused(
            f"The {kind.value} may be {_LARGEST_BYTES[kind] // 1_000_000} MB at most.", field=kind.value
        )
    try:
        if kind is LabFile.Kind.FONT:
            TTFontFile(BytesIO(content))
            return
        with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as image:
            too_large = max(image.size) > _LOGO_PIXELS
            if not too_large:
                image.load()
    except Exception as error:  # both libraries raise whatever a damaged file trips them on
        wanted = "a TrueType font (.ttf)" if kind is LabFile.Kind.FONT else "a PNG or JPEG picture"
        raise Refused(f"This is not {wanted} that can be read.", field=kind.value) from error
    if too_large:
        raise Refused(f"The logo may be {_LOGO_PIXELS} pixels a side at most.", field=kind.value)


@write(Role.ADMIN)
def set_lab_file(*, actor: Actor, kind: LabFile.Kind, name: str = "", content: bytes | None) -> None:
    """None removes it."""
    old = LabFile.objects.filter(kind=kind).values_list("name", flat=True).first() or ""
    if content is None:
        LabFile.objects.filter(kind=kind).delete()
    else:
        _check_file(kind, content)
        editing.check_text(name, kind.value, 255)
        LabFile.objects.update_or_create(kind=kind, defaults={"name": name, "content": content})
    audit.record(actor, f"Changed the {kind.value}", Lab.load(), changes=[(kind.label, old, name)])
