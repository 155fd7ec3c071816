"""What each result is called, in pages and in documents."""

from typing import NamedTuple

from samples.soil.units import Units


class Quantity(NamedTuple):
    words: str
    letter: str
    subscript: str
    unit: str

    @property
    def symbol(self) -> str:
        return self.letter + self.subscript


def _all(units: Units) -> dict[str, Quantity]:
    def weight(state: str, subscript: str) -> Quantity:
        noun = "density" if units is Units.MG else "unit weight"
        return Quantity(f"{state} {noun}", units.gamma, subscript, units.weight)

    return {
        "w": Quantity("Water content", "w", "", "%"),
        "w_salt": Quantity("Corrected for salt", "w", "salt", "%"),
        "e": Quantity("Void ratio", "e", "", ""),
        "n": Quantity("Porosity", "n", "", "%"),
        "S": Quantity("Degree of saturation", "S", "", "%"),
        "gamma": weight("Bulk" if units is Units.MG else "Moist", ""),
        "gamma_d": weight("Dry", "d"),
        "gamma_sat": weight("Saturated", "sat"),
        "gamma_sub": weight("Submerged", "sub"),
        "Dr": Quantity("Relative density", "D", "r", "%"),
        "LL": Quantity("Liquid limit", "LL", "", "%"),
        "PL": Quantity("Plastic limit", "PL", "", "%"),
        "PI": Quantity("Plasticity index", "PI", "", "%"),
        "chart": Quantity("Class of the fines on the plasticity chart", "Fines", "", ""),
        "passing_425": Quantity("Passing the 0.425 mm sieve", "P", "425", "%"),
        "LI": Quantity("Liquidity index", "LI", "", ""),
        "max_dry_density": weight("Maximum dry", "d,max"),
        "optimum_w": Quantity("Optimum water content", "w", "opt", "%"),
        "corrected_max_dry_density": weight("Corrected maximum dry", "d,max,c"),
        "corrected_optimum_w": Quantity("Corrected optimum water content", "w", "opt,c", "%"),
        "relative_compaction": Quantity("Relative compaction", "RC", "", "%"),
        "w_less_optimum": Quantity("Water content less the optimum", "Δw", "", "%"),
    }


QUANTITIES = {units: _all(units) for units in Units}
OF_PHASES = ("w", "w_salt", "e", "n", "S", "gamma", "gamma_d", "gamma_sat", "gamma_sub", "Dr")
