"""The plugin, on a small suite of its own."""

import re
import subprocess
import sys

import pytest

from tests.servers import CHECKOUT

SUITE = """
import subprocess, sys
import pytest
from tests.servers import DATABASES, installation

@pytest.fixture
def chromium(): pass
@pytest.fixture
def page(chromium): pass
@pytest.fixture
def django_db_setup(): pass

def test_plain(): pass
def test_page(page): pass
def test_tables(django_db_setup): pass
@pytest.mark.parametrize("database", DATABASES)
def test_either(database): pass

def test_late_fixture(request): request.getfixturevalue("page")
def test_unmarked_program(): subprocess.run([sys.executable, "-c", "", "soffice"])
def test_unmarked_database(tmp_path): installation(tmp_path, "postgresql").__enter__()
@pytest.mark.slow
def test_marked_program(): subprocess.run([sys.executable, "-c", "", "soffice"])
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    (tmp_path / "test_small.py").write_text(SUITE)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")

    def outcomes(*options):
        command = [sys.executable, "-m", "pytest", "-p", "tests.selection", "-v", tmp_path, *options]
        said = subprocess.run(command, cwd=CHECKOUT, capture_output=True, encoding="utf-8").stdout
        return dict(re.findall(r"::test_(\S+) (PASSED|FAILED|ERROR|SKIPPED)", said))

    return outcomes


def test_quick_leaves_out_slow_tests_and_fails_those_that_are_not_marked(run):
    assert run("--quick") == {
        **dict.fromkeys(["plain", "tables", "either[sqlite]", "either[postgresql]"], "PASSED"),
        **dict.fromkeys(["late_fixture", "unmarked_program", "unmarked_database"], "FAILED"),
    }


def test_marks_follow_fixtures_and_parameters(run):
    assert run("-m", "slow") == {"page": "PASSED", "marked_program": "PASSED"}
    assert run("-m", "postgresql") == {"tables": "PASSED", "either[postgresql]": "PASSED"}
