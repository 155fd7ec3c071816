"""The bootstrap's decisions. The programs that it would run are recorded instead."""

import pytest

import manage


@pytest.fixture
def programs(tmp_path, monkeypatch):
    pins = tmp_path / "constraints.txt"
    pins.write_text(manage.PINS.read_text())
    python = tmp_path / "python"
    for name, path in {"VENV": tmp_path, "PYTHON": python, "PINS": pins}.items():
        monkeypatch.setattr(manage, name, path)

    class Programs(list):
        failing = None

        def run(self, *command, quiet=False):
            if command[1] == "-c":
                return self.failing != "ensurepip" and (command[0] != python or python.exists())
            self.append(command[2] if command[2] == "venv" else command[-1])
            python.touch()
            return command[2] != self.failing

    programs = Programs()
    monkeypatch.setattr(manage, "succeeds", programs.run)
    return programs


def test_sets_up_once_and_again_for_the_tests_or_new_pins(programs, capsys):
    for extras in ([], [], ["test"], ["test"], []):
        manage.set_up(extras)
    assert programs == ["venv", ".", ".[test]"]
    manage.PINS.write_text("django==5.2.99\n")
    manage.set_up([])
    assert programs == ["venv", ".", ".[test]", "."]
    said = capsys.readouterr()
    assert "virtual environment" in said.err
    assert said.out == ""


@pytest.mark.parametrize(
    ("command", "variable", "address", "extras"),
    [
        ("start", "LABSYS_DATABASE_URL", "postgresql:///lab", ["postgres"]),
        ("start", "LABSYS_DATABASE_URL", "postgres:///lab", ["postgres"]),
        ("start", "LABSYS_DATABASE_URL", "mysql:///lab", []),
        ("start", "LABSYS_TEST_POSTGRES", "postgresql:///lab", []),
        ("test", "LABSYS_DATABASE_URL", "postgresql:///lab", ["test"]),
        ("test", "LABSYS_TEST_POSTGRES", "postgresql:///lab", ["test", "postgres"]),
        ("test", "LABSYS_TEST_DATABASE_URL", "postgresql:///lab", ["test", "postgres"]),
    ],
)
def test_the_driver_is_installed_only_for_postgresql(monkeypatch, command, variable, address, extras):
    monkeypatch.setattr(manage.os, "environ", {variable: address})
    assert manage.extras_for([command]) == extras


def test_a_failed_installation_is_done_again(programs):
    programs.failing = "pip"
    with pytest.raises(SystemExit, match="Could not install"):
        manage.set_up([])
    programs.failing = None
    manage.set_up([])
    assert programs == ["venv", ".", "."]


def test_a_python_without_venv_names_the_package(programs):
    programs.failing = "ensurepip"
    with pytest.raises(SystemExit, match="python3-venv"):
        manage.set_up([])


def test_an_environment_is_prepared_only_at_the_pinned_versions(programs):
    assert manage.is_prepared(["test"])
    manage.PINS.write_text(manage.PINS.read_text().replace("waitress==", "waitress==0."))
    assert not manage.is_prepared([])
