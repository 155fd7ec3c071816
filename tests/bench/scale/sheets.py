"""Seeded sheets of plausible tests."""

import random

from openpyxl import Workbook

PER_BORING = 20
CANS = 300
HEADER = "boring,sample,depth_m,can,tare_g,wet_plus_can_g,dry_plus_can_g,Gs,saturated,description"
GRID_COLUMNS = ("boring", "sample", "depth", "can", "tare", "wet", "dry", "gs", "saturated", "description")
GRID_ROWS = 500
FORMULAS = {
    "w": "=100*(F#-G#)/(G#-E#)",
    "e": "=K#/100*H#",
    "n": "=100*L#/(1+L#)",
    "gamma": "=H#*9.81*(1+K#/100)/(1+L#)",
    "gamma_sub": "=(H#-1)*9.81/(1+L#)",
}
POINTS_HEADER = (
    "boring,sample,depth_m,purpose,blows,mould_volume_cm3,mould_g,mould_plus_wet_soil_g,"
    "can,tare_g,wet_plus_can_g,dry_plus_can_g"
)
# Twelve public site investigations have, for 3,565 samples, 1,333 strata, 603 limits and 15 curves.
STRATA = (
    (0, 2, "Firm brown sandy gravelly CLAY with brick fragments", "Made Ground"),
    (2, 5, "Soft grey silty CLAY", "Alluvium"),
    (5, 10, "Soft to firm grey slightly sandy SILT", "Alluvium"),
    (10, 14, "Firm laminated brown silty CLAY", "Lake Deposits"),
    (14, 20, "Firm grey silty CLAY with partings of sand", "Lake Deposits"),
    (20, 25, "Firm to stiff grey CLAY", "Marine Clay"),
    (25, 31, "Stiff fissured dark grey CLAY", "Marine Clay"),
)
SAMPLES_PER_LIMITS, SAMPLES_PER_CURVE = 6, 200
EXPORTS = (".csv", ".ags", ".xlsx", ".pdf")


def tare_of(can):
    return 29 + can * 37 % 500 / 100


def masses(chance, can, w):
    soil, tare = chance.uniform(100, 200), tare_of(can)
    return tare, tare + soil, tare + soil / (1 + w)


def _place(number):
    """Its boring, its name and its depth."""
    boring, place = divmod(number, PER_BORING)
    return [f"B-{boring + 1}", f"S-{place + 1}", f"{1.5 * (place + 1):.1f}"]


def rows(count, seed=1):
    """Borings of 20 samples whose w wanders with depth. In one row of 200, wet and dry are exchanged."""
    chance, w = random.Random(seed), 0.3
    for number in range(count):
        place, can = number % PER_BORING, (number + seed * 200) % CANS
        w = w * chance.gauss(1, 0.05) if place else chance.uniform(0.2, 0.5)
        tare, wet, dry = masses(chance, can, w)
        if number % 200 == 117:
            wet, dry = dry, wet
        names = [*_place(number), f"C{can}"]
        yield [*names, f"{tare:.2f}", f"{wet:.2f}", f"{dry:.2f}", "2.69", "yes", "Firm grey silty CLAY"]


def csv_of(count, seed=1):
    return "\n".join([HEADER, *map(",".join, rows(count, seed))]).encode()


def _limits(chance):
    """Each can's cells from `purpose` to the full mould, its w and its dry soil."""
    liquid = chance.uniform(0.5, 0.7)
    for blows in (33, 27, 22, 16):
        yield ["LL", str(blows), "", "", ""], liquid * (25 / blows) ** 0.121, chance.uniform(12, 16)
    for _ in range(2):
        yield ["PL", "", "", "", ""], 0.42 * liquid + chance.gauss(0, 0.001), chance.uniform(7, 9)


def _curve(chance):
    for w in (0.10, 0.12, 0.14, 0.16, 0.18):
        full = 4210 + 944 * (1.8 - 50 * (w - 0.142) ** 2) * (1 + w)
        yield ["compaction", "", "944", "4210", f"{full:.0f}"], w, chance.uniform(120, 140)


def points_of(count, seed=1):
    """The limits and compaction cans of the samples that `csv_of` has. Their tins are not registered."""
    chance, lines = random.Random(seed), [POINTS_HEADER]
    for number in range(count):
        limits = _limits(chance) if number % SAMPLES_PER_LIMITS == 2 else ()
        curve = _curve(chance) if number % SAMPLES_PER_CURVE == 0 else ()
        for cells, w, soil in (*limits, *curve):
            tin = len(lines) % CANS
            weighed = (f"{tare_of(tin) + grams:.2f}" for grams in (0, soil * (1 + w), soil))
            lines.append(",".join([*_place(number), *cells, f"L{tin}", *weighed]))
    return "\n".join(lines).encode()


def write_workbook(path, count, *, with_formulas=False):
    """The formulas have no stored values, so whoever opens the file must compute them."""
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append([*HEADER.split(","), *(FORMULAS if with_formulas else ())])
    for number, row in enumerate(rows(count), start=2):
        cells = [float(text) if text[0].isdigit() else text for text in row]
        sheet.append(
            cells + [formula.replace("#", str(number)) for formula in FORMULAS.values() if with_formulas]
        )
    book.save(path)
