"""Plants slips in the water contents of real jobs, and counts what `calc` finds.

LABSYS_REAL_DATA=FOLDER python -m tests.bench.flags [--seeds FIRST LAST] [--sites NAME ...]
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
from unittest.mock import patch

import django
from django.core.management import call_command

from samples.soil.assess import assess
from samples.soil.checks import usual
from tests.bench.fitting import fitted, sample_of
from tests.bench.jobs import real_sites

SHARE_PLANTED = 0.05
MASSES = ("tare", "wet", "dry")
# The form of the checks, and the odds at which they flag, were chosen on these.
STUDIED = ("portadown", "wigan", "hindley")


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


def sheet(job, chance):
    rows = []
    for real in job:
        tare, soil = chance.uniform(29, 34), chance.uniform(100, 200)
        masses = (tare, tare + soil, tare + soil / (1 + real.w / 100))
        row = {name: f"{mass:.2f}" for name, mass in zip(MASSES, masses, strict=True)}
        row |= {"real": real, "true_w": w_of(row), "slip": None}
        rows.append(plant(row, chance) if chance.random() < SHARE_PLANTED else row)
    return rows


def calc(path, *options):
    out = io.StringIO()
    call_command("calc", str(path), "--json", *options, stdout=out)
    return json.loads(out.getvalue())["specimens"]


def by_calc(rows, *, described):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sheet.csv")
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            headers = ["boring", "sample", "depth_m", "can", "tare", "wet + can", "dry + can"]
            writer.writerow(headers + ["description"] * described)
            for number, row in enumerate(rows, 1):
                real, masses = row["real"], map(row.get, MASSES)
                cells = [real.boring, f"S{number}", real.depth_m, number, *masses]
                writer.writerow(cells + [real.description] * described)
        return [
            [(flag["code"], [repair["w"] for repair in flag["repairs"]]) for flag in specimen["flags"]]
            for specimen in calc(path)
        ]


def with_limits(rows):
    """No sheet holds another laboratory's limits, so this goes straight to the checks."""
    samples = [sample_of(at, row["real"], map(row.get, MASSES), limits=True) for at, row in enumerate(rows)]
    return [
        [(flag.code, [float(repair.w) for repair in flag.repairs]) for flag in found.specimens[0].flags]
        for found in assess(samples)
    ]


WAYS = {
    "without descriptions": lambda rows: by_calc(rows, described=False),
    "with descriptions": lambda rows: by_calc(rows, described=True),
    "with descriptions and limits": with_limits,
}


def outcome_of(row, found):
    flags = [repairs for code, repairs in found if code != "specimen-small"]
    offered = [w for repairs in flags for w in repairs][:3]
    return Counter(
        rows=1,
        impossible=int(w_of(row) is None),
        flagged=int(bool(flags)),
        repaired=int(any(abs(w / row["true_w"] - 1) <= 0.02 for w in offered)),
    )


def measure(sites, scored, seeds, ways=WAYS):
    """Counts by way and group. Each site that is `scored` is checked with a table fitted to the others."""
    counts = {way: defaultdict(Counter) for way in ways}
    for site in scored:
        with patch.object(usual, "FIT", fitted({name: jobs for name, jobs in sites.items() if name != site})):
            sheets = (
                sheet(job, random.Random(f"{name} {seed}"))
                for name, job in sites[site].items()
                for seed in seeds
            )
            for rows in sheets:
                for way in ways:
                    for row, found in zip(rows, WAYS[way](rows), strict=True):
                        for group in (row["slip"], "planted") if row["slip"] else ("untouched",):
                            counts[way][group].update(outcome_of(row, found))
    return counts


def report(way, counts):
    print(f"\n{way:30}{'rows':>8}{'impossible':>12}{'flagged':>12}{'repaired':>12}")
    for group in (*(slip.__name__ for slip in SLIPS), "planted", "untouched"):
        count = counts[group]
        names = ("impossible", "flagged", "repaired")[: 2 if group == "untouched" else 3]
        shares = "".join(f"{count[name] / max(count['rows'], 1):12.2%}" for name in names)
        print(f"{group.replace('_', ' '):30}{count['rows']:8}{shares}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs=2, type=int, default=(2001, 2200), metavar=("FIRST", "LAST"))
    parser.add_argument("--sites", nargs="+", metavar="NAME", help=f"all but {', '.join(STUDIED)}")
    options = parser.parse_args()
    folder = os.environ.get("LABSYS_REAL_DATA")
    if not folder:
        parser.error("LABSYS_REAL_DATA must name the folder of public data files")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsys.settings")
    django.setup()
    sites, (first, last) = real_sites(Path(folder)), options.seeds
    scored = options.sites or [site for site in sites if site not in STUDIED]
    print(f"{sum(len(job) for site in scored for job in sites[site].values())} rows of {', '.join(scored)}")
    for way, counts in measure(sites, scored, range(first, last + 1)).items():
        report(way, counts)


if __name__ == "__main__":
    main()
