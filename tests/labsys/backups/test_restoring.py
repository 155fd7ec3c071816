import base64
import hashlib
import json
import zipfile

import pytest
from django.core.management import CommandError

from labsys.backups import archive
from tests.labsys.backups.contents import MOVABLE, contents, held_by
from tests.make_backup_fixture import FIXTURES
from tests.servers import Installation, installation

WEIGHINGS = "tables/samples.weighing.jsonl"


def altered(backup, path, change, *, reseal=False):
    """A copy that is a sound zip, with its members changed. Resealing makes the checksums fit again."""
    with zipfile.ZipFile(backup) as source:
        members = {name: source.read(name) for name in source.namelist()}
    change(members)
    if reseal:
        manifest = json.loads(members["labsys-backup.json"])
        for table in manifest["tables"]:
            table["sha256"] = hashlib.sha256(members[f"tables/{table['model']}.jsonl"]).hexdigest()
        members["labsys-backup.json"] = json.dumps(manifest)
    with zipfile.ZipFile(path, "w") as target:
        for name, content in members.items():
            target.writestr(name, content)
    return path


def test_a_backup_holds_masses_as_typed_and_whole_files_but_no_signing_key(backup):
    tables = contents(backup)
    assert [row["grams"] for row in tables["samples.weighing"][3:7]] == ["20.10", "100.10", "48.10", "84.10"]
    assert base64.b64decode(tables["samples.issuedreport"][0]["pdf"]).startswith(b"%PDF")
    assert "accounts.signingkey" not in tables


@pytest.mark.postgresql
def test_sqlite_to_postgresql_and_back_changes_nothing(backup, tmp_path):
    with installation(tmp_path / "there", "postgresql") as there:
        there.run("restore", backup)
        there.run("verify")
        assert held_by(there) == contents(backup)
        back = Installation(tmp_path / "back")
        back.run("restore", there.folder / "now.zip")
        there.add_user("newcomer", "viewer")  # fails if new keys start again at 1
    assert held_by(back) == contents(backup)


def test_data_is_replaced_only_when_asked_and_only_by_a_whole_backup(lab, backup, tmp_path):
    lab.add_user("present", "admin")
    before = held_by(lab)
    assert "--replace" in lab.run("restore", backup, status=1).stderr

    def lose_a_weighing(members):
        members[WEIGHINGS] = members[WEIGHINGS].split(b"\n", 1)[1]

    # Its checksums fit, so it fails only after the old tables have been dropped.
    short = altered(backup, tmp_path / "short.zip", lose_a_weighing, reseal=True)
    assert "is damaged" in lab.run("restore", short, "--replace", status=1).stderr
    assert held_by(lab) == before

    lab.run("restore", backup, "--replace")
    assert held_by(lab) == contents(backup)
    assert contents(max((lab.data / "backups").glob("before-restore-*.zip"))) == before


def test_a_damaged_database_file_is_explained_and_can_be_replaced(backup, tmp_path):
    lab = Installation(tmp_path)
    lab.data.mkdir()
    (lab.data / "labsys.sqlite3").write_bytes(b"overwritten" * 1000)
    assert "restore FILE --replace" in lab.run("verify", status=1).stderr
    lab.run("restore", backup, "--replace")
    assert held_by(lab) == contents(backup)
    [kept] = (lab.data / "backups").glob("unreadable-*.sqlite3")
    assert kept.read_bytes() == b"overwritten" * 1000


def is_refused(path):
    try:
        with archive.opened(path):
            return False
    except CommandError as refusal:
        assert "Nothing was changed" in str(refusal)
        return True


@pytest.mark.parametrize(
    "change",
    [
        lambda members: members.update({WEIGHINGS: members[WEIGHINGS].replace(b"72.49", b"72.94")}),
        lambda members: members.pop(WEIGHINGS),
        lambda members: members.pop("labsys-backup.json"),
        lambda members: members.update({"labsys-backup.json": b"[]"}),
    ],
)
def test_a_changed_or_missing_part_is_refused(backup, tmp_path, change):
    assert is_refused(altered(backup, tmp_path / "altered.zip", change))


def test_no_cut_and_no_flipped_byte_gets_wrong_data_through(backup, tmp_path):
    whole, copy = backup.read_bytes(), tmp_path / "copy.zip"
    for place in range(0, len(whole), len(whole) // 60):
        copy.write_bytes(whole[:place])
        assert is_refused(copy)
        copy.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        assert is_refused(copy) or contents(copy) == contents(backup)  # such as a member's time stamp


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("*.zip")), ids=lambda path: path.stem)
def test_a_backup_of_every_version_opens_whole(lab, fixture):
    lab.run("restore", fixture)
    lab.run("verify")
    then, now = contents(fixture), held_by(lab)
    assert len(then["samples.weighing"]) >= 12
    # An upgrade may rebuild the cached results. Everything that a person entered must be as it was.
    rebuilt = {"body", "inputs", "checks_version", "attention", "flag_codes", "changed_at"}
    for model, rows in then.items():
        for old, new in zip(rows, now[model], strict=True):
            kept = old.keys() - rebuilt - (MOVABLE.get(model, set()) - new.keys())
            assert {column: new[column] for column in kept} == {column: old[column] for column in kept}
    w = lab.python("from samples.models import Result; print(Result.objects.first().assessment.phases.w)")
    assert w.startswith("39.154")


def test_there_is_a_backup_fixture():
    assert list(FIXTURES.glob("*.zip"))
