"""The bench in Firefox, and the forms that Firefox fills in again after a reload."""

import shutil

import pytest

from samples.models import Weighing
from samples.services.records.specimens import void_specimen
from tests.browser.bench import masses, register
from tests.browser.firefox import Tab, launch
from tests.building import log_sample, run_test


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    program = shutil.which("firefox-esr") or pytest.skip("no firefox-esr on PATH")
    with launch(program, tmp_path_factory.mktemp("firefox")) as send:
        yield send


@pytest.fixture
def tab(firefox, live_server, as_user, engineer, settings):
    opened = Tab(firefox, live_server.url)
    name = settings.SESSION_COOKIE_NAME
    opened.set_cookie(name, as_user(engineer).cookies[name].value)
    yield opened
    opened.close()


@pytest.fixture
def samples(boring):
    return [log_sample(boring, f"S-{n}", str(n)) for n in (1, 2, 3)]


def work(tab, *entries):
    """Each entry is typed once the server has answered the one before."""
    for entry in entries:
        tab.type(entry)
        tab.expect("#waiting", True, of="hidden")


def test_cans_go_in_and_come_out_by_keyboard_and_a_reload_loses_nothing(tab, samples):
    register("A12", "32.65")
    tab.goto("/weigh-in/")
    work(tab, "A12\n72.49\nfoil\n2.05\n42.")
    tab.reload()
    tab.expect("#entry", "42.", of="value")
    work(tab, "10\n")
    tab.goto("/weigh-out/")
    work(tab, "A12\nST,+00061.28  g\n")
    tab.expect("#shown .w", "w 39.2 %")  # 11.21 / 28.63
    assert [masses(sample) for sample in samples] == [
        [["A12", "32.65", "72.49", "ST,+00061.28 g"]],
        [["foil", "2.05", "42.10"]],
        [],
    ]
    assert Weighing.objects.get(kind="dry").source == "balance"


def test_a_slip_is_flagged_and_repaired(tab, samples):
    run_test(samples[0], dry="61.56")
    run_test(samples[1], dry=None, can="A12")
    run_test(samples[2], dry="61.09")
    tab.goto("/weigh-out/")
    work(tab, "A12\n16.28\n", ".")
    tab.expect("#choices", False, of="hidden")
    work(tab, "1\n")
    tab.expect("#shown .w", "w 39.2 %")
    assert Weighing.objects.get(replaces__text="16.28").text == "61.28"


def test_a_reload_does_not_move_a_tick_to_another_can(tab, samples):
    for sample, can in zip(samples, "123", strict=True):
        run_test(sample, dry=None, can=can)
    ticks = "[...document.querySelectorAll('[name=id]')].map((box) => box.checked)"
    tab.goto("/oven/")
    tab.evaluate("document.querySelector('[name=id]').click()")
    assert tab.evaluate(ticks) == [False, True, True]
    void_specimen(actor=None, specimen_id=samples[0].specimens.get().pk, reason="Dropped")
    tab.reload()
    assert tab.evaluate(ticks) == [True, True]
