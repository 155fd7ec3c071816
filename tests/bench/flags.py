"""Plants slips in real profiles of w, and counts what `calc` finds.

LABSYS_REAL_DATA=FOLDER python -m tests.bench.flags [--seeds FIRST LAST] [--one-boring-per-sheet]
"""

import argparse
import csv
import io
import json
import os
import random
import tempfile
from collections import Counter, defaultdict
from decimal import Decimal
from pathlib import Path

import django
from django.core.management import call_command

SHARE_PLANTED = 0.05
FEWEST_IN_BORING = 5
CORE_FILE = "apecs_core_matter.csv"
MASSES = ("tare", "wet", "dry")


def real_profiles(folder):
    """{boring: [(depth in m, w)]}. Six layers of one core have a w of 0, a fault of their own."""
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    borings = defaultdict(list)
    for name, file in expected.items():
        for result in file.get("results", ()):
            depth = result["top"] if result["spec_depth"] is None else result["spec_depth"]
            borings[f"{Path(name).stem} {result['boring']}"].append((depth, result["w"]))
    layers = list(csv.DictReader((folder / CORE_FILE).read_text(encoding="utf-8-sig").splitlines()))
    depths = Counter()
    for result in expected[CORE_FILE]["rows"]:
        layer = layers[result["row"] - 2]
        core = f"core {layer['site']} {layer['core_letter']}"
        borings[core].append((round(depths[core], 3), result["w"]))
        depths[core] += float(layer["layer_thickness"]) / 100
    usable = {name: sorted(point for point in points if point[1]) for name, points in borings.items()}
    return {name: points for name, points in usable.items() if len(points) >= FEWEST_IN_BORING}


def w_of(row):
    tare, wet, dry = (Decimal(row[name]) for name in MASSES)
    return float(100 * (wet - dry) / (dry - tare)) if tare < dry <= wet else None


def digit_places(text):
    return [at for at, sign in enumerate(text) if sign.isdigit()]


def exchange_wet_and_dry(row, _):
    return {"wet": row["dry"], "dry": row["wet"]}


def exchange_digits(row, chance):
    name = chance.choice(MASSES)
    signs, places = list(row[name]), digit_places(row[name])
    at = chance.randrange(len(places) - 1)
    one, other = places[at : at + 2]
    signs[one], signs[other] = signs[other], signs[one]
    return {name: "".join(signs)}


def misplace_point(row, chance):
    name = chance.choice(MASSES)
    return {name: f"{Decimal(row[name]).scaleb(chance.choice((-1, 1, 2))):f}"}


def spoil_digit(row, chance):
    name = chance.choice(MASSES)
    text = row[name]
    at = chance.choice(digit_places(text))
    written = chance.choice((chance.choice("0123456789".replace(text[at], "")), "", text[at] * 2))
    return {name: text[:at] + written + text[at + 1 :]}


def other_tare_or_net_mass(row, chance):
    name = chance.choice(MASSES)
    if name == "tare":
        return {name: f"{chance.uniform(29, 34):.2f}"}
    return {name: str(Decimal(row[name]) - Decimal(row["tare"]))}


SLIPS = (exchange_wet_and_dry, exchange_digits, misplace_point, spoil_digit, other_tare_or_net_mass)


def plant(row, chance):
    """Draws a kind, then slips of that kind until w is impossible, or at least halved or doubled."""
    while True:
        slip = chance.choice(SLIPS)
        for _ in range(50):
            spoilt = row | slip(row, chance) | {"slip": slip.__name__}
            w = w_of(spoilt)
            if w is None or not 0.5 < w / row["true_w"] < 2:
                return spoilt


def sheet(profiles, seed):
    chance = random.Random(seed)
    rows = []
    for boring, points in profiles.items():
        for depth, w in points:
            tare, soil = chance.uniform(29, 34), chance.uniform(100, 200)
            masses = (tare, tare + soil, tare + soil / (1 + w / 100))
            row = {"boring": boring, "sample": f"S{len(rows) + 1}", "depth_m": depth, "can": len(rows) + 1}
            row |= {name: f"{mass:.2f}" for name, mass in zip(MASSES, masses, strict=True)}
            rows.append(row | {"true_w": w_of(row), "slip": None})
    for at in chance.sample(range(len(rows)), round(len(rows) * SHARE_PLANTED)):
        rows[at] = plant(rows[at], chance)
    return rows


def calc(path, *options):
    out = io.StringIO()
    call_command("calc", str(path), "--json", *options, stdout=out)
    return json.loads(out.getvalue())["specimens"]


def flags_by_calc(rows):
    columns = ("boring", "sample", "depth_m", "can", *MASSES)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sheet.csv")
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow((*columns[:-2], "wet + can", "dry + can"))
            writer.writerows([row[name] for name in columns] for row in rows)
        return [specimen["flags"] for specimen in calc(path)]


def measure(profiles, seeds, *, one_boring_per_sheet=False, find_flags=flags_by_calc):
    """Counts by (kind of slip, "planted" or "untouched") and outcome."""
    counts = defaultdict(Counter)
    for seed in seeds:
        sheets = defaultdict(list)
        for row in sheet(profiles, seed):
            sheets[row["boring"] if one_boring_per_sheet else ""].append(row)
        for rows in sheets.values():
            for row, found in zip(rows, find_flags(rows), strict=True):
                flags = [flag for flag in found if flag["code"] != "specimen-small"]
                offered = [repair["w"] for flag in flags for repair in flag["repairs"]][:3]
                outcome = {
                    "rows": 1,
                    "impossible": w_of(row) is None,
                    "flagged": bool(flags),
                    "repaired": any(abs(w / row["true_w"] - 1) <= 0.02 for w in offered),
                }
                for group in (row["slip"], "planted") if row["slip"] else ("untouched",):
                    counts[group].update({name: int(count) for name, count in outcome.items()})
    return counts


def report(counts):
    print(f"{'':24}{'rows':>8}{'impossible':>12}{'flagged':>12}{'repaired':>12}")
    for group in (*(slip.__name__ for slip in SLIPS), "planted", "untouched"):
        count = counts[group]
        names = ("impossible", "flagged", "repaired")[: 2 if group == "untouched" else 3]
        shares = "".join(f"{count[name] / max(count['rows'], 1):12.1%}" for name in names)
        print(f"{group.replace('_', ' '):24}{count['rows']:8}{shares}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs=2, type=int, default=(2001, 2100), metavar=("FIRST", "LAST"))
    parser.add_argument("--one-boring-per-sheet", action="store_true")
    options = parser.parse_args()
    folder = os.environ.get("LABSYS_REAL_DATA")
    if not folder:
        parser.error("LABSYS_REAL_DATA must name the folder of public data files")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsys.settings")
    django.setup()
    profiles = real_profiles(Path(folder))
    print(f"{len(profiles)} borings, {sum(map(len, profiles.values()))} rows for each seed")
    first, last = options.seeds
    report(measure(profiles, range(first, last + 1), one_boring_per_sheet=options.one_boring_per_sheet))


if __name__ == "__main__":
    main()
