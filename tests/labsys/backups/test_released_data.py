"""A laboratory that 0.1.0 stored is the same after an upgrade.

The released code (commit 69c8755) made 0.1.0-rich.zip, and 0.1.0-rich.json.gz holds what its API answered for
that laboratory. Neither is ever made again. Beside the demo it has two projects, in which each sample's
reference says what was done to it. A "mixed" one has natural, limits, compaction and other specimens.

    MIX, CURRENT   approved, some with accepted warnings, and in the current report MIX-R1
    MIX, REISSUED  in MIX-R2; reopened; a mass, a purpose or a can's sample changed; approved and reissued
    MIX, OUTDATED  in MIX-R3, and two of them then reopened
    MIX, DECIDED   acceptances that stand or have lapsed, and returns
    MIX, OPEN      in review, half weighed, void, waiting or retired; with their own depth, method or volume
    MIX, RETIRED   a retired boring
    IMP            a sheet, an undone sheet, and another laboratory's results, alone and beside ours
"""

import csv
import gzip
import hashlib
import io
import json
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.labsys.backups.contents import MOVABLE, contents, held_by
from tests.make_backup_fixture import FIXTURES
from tests.real_server.remote import Remote
from tests.servers import DATABASES, installation

pytestmark = pytest.mark.slow

BACKUP = FIXTURES / "0.1.0-rich.zip"
STORED = contents(BACKUP)
SAID = json.loads(gzip.decompress((FIXTURES / "0.1.0-rich.json.gz").read_bytes()))
LISTS = ["projects", "borings", "samples", "results", "reports", "imports", "cans", "weighings"]
APPROVED = {sample["id"] for sample in SAID["samples"] if sample["state"] == "approved"}
# With limits or compaction cans, whose tests now say what they lack.
UNREAD = {
    result["id"]
    for result in SAID["results"]
    if any(can["purpose"] in ("limits", "compaction") for can in result["specimens"])
} - APPROVED

# Leaves the tables as 0.1.0 had them, with its triggers, which a restore never has to get past.
AS_RELEASED = """
from unittest import mock
from django.core.management import call_command
from django.db import connection
from labsys import schema
from samples.models import triggers
sessions = [("sessions", "0001_initial")]
with mock.patch.object(schema, "migrate_to_latest", lambda: schema.migrate_to(sessions)):
    call_command("restore", {backup!r})
triggers.install(connection)
"""


@pytest.fixture(scope="module", params=DATABASES)
def database(request):
    return request.param


@pytest.fixture(scope="module", params=["restored", "in-place"])
def upgraded(request, database, tmp_path_factory):
    """What today's code holds and answers after the upgrade."""
    with installation(tmp_path_factory.mktemp("released"), database) as lab:
        if request.param == "restored":
            lab.run("restore", BACKUP)
        else:
            lab.python(AS_RELEASED.format(backup=str(BACKUP)))
            assert held_by(lab) == STORED
        verified = lab.run("verify", status=None)
        tables = held_by(lab)
        token = lab.run("user", "token", "viewer").stdout.strip()
        with lab.start() as server:
            api = Remote(server, token)
            return SimpleNamespace(
                verified=verified,
                tables=tables,
                lists={name: api.everything(f"{name}/") for name in LISTS},
                pdfs={r["id"]: api.get(f"reports/{r['id']}/pdf/").content for r in SAID["reports"]},
                csv={pk: api.get(f"projects/{pk}/export/", kind="csv").content for pk in SAID["csv"]},
            )


def differences(old, new, place=""):
    """Where `new` does not say what `old` did. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new.get(key, "(missing)"), f"{place}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif old != new:
        yield f"{place}: {old!r:.300} became {new!r:.300}"


def without(row, names):
    return {name: value for name, value in row.items() if name not in names}


def as_released(result):
    """Without the flags of an unapproved limits or compaction test as a whole."""
    if result["id"] not in UNREAD:
        return result
    new = ("reading-missing", "points-out-of-range")
    return result | {"flags": [flag for flag in result["flags"] if flag["code"] not in new]}


def by_key(rows):
    return {row.get("id", row.get("sample_id")): row for row in rows}


def may_change(model, key):
    """The checks have been corrected since 0.1.0, so every unapproved result is worked out again.

    What those results say, flags included, is compared through the API.
    """
    if model == "samples.lab":
        return {"checks_version"}
    if model == "samples.result" and key not in APPROVED:
        return {"body"}
    if model == "samples.sample" and key not in APPROVED:
        return {"changed_at", *(("attention", "flag_codes") if key in UNREAD else ())}
    return set()


def test_verify_is_clean(upgraded):
    assert upgraded.verified.returncode == 0, upgraded.verified.stderr
    assert "No mismatch" in upgraded.verified.stdout


def test_every_stored_row_keeps_its_values(upgraded):
    found = []
    for model, rows in STORED.items():
        now = by_key(upgraded.tables[model])
        for key, row in by_key(rows).items():
            moved = MOVABLE.get(model, set()) - now[key].keys()
            found += differences(without(row, may_change(model, key) | moved), now[key], f"{model} {key}")
    assert found == []


@pytest.mark.parametrize(
    "model", ["approval", "reopening", "acceptedwarning", "returnnote", "issuedreport", "reportline"]
)
def test_no_decision_is_added_or_lost(upgraded, model):
    assert by_key(upgraded.tables[f"samples.{model}"]).keys() == by_key(STORED[f"samples.{model}"]).keys()


def test_every_snapshot_still_has_its_digest(upgraded):
    approvals = upgraded.tables["samples.approval"]
    digests = {str(row["id"]): hashlib.sha256(row["snapshot"].encode()).hexdigest() for row in approvals}
    assert digests == SAID["approvals"]


@pytest.mark.parametrize("name", LISTS)
def test_the_api_gives_the_same_answers(upgraded, name):
    then, now = by_key(SAID[name]), by_key(upgraded.lists[name])
    assert now.keys() == then.keys()
    found = []
    for pk, item in then.items():
        recalculated = name in ("samples", "results") and pk not in APPROVED
        kept = without(item, {"digest", "changed_at"} if recalculated else ())
        given = as_released(now[pk]) if name == "results" else now[pk]
        found += differences(kept, given, f"{name}/{pk} {item.get('reference', '')}")
    assert found == []


def test_acceptances_stand_or_have_lapsed_as_before(upgraded):
    ever = {row["sample_id"] for row in STORED["samples.acceptedwarning"]}
    stands = {
        result["reference"]: [bool(flag["accepted"]) for flag in result["flags"]]
        for result in map(as_released, upgraded.lists["results"])
        if result["id"] in ever
    }
    assert stands == {
        "accepted": [True],
        "accepted-approved": [True],
        "mixed-accepted": [True],
        "mixed-accepted-approved": [True],
        "mixed-accepted-compaction": [True],
        "lapsed": [False],
        "mixed-lapsed": [False],
    }


def test_returns_stand_and_measured_volumes_have_their_authors(upgraded):
    returned = [test for test in upgraded.tables["samples.test"] if test["returned_for"]]
    assert returned
    assert all(test["returned_as"] for test in returned)
    entries = STORED["samples.auditentry"]
    measured = {
        (row["record_id"], row["actor_id"]) for row in entries if row["action"].startswith("Measured")
    }
    cans = by_key(upgraded.tables["samples.specimen"])
    noted = (row for row in upgraded.tables["samples.contribution"] if row["part"] == "volume")
    assert measured
    assert {(cans[row["specimen_id"]]["sample_id"], row["by_id"]) for row in noted} == measured


def test_reports_keep_their_bytes_and_current_ones_are_current(upgraded):
    hashes = {pk: hashlib.sha256(pdf).hexdigest() for pk, pdf in upgraded.pdfs.items()}
    assert hashes == {report["id"]: report["sha256"] for report in SAID["reports"]}
    current = [r["number"] for r in upgraded.lists["reports"] if not (r["out_of_date"] or r["replaced_by"])]
    assert current == ["24-118-R1", "MIX-R1", "MIX-R2 rev 1", "IMP-R1"]


def test_csv_exports_keep_their_rows_and_columns(upgraded):
    def rows(text):
        return list(csv.DictReader(io.StringIO(text)))

    then = {pk: rows(text) for pk, text in SAID["csv"].items()}
    now = {pk: rows(content.decode()) for pk, content in upgraded.csv.items()}
    assert list(differences(then, now)) == []


DAMAGE = """
DROP TRIGGER samples_approval_no_update;
UPDATE samples_approval SET snapshot = 'x' || snapshot
    WHERE id IN (SELECT approval_id FROM samples_reopening);
UPDATE samples_sample SET received_on = '20x6-01-01' WHERE reference = 'limits-only';
UPDATE samples_specimen SET created_at = '20x6' WHERE id = 3;
UPDATE samples_result SET body = CAST(x'ff' || body AS TEXT)
    WHERE sample_id IN (SELECT id FROM samples_sample WHERE reference = 'mixed-review');
"""


def test_damaged_values_hold_up_no_upgrade_and_make_no_report_current(tmp_path):
    with installation(tmp_path, "sqlite") as lab:
        lab.python(AS_RELEASED.format(backup=str(BACKUP)))
        with closing(sqlite3.connect(lab.data / "labsys.sqlite3")) as connection:
            connection.executescript(DAMAGE)
        token = lab.run("user", "token", "viewer").stdout.strip()
        with lab.start() as server:
            reports = Remote(server, token).everything("reports/")
    assert [r["out_of_date"] for r in reports] == [r["out_of_date"] for r in SAID["reports"]]
