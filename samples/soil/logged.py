"""A stratum's words and depths as documents quote them."""

import re
from decimal import Decimal

from samples.soil import display
from samples.soil.facts import SampleFacts, Stratum
from samples.soil.quantities import QUANTITIES
from samples.soil.units import Units

_IN_A_CELL = 72
_SENTENCE_END = re.compile(r"(?<=[A-Za-z)]{3})\.(?= |$)")
_DANGLING = re.compile(r"(?:(?:^| )(?:very|slightly|to|and|with|becoming|locally|·)|[,;:])+$", re.IGNORECASE)
_MAIN_SOIL = re.compile(r"\b[A-Z]{4,}(?:(?: and | |/)[A-Z]{4,})*\b")


def shortened(description: str, most: int = _IN_A_CELL) -> str:
    """Loggers put the main soil in capitals after a run of adjectives, so it is kept where those are cut."""
    text = " ".join(description.split())
    if len(text) <= most:
        return text
    if len(first := _SENTENCE_END.split(text)[0]) < most:
        return f"{first}…"
    soils = (each for each in _MAIN_SOIL.finditer(first) if each[0] != "MADE GROUND")
    soil = next(soils, None)
    cut_off = soil and soil.end() >= most - 1 and len(soil[0]) <= most - 4
    tail = f"… {soil[0]}{'…' if text[soil.end() :].strip('.') else ''}" if soil and cut_off else "…"
    head = text[: most - len(tail) + 1]
    head = head.rpartition(" ")[0] if " " in head or tail != "…" else head[:-1]
    return _DANGLING.sub("", head) + tail


def stratum_words(sample: SampleFacts, depth_m: Decimal | None = None, own: str = "") -> str:
    """Only for a sample that has no description. `own` is that of its specimen."""
    return "" if own or sample.description else sample.logged_at(depth_m)


def in_place_of_own(sample: SampleFacts, depth_m: Decimal | None) -> str:
    """Short enough for a cell: a logger's whole paragraph would leave a few lines to a page."""
    return shortened(stratum_words(sample, depth_m))


def depths(top_m: Decimal, bottom_m: Decimal, units: Units) -> str:
    return f"{display.length(top_m, units)}–{display.length(bottom_m, units)}"


def weight(kn_m3: Decimal, units: Units) -> str:
    return display.rounded(units.of_weight(kn_m3), display.density_places(units))


def entered(stratum: Stratum, units: Units) -> str:
    """The unit weights that an engineer assumes for it."""
    given = {"gamma": stratum.gamma, "gamma_sat": stratum.gamma_sat}
    return ", ".join(
        f"{QUANTITIES[units][name].symbol} {weight(value, units)} {units.weight}"
        for name, value in given.items()
        if value is not None
    )


def printed(stratum: Stratum, units: Units) -> dict[str, str]:
    """All that a profile says of a stratum besides its depths and results, by what it is called."""
    return {
        "description": " ".join(stratum.description.split()),
        "unit": " ".join(stratum.unit.split()),
        "entered weight": entered(stratum, units),
    }
