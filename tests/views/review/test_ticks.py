"""What the queue ticks, and what it tells the engineer before they sign."""

import re
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from samples.services.records import projects, specimens, weighings
from samples.services.records.weighings import Weighed
from samples.services.review import decisions
from tests.building import approve, log_sample, only_test, reopen, run_test, seen
from tests.pages import words
from tests.weighed import check, new_balance


@pytest.fixture
def client(as_user, engineer):
    return as_user(engineer)


@pytest.fixture
def cans(boring):
    return {name: run_test(log_sample(boring, name), wet=f"72.4{n}") for n, name in enumerate("ABC")}


def boxes(page):
    found = re.findall(r'name="seen" value="([^"]+)"\s+aria-label="Tick ([^"]+)"( checked)?', page.text)
    return {name: (value, bool(checked)) for value, name, checked in found}


def ticked(page):
    return "".join(name for name, (_, checked) in boxes(page).items() if checked)


def decide(client, page, names, action="approve", **more):
    sent = {"seen": [boxes(page)[name][0] for name in names], "next": page.wsgi_request.get_full_path()}
    return client.post(reverse("review-decide"), {"action": action, **sent, **more}, follow=True)


def add_elsewhere(name):
    """In another project, as a new neighbour would change what the others' checks say."""
    project = projects.create_project(actor=None, values={"code": "P-2"})
    boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-1"})
    run_test(log_sample(boring, name))


def correct(can):
    dry = can.weighings.get(kind="dry")
    weighings.correct_weighing(actor=None, weighing_id=dry.pk, weighed=Weighed.parse("61.30"), reason="Slip")


def test_a_refusal_keeps_the_ticks_but_not_of_what_changed_or_is_new(client, cans):
    page = client.get(reverse("review"), {"skip": 0})
    correct(cans["B"])
    add_elsewhere("D")
    after = decide(client, page, "AB")
    assert "B-1 B changed after you opened the page" in words(after)
    assert (list(boxes(after)), ticked(after)) == (list("ABCD"), "A")
    assert after.wsgi_request.GET["skip"] == "0"
    assert ticked(client.get(after.wsgi_request.get_full_path())) == "A"
    assert ticked(decide(client, after, "")) == ""


def test_ticks_that_are_no_longer_known_are_not_guessed(client, cans):
    assert ticked(client.get(reverse("review"), {"ticks": "0000"})) == ""


def test_a_refusal_among_the_flagged_keeps_its_words_and_the_other_ticks(client, boring, cans):
    run_test(log_sample(boring, "E"), wet="61.28", dry="72.49")
    page = client.get(reverse("review"))
    assert "dry-above-wet" not in words(page)
    more = {
        "code": "dry-above-wet",
        "reason": "As <weighed>",
        "part": boring.pk,
        "ticked": boxes(page)["C"][0],
    }
    after = decide(client, page, "E", "accept", **more)
    assert "“Dry heavier than wet” is an error" in words(after)
    assert (ticked(after), 'value="As &lt;weighed&gt;"' in after.text) == ("EC", True)
    refused = words(decide(client, after, "E"))
    assert ("has an error, “Dry heavier than wet”" in refused, "dry-above-wet" in refused) == (True, False)


def test_what_was_left_out_of_an_approval_stays_unticked(client, cans):
    page = client.get(reverse("review"))
    add_elsewhere("D")
    after = decide(client, page, "AB", unticked=boxes(page)["C"][0])
    assert (list(boxes(after)), ticked(after)) == (["C", "D"], "D")


def test_a_test_that_comes_back_stands_apart_with_the_answer_or_the_change(
    client, engineer, technician, cans
):
    samples = [cans["A"].sample, cans["B"].sample]
    decisions.return_tests(actor=engineer, seen=seen(*samples), comment="Too wet for a sand", repeat=False)
    decisions.send_back(
        actor=technician, test_id=cans["A"].test_id, reason="Cannot repeat, sample was dropped"
    )
    correct(cans["B"])
    page = client.get(reverse("review"))
    back, _ = words(page).split("Back from a return")[1].split(" Clean ")
    assert back.count("Too wet for a sand") == 2
    answer = r"Answered by technician on \d{4}-\d\d-\d\d \d\d:\d\d: Cannot repeat, sample was dropped"
    assert re.search(answer, back)
    assert re.search(answer, words(client.get(samples[0].get_absolute_url())))
    assert "from 61.28 g to 61.30 g" in back
    assert ticked(page) == "C"
    assert "Approved 2 tests" in words(decide(client, page, "AB"))


def test_a_page_from_before_a_return_cannot_approve_what_came_back_unchanged(client, engineer, cans):
    page, sample = client.get(reverse("review")), cans["A"].sample
    decisions.return_tests(actor=engineer, seen=seen(sample), comment="Repeat it", repeat=True)
    decisions.send_back(actor=None, test_id=cans["A"].test_id, reason="No soil is left")
    after = decide(client, page, "ABC")
    assert "was returned after you opened the page" in words(after)
    assert (only_test(sample).state, ticked(after)) == ("in-review", "BC")


def test_the_engineer_is_told_beforehand_what_is_their_own_and_why(client, engineer, boring, cans):
    values = {"kind": "typed", "volume_cm3": Decimal(22)}
    specimens.set_volume(actor=engineer, specimen_id=cans["A"].pk, values=values)
    run_test(log_sample(boring, "E"), tare="0", actor=engineer)
    page, why = client.get(reverse("review")), "Another engineer must approve it: you entered or corrected"
    assert "A" not in boxes(page)
    assert f"{why} a reading of its volume." in words(page)
    assert f"{why} one of its masses." in words(page)
    assert f"{why} a reading of its volume." in words(client.get(cans["A"].sample.get_absolute_url()))


def test_an_admin_who_works_alone_is_shown_the_way_to_approve(client, engineer, admin, boring):
    samples = {engineer: log_sample(boring, "E"), admin: log_sample(boring, "F")}
    for (person, sample), wet in zip(samples.items(), ("72.49", "72.10"), strict=True):
        run_test(sample, wet=wet, actor=person)
        client.force_login(person)
        for address in (reverse("review"), sample.get_absolute_url()):
            page = words(client.get(address))
            assert "Another engineer must approve it" in page
            assert ("Allow own work, if you work alone" in page) == (person == admin)


def test_an_engineer_is_told_before_correcting_a_mass_through_a_file(client, engineer, sample):
    run_test(sample, can="A12")
    sheet = b"Boring,Sample,Can,Tare,Can + wet,Can + dry\nB-1,S-1,A12,32.65,72.49,61.82\n"
    sent = {"file": SimpleUploadedFile("a.csv", sheet), "project": "P-1"}
    preview = client.post(reverse("import-start"), sent, follow=True)
    assert "another engineer must approve its test" in words(preview)


def test_each_project_has_the_headings_of_its_units_and_nothing_unordered_is_missed(client, cans):
    for code, units in (("P-2", "mg"), ("P-3", "us")):
        project = projects.create_project(actor=None, values={"code": code, "units": units})
        boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-1"})
        run_test(log_sample(boring, "", "1.524"))
    page = words(client.get(reverse("review")))
    si, mg, us = re.split("P-[23]", page.split(" Clean ")[1])
    assert ("γ kN/m³" in si, "ρ Mg/m³" in mg, "γ" in mg, "γ pcf" in us) == (True, True, False, True)
    assert ("B-1 at 1.52 m" in mg, "B-1 at 5.00 ft" in us) == (True, True)
    assert not re.search("needs|lacks|: [a-z, ]*saturation", page)


def test_a_flag_that_two_cans_share_is_told_once(client, boring):
    balance, sample = new_balance(), log_sample(boring, "S-1")
    for wet in ("72.49", "72.51"):
        tare, wet, dry = (Weighed.parse(text, balance=balance) for text in ("32.65", wet, "61.28"))
        specimens.start_specimen(actor=None, sample_id=sample.pk, values={}, tare=tare, wet=wet, dries=[dry])
    check(balance, "100.09")
    assert client.get(reverse("review")).text.count("<p>The balance (Left) failed") == 1


def test_a_warning_accepted_on_a_test_returned_meanwhile_promises_no_approval(client, engineer, boring):
    sample = run_test(log_sample(boring, "A"), tare="0").sample
    page = client.get(reverse("review"))
    decisions.return_tests(actor=engineer, seen=seen(sample), comment="Look again", repeat=False)
    said = words(decide(client, page, "A", "accept", code="tare-zero", reason="Zeroed on the can"))
    assert "Accepted the warning on 1 test. A return still stands on 1 test" in said


def test_a_reopened_test_says_why_and_is_not_ticked(client, engineer, cans):
    for reason in ("Wrong depth", "The <b>client</b> queried it"):
        approve(engineer, cans["B"].sample)
        reopen(engineer, cans["B"].sample, reason)
    page = client.get(reverse("review"))
    assert ticked(page) == "AC"
    assert "reopened: “The &lt;b&gt;client&lt;/b&gt; queried it”" in page.text
    assert "Wrong depth" not in page.text
