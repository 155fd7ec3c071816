"""How often a slip in a real flow curve or compaction curve is flagged.

LABSYS_REAL_DATA=FOLDER python -m tests.bench.curves
"""

import csv
import os
from collections import Counter, defaultdict
from decimal import Decimal
from pathlib import Path
from random import Random

from msgspec.structs import replace

from samples.formats.reading import Options, read_file
from samples.soil.results import Limits
from tests.soil.builders import assessed, codes, mass
from tests.soil.points import cup, point

SLIPS_PER_CURVE = 200
IMPOSSIBLE = {"dry-above-wet", "dry-not-above-tare"}


def _rows(path):
    return csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())


def flow_curves(folder):
    tares = {row["tin_number"]: float(row["tin_tare"]) for row in _rows(folder / "mascitti_tin_tares.csv")}
    found = defaultdict(list)
    for row in _rows(folder / "mascitti_liquid_limit.csv"):
        if row["blow_count"].isdecimal():
            wet, dry = float(row["tin_w_wet_sample"]), float(row["tin_w_OD_sample"])
            w = 100 * (wet - dry) / (dry - tares[row["tin_number"]])
            found[row["sample_name"]].append(cup(int(row["blow_count"]), round(w, 2)))
    return [(cans, {}) for cans in found.values()]


def compaction_curves(folder):
    files = (read_file(path.read_bytes(), path.name, Options()) for path in sorted(folder.glob("jobs/*.ags")))
    theirs = (each for file in files for sample in file.samples for each in sample.reported if each.points)
    return [([point(*pair) for pair in each.points], {"gs": each.gs}) for each in theirs]


def _mistyped(text, random):
    """One digit wrong, or two neighbours exchanged."""
    places, digits = [at for at, char in enumerate(text) if char != "."], list(text)
    turn = random.randrange(len(places) - 1)
    at, after = places[turn : turn + 2]
    if random.random() < 0.5:
        digits[at] = random.choice("0123456789")
    else:
        digits[at], digits[after] = digits[after], digits[at]
    return "".join(digits)


def _slipped(can, random):
    which = random.randrange(3 if can.volume else 2)
    if which == 2:
        full = Decimal(_mistyped(f"{can.volume.ring_wet_g:.0f}", random))
        return replace(can, volume=replace(can.volume, ring_wet_g=full))
    wrong = mass(_mistyped(f"{(can.wet_g, can.dry_g)[which]:.2f}", random))
    return replace(can, dries=(wrong,)) if which else replace(can, wet=wrong)


def _matters(true, found):
    if isinstance(true, Limits):
        return found.LL is None or abs(found.LL - true.LL) > 1
    if found.peak is None:
        return True
    return abs(found.peak.rho_d - true.peak.rho_d) > 0.015 or abs(found.peak.w - true.peak.w) > 1.5


def measure(curves, random):
    counts = Counter(curves=len(curves))
    for cans, facts in curves:
        sound = assessed(*cans, **facts)
        counts["off the curve untouched"] += "point-off-curve" in codes(sound)
        counts["any flag untouched"] += bool(codes(sound))
        for _ in range(0 if codes(sound) else SLIPS_PER_CURVE):
            wrong = _slipped(random.choice(cans), random)
            found = assessed(*(wrong if can.id == wrong.id else can for can in cans), **facts)
            if not IMPOSSIBLE.intersection(codes(found)) and _matters(sound.outcomes[0], found.outcomes[0]):
                named = [can.id for can, result in found.by_specimen() if result.flags]
                counts.update({"slips": 1, "flagged": bool(codes(found)), "can named": named == [wrong.id]})
    return dict(counts)


if __name__ == "__main__":
    real = Path(os.environ["LABSYS_REAL_DATA"])
    for name, read in (("Flow curves", flow_curves), ("Compaction curves", compaction_curves)):
        print(name, measure(read(real), Random(2001)))
