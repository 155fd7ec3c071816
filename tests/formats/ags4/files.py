"""Small AGS4 files to read, and a plain parser for those that the product writes."""

import csv
import io
from pathlib import Path

KEYS = ["LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID"]
SAMPLE = ["BH1", "1.50", "007", "U", ""]


def line(*fields):
    return ",".join('"{}"'.format(field.replace('"', '""')) for field in fields) + "\r\n"


def group(name, units, *rows, key=SAMPLE, top_unit="m"):
    """`units` gives the headings after the five keys. A row that is too short for both gets `key`."""
    rows = [row if len(row) > len(units) else [*key, *row] for row in rows]
    return (
        line("GROUP", name)
        + line("HEADING", *KEYS, *units)
        + line("UNIT", "", top_unit, "", "", "", *units.values())
        + "".join(line("DATA", *row) for row in rows)
        + "\r\n"
    )


def parsed(content):
    """Each group's DATA rows as dictionaries, and its UNIT row under "GROUP units"."""
    groups = {}
    for kind, *fields in filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig", "replace")))):
        if kind == "GROUP":
            name = fields[0]
            groups[name] = []
        elif kind == "HEADING":
            headings = fields
        elif kind == "UNIT":
            groups[f"{name} units"] = dict(zip(headings, fields, strict=False))
        elif kind == "DATA":
            groups[name].append(dict(zip(headings, fields, strict=False)))
    return groups


def keys_in(content):
    return [tuple(row[key] for key in KEYS) for row in parsed(content)["SAMP"]]


def scheduled(*rows, **more):
    """An LBST group. Each row is the test's name, or a dictionary of fields without their LBST_."""
    rows = [{"TEST": row} if isinstance(row, str) else row for row in rows]
    names = ("TEST", "TTYP", "METH", "STAT", "REM", "DUE", "DONE")
    units = {"LBSG_REF": ""} | {f"LBST_{name}": "" for name in names} | more
    fields = (
        [*row.get("key", SAMPLE), row.get("REF", "1"), *(row.get(n, "") for n in names)] for row in rows
    )
    return group("LBST", units, *fields)


def logged(*rows, unit="m", more=()):
    """A GEOL group of BH1. A row is its top, base and description, and then the `more` headings."""
    headings = ["LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC", *(f"GEOL_{each}" for each in more)]
    rows = [["BH1", *row, *[""] * (len(headings) - 1 - len(row))] for row in rows]
    return (
        line("GROUP", "GEOL")
        + line("HEADING", *headings)
        + line("UNIT", "", unit, unit, *[""] * (len(headings) - 3))
        + "".join(line("DATA", *row) for row in rows)
        + "\r\n"
    )


def plain_group(name, **fields):
    return line("GROUP", name) + line("HEADING", *fields) + line("DATA", *fields.values()) + "\r\n"


def limits(liquid="45", plastic="20", index="25", **more):
    fields = {"LLPL_LL": liquid, "LLPL_PL": plastic, "LLPL_PI": index, **more}
    return group("LLPL", dict.fromkeys(fields, ""), list(fields.values()))


def curve(densest="1.88", optimum="14", points=(("10", "1.80"), ("14", "1.88")), unit="Mg/m3", **more):
    fields = {"CMPG_MAXD": densest, "CMPG_MCOP": optimum, **more}
    test = group("CMPG", dict.fromkeys(fields, "") | {"CMPG_MAXD": unit}, list(fields.values()))
    return test + group("CMPT", {"CMPT_MC": "%", "CMPT_DDEN": unit}, *points)


def result(name, units=None, key=SAMPLE, **fields):
    """A group of one row. Headings that lack an underscore get the group's name before them."""
    fields = {each if "_" in each else f"{name}_{each}": text for each, text in fields.items()}
    return group(name, dict.fromkeys(fields, "") | (units or {}), list(fields.values()), key=key)


def example(name):
    return (Path(__file__).parents[3] / "fixtures" / "ags" / f"{name}.ags").read_bytes()


def changes(sent, exported):
    """Each field of a result, a location's type or a code's description that does not come back as sent."""
    before, after, found = parsed(sent), parsed(exported), []

    def key(row):
        depths = (row.get(name, "") for name in ("SAMP_TOP", "SPEC_DPTH"))
        names = (*KEYS[:1], *KEYS[2:], "SPEC_REF", "CMPG_TESN", "CMPT_TESN", "ABBR_HDNG", "ABBR_CODE")
        return (*(depth and float(depth) for depth in depths), *(row.get(name, "").strip() for name in names))

    for name in ("LNMC", "LDEN", "LPDN", "LLPL", "CMPG", "CMPT", "LOCA", "ABBR"):
        rows = {key(row): row for row in after.get(name, [])}
        if name not in ("ABBR", "LOCA") and len(rows) != len(before.get(name, [])):
            found.append((name, len(before.get(name, [])), len(rows)))
        for row in before.get(name, []):
            if name in ("ABBR", "LOCA") and key(row) not in rows:  # no sample uses it
                continue
            back = rows.get(key(row), {})
            for heading in {"LOCA": ["LOCA_TYPE"], "ABBR": ["ABBR_DESC"]}.get(name, row):
                old, new = row.get(heading, "").strip(), back.get(heading, "").strip()
                ours = heading in ("TEST_STAT", "FILE_FSET", "SAMP_TOP") or (
                    heading.endswith("_LAB") and not old
                )
                if not ours and old != new and not (heading.endswith("_REM") and old in new):
                    found.append((key(row), heading, old, new))
    return found
