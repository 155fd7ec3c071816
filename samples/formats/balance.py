"""A mass as a person types it or as a balance sends it."""

import re
from dataclasses import dataclass
from decimal import Decimal

from samples.formats.errors import Unreadable
from samples.soil.entry import typed_number
from samples.soil.units import GRAMS_PER_POUND

_GRAMS_PER = {"g": Decimal(1), "kg": Decimal("1E3"), "mg": Decimal("1E-3"), "lb": GRAMS_PER_POUND}
_OVERLOAD = re.compile(r"S\s+[+-]$|OL\b|.*\b(high|low|overload|underload)\b|(Stat\s+)?[HL]$", re.IGNORECASE)
_UNSTABLE = re.compile(r"S\s+D\b|SD\b|US\b|.*\?")
_HAS_UNIT = re.compile(r"\d\s*(kg|mg|g|lb)\b", re.IGNORECASE)
_NET = re.compile(r"^(N#?|net)\b|\bNT\b|\s(N|NET)$", re.IGNORECASE)
_LINE = re.compile(
    r"(?P<status>S\s+S|ST\s*,(?:\s*(?:GS|NT)\s*,)?|WT|S(?=\s)|[NG]#?(?=[\s+-])|(?:gross|net)(?:\s+wt\.?)?:?)?\s*"
    r"(?P<sign>[+−-]?)(?P<gap>\s*)(?P<number>[\d.,]+)\s*(?P<unit>kg|mg|g|lb)?(?P<mark>\s+(?:G|N|NET|B/G))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class ReadMass:
    grams: Decimal
    from_balance: bool  # the line has a layout that nobody would type


def read_mass(line: str) -> ReadMass:
    """Keeps the digits given. A typed negative mass is a number, to be saved and flagged."""
    text = line.strip()
    if not text:
        raise Unreadable("Enter a mass in grams.")
    if _OVERLOAD.match(text):
        raise Unreadable("The balance reports an overload or underload. Check the pan and weigh again.")
    match = _LINE.fullmatch(text)
    number = typed_number(match["number"]) if match else None
    padded = bool(match and match["sign"] and match["gap"])
    # Sartorius balances leave the unit out until the reading settles.
    if _UNSTABLE.match(text) or (match and padded and not match["unit"]):
        raise Unreadable("The reading is not stable. Let the balance settle and send it again.")
    if match is None or number is None or (match["status"] and not match["unit"]):
        raise Unreadable(f"“{text[:40]}” is not a weighing. Enter a mass in grams, such as 72.49.")
    from_balance = bool(match["status"] or match["mark"] or padded or (match["unit"] and "  " in line))
    if match["sign"] in ("-", "−"):
        if from_balance:
            raise Unreadable("The balance sent a negative mass. Zero it and weigh again.")
        number = -number
    grams = number * _GRAMS_PER[(match["unit"] or "g").lower()]
    return ReadMass(Decimal(f"{grams:f}"), from_balance)


def weighing_line(printout: str) -> str:
    """The line that holds the weighing, among the dates, counts and totals that a print key may add."""
    lines = [line for line in printout.splitlines() if line.strip()]
    if len(lines) < 2:
        return lines[0] if lines else ""
    if spoilt := [line for line in lines if _HAS_UNIT.search(line) and _UNSTABLE.match(line.strip())]:
        return spoilt[0]
    # A bare number in a printout is as likely a serial number or a date.
    weighings = [line for line in lines if (match := _LINE.fullmatch(line.strip())) and match["unit"]]
    # Beside gross and tare, the net mass is the one on the display.
    weighings = [line for line in weighings if _NET.search(line.strip())] or weighings
    if len({read_mass(line).grams for line in weighings}) > 1:
        raise Unreadable("The balance sent several masses at once. Set it to print only the one it shows.")
    if not weighings:
        raise Unreadable("The balance sent no mass with a unit. Let it settle and send it again.")
    return weighings[-1]
