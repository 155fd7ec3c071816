"""A pytest plugin that marks tests by what they use, and fails one that uses more than it is marked for.

`--quick` leaves out the mark `slow`. CI's run on PostgreSQL takes only the mark `postgresql`.
"""

import subprocess
from pathlib import Path

import pytest

# Whatever asks for one of these fixtures, even through another, gets the mark.
FIXTURES = {
    "slow": {"chromium", "firefox", "live_server", "soffice", "suite_database"},
    "postgresql": {"django_db_setup", "live_server", "suite_database"},
}
# Words in a command line that give away LibreOffice, Firefox, Playwright and `labsys start`.
SLOW_WORDS = {"soffice", "libreoffice", "firefox-esr", "run-driver", "start"}

_running = None


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out browsers, real servers and LibreOffice")


@pytest.hookimpl(tryfirst=True, optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """No workers for one file, which is done before they have started, nor where they would hide output."""
    one_file = len({argument.partition("::")[0] for argument in config.args}) == 1 and ".py" in config.args[0]
    return 0 if one_file or config.option.capture == "no" or config.option.trace else None


def pytest_itemcollected(item):
    for mark, fixtures in FIXTURES.items():
        if fixtures.intersection(item.fixturenames):
            item.add_marker(mark)
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else []
    if item.get_closest_marker("django_db") or "postgresql" in parameters:
        item.add_marker("postgresql")


def pytest_collection_modifyitems(config, items):
    if config.option.quick:
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def require(mark, use):
    if _running and not _running.get_closest_marker(mark):
        pytest.fail(f"This test uses {use}, so it needs @pytest.mark.{mark}")


@pytest.hookimpl(tryfirst=True)
def pytest_fixture_setup(fixturedef):
    """For a fixture that is asked for only while the test runs."""
    for mark, fixtures in FIXTURES.items():
        if fixturedef.argname in fixtures or (fixturedef.argname, mark) == ("db", "postgresql"):
            require(mark, f"the fixture {fixturedef.argname}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    launch = subprocess.Popen.__init__

    def checked_launch(process, args, *more, **options):
        line = args if isinstance(args, list | tuple) else str(args).split()
        words = {Path(str(word)).name for word in line}
        if words & SLOW_WORDS and "--help" not in words:
            require("slow", "a browser, a real server or LibreOffice")
        launch(process, args, *more, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(globals(), "_running", item)
        patch.setattr(subprocess.Popen, "__init__", checked_launch)
        return (yield)
