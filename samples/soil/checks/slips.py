"""The slips that people make with masses, run backwards: what might have been meant, and how likely."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from samples.soil.checks.balance import MOST_PLACES, decimal_places
from samples.soil.checks.compared import Compared

KINDS = ("tare", "wet", "dry")
Masses = tuple[float, float, float]


class Slip(StrEnum):
    EXCHANGED = "Wet and dry were written in each other’s place"
    TARE_EXCHANGED = "The tare and another mass were written in each other’s place"
    TRANSPOSED = "Two neighbouring digits were exchanged"
    POINT = "The decimal point is misplaced or left out"
    WRONG_DIGIT = "One digit is wrong"
    DROPPED_DIGIT = "A digit was dropped"
    DOUBLED_DIGIT = "A digit was doubled"
    NET = "A net mass was written where the can should be included"
    OTHER_TARE = "The tare is another can’s"
    LID = "The lid was on for one weighing and off for another"
    CANS = "The dry masses of two cans were exchanged"


# Each kind's share of all slips. These are judgement: only their rough sizes matter.
SHARE = {
    Slip.EXCHANGED: 0.15,
    Slip.TARE_EXCHANGED: 0.02,
    Slip.TRANSPOSED: 0.18,
    Slip.POINT: 0.12,
    Slip.WRONG_DIGIT: 0.18,
    Slip.DROPPED_DIGIT: 0.05,
    Slip.DOUBLED_DIGIT: 0.05,
    Slip.NET: 0.12,
    Slip.OTHER_TARE: 0.05,
    Slip.LID: 0.05,
    Slip.CANS: 0.05,
}
# A mass with more decimals than its fellows is seldom what the balance showed.
_CHANCE_OF_EXTRA_DECIMALS = 0.01
_MOST_DIGITS = 12


class Meant(NamedTuple):
    chance: float  # that a slip would turn these masses into the recorded ones
    slip: Slip
    masses: Masses


def row_places(row: Compared) -> int:
    """The decimals of its batch, unless most of its own masses have more."""
    specimen = row.specimen
    own = sorted(
        decimal_places(mass or Decimal(0)) for mass in (specimen.tare_g, specimen.wet_g, specimen.dry_g)
    )
    return min(max(row.places, own[1]), MOST_PLACES)


def _has_extra_decimals(mass: float, places: int) -> bool:
    return abs(mass - round(mass, places)) > 1e-9


def chance_as_written(masses: Masses, places: int) -> float:
    return _CHANCE_OF_EXTRA_DECIMALS ** sum(_has_extra_decimals(mass, places) for mass in masses)


def misread(mass: float, places: int) -> Iterator[tuple[float, Slip, float]]:
    """Each number that one slip of the pen or the keys turns into this one, after its chance."""
    for shift, chance in ((1, 0.25), (-1, 0.25), (2, 0.05), (-2, 0.05), (3, 0.02), (-3, 0.02)):
        yield SHARE[Slip.POINT] * chance, Slip.POINT, mass * 10.0**shift
    if places and mass.is_integer():
        yield SHARE[Slip.POINT] * 0.35, Slip.POINT, mass / 10**places
    whole, _, decimals = f"{mass:.{MOST_PLACES}f}".rstrip("0").partition(".")
    digits = whole + decimals.ljust(places, "0")
    count, point = len(digits), len(whole)
    if count > _MOST_DIGITS:
        return
    scale, number = 10 ** (count - point), int(digits)
    wrong = SHARE[Slip.WRONG_DIGIT] / count / 9
    for at, digit in enumerate(digits):
        unit, own = 10 ** (count - at - 1), int(digit)
        for other in range(1 if at == 0 and point > 1 else 0, 10):
            if other != own:
                yield wrong, Slip.WRONG_DIGIT, (number + (other - own) * unit) / scale
    padded = "0" + digits  # 105 turned into 015 is written 15
    for at in range(count):
        if padded[at] != padded[at + 1] and (at or count == 1 or digits[0] != "0"):
            turned = padded[:at] + padded[at + 1] + padded[at] + padded[at + 2 :]
            yield SHARE[Slip.TRANSPOSED] / max(count - 1, 1), Slip.TRANSPOSED, int(turned) / scale
    for at in range(count - 1):
        if digits[at] == digits[at + 1] and at != point - 1:
            single = int(digits[:at] + digits[at + 1 :]) / (scale if at < point else scale // 10)
            yield SHARE[Slip.DOUBLED_DIGIT] / (count - 1), Slip.DOUBLED_DIGIT, single
    dropped = SHARE[Slip.DROPPED_DIGIT] / (count + 1)
    for at in range(point + 1):
        for digit in "0123456789"[at == 0 :]:
            yield dropped, Slip.DROPPED_DIGIT, int(digits[:at] + digit + digits[at:]) / scale
    for at in range(len(decimals) if len(decimals) < places else 0):
        for digit in "0123456789":
            yield dropped, Slip.DROPPED_DIGIT, float(f"{whole}.{decimals[:at]}{digit}{decimals[at:]}")


def w_of(masses: Masses) -> float:
    tare, wet, dry = masses
    return 100 * (wet - dry) / (dry - tare)


def possible_readings(
    row: Compared, masses: Masses, *, tare_known: bool, wanted: Callable[[float], bool]
) -> Iterator[Meant]:
    """Every possible set of masses that is one slip away from the recorded one, if its w is `wanted`."""
    tare, wet, dry = masses
    places = row_places(row)
    as_written = chance_as_written(masses, places)
    for at, mass in enumerate(masses):
        low, high = ((0, dry), (dry, 1e12), (tare, wet))[at]
        if (at == 0 and tare_known) or not (dry < wet, tare < dry, True)[at]:
            continue
        rest = as_written / chance_as_written((mass, 0, 0), places) / (2 if tare_known else 3)
        for chance, slip, one in misread(mass, places):
            if low < one < high:
                meant = (one, wet, dry) if at == 0 else (tare, one, dry) if at == 1 else (tare, wet, one)
                if wanted(w_of(meant)) and not _has_extra_decimals(one, places):
                    yield Meant(chance * rest, slip, meant)
    whole_row = [
        (1.0, Slip.EXCHANGED, tare, dry, wet),
        (0.45, Slip.NET, tare, wet + tare, dry),
        (0.45, Slip.NET, tare, wet, dry + tare),
        (0.1, Slip.NET, tare, wet + tare, dry + tare),
    ]
    if not tare_known:
        whole_row += [(0.5, Slip.TARE_EXCHANGED, wet, tare, dry), (0.5, Slip.TARE_EXCHANGED, dry, wet, tare)]
    register = row.specimen.register
    if register and register.lid_g:
        for lid in (float(register.lid_g), -float(register.lid_g)):
            whole_row += [(0.3, Slip.LID, tare, wet + lid, dry), (0.3, Slip.LID, tare, wet, dry + lid)]
            whole_row.append((0.2, Slip.LID, tare, wet + lid, dry + lid))
    for part, slip, can, full, dried in whole_row:
        meant = can, full, dried
        if can < dried < full and meant != masses and wanted(w_of(meant)):
            yield Meant(SHARE[slip] * part * as_written, slip, meant)
