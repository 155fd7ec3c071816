"""The numbers of an AGS4 row in the product's units. What is doubtful is named, never guessed."""

from decimal import Context, Decimal

from samples.formats.ags4.tables import DataLine
from samples.formats.ags4.terms import DENSITIES, LENGTHS, PERCENTAGES
from samples.soil.entry import typed_number

# Wide enough for dried peat and for ore, yet a unit weight or kg/m³ under the wrong unit falls outside.
_LEAST_DENSITY, _GREATEST_DENSITY = Decimal("0.02"), Decimal(6)
_CONVERTED = Context(prec=12)


class Unusable(Exception):
    """A field that is filled in but gives no number; the message says why."""


def length_m(row: DataLine, heading: str) -> Decimal | None:
    return _number(row, heading, row.text(heading), LENGTHS)


def water_content_pct(row: DataLine, heading: str) -> Decimal | None:
    w = _number(row, heading, row.text(heading), PERCENTAGES)
    if w is not None and w < 0:
        raise Unusable(f"{heading} is “{row.text(heading)}”, which is negative")
    return w


def density(row: DataLine, heading: str) -> Decimal | None:
    """In g/cm³. Only a particle density may carry the # that marks it as assumed."""
    text = row.text(heading)
    rho = _number(row, heading, text.removeprefix("#") if heading == "LPDN_PDEN" else text, DENSITIES)
    if rho is not None and not _LEAST_DENSITY <= rho <= _GREATEST_DENSITY:
        raise Unusable(f"{heading} is {text} {row.units.get(heading) or 'Mg/m3'}, which no soil has")
    return rho


def _number(row: DataLine, heading: str, text: str, sizes: dict[str, Decimal]) -> Decimal | None:
    if not text:
        return None
    number = typed_number(text)
    # 1,250 could be either of two numbers a thousand times apart.
    if number is None or (text[-4:-3] == "," and not text.startswith("0")):
        raise Unusable(f"{heading} is “{text}”, which is not a plain number")
    unit = row.units.get(heading, "")
    size = sizes.get(unit.lower().replace("³", "3").replace("^", "").replace(" ", ""))
    if unit in ("", "-") or size == 1:
        return number
    if size is None:
        raise Unusable(f"{heading} is in “{unit}”, which is not a known unit for it")
    return _CONVERTED.multiply(number, size)
