"""A profile's tables and its working, in words and rounded figures, for pages and PDFs alike."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from samples.soil import display, logged
from samples.soil.profile import OF_LIMITS, OF_LINES, BoringProfile, Spread, Summary, Unit
from samples.soil.quantities import QUANTITIES
from samples.soil.stress import Level, Step, Stresses
from samples.soil.units import GRAVITY, Units
from samples.soil.wording import counted, some_of

_WEIGHTS = ("gamma", "gamma_sat", "gamma_sub")
_MARKS = {"assumed": "On assumptions", "drafts": "Drafts", "warned": "With a warning"}
STATISTICS = ("Count", "Least", "Mean", "Greatest")


class Figure(NamedTuple):
    text: str = ""
    assumed: bool = False


class Row(NamedTuple):
    """Of a stratum or a unit."""

    title: str
    unit: str
    words: str
    figures: dict[str, list[Figure]]  # each of STATISTICS across the columns; none where it has no result
    notes: list[str]  # on its results
    entered: str = ""

    @property
    def remarks(self) -> str:
        return " ".join([*self.notes, *([f"Entered, so assumed: {self.entered}."] if self.entered else [])])


class Working(NamedTuple):
    """One line, which ends at the stresses at its foot."""

    depths: str
    source: str  # of the unit weight
    total_sum: str
    total: Figure
    pore_sum: str
    pore: Figure
    effective: Figure
    draft: bool


def columns(summaries: Iterable[Summary], among: Collection[str] = OF_LINES) -> list[str]:
    """Those that some result fills. The limits are not a matter of choice."""
    filled = {name for summary in summaries for name in summary.spreads}
    return [name for name in (*(each for each in OF_LINES if each in among), *OF_LIMITS) if name in filled]


def _figures(name: str, spread: Spread | None, units: Units) -> list[Figure]:
    if spread is None:
        return [Figure()] * len(STATISTICS)
    whole = name in OF_LIMITS and not (spread.least % 1 or spread.greatest % 1)
    places = 3 if name == "e" else 0 if whole else 1
    least, mean, greatest = (
        logged.weight(value, units) if name in _WEIGHTS else display.rounded(value, places)
        for value in (spread.least, spread.mean, spread.greatest)
    )
    # Either end may be the one that is assumed.
    return [
        Figure(f"{spread.count:,}"),
        *(Figure(each, spread.assumed > 0) for each in (least, mean, greatest)),
    ]


def _notes(summary: Summary, names: Sequence[str], units: Units) -> Iterator[str]:
    spreads = {name: summary.spreads[name] for name in names if name in summary.spreads}
    for mark, words in _MARKS.items():
        shares: dict[str, list[str]] = {}
        for name, spread in spreads.items():
            if count := getattr(spread, mark):
                share = "all" if count == spread.count else f"{count:,} of {spread.count:,}"
                shares.setdefault(share, []).append(QUANTITIES[units][name].symbol)
        if len(shares.get("all", ())) == len(spreads) > 0:
            yield f"{words}: all."
        elif shares:
            yield f"{words}: {'; '.join(f'{share} for ' + ', '.join(its) for share, its in shares.items())}."
    if summary.non_plastic:
        yield f"Non-plastic: {counted(summary.non_plastic, 'test')}."
    if summary.errors:
        yield f"Left out for an error: {counted(summary.errors, 'result')}."


def _statistics(summary: Summary, names: Sequence[str], units: Units) -> dict[str, list[Figure]]:
    if not any(name in summary.spreads for name in names):
        return {}
    down = [_figures(name, summary.spreads.get(name), units) for name in names]
    return {words: [column[at] for column in down] for at, words in enumerate(STATISTICS)}


def stratum_rows(profile: BoringProfile, names: Sequence[str], units: Units) -> list[Row]:
    rows = []
    for stratum, summary in profile.strata:
        said, notes = logged.printed(stratum, units), list(_notes(summary, names, units))
        title = f"{logged.depths(stratum.top_m, stratum.bottom_m, units)} {units.length}"
        figures = _statistics(summary, names, units)
        rows.append(Row(title, said["unit"], said["description"], figures, notes, said["entered weight"]))
    return rows


def unit_rows(found: Iterable[Unit], names: Sequence[str], units: Units) -> list[Row]:
    return [
        Row(
            unit.name,
            "",
            f"In {some_of(unit.borings)}",
            _statistics(unit.summary, names, units),
            list(_notes(unit.summary, names, units)),
        )
        for unit in found
    ]


def outside_words(count: int) -> str:
    return f"In no stratum, so not counted: {counted(count, 'result')}." if count else ""


def _stress(kpa: Decimal, units: Units) -> str:
    return display.rounded(units.of_stress(kpa), display.stress_places(units))


def _product(kn_m3: Decimal, metres: Decimal, units: Units) -> str:
    gravity = f" × {GRAVITY}" if units is Units.MG else ""
    return f"{logged.weight(kn_m3, units)}{gravity} × {display.length(metres, units)}"


def _source(step: Step, units: Units) -> str:
    symbol, spread = QUANTITIES[units][step.quantity].symbol, step.mean_of
    if spread is None:
        return f"{symbol} entered, so assumed"
    if spread.count == 1:
        marks = {"assumed": spread.assumed, "draft": spread.drafts, "with a warning": spread.warned}
        return "; ".join([f"{symbol} from one result only", *(words for words, has in marks.items() if has)])
    said = [
        f"{symbol}, mean of {spread.count:,}",
        spread.assumed and f"{spread.assumed:,} assumed",
        spread.drafts and counted(spread.drafts, "draft"),
        spread.warned and f"{spread.warned:,} with a warning",
    ]
    return "; ".join(each for each in said if each)


def _line(depths: str, source: str, total_sum: str, level: Level, water_m: Decimal, units: Units) -> Working:
    return Working(
        depths,
        source,
        total_sum,
        Figure(_stress(level.total, units), level.assumed),
        _product(GRAVITY, level.depth_m - water_m, units) if level.pore else "",
        Figure(_stress(level.pore, units)),
        Figure(_stress(level.effective, units), level.assumed),
        level.draft,
    )


def working(profile: BoringProfile, found: Stresses, units: Units) -> list[Working]:
    water_m, above, lines = profile.boring.water_table_m, found.surface, []
    if water_m is None or above is None:
        return []
    if above.total:
        surface, standing = display.length(above.depth_m, units), _product(GRAVITY, -water_m, units)
        lines.append(_line(surface, "Water standing above the ground", standing, above, water_m, units))
    for step in found.steps:
        added = _product(step.weight, step.foot.depth_m - step.top_m, units)
        total_sum = f"{_stress(above.total, units)} + {added}" if above.total else added
        depths = logged.depths(step.top_m, step.foot.depth_m, units)
        lines.append(_line(depths, _source(step, units), total_sum, step.foot, water_m, units))
        above = step.foot
    return lines


def method_words(units: Units) -> str:
    return (
        f"Each line adds a layer’s weight to the total stress above it, with {units.gamma} above the water "
        f"table and {units.gamma}sat below, and gives the stresses at its foot. Pore pressure is that of "
        "still water, and effective stress is the total less that. Figures are rounded only for print."
    )


def water_words(water_m: Decimal | None, units: Units) -> str:
    if water_m is None:
        return "no water table stated"
    level = f"{display.length(abs(water_m), units)} {units.length}"
    return f"water {level} above the ground" if water_m < 0 else f"water table {level} down"
