"""What the balance can resolve, and whether it was fit for the specimen."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from math import hypot

from samples.soil.checks.words import figure, grams
from samples.soil.facts import BalanceFacts, Mass, SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag
from samples.soil.methods import LeastMass, Method
from samples.soil.wording import listed

MOST_PLACES = 5
DIGITS_G = tuple(Decimal(1).scaleb(-places) for places in range(MOST_PLACES + 1))
# A misplaced point gives one mass an extra decimal, which says nothing about the balance.
_LEAST_SHARE_OF_MASSES = 0.1


def weighings(specimen: SpecimenFacts) -> list[Mass]:
    """Those made for this test that count towards w."""
    tare = None if specimen.net or specimen.tare_from_register else specimen.tare
    return [mass for mass in (tare, specimen.wet, specimen.dry) if mass is not None]


def names_a_balance(specimen: SpecimenFacts) -> bool:
    for mass in (specimen.tare, specimen.wet, *specimen.dries):  # noqa: SIM110, a generator is slower
        if mass and mass.balance:
            return True
    return False


def decimal_places(mass_g: Decimal) -> int:
    text = str(mass_g)  # much quicker than a format, but it may have an exponent
    return len((f"{mass_g:f}" if "E" in text else text).partition(".")[2])


def finest_places(specimens: Iterable[SpecimenFacts]) -> int:
    """The decimals that these masses were read to. A workbook drops trailing zeros, so the finest count."""
    counts = Counter(
        decimal_places(mass.grams) for specimen in specimens for mass in weighings(specimen) if mass.grams
    )
    needed, seen = counts.total() * _LEAST_SHARE_OF_MASSES, 0
    for places in sorted(counts, reverse=True):
        seen += counts[places]
        if seen >= needed:
            return min(places, MOST_PLACES)
    return 0


def coarsest_balance(specimen: SpecimenFacts) -> BalanceFacts | None:
    wet, dry = specimen.wet, specimen.dry
    first, last = wet.balance if wet else None, dry.balance if dry else None
    return last if first is None or (last and last.readability_g > first.readability_g) else first


def own_digit_g(specimen: SpecimenFacts) -> Decimal:
    """One digit of the balance, where there is no batch to learn it from."""
    if balance := coarsest_balance(specimen):
        return balance.readability_g
    places = (decimal_places(mass.grams) for mass in (*weighings(specimen), *specimen.dries) if mass.grams)
    return DIGITS_G[min(max(places, default=0), MOST_PLACES)]


def w_uncertainty(*, w_pct: float, dry_soil_g: float, digit_g: float, net: bool) -> float:
    """± points of w, with each weighing uncertain by one digit and the three independent."""
    return digit_g / dry_soil_g * hypot(100, 100 + w_pct, 0 if net else w_pct)


def least_mass(sample: SampleFacts, method: Method) -> LeastMass | None:
    """The table's row for the largest particle. With none recorded, the row that asks least."""
    rows = sorted(method.least_masses, key=lambda row: row.particle_mm)
    size = sample.largest_particle_mm or 0
    return next((row for row in rows if row.particle_mm >= size), rows[-1] if rows else None)


def under_least_mass(sample: SampleFacts, method: Method, wet_soil_g: Decimal) -> Flag | None:
    least = least_mass(sample, method)
    if least is None or wet_soil_g >= least.wet_g:
        return None
    size = sample.largest_particle_mm
    soil = f"with particles up to {size.normalize():f} mm" if size else "even for the finest soil"
    return Flag(
        Code.SPECIMEN_SMALL,
        f"The wet specimen is {grams(wet_soil_g)}, and {method.name} asks for at least "
        f"{grams(least.wet_g.normalize())} {soil}. Use a larger specimen if there is enough soil.",
    )


def too_light(*, w_pct: float, dry_soil_g: float, digit_g: Decimal) -> Flag | None:
    step = float(digit_g) * (100 + w_pct) / dry_soil_g
    if step <= 0.5 or step <= w_pct / 100:
        return None
    return Flag(
        Code.SPECIMEN_SMALL,
        f"With only {figure(dry_soil_g, 2)} g of dry soil, one digit of the balance "
        f"({grams(digit_g.normalize())}) moves w by {figure(step, 1)} points. Use a larger specimen or a "
        "finer balance.",
    )


def balance_coarse(balance: BalanceFacts, wet_soil_g: Decimal) -> Flag | None:
    needed = DIGITS_G[2 if wet_soil_g < 50 else 1 if wet_soil_g <= 500 else 0]
    if balance.readability_g <= needed:
        return None
    return Flag(
        Code.BALANCE_COARSE,
        f"The balance ({balance.name}) reads to {grams(balance.readability_g.normalize())}, and a specimen "
        f"of {grams(wet_soil_g)} needs {grams(needed)}. Use a finer balance or a larger specimen.",
    )


def calibrations(specimen: SpecimenFacts) -> list[tuple[str, date, date]]:
    """The balance, its due date and the day, for each weighing that has all three."""
    return [
        (mass.balance.name, mass.balance.calibration_due, day)
        for mass in weighings(specimen)
        if mass.balance and mass.balance.calibration_due
        if (day := mass.at.date() if mass.at else specimen.tested_on)
    ]


def balance_overdue(specimen: SpecimenFacts) -> Flag | None:
    for name, due, day in calibrations(specimen):
        if day > due:
            return Flag(
                Code.BALANCE_OVERDUE,
                f"The balance ({name}) was due for calibration on {due} and was used on {day}. Have it "
                "calibrated, or check it against reference masses.",
            )
    return None


def in_doubt(specimen: SpecimenFacts) -> list[tuple[str, Mass, BalanceFacts]]:
    """The masses that a failure bears on. Earlier dry ones count, as constant mass rests on them."""
    tare = "registered tare" if specimen.tare_from_register else "tare"
    masses = [(tare, specimen.tare), ("wet mass", specimen.wet), *(("dry mass", m) for m in specimen.dries)]
    return [(kind, m, m.balance) for kind, m in masses if m and m.balance and m.balance.in_doubt]


def _failures(name: str, stood: list[BalanceFacts]) -> Iterator[str]:
    if checks := {check for each in stood for check in each.failed_checks}:
        last = max(checks, key=lambda check: (check.at, check.id))
        how_many = "its check" if len(checks) == 1 else f"{len(checks)} checks, the last"
        yield f"The balance ({name}) failed {how_many} on {last.at:%Y-%m-%d at %H:%M}: it {last.finding}."
    for found in dict.fromkeys(found for each in stood for found in each.found_out):
        yield f"The balance ({name}) {found.finding}."


def check_failed(specimen: SpecimenFacts) -> Flag | None:
    """A check against a reference mass, or a calibration."""
    if not (doubted := in_doubt(specimen)):
        return None
    by_name: dict[str, list[BalanceFacts]] = {}
    for _, _, balance in doubted:
        by_name.setdefault(balance.name, []).append(balance)
    sentences = [sentence for name, stood in by_name.items() for sentence in _failures(name, stood)]
    kinds = listed(list(dict.fromkeys(kind for kind, _, _ in doubted)))
    if all(mass.at for _, mass, _ in doubted):
        good = "calibration" if any(balance.found_out for _, _, balance in doubted) else "good check"
        sentences.append(f"No {good} lies between that and the weighing of the {kinds}.")
    else:
        unknown = "time" if specimen.tested_on or kinds == "registered tare" else "day"
        sentences.append(f"No {unknown} is recorded, so the {kinds} may have been weighed while it was out.")
    if specimen.tare_from_register and doubted[0][1] is specimen.tare:
        sentences.append("Weigh the empty can again for the register.")
    return Flag(Code.BALANCE_CHECK_FAILED, f"{' '.join(sentences)} Judge the error, or repeat the test.")
