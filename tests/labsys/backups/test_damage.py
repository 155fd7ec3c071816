"""One changed byte, which leaves the file sound as far as the database can tell."""

import shutil
import sqlite3
from contextlib import closing

import pytest
import requests

from tests.building import PASSWORD
from tests.labsys.backups.contents import contents, held_by
from tests.labsys.backups.test_restoring import WEIGHINGS, altered
from tests.servers import Installation, installation


@pytest.fixture
def lab(tmp_path, backup):
    lab = Installation(tmp_path)
    shutil.copytree(backup.parent / "data", lab.data)
    return lab


def overwrite(lab, old, new):
    path = lab.data / "labsys.sqlite3"
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


def execute(lab, statement):
    with closing(sqlite3.connect(lab.data / "labsys.sqlite3")) as database, database:
        return database.execute(statement).fetchall()


def refusal(lab, *command):
    words = lab.run(*command, status=1).stderr
    assert "Traceback" not in words
    assert "restore FILE --replace" in words
    return words


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"Levee", b"Le\xffee", "project 1 (P-1): its name is not valid text at “Le\ufffdee”"),
        (b"72.4972.49", b"72.4972.t9", "weighing 2 of P-1 B-1 S-1: its grams cannot be read: “72.t9”"),
    ],
    ids=["text", "mass"],
)
def test_each_command_names_it_the_laboratory_opens_and_a_restore_mends_it(lab, backup, old, new, words):
    execute(lab, "UPDATE samples_lab SET checks_version = 0")  # as after an upgrade
    overwrite(lab, old, new)
    assert words in refusal(lab, "verify")
    nightly = shutil.copy(backup, lab.folder / "nightly.zip")
    assert words in refusal(lab, "backup", nightly)
    assert nightly.read_bytes() == backup.read_bytes()
    with lab.start() as server:
        assert words in server.output
        assert server.sign_in("engineer", PASSWORD).get(f"{server.url}/account/").status_code == 200
    assert words in lab.run("restore", backup, "--replace").stdout
    assert held_by(lab) == contents(backup)
    [kept] = (lab.data / "backups").glob("unreadable-*.sqlite3")
    assert new in kept.read_bytes()


@pytest.mark.slow
def test_a_start_rebuilds_a_damaged_result_and_key_and_names_the_rest_though_it_has_todays_backup(lab):
    with lab.start():
        pass
    [[body]] = execute(lab, "SELECT body FROM samples_result WHERE sample_id = 2")
    execute(lab, "UPDATE samples_result SET body = replace(body, '84.10', '84.t0') WHERE sample_id = 2")
    execute(lab, "UPDATE accounts_signingkey SET value = CAST(x'ff' AS TEXT)")
    execute(lab, "UPDATE samples_sample SET description = CAST(x'ff' AS TEXT) WHERE id = 5")
    with lab.start() as server:
        assert "The stored result of P-1 B-1 007 was damaged" in server.output
        assert "sample 5 (T-1) of P-2 B-9: its description is not valid text" in server.output
        assert requests.get(f"{server.url}/login/").status_code == 200
    assert execute(lab, "SELECT body FROM samples_result WHERE sample_id = 2") == [(body,)]


def test_a_byte_in_the_list_of_tables(lab, backup):
    overwrite(lab, b'CREATE TABLE "samples_boring"', b'CREATE T\xffBLE "samples_boring"')
    refusal(lab, "verify")
    lab.run("restore", backup, "--replace")


def test_a_damaged_index_is_named_and_a_new_backup_saves_the_records(lab, backup):
    [[page]] = execute(lab, "SELECT rootpage FROM sqlite_master WHERE name = 'sample_by_state'")
    [[size]] = execute(lab, "PRAGMA page_size")
    index = (lab.data / "labsys.sqlite3").read_bytes()[(page - 1) * size :][:size]
    overwrite(lab, index, index.replace(b"review", b"revtew"))
    new = lab.folder / "new.zip"
    assert "missing from index sample_by_state" in lab.run("backup", new).stderr
    assert contents(new) == contents(backup)
    assert "is not replaced" in lab.run("backup", new, status=1).stderr


def test_a_restore_that_fails_puts_the_damaged_file_back(lab, backup):
    overwrite(lab, b"Levee", b"Le\xffee")

    def lose_a_weighing(members):
        members[WEIGHINGS] = members[WEIGHINGS].split(b"\n", 1)[1]

    short = altered(backup, lab.folder / "short.zip", lose_a_weighing, reseal=True)
    assert "moved back" in lab.run("restore", short, "--replace", status=1).stdout
    assert execute(lab, "SELECT code FROM samples_project ORDER BY id") == [("P-1",), ("P-2",), ("P-3",)]


@pytest.mark.postgresql
def test_on_postgresql_the_damaged_value_is_named_and_kept(backup, tmp_path):
    with installation(tmp_path, "postgresql") as lab:
        import psycopg

        lab.run("restore", backup)
        with psycopg.connect(lab.database_url) as database:
            database.execute("UPDATE samples_sample SET top_m = '1.t0' WHERE id = 1")
        words = "sample 1 (S-1) of P-1 B-1: its top_m cannot be read: “1.t0”"
        assert words in refusal(lab, "verify")
        assert words in refusal(lab, "backup", tmp_path / "lab.zip")
        assert words in lab.run("restore", backup, "--replace").stdout
        assert held_by(lab) == contents(backup)
        [kept] = (lab.data / "backups").glob("before-restore-*.zip")
        assert contents(kept)["samples.sample"][0]["top_m"] == "1.t0"
