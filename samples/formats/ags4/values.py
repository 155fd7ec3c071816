"""The values of an AGS4 row in the product's units. What is doubtful is named, never guessed."""

import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Context, Decimal

from samples.formats.ags4.tables import DataLine
from samples.formats.ags4.terms import DENSITIES, LENGTHS, PERCENTAGES, SAMPLE_KEYS
from samples.soil.entry import typed_number
from samples.soil.phases import HUNDRED

# Wide enough for dried peat and for ore, yet a unit weight or kg/m³ under the wrong unit falls outside.
_LEAST_DENSITY, _GREATEST_DENSITY = Decimal("0.02"), Decimal(6)
_CONVERTED = Context(prec=12)
_DATE_ORDERS = {"dd/mm/yyyy": "%d/%m/%Y", "mm/dd/yyyy": "%m/%d/%Y", "yyyy/mm/dd": "%Y/%m/%d"}


class Unusable(Exception):
    """A field that is filled in but gives no number; the message says why."""


def sample_key(row: DataLine) -> tuple[object, ...]:
    """The five keys, equal however a group pads them: 1.5 and 1.50 are one depth."""
    boring, top, *rest = map(row.text, SAMPLE_KEYS)
    depth = typed_number(top)
    return (boring, top if depth is None else depth, *rest)


def day(row: DataLine, heading: str) -> date | None:
    """Day and month are taken in another order than the standard's only where the UNIT row gives it."""
    text, unit = row.text(heading)[:10], row.units.get(heading, "")[:10].lower()
    with suppress(ValueError):
        return date.fromisoformat(text)
    if text and (order := _DATE_ORDERS.get(re.sub(r"\W", "/", unit))):
        with suppress(ValueError):
            return datetime.strptime(re.sub(r"\W", "/", text), order).date()
    return None


def length_m(row: DataLine, heading: str) -> Decimal | None:
    return _number(row, heading, row.text(heading), LENGTHS)


def water_content_pct(row: DataLine, heading: str) -> Decimal | None:
    w = _number(row, heading, row.text(heading), PERCENTAGES)
    if w is not None and w < 0:
        raise Unusable(f"{heading} is “{row.text(heading)}”, which is negative")
    return w


def share_pct(row: DataLine, heading: str) -> Decimal | None:
    """Of a sample, that a test was made on."""
    share = _number(row, heading, row.text(heading), PERCENTAGES)
    if share is not None and not 0 < share <= HUNDRED:
        raise Unusable(f"{heading} is “{row.text(heading)}”, which is not a share of a sample")
    return share


def particle_density(row: DataLine, heading: str) -> Decimal | None:
    gs = density(row, heading)
    if gs is not None and gs <= 1:
        raise Unusable(f"{heading} is {row.text(heading)}, which is no denser than water")
    return gs


def density(row: DataLine, heading: str) -> Decimal | None:
    """In g/cm³. Only a particle density may carry the # that marks it as assumed."""
    text = row.text(heading)
    rho = _number(row, heading, text.removeprefix("#") if heading.endswith("_PDEN") else text, DENSITIES)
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
