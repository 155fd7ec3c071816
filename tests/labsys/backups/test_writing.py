import errno
import threading
from datetime import date, timedelta

import pytest
from django.core.management import CommandError
from django.db import connection

from labsys.backups import automatic, writing
from samples.accounts.models import User
from tests.labsys.backups.contents import contents
from tests.servers import Installation


def test_a_backup_is_of_one_moment_and_keeps_no_writer_waiting(transactional_db, tmp_path, monkeypatch):
    User.objects.create_user("before")
    write_table = writing._write_table

    def add_person(login):
        User.objects.create_user(login)
        connection.close()

    def write_table_after_another_commit(target, name, *rest):
        writer = threading.Thread(target=add_person, args=[name])
        writer.start()
        writer.join()
        return write_table(target, name, *rest)

    monkeypatch.setattr(writing, "_write_table", write_table_after_another_commit)
    writing.write_backup(tmp_path / "lab.zip")
    tables = contents(tmp_path / "lab.zip")
    assert [row["username"] for row in tables["accounts.user"]] == ["before"]
    assert User.objects.count() == 1 + len(tables)


def test_a_full_disk_leaves_the_earlier_backup_whole(db, tmp_path, monkeypatch):
    path = tmp_path / "lab.zip"
    writing.write_backup(path)
    earlier = path.read_bytes()

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(writing.os, "fsync", full)
    with pytest.raises(CommandError, match="No space left"):
        writing.write_backup(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == earlier


def test_another_kind_of_file_is_never_overwritten(db, tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("can,wet")
    with pytest.raises(CommandError, match="not a labsys backup"):
        writing.write_backup(sheet)
    assert sheet.read_text() == "can,wet"


def test_keeps_two_weeks_and_a_year_of_first_days(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    folder = automatic.folder()
    (folder / "before-upgrade-2020.zip").touch()
    for age in range(500):
        (folder / f"daily-{date(2025, 12, 31) - timedelta(age)}.zip").touch()
    automatic.prune()
    assert sorted(path.stem for path in folder.iterdir()) == [
        "before-upgrade-2020",
        *(f"daily-2025-{month:02}-01" for month in range(1, 13)),
        *(f"daily-2025-12-{day}" for day in range(18, 32)),
    ]


def test_an_empty_database_never_replaces_a_backup(lab, backup):
    nightly = lab.folder / "nightly.zip"
    nightly.write_bytes(backup.read_bytes())
    assert "holds no data" in lab.run("backup", nightly, status=1).stderr
    assert "Making a new, empty database" in lab.run("verify").stderr
    assert "holds no data" in lab.run("backup", nightly, status=1).stderr
    assert nightly.read_bytes() == backup.read_bytes()


def test_a_running_server_backs_up_once_a_day_and_logs_a_failure(settings, tmp_path, caplog):
    lab = Installation(tmp_path)
    settings.DATA_FOLDER = lab.data
    lab.data.mkdir()
    (lab.data / "labsys.sqlite3").write_bytes(b"overwritten" * 100)
    automatic.back_up_today(serving=True)
    assert "backup failed" in caplog.text
    (lab.data / "labsys.sqlite3").unlink()
    lab.add_user("admin", "admin")
    automatic.back_up_today(serving=True)
    [daily] = automatic.folder().iterdir()
    assert "samples.weighing" in contents(daily)
    daily.write_bytes(b"not written again")
    automatic.back_up_today(serving=True)
    assert daily.read_bytes() == b"not written again"
