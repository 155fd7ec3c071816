"""The Profile sheet: what the results say of each unit and stratum."""

from collections.abc import Sequence
from decimal import Decimal

from xlsxwriter import Workbook

from samples.reports import notes
from samples.reports.workbook.listing import Column, Listing, Number
from samples.reports.workbook.stresses import Means, write_stresses
from samples.reports.workbook.table import Styles
from samples.soil.display import density_places
from samples.soil.dossier import Dossier
from samples.soil.profile import BoringProfile, Spread, Summary, ground_of
from samples.soil.quantities import QUANTITIES
from samples.soil.units import Units
from samples.soil.wording import counted, some_of

NAME = "Profile"
_MEAN = "H"
_EXPLAINED = (
    "A result belongs to the stratum in which its depth lies, and on a boundary to the lower one. "
    f"{notes.ASSUMED} Rests in part on an assumed Gs or saturation. "
    "These figures are as they were exported, and do not follow edits on Data."
)


def write_profile(book: Workbook, styles: Styles, dossier: Dossier) -> None:
    """With the Stresses sheet, where any boring has strata."""
    ground = ground_of(dossier.borings, dossier.entries)
    if not ground.borings:
        return
    sheet = _ProfileSheet(Listing(book, styles, dossier, NAME, _columns(dossier.units)), dossier.units)
    for unit in ground.units:
        sheet.listing.say(f"Unit {unit.name}, in {some_of(unit.borings)}", title=True)
        sheet.add(("All", "", "", unit.name), unit.summary)
    for profile in ground.borings:
        sheet.add_boring(profile)
    sheet.listing.say(_EXPLAINED)
    write_stresses(book, styles, dossier, ground.borings, sheet.means)


def _columns(units: Units) -> list[Column]:
    return [
        Column("Boring", 14, figures=False),
        *(Column(f"{end} ({units.length})", 8) for end in ("Top", "Bottom")),
        Column("Unit", 24, figures=False),
        Column("Quantity", 34, figures=False),
        *(Column(name, 8.5) for name in ("Count", "Least", "Mean", "Greatest", "Assumed", "Drafts")),
        Column("With a warning", 8.5),
    ]


class _ProfileSheet:
    def __init__(self, listing: Listing, units: Units) -> None:
        self.listing, self._units = listing, units
        self.means: Means = {}

    def add_boring(self, profile: BoringProfile) -> None:
        name, units = profile.boring.name, self._units
        for stratum, summary in profile.strata:
            self.listing.say(f"{name}: {stratum.description or 'No description'}", title=True)
            depths = (Number(depth / units.metres, 2) for depth in (stratum.top_m, stratum.bottom_m))
            for quantity, row in self.add((name, *depths, stratum.unit), summary).items():
                self.means[name, stratum.top_m, quantity] = f"{NAME}!${_MEAN}${row}"
        if profile.outside:
            self.listing.say(f"{name}: {counted(profile.outside, 'result')} in no stratum.")

    def add(self, names: Sequence[str | Number], summary: Summary) -> dict[str, int]:
        """Gives the row of each quantity."""
        rows = {}
        for name, spread in summary.spreads.items():
            rows[name] = self.listing.next_row
            quantity = QUANTITIES[self._units][name]
            words = f"{quantity.words}, {quantity.symbol}{quantity.unit and f' ({quantity.unit})'}"
            counts = map(Number, (spread.assumed, spread.drafts, spread.warned))
            self.listing.add(*names, words, Number(spread.count), *self._figures(name, spread), *counts)
        for words, count in (("Non-plastic", summary.non_plastic), ("Left out for an error", summary.errors)):
            if count:
                self.listing.add(*names, words, Number(count))
        if not (rows or summary.non_plastic or summary.errors):
            self.listing.add(*names, "No results")
        return rows

    def _figures(self, name: str, spread: Spread) -> list[Number]:
        values: Sequence[Decimal] = (spread.least, spread.mean, spread.greatest)
        places = 3 if name == "e" else 1
        if name.startswith("gamma"):
            values, places = [self._units.of_weight(each) for each in values], density_places(self._units)
        return [Number(value, places, assumed=spread.assumed > 0) for value in values]
