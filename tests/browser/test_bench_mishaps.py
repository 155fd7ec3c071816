"""Nothing typed is lost, saved twice, or saved to the wrong sample."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from samples.models import Weighing
from tests.browser.bench import SAVES, enter, hold_requests, masses, register, settled, work
from tests.building import PASSWORD, log_sample, run_test


@pytest.fixture
def waiting(boring):
    for can in "123":
        register(can, f"30.{can}0")
    return [log_sample(boring, f"S-{n}", str(n)) for n in (1, 2, 3)]


@pytest.fixture
def drying(waiting):
    for can, sample in zip("123", waiting, strict=True):
        run_test(sample, tare=None, dry=None, can=can)
    return waiting


@pytest.fixture
def page(page_for, technician):
    return page_for(technician)


def dries():
    return list(Weighing.objects.filter(kind="dry").order_by("id").values_list("specimen__can", "text"))


def sign_in(page, user):
    page.fill("[name=username]", user.username)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url("**/weigh-out/")


def test_a_mass_shows_as_saved_only_once_the_server_has_it(page, drying):
    page.goto("/weigh-out/")
    release = hold_requests(page, SAVES)
    enter(page, "1", "61.28")
    expect(page.locator("#waiting")).to_contain_text("Not saved yet: 1 · 61.28")
    expect(page.locator("#said")).not_to_contain_text("Saved")
    assert dries() == []
    release()
    expect(page.locator("#said")).to_contain_text("Saved: can 1, 61.28 g")
    assert dries() == [("1", "61.28")]


def test_keys_typed_ahead_of_a_slow_server_land_in_the_right_fields(page, waiting):
    page.goto("/weigh-in/")
    release = hold_requests(page)
    enter(page, "1", "71.00", "foil", "2.05", "42.00", "3")
    page.keyboard.type("73.")
    release()
    settled(page)
    expect(page.get_by_label("Wet + can (g)")).to_have_value("73.")
    work(page, "00")
    assert [masses(sample) for sample in waiting] == [
        [["1", "30.10", "71.00"]],
        [["foil", "2.05", "42.00"]],
        [["3", "30.30", "73.00"]],
    ]


def test_entries_wait_out_a_dropped_network_and_keep_their_time(page, drying):
    page.goto("/weigh-out/")
    page.context.set_offline(True)
    before = timezone.now()
    enter(page, "1", "61.28", "2", "61,30")
    expect(page.locator("#waiting")).to_contain_text("1 · 61.28 · 2 · 61,30")
    expect(page.locator("#trouble")).to_contain_text("cannot be reached")
    page.wait_for_timeout(1500)
    page.context.set_offline(False)
    settled(page)
    assert dries() == [("1", "61.28"), ("2", "61,30")]
    weighing = Weighing.objects.get(text="61,30")
    assert weighing.entered_at - weighing.weighed_at > timedelta(seconds=1.4)
    assert weighing.weighed_at > before


def test_an_entry_whose_answer_was_lost_goes_in_once_even_after_a_reload(page, waiting):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.goto("/weigh-in/")
    page.route(SAVES, lose_the_answer)
    enter(page, "1", "71.00", "2")
    page.keyboard.type("72.0")
    expect(page.locator("#trouble")).to_contain_text("cannot be reached")
    assert masses(waiting[0]) == [["1", "30.10", "71.00"]]
    page.goto("/")
    expect(page.get_by_text("Finish them at Weigh in")).to_be_visible()
    page.unroute(SAVES)
    page.goto("/weigh-in/")
    settled(page)
    work(page, "0")
    assert [masses(sample) for sample in waiting] == [
        [["1", "30.10", "71.00"]],
        [["2", "30.20", "72.00"]],
        [],
    ]


def test_an_expired_login_keeps_the_entry_until_the_next_one(page, technician, drying):
    page.goto("/weigh-out/")
    work(page, "1")
    Session.objects.all().delete()
    enter(page, "61.28")
    expect(page.locator("#waiting")).to_contain_text("61.28")
    page.get_by_role("link", name="Sign in again").click()
    assert dries() == []
    sign_in(page, technician)
    expect(page.locator("#said")).to_contain_text("Saved")
    assert dries() == [("1", "61.28")]


def test_a_new_login_in_another_tab_lets_the_waiting_entry_through(page, technician, drying):
    page.goto("/weigh-out/")
    Session.objects.all().delete()
    enter(page, "1", "61.28")
    expect(page.locator("#trouble")).to_contain_text("signed out")
    other = page.context.new_page()
    other.goto("/login/")
    other.fill("[name=username]", technician.username)
    other.fill("[name=password]", PASSWORD)
    other.keyboard.press("Enter")
    settled(page)
    assert dries() == [("1", "61.28")]


def test_one_persons_entries_are_not_saved_as_anothers_unasked(page, engineer, drying):
    page.goto("/weigh-out/")
    Session.objects.all().delete()
    enter(page, "1", "61.28")
    page.get_by_role("link", name="Sign in again").click()
    sign_in(page, engineer)
    expect(page.locator("#stopped")).to_contain_text("technician left this unfinished")
    assert dries() == []
    work(page, "+")
    assert Weighing.objects.get(kind="dry").entered_by == engineer


def test_a_second_tab_takes_over_the_unsaved_entries(page, drying):
    page.goto("/weigh-out/")
    hold_requests(page)
    enter(page, "1", "61.28")
    other = page.context.new_page()
    other.goto("/weigh-out/")
    expect(other.locator("#said")).to_contain_text("Saved")
    expect(page.locator("#elsewhere")).to_be_visible()
    assert dries() == [("1", "61.28")]


def test_a_double_enter_makes_one_weighing(page, drying):
    page.goto("/weigh-out/")
    enter(page, "1\n", "61.28\n", "2\n", "61.30\n")
    settled(page)
    assert dries() == [("1", "61.28"), ("2", "61.30")]
    expect(page.locator("#said")).to_contain_text("Saved")


def test_two_people_on_one_can_get_a_clear_conflict(page, page_for, engineer, drying):
    other = page_for(engineer)
    for window in (page, other):
        window.goto("/weigh-out/")
        work(window, "1")
    work(other, "61.28")
    enter(page, "61.27", "2", "61.30")
    settled(page)
    page.reload()
    expect(page.locator("#aside")).to_contain_text("1 · 61.27")
    expect(page.locator("#aside")).to_contain_text("already weighed out by engineer: 61.28 g")
    assert dries() == [("1", "61.28"), ("2", "61.30")]
    page.get_by_role("button", name="Save it as a further dry weighing").click()
    expect(page.locator("#shown")).to_contain_text("61.27 g")
    assert masses(drying[0]) == [["1", "30.10", "72.49", "61.28", "61.27"]]


def test_a_can_taken_meanwhile_stops_the_line_and_loses_nothing(page, waiting):
    page.goto("/weigh-in/")
    work(page, "1")
    run_test(waiting[2], dry=None, can="1")
    enter(page, "71.00", "2", "72.00")
    expect(page.locator("#stopped")).to_contain_text("Can 1 is still in use")
    assert [chip.input_value() for chip in page.locator(".chips input").all()] == ["1", "71.00", "2", "72.00"]
    assert masses(waiting[0]) == masses(waiting[1]) == []
    page.get_by_label("Unsaved entry 1").fill("3")
    page.keyboard.press("Enter")
    work(page, "+")
    assert [masses(sample) for sample in waiting[:2]] == [
        [["3", "30.30", "71.00"]],
        [["2", "30.20", "72.00"]],
    ]


def test_a_sample_taken_meanwhile_is_not_replaced_by_the_next(page, waiting):
    page.goto("/weigh-in/")
    run_test(waiting[0], dry=None, can="9")
    work(page, "1", "71.00")
    expect(page.locator("#stopped")).to_contain_text("Someone weighed in B-1 S-1 meanwhile, as can 9")
    work(page, "+")
    assert (masses(waiting[0])[1], masses(waiting[1])) == (["1", "30.10", "71.00"], [])


@pytest.mark.parametrize("typing", [enter, work])
@pytest.mark.parametrize("slip", [("9", "71.00"), ("71.00",), ("1", "7I")], ids=["held", "no can", "no mass"])
def test_a_refusal_that_goes_unseen_does_not_shift_later_masses(page, boring, waiting, typing, slip):
    run_test(log_sample(boring, "S-9", "9"), dry=None, can="9")
    page.goto("/weigh-in/")
    typing(page, *slip, "2", "72.00")
    expect(page.locator("#stopped")).to_be_visible()
    work(page, "-")
    expect(page.locator("#aside")).to_contain_text("2 · 72.00")
    assert [masses(sample) for sample in waiting] == [[], [], []]


def test_a_shortcut_after_a_refused_can_leaves_the_previous_can_alone(page, drying):
    page.goto("/weigh-out/")
    work(page, "1", "61.28", "77", "+", "55.00")
    expect(page.locator("#stopped")).to_contain_text("Nothing is in can 77")
    assert dries() == [("1", "61.28")]


def test_what_is_not_a_number_stays_in_the_field(page, drying):
    page.goto("/weigh-out/")
    work(page, "1", "61..28")
    expect(page.locator("#said")).to_contain_text("is not a weighing")
    expect(page.get_by_label("Dry + can (g)")).to_have_value("61..28")
    work(page, "61,280")
    weighing = Weighing.objects.get(kind="dry")
    assert (weighing.text, str(weighing.grams)) == ("61,280", "61.280")


def test_a_can_is_free_again_once_it_is_weighed_out(page, waiting):
    run_test(waiting[0], tare=None, dry=None, can="1")
    page.goto("/weigh-out/")
    work(page, "1", "61.28")
    page.goto("/weigh-in/")
    work(page, "1", "80.00")
    assert masses(waiting[1]) == [["1", "30.10", "80.00"]]
