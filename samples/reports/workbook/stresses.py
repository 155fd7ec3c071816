"""The Stresses sheet: the working of each boring's vertical stresses, as formulas."""

from collections.abc import Sequence
from decimal import Decimal

from xlsxwriter import Workbook

from samples.reports import notes
from samples.reports.workbook.listing import Column, Listing, Number
from samples.reports.workbook.table import Styles
from samples.soil.display import density_places, stress_places
from samples.soil.dossier import Dossier
from samples.soil.profile import BoringProfile
from samples.soil.quantities import QUANTITIES
from samples.soil.stress import Level, Step, stresses
from samples.soil.units import GRAVITY, Units
from samples.soil.wording import counted

NAME = "Stresses"
Means = dict[tuple[str, Decimal, str], str]  # cells of the Profile sheet, by boring, top and quantity
_EXPLAINED = (
    "A row's stresses are those at its bottom, in still water. Total stress is the sum of thickness × unit "
    f"weight, and effective stress is that less the pore pressure. {notes.ASSUMED} Rests on an assumption. "
    "The stresses follow a unit weight that is changed here. The rows are parted at the water table as it "
    "was exported, so change that on the boring and export again."
)


def write_stresses(
    book: Workbook, styles: Styles, dossier: Dossier, profiles: Sequence[BoringProfile], means: Means
) -> None:
    listing = Listing(book, styles, dossier, NAME, _columns(dossier.units))
    for profile in profiles:
        found = stresses(profile)
        listing.say(profile.boring.name, title=True)
        if found.surface and profile.boring.water_table_m is not None:
            working = _Working(listing, dossier.units, profile.boring.name, means)
            working.add_surface(profile.boring.water_table_m, found.surface)
            for step in found.steps:
                working.add(step)
        if found.lack:
            listing.say(found.lack.in_words(dossier.units))
    listing.say(_EXPLAINED)


def _columns(units: Units) -> list[Column]:
    """The formulas name these by their letters."""
    weight = "Density" if units is Units.MG else "Unit weight"
    sums = ("Adds", "Total stress", "Pore pressure", "Effective stress")
    return [
        Column("Boring", 14, figures=False),
        Column("Unit", 20, figures=False),
        *(Column(f"{name} ({units.length})", 9.5) for name in ("Top", "Bottom", "Thickness")),  # C to E
        Column(f"{weight} ({units.weight})", 9),
        Column("Taken as", 24, figures=False),
        *(Column(f"{name} ({units.stress})", 11.5) for name in sums),  # H to K
        Column("Status", 9, figures=False),
    ]


class _Working:
    def __init__(self, listing: Listing, units: Units, boring: str, means: Means) -> None:
        self._listing, self._units, self._boring, self._means = listing, units, boring, means
        self._water_row = listing.next_row
        self._g = f"*{GRAVITY}" if units is Units.MG else ""  # a density is no weight

    def _length(self, metres: Decimal, formula: str = "") -> Number:
        return Number(metres / self._units.metres, 2, formula)

    def _stress(self, kpa: Decimal, formula: str, *, assumed: bool = False) -> Number:
        return Number(self._units.of_stress(kpa), stress_places(self._units), formula, assumed)

    def _stresses(self, level: Level, total: str) -> list[Number]:
        row, water = self._listing.next_row, self._water_row
        return [
            self._stress(level.total, total, assumed=level.assumed),
            self._stress(level.pore, f"$F${water}{self._g}*MAX(D{row}-$C${water},0)"),
            self._stress(level.effective, f"I{row}-J{row}", assumed=level.assumed),
        ]

    def add_surface(self, water_m: Decimal, surface: Level) -> None:
        """The water table, and then the ground, which bears any water that stands on it."""
        water = Number(self._units.gamma_w, density_places(self._units))
        self._listing.add(self._boring, "Water table", self._length(water_m), "", "", water, "Water")
        sums = self._stresses(surface, f"J{self._listing.next_row}")
        self._listing.add(self._boring, "Ground surface", "", self._length(surface.depth_m), *[""] * 4, *sums)

    def add(self, step: Step) -> None:
        row, units, foot = self._listing.next_row, self._units, step.foot
        thickness, spread = foot.depth_m - step.top_m, step.mean_of
        assumed = spread is None or spread.assumed > 0
        mean = self._means[self._boring, step.stratum.top_m, step.quantity] if spread else ""
        symbol = QUANTITIES[units][step.quantity].symbol
        self._listing.add(
            self._boring,
            step.stratum.unit,
            self._length(step.top_m),
            self._length(foot.depth_m),
            self._length(thickness, f"D{row}-C{row}"),
            Number(units.of_weight(step.weight), density_places(units), mean, assumed, entered=not spread),
            f"{symbol}, mean of {counted(spread.count, 'result')}"
            if spread
            else f"{symbol}, entered: assumed",
            self._stress(step.weight * thickness, f"E{row}*F{row}{self._g}", assumed=assumed),
            *self._stresses(foot, f"I{row - 1}+H{row}"),
            "draft" if foot.draft else "",
        )
