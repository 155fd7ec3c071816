"""Seeded sheets of plausible tests."""

import random

from openpyxl import Workbook

PER_BORING = 20
CANS = 300
HEADER = "boring,sample,depth_m,can,tare_g,wet_plus_can_g,dry_plus_can_g,Gs,saturated,description"
FORMULAS = {
    "w": "=100*(F#-G#)/(G#-E#)",
    "e": "=K#/100*H#",
    "n": "=100*L#/(1+L#)",
    "gamma": "=H#*9.81*(1+K#/100)/(1+L#)",
    "gamma_sub": "=(H#-1)*9.81/(1+L#)",
}
EXPORTS = (".csv", ".ags", ".xlsx", ".pdf")


def tare_of(can):
    return 29 + can * 37 % 500 / 100


def masses(chance, can, w):
    soil, tare = chance.uniform(100, 200), tare_of(can)
    return tare, tare + soil, tare + soil / (1 + w)


def rows(count, seed=1):
    """Borings of 20 samples whose w wanders with depth. In one row of 200, wet and dry are exchanged."""
    chance, w = random.Random(seed), 0.3
    for number in range(count):
        place, can = number % PER_BORING, (number + seed * 200) % CANS
        w = w * chance.gauss(1, 0.05) if place else chance.uniform(0.2, 0.5)
        tare, wet, dry = masses(chance, can, w)
        if number % 200 == 117:
            wet, dry = dry, wet
        names = [f"B-{number // PER_BORING + 1}", f"S-{place + 1}", f"{1.5 * (place + 1):.1f}", f"C{can}"]
        yield [*names, f"{tare:.2f}", f"{wet:.2f}", f"{dry:.2f}", "2.69", "yes", "Firm grey silty CLAY"]


def csv_of(count, seed=1):
    return "\n".join([HEADER, *map(",".join, rows(count, seed))]).encode()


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
