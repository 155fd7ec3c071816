"""A later version is a copy of this code with one more migration."""

import shutil

import pytest

from tests.labsys.backups.contents import contents, held_by
from tests.servers import CHECKOUT

LATER = """
from django.db import migrations, models

class Migration(migrations.Migration):
    dependencies = [("samples", "{latest}")]
    operations = [
        migrations.AddField("weighing", "later", models.IntegerField(default=7)),
        migrations.RunSQL("{sql}"),
    ]
"""


@pytest.fixture
def later_version(tmp_path):
    def make(sql="UPDATE samples_weighing SET later = later + 1"):
        code = tmp_path / "later"
        for package in ("labsys", "samples"):
            shutil.copytree(CHECKOUT / package, code / package, dirs_exist_ok=True)
        migrations = code / "samples" / "migrations"
        latest = max((CHECKOUT / "samples" / "migrations").glob("0*.py")).stem
        (migrations / "9000_later.py").write_text(LATER.format(latest=latest, sql=sql))
        return code

    return make


def added_column(lab):
    return {row["later"] for row in held_by(lab)["samples.weighing"]}


def test_an_older_backup_is_migrated_and_a_newer_one_refused(lab, backup, later_version):
    lab.code = later_version()
    lab.run("restore", backup)
    assert added_column(lab) == {8}
    lab.run("verify")
    lab.code = CHECKOUT
    assert "This backup, made by" in lab.run("restore", lab.folder / "now.zip", "--replace", status=1).stderr


def test_an_upgrade_is_all_or_nothing_and_can_be_undone_on_sqlite(lab, backup, later_version):
    lab.run("restore", backup)
    lab.code = later_version("UPDATE no_such_table SET later = 0")
    lab.run("verify", status=1)
    lab.code = CHECKOUT
    assert held_by(lab) == contents(backup)

    lab.code = later_version()
    assert held_by(lab) == contents(backup), "a backup must not upgrade the tables first"
    lab.run("verify")
    assert added_column(lab) == {8}
    lab.code = CHECKOUT
    assert "newer version" in lab.run("verify", status=1).stderr
    if not lab.database_url:
        lab.run("restore", max((lab.data / "backups").glob("before-upgrade-*.zip")), "--replace")
        assert held_by(lab) == contents(backup)
