"""The natural water contents of whole site investigations, each with its stratum's description."""

import csv
from collections import defaultdict
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

ONE_SITE = {"19-0217": "portadown", "19-0951": "portadown", "19-0952": "portadown"}
SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")


class Row(NamedTuple):
    boring: str
    depth_m: Decimal
    w: float
    description: str = ""
    limits: tuple = ()  # PL, LL and the share passing 0.425 mm


def groups_of(path):
    """Read apart from the product, so that a fault of its reader cannot flatter its checks."""
    groups, rows, headings = defaultdict(list), [], []
    for line in path.read_text(encoding="utf-8-sig", errors="replace").splitlines():
        kind, *cells = next(csv.reader([line])) or [""]
        if kind == "GROUP":
            rows = groups[cells[0]]
        elif kind == "HEADING":
            headings = cells
        elif kind == "DATA":
            rows.append(defaultdict(str, zip(headings, cells, strict=False)))
    return groups


def number(text):
    try:
        return Decimal(text)
    except InvalidOperation:
        return None


def rows_of(groups):
    limits = {tuple(row[key] for key in SAMPLE_KEYS): row for row in groups["LLPL"]}
    for result in groups["LNMC"]:
        boring, w = result["LOCA_ID"], number(result["LNMC_MC"])
        depth = number(result["SPEC_DPTH"] or result["SAMP_TOP"])
        if not w or depth is None:
            continue
        logged = (
            " ".join(stratum["GEOL_DESC"].split())
            for stratum in groups["GEOL"]
            if stratum["LOCA_ID"] == boring
            and number(stratum["GEOL_TOP"]) <= depth < (number(stratum["GEOL_BASE"]) or 0)
        )
        own = limits.get(tuple(result[key] for key in SAMPLE_KEYS))
        figures = tuple(number(own[name]) for name in ("LLPL_PL", "LLPL_LL", "LLPL_425")) if own else ()
        yield Row(boring, depth, float(w), next(logged, ""), figures)


def real_sites(folder):
    """{site: {job: its rows, by boring and depth}}, from every AGS4 file under the folder."""
    sites = defaultdict(dict)
    for path in sorted(folder.rglob("*.ags")):
        if rows := sorted(rows_of(groups_of(path)), key=lambda row: row[:2]):
            sites[ONE_SITE.get(path.stem, path.stem)][path.stem] = rows
    return dict(sites)
