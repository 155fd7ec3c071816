import json
import subprocess
import sys

import pytest

from labsys.cli import COMMANDS
from tests.servers import CHECKOUT, Installation


@pytest.fixture
def lab(tmp_path):
    return Installation(tmp_path)


@pytest.mark.parametrize("arguments", [[], ["strat"], ["runserver"], ["flush"]])
def test_a_wrong_call_lists_our_commands_and_exits_2(lab, arguments):
    done = lab.run(*arguments, status=2)
    assert "backup" in done.stderr
    assert "makemigrations" not in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - {"test"}))
def test_help_writes_nothing_and_every_option_is_documented(lab, command):
    words = lab.run(command, "--help").stdout.replace("[", " ").replace("]", " ").split()
    manual = (CHECKOUT / "docs" / "commands.md").read_text("utf-8")
    assert f"`{command}" in manual
    assert [word for word in words if word.startswith("--") and word.strip(",.") not in manual] == []
    assert not lab.data.exists()


def test_calc_and_solve_touch_no_data_folder_and_no_database(tmp_path):
    lab = Installation(tmp_path, "not a database")
    assert json.loads(lab.run("calc", "fixtures/sheets/clean.csv", "--json").stdout)["specimens"]
    assert json.loads(lab.run("solve", "e=1", "--json").stdout)["values"]["n"] == pytest.approx(50)
    assert not lab.data.exists()


@pytest.fixture
def lab_without_driver(lab):
    hidden = "import sys; sys.modules['psycopg'] = None; from labsys import cli; cli.main()"
    lab.command = [sys.executable, "-c", hidden]
    return lab


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("LABSYS_DATABASE_URL", "mysql://user:hunter2@localhost/lab"),
        ("LABSYS_DATABASE_URL", "postgresql://user:hunter2@localhost:port/lab"),
        ("LABSYS_URL", "lab.example.com"),
    ],
)
def test_a_wrong_setting_is_named(lab_without_driver, variable, value):
    lab_without_driver.environment[variable] = value
    message = lab_without_driver.run("verify", status=1).stderr
    assert variable in message
    assert "hunter2" not in message
    assert "Traceback" not in message


def test_a_missing_driver_is_named(lab_without_driver):
    lab_without_driver.environment["LABSYS_DATABASE_URL"] = "postgresql:///lab"
    assert lab_without_driver.run("verify", status=1).stderr.startswith("PostgreSQL needs its driver")


def test_a_data_folder_that_cannot_be_made_is_named(lab):
    lab.data.write_text("a file is in the way")
    assert f"The data folder {lab.data} cannot be made" in lab.run("verify", status=1).stderr


def test_the_deployment_check_is_clean_behind_https(lab):
    lab.run("check", "--deploy", "--fail-level", "WARNING", status=1)
    lab.environment["LABSYS_URL"] = "https://lab.example.com"
    assert "no issues (0 silenced)" in lab.run("check", "--deploy", "--fail-level", "WARNING").stdout


def test_the_suite_ignores_the_laboratorys_own_data(tmp_path):
    lab = Installation(tmp_path, "postgresql:///real")
    lab.environment.pop("LABSYS_TEST_DATABASE_URL", None)
    code = "from tests import settings as s; print(s.DATA_FOLDER, s.DATABASES['default'])"
    seen = subprocess.check_output([sys.executable, "-c", code], cwd=CHECKOUT, env=lab.environment, text=True)
    assert "sqlite" in seen
    assert str(lab.data) not in seen
