"""Where the page stands after a reload, or when it is opened for something else."""

import pytest
from playwright.sync_api import expect

from samples.services.records import projects
from tests.browser.bench import SAVES, enter, masses, register, settled, work
from tests.building import log_sample, order, run_test


@pytest.fixture
def samples(boring):
    for can in "123":
        register(can, f"30.{can}0")
    return [log_sample(boring, f"S-{n}", str(n)) for n in (1, 2, 3)]


@pytest.fixture
def other(project, samples):
    boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-2"})
    return log_sample(boring, "S-1", "1")


@pytest.fixture
def page(page_for, technician, boring, samples):
    opened = page_for(technician)
    opened.goto(f"/weigh-in/?boring={boring.pk}")
    return opened


def subject(page):
    settled(page)
    return page.locator("#subject").inner_text()


@pytest.mark.parametrize("left", ["x", "2\n"])
@pytest.mark.parametrize("by", ["boring", "sample"])
def test_a_stray_entry_does_not_keep_the_page_on_its_old_boring(page, samples, other, left, by):
    page.keyboard.type(left)
    settled(page)
    page.goto(f"/weigh-in/?{by}={other.boring_id if by == 'boring' else other.pk}")
    assert subject(page) == "B-2 S-1"
    work(page, "1", "71.00")
    assert (masses(samples[0]), masses(other)) == ([], [["1", "30.10", "71.00"]])


@pytest.mark.parametrize(
    ("answer", "first"), [(("+", "72.00"), [["9", "31.00", "72.00"]]), (("-",), [])], ids=["on", "aside"]
)
def test_a_can_left_half_weighed_is_asked_about_before_another_boring(page, samples, other, answer, first):
    work(page, "9", "31.00")
    page.goto(f"/weigh-in/?boring={other.boring_id}")
    assert "left unfinished for P-1 B-1 S-1" in page.locator("#stopped").inner_text()
    work(page, *answer, "1", "71.00")
    assert (masses(samples[0]), masses(other)) == (first, [["1", "30.10", "71.00"]])


def test_unsent_entries_keep_their_boring_and_later_ones_take_the_new(page, samples, other):
    page.route(SAVES, lambda route: route.abort())
    enter(page, "1", "71.00", "2", "72.00")
    page.goto(f"/weigh-in/?boring={other.boring_id}")
    enter(page, "3", "73.00")
    page.unroute(SAVES)
    settled(page)
    assert [[test[0] for test in masses(each)] for each in (*samples, other)] == [["1"], ["2"], [], ["3"]]


def test_a_reload_keeps_a_further_specimen_a_skip_and_the_can_in_hand(page, boring, samples):
    for entries in (("1", "71.00"), ("+",), ("2",), ("72.00", "-")):
        work(page, *entries)
        page.reload()
    assert [test[0] for test in masses(samples[0])] == ["1", "2"]
    assert subject(page) == "B-1 S-3"
    # The list itself is new: it drops what others have weighed, and gains what they have logged.
    run_test(samples[2])
    log_sample(boring, "S-4", "4")
    page.reload()
    assert subject(page) == "B-1 S-4"
    expect(page.locator("#next-rows button")).to_have_text(["B-1 S-2"])


def test_the_next_day_starts_afresh(page):
    work(page, "-", "1")
    page.add_init_script("const now = Date.now; Date.now = () => now() + 20 * 3600 * 1000;")
    address = page.url
    page.goto("/")
    page.goto(address)
    assert subject(page) == "B-1 S-1"
    expect(page.get_by_label("Can", exact=True)).to_be_focused()


def test_weigh_out_keeps_its_can_over_a_reload_but_not_against_a_link(page, samples):
    for sample, can in zip(samples, "123", strict=True):
        run_test(sample, tare=None, dry=None, can=can)
    page.goto("/weigh-out/")
    work(page, "1")
    page.reload()
    expect(page.locator("#said")).to_contain_text("still in hand")
    work(page, "61.10")
    page.keyboard.type("x")
    page.goto("/weigh-out/?can=2")
    settled(page)
    page.goto("/weigh-out/?can=3")
    work(page, "61.30")
    assert [masses(sample)[0][3:] for sample in samples] == [["61.10"], [], ["61.30"]]


def test_cans_that_are_only_tared_are_listed_until_they_are_weighed_wet(page, samples, other):
    run_test(other, wet=None, dry=None, can="8")
    page.select_option("#pass", "tares")
    work(page, "1", ".", "2.05")
    listed = page.locator("#tared-rows button")
    assert listed.all_inner_texts() == ["1", "No number"]
    page.select_option("#pass", "both")
    page.goto("/weigh-in/")
    expect(listed).to_have_text(["8", "1", "No number"])
    listed.last.click()
    work(page, "43.00")
    expect(listed).to_have_text(["8", "1"])
    assert masses(samples[1]) == [["", "2.05", "43.00"]]


def leave_a_point(page, sample):
    """A limits test with one can saved, and a second that lacks its wet mass. Gives the test's link."""
    link = f"/weigh-in/?sample={sample.pk}&test={order(sample, 'limits').pk}"
    page.goto(link)
    work(page, "1", "34", "49.20", "2", "27")
    page.goto("/")
    return link


@pytest.mark.parametrize("by", ["its link", "its boring"])
def test_a_point_left_half_entered_keeps_its_test_in_hand(page, samples, by):
    link = leave_a_point(page, samples[1])
    page.goto(link if by == "its link" else f"/weigh-in/?boring={samples[1].boring_id}")
    work(page, "+", "49.52")
    assert subject(page) == "B-1 S-2"
    work(page, "3", "21", "49.84", "-")
    assert [can[0] for can in masses(samples[1])] == ["1", "2", "3"]
    assert subject(page) != "B-1 S-2"


def test_the_test_that_a_link_names_is_taken_though_the_list_was_renewed_first(page, samples):
    leave_a_point(page, samples[0])
    page.goto(f"/weigh-in/?sample={samples[2].pk}")
    work(page, "+")
    with page.expect_response("**/work-list/**"):
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    work(page, "49.52")
    assert subject(page) == "B-1 S-3"
    expect(page.locator("#said")).to_contain_text("Next is P-1 B-1 S-3")


def test_a_moisture_can_finished_by_its_own_link_is_not_offered_again(page, samples):
    work(page, "9", "31.00")
    page.goto(f"/weigh-in/?sample={samples[0].pk}")
    work(page, "+", "72.00")
    assert subject(page) == "B-1 S-2"


def test_a_skip_before_a_refused_can_is_not_made_again_on_carrying_on(page, samples):
    work(page, "-", "1")
    run_test(samples[1], can="8")
    work(page, "71.00")
    assert "further specimen" in page.locator("#stopped").inner_text()
    work(page, "+")
    assert [[can[0] for can in masses(each)] for each in samples] == [[], ["8", "1"], []]
