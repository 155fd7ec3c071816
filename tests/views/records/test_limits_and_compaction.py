"""Limits and compaction tests on the pages of records."""

from decimal import Decimal

import pytest
from django.http import HttpResponse
from django.urls import reverse

from samples.models import AuditEntry, Mould, Specimen, Test
from samples.services.errors import Forbidden, Refused
from samples.services.intake.moulds import FullMould
from samples.services.records import curves, orders, projects, samples, specimens
from samples.services.records.non_plastic import state_non_plastic
from samples.soil.facts import NonPlastic
from tests.building import approve, assessment, codes, log_sample, only_test, order, reopen, run_test
from tests.pages import filled, words

# 100 g of dry soil in each can, so the water's mass is its w.
CUP = [("L1", "51.0", 16), ("L2", "48.0", 25), ("L3", "46.0", 34), ("P1", "23.0", None), ("P2", "23.4", None)]
# Symmetrical about 1.82 g/cm³ at 14 %, in a mould of 4,000 g and 1,000 cm³.
CURVE = [
    ("C1", 10, "5870"),
    ("C2", 12, "5993.6"),
    ("C3", 14, "6074.8"),
    ("C4", 16, "6064.8"),
    ("C5", 18, "6006"),
]


def can(sample, test, number, w, **values):
    return run_test(sample, "20.00", f"{120 + Decimal(w):.2f}", "120.00", test=test, can=number, **values)


def limits_test(sample, *, read=True):
    test = order(sample, "limits")
    for number, w, blows in CUP:
        reading = {"blows": blows} if blows else {"limit": "plastic"}
        can(sample, test, number, w, **(reading if read else {}))
    return test


def compaction_test(sample, points=CURVE):
    test = order(sample, "compaction")
    for number, w, full in points:
        made = can(sample, test, number, w)
        if full:
            specimens.set_mould(actor=None, specimen_id=made.pk, mould=FullMould(Decimal(full)))
    return test


def numbered(number):
    return Specimen.objects.get(can=number)


def page(client, record):
    return words(client.get(record.get_absolute_url()))


def history():
    return str(list(AuditEntry.objects.values_list("action", "changes", "reason")))


def readings(client, test, **by_can):
    """Draws the page of readings, and returns what sends it with these changes."""
    address, data = reverse("test-readings", args=[test.pk]), {"specimen": []}
    for row in client.get(address).context["rows"]:
        typed = {field.name: field.value() for field in row.form} | by_can.get(row.can.can, {})
        data |= {f"{row.can.pk}-{name}": text for name, text in typed.items() if text not in (None, False)}
        data["specimen"].append(row.can.pk)
    return lambda: client.post(address, data)


@pytest.fixture(autouse=True)
def mould(project):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "mg"}, version=None)
    return Mould.objects.create(number="M1", key="M-1", mass_g=Decimal(4000), volume_cm3=Decimal(1000))


@pytest.fixture
def desk(as_user, engineer):
    return as_user(engineer)


def test_limits_show_their_results_plot_and_a_draft_liquidity_index(desk, engineer, sample):
    can(sample, only_test(sample), "N1", "35.5")
    limits_test(sample)

    shown = page(desk, sample)
    assert "LL 48 % Plastic limit PL 23 % Plasticity index PI 25 % Liquidity index LI 0.50" in shown
    assert "natural w of 35.5 %. It is a draft until an engineer approves the limits and that w." in shown
    assert "Flow curve" in desk.get(sample.get_absolute_url()).text

    approve(engineer, sample)
    assert "natural w of 35.5 %." in (shown := page(desk, sample)) and "is a draft" not in shown


def test_the_liquidity_index_says_that_it_used_the_fines(desk, sample):
    can(sample, only_test(sample), "N1", "24.0")
    test = limits_test(sample)
    filled(desk, reverse("test-particulars", args=[test.pk]), passing_425_pct="50")()

    shown = page(desk, sample)
    assert (
        "LI 1.00" in shown
        and "over the 50 % that passes the 0.425 mm sieve, which gives a w of 48.0 %" in shown
    )
    assert "LI uses w over the 50 % passing 0.425 mm" in page(desk, sample.boring)


def test_cans_without_readings_keep_their_w_and_get_them_on_one_page(desk, sample):
    test = limits_test(sample, read=False)
    shown = page(desk, sample)
    assert "Reading missing" in shown and "51.0" in shown and "Enter the readings" in shown

    typed = {number: {"blows": blows} if blows else {"threads": "on"} for number, _, blows in CUP}
    assert readings(desk, test, **typed)().status_code == 302
    assert "LL 48 %" in (shown := page(desk, sample)) and "Enter the readings" not in shown


def test_a_new_reading_leaves_a_can_marked_for_the_liquid_limit(desk, sample):
    test = order(sample, "limits")
    run_test(sample, test=test, can="L1", limit="liquid", blows=16)
    readings(desk, test, L1={"blows": "17"})()
    history = words(desk.get(f"/samples/{sample.pk}/history/"))
    assert "History of B-1 S-1" in history and "16 → 17" in history
    assert numbered("L1").limit == "liquid"


def test_one_bad_reading_saves_none_and_keeps_what_was_typed(desk, sample):
    test = limits_test(sample, read=False)
    answer = readings(desk, test, L1={"blows": "16"}, L2={"blows": "25", "penetration_mm": "20"})()

    assert "not both" in words(answer) and 'value="16"' in answer.text
    assert numbered("L1").blows is None


def test_a_second_tab_of_readings_replaces_nothing_unasked(desk, sample):
    test = limits_test(sample)
    same, other = readings(desk, test, L1={"blows": "18"}), readings(desk, test, L2={"blows": "26"})
    readings(desk, test, L1={"blows": "17"})()

    assert "Someone changed this record meanwhile" in words(same())
    assert other().status_code == 302
    assert (numbered("L1").blows, numbered("L2").blows) == (17, 26)


def test_a_reading_for_a_can_that_was_voided_meanwhile_gets_its_answer(desk, sample):
    send = readings(desk, limits_test(sample), L1={"blows": "18"})
    specimens.void_specimen(actor=None, specimen_id=numbered("L1").pk, reason="Dropped")
    assert "was voided: Dropped" in words(send())


def test_full_moulds_are_entered_together_and_take_the_registers_figures(desk, sample):
    test = compaction_test(sample, [(number, w, None) for number, w, _ in CURVE])
    readings(desk, test, **{number: {"ring_wet_g": full} for number, _, full in CURVE})()

    assert "1.82 Mg/m³ Optimum water content w opt 14.0 %" in page(desk, sample)
    assert numbered("C1").mould == "M1"


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ({"ring_wet_g": "5871"}, ("M1", 4000, 1000)),
        ({"ring_g": "4010"}, ("", 4010, 1000)),
        ({"mould": "m2"}, ("M2", 4500, 944)),
        ({"mould": "Old", "ring_g": "3990", "volume_cm3": "998"}, ("Old", 3990, 998)),
    ],
)
def test_a_can_names_only_the_mould_whose_figures_it_has(desk, sample, typed, kept):
    test = compaction_test(sample)
    Mould.objects.create(number="M2", key="M-2", mass_g=Decimal(4500), volume_cm3=Decimal(944))
    readings(desk, test, C1=typed)()

    found = numbered("C1")
    assert (found.mould, found.volume.ring_g, found.volume.volume_cm3) == kept


@pytest.mark.parametrize(
    ("typed", "named"), [({"ring_wet_g": "5871"}, "M1"), ({"volume_cm3": "944"}, ""), ({"remove": "1"}, "")]
)
def test_a_volume_edited_by_hand_no_longer_names_the_mould(desk, sample, typed, named):
    compaction_test(sample, CURVE[:1])
    assert filled(desk, reverse("volume", args=[numbered("C1").pk]), **typed)().status_code == 302
    assert numbered("C1").mould == named


def test_a_can_typed_on_the_samples_page_takes_its_reading(desk, sample):
    limits, compaction = order(sample, "limits"), order(sample, "compaction")

    def add(test, number, **reading):
        masses = {"can": number, "tare": "20", "wet": "135", "dry": "120", "key": number}
        return desk.post(reverse("sample-test", args=[sample.pk]), {"test": test.pk, **masses, **reading})

    add(limits, "A", blows="22")
    add(limits, "B", threads="on")
    add(compaction, "C", ring_wet_g="6000")
    assert (numbered("A").blows, numbered("B").limit, numbered("C").volume.ring_g) == (22, "plastic", 4000)
    assert "Only a can of a limits test has this" in words(add(compaction, "D", blows="22"))
    assert "Only a can of a compaction test has a mould" in words(add(limits, "E", ring_wet_g="6000"))
    assert "Enter the mass of the full mould" in words(add(compaction, "F", mould="M1"))
    assert Specimen.objects.count() == 3


def test_a_sample_with_only_a_moisture_test_is_asked_for_no_reading(desk, sample):
    assert not {"Blows", "mould"}.intersection(page(desk, sample).split())


def test_a_cans_details_change_its_reading(desk, sample):
    limits_test(sample)
    filled(desk, reverse("specimen-edit", args=[numbered("P1").pk]), threads=None, blows="30")()
    assert (numbered("P1").limit, numbered("P1").blows) == ("", 30)


@pytest.mark.parametrize("way", ["specimen-edit", "specimen-move"])
def test_a_can_that_leaves_its_limits_test_says_what_became_of_its_reading(desk, sample, way):
    moisture = only_test(sample)
    limits_test(sample)
    address = reverse(way, args=[numbered("L1").pk])
    assert "it loses its reading, “16 blows”" in words(desk.get(address))

    to_moisture = {"purpose": "natural", "sample": f"{sample.pk}:{moisture.pk}", "reason": "Wrong test"}
    answer = filled(desk, address, **to_moisture)(follow=True)
    assert "“16 blows”, has no place in the moisture test" in words(answer)
    assert (numbered("L1").test, numbered("L1").blows) == (moisture, None)
    assert "['Blows', '16', '']" in history()


def test_a_can_moved_to_another_sample_keeps_its_reading(desk, sample, boring):
    limits_test(sample)
    other = log_sample(boring, "S-2")
    filled(desk, reverse("specimen-move", args=[numbered("L1").pk]), sample=other.pk, reason="Label")()
    assert (numbered("L1").sample, numbered("L1").blows) == (other, 16)


def test_effort_is_chosen_or_typed_when_ordering_and_afterwards(desk, sample):
    ordering = f"{reverse('orders-new')}?sample={sample.pk}"
    assert "Only a compaction test has this" in words(
        filled(desk, ordering, kind="limits", effort="modified")()
    )
    filled(desk, ordering, kind="compaction", effort="modified")()
    address = reverse("test-particulars", args=[only_test(sample, kind="compaction").pk])
    assert only_test(sample, kind="compaction").effort == "modified"

    assert "not both" in words(filled(desk, address, own_effort="Vibrating hammer")())
    filled(desk, address, effort="", own_effort="Vibrating hammer")()
    filled(desk, address, preparation="Air-dried")()
    assert only_test(sample, kind="compaction").effort == "Vibrating hammer"


def test_a_test_with_only_a_finding_has_a_result_and_can_be_cancelled(desk, sample):
    test = order(sample, "limits")
    filled(desk, reverse("test-particulars", args=[test.pk]), non_plastic="not-tested")()
    assert "Non-plastic: the soil could not be tested." in page(desk, sample)
    assert only_test(sample, kind="limits").stated_by_name == "engineer"

    cancelling = f"{reverse('orders-cancel')}?test={test.pk}"
    assert "takes back the finding" in words(desk.get(cancelling))
    filled(desk, cancelling, tests=str(test.pk), reason="Not wanted")()
    assert Test.objects.get(pk=test.pk).state == "cancelled" and not assessment(sample).outcomes


def test_a_finding_made_meanwhile_makes_the_particulars_stale(desk, sample):
    test = order(sample, "limits")
    send = filled(desk, reverse("test-particulars", args=[test.pk]), preparation="Natural")
    state_non_plastic(actor=None, test_id=test.pk, finding=NonPlastic.NOT_ROLLED)
    assert "Someone changed this record meanwhile" in words(send())


def test_the_repair_of_a_point_off_the_curve_is_taken_like_any_other(desk, sample):
    test = limits_test(sample)
    run_test(sample, "20.00", "196.50", "120.00", test=test, can="L4", blows=20)  # for 169.50
    assert codes(sample) == ["point-off-curve"]
    assert 'value="wet=169.50"' in desk.get(sample.get_absolute_url()).text

    desk.post(
        reverse("specimen-repair", args=[numbered("L4").pk]), {"repair": "wet=169.50", "confirmed": "paper"}
    )
    assert codes(sample) == []


def judge(client, test, step, **given):
    return filled(client, reverse(f"test-{step}", args=[test.pk]), **{"reason": "By eye", **given})


def peak(sample):
    found = assessment(sample).outcomes[0].peak
    return round(found.rho_d, 2), round(found.w, 1)


def test_an_engineer_leaves_a_whole_filling_out_and_puts_it_back(desk, sample):
    test = compaction_test(sample, [*CURVE, ("C6", 20, "6250"), ("C7", "20.2", "6250")])
    judge(desk, test, "points", point=f"out:{numbered('C6').pk}", reason="Mould overfilled")()

    assert peak(sample) == (Decimal("1.82"), Decimal("14.0"))
    assert "C6 and C7 left out of the curve by engineer: Mould overfilled" in page(desk, sample)

    judge(desk, test, "points", point=f"back:{numbered('C6').pk}", reason="It was sound")()
    assert not Specimen.objects.exclude(omitted_reason="").exists()
    assert "Mould overfilled" in history() and "It was sound" in history()


def test_an_engineer_sets_the_peak_in_the_projects_units_and_clears_it(desk, sample, project):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "us"}, version=None)
    test = compaction_test(sample)
    judge(desk, test, "peak", rho_d="114.2", w="13.5")()

    assert peak(sample) == (Decimal("1.83"), Decimal("13.5"))  # 114.2 / 62.428
    assert "114.2 pcf" in (shown := page(desk, sample)) and "set by engineer: By eye" in shown
    assert 'value="114.2"' in desk.get(reverse("test-peak", args=[test.pk])).text

    assert "This field is required" in words(judge(desk, test, "peak", clear="", reason="")())
    judge(desk, test, "peak", clear="", reason="The spline will do")()
    assert peak(sample) == (Decimal("1.82"), Decimal("14.0")) and "The spline will do" in history()


@pytest.mark.parametrize(
    ("rho_d", "w", "why"),
    [
        ("1.82", "18.1", "from 10.0 to 18.0 %"),
        ("18.2", "14", "more than 0.10 Mg/m³ from the densest point, 1.82 Mg/m³"),
        ("1.60", "14", "more than 0.10 Mg/m³"),
        ("1.85", "18", "no air voids, which is at 1.82 Mg/m³"),  # 1 / (1 / 2.7 + 0.18)
    ],
)
def test_a_peak_that_the_points_do_not_allow_is_refused(desk, sample, rho_d, w, why):
    samples.update_sample(actor=None, sample_id=sample.pk, values={"gs": Decimal("2.70")}, version=None)
    test = compaction_test(sample)
    assert why in words(judge(desk, test, "peak", rho_d=rho_d, w=w)())
    assert only_test(sample, kind="compaction").peak_rho_d is None


def test_a_set_peak_is_flagged_once_the_points_no_longer_allow_it(desk, sample):
    test = compaction_test(sample)
    judge(desk, test, "peak", rho_d="1.82", w="17")()
    assert codes(sample) == []

    specimens.void_specimen(actor=None, specimen_id=numbered("C5").pk, reason="Dropped")
    assert "no longer suits the test. The optimum must lie among the points: from 10.0 to 16.0" in page(
        desk, sample
    )


def test_no_peak_is_set_that_would_not_be_reported(desk, sample):
    test = compaction_test(sample, [*CURVE, ("C6", 20, None)])
    assert "has its full mould" in words(judge(desk, test, "peak", rho_d="1.82", w="14")())
    assert only_test(sample, kind="compaction").peak_rho_d is None


def test_a_curve_is_judged_only_as_it_was_seen_and_before_approval(desk, engineer, sample):
    test = compaction_test(sample)
    stale = judge(desk, test, "points", point=f"out:{numbered('C1').pk}")
    judge(desk, test, "peak", rho_d="1.83", w="14")()
    assert "changed after you opened the page" in words(stale())

    late = judge(desk, test, "peak", rho_d="1.84", w="14")
    approve(engineer, sample, kind="compaction")
    assert "is approved" in words(late())
    assert peak(sample)[0] == Decimal("1.83") and not numbered("C1").omitted_reason
    assert "clear the peak" not in page(desk, sample)


def test_a_technician_does_not_judge_a_curve(as_user, technician, sample):
    test = Test.objects.get(pk=compaction_test(sample).pk)
    assert "Set the peak" not in page(as_user(technician), sample)
    with pytest.raises(Forbidden):
        curves.leave_out(
            actor=technician, test_id=test.pk, specimen_id=numbered("C1").pk, seen=test.digest, reason="Low"
        )


def test_a_can_that_goes_to_another_test_leaves_the_engineers_judgement_behind(desk, sample):
    moisture, test = only_test(sample), compaction_test(sample)
    judge(desk, test, "points", point=f"out:{numbered('C1').pk}")()
    moving = reverse("specimen-move", args=[numbered("C1").pk])
    answer = filled(desk, moving, sample=f"{sample.pk}:{moisture.pk}", reason="Wrong test")(follow=True)

    assert "stays as its volume" in words(answer) and "An engineer had left can C1 out" in words(answer)
    assert (numbered("C1").omitted_reason, numbered("C1").mould) == ("", "")


def test_oversize_gives_corrected_values_beside_the_measured_ones(desk, sample):
    oversize = {"oversize_pct": Decimal(20), "oversize_gs": Decimal("2.6"), "oversize_w": Decimal(2)}
    orders.update_test(actor=None, test_id=compaction_test(sample).pk, values=oversize, version=None)
    shown = page(desk, sample)
    assert "d,max 1.82 Mg/m³" in shown and "d,max,c 1.94 Mg/m³" in shown  # 1 / (0.8 / 1.82 + 0.2 / 2.6)


def listed(client, record, query=""):
    """The headings after γsub, and the words of each row."""
    answer = client.get(record.get_absolute_url() + query)
    return answer.context["more"], [words(HttpResponse(row.cells)) for row in answer.context["rows"]]


def test_a_list_has_one_line_for_a_sample_and_only_the_columns_that_it_needs(desk, boring, sample):
    can(sample, only_test(sample), "N1", "35.5")
    assert listed(desk, boring)[0] == [] and "Plasticity chart" not in page(desk, boring)

    limits_test(sample)
    more, (row,) = listed(desk, boring)
    assert more == ["LL", "PL", "PI", "LI"] and "35.5 48 23 25 0.50" in row
    assert "Plasticity chart" in page(desk, boring)

    compaction_test(sample)
    more, (row,) = listed(desk, boring.project)
    assert more[4:] == ["max_dry_density", "optimum_w"] and "0.50 1.82 14.0" in row


def test_a_second_curve_has_a_line_of_its_own(desk, boring, sample):
    compaction_test(sample)
    second = compaction_test(sample, [(f"D{w}", w, int(Decimal(full)) + 110) for _, w, full in CURVE])
    orders.update_test(actor=None, test_id=second.pk, values={"effort": "modified"}, version=None)

    _, (one, other) = listed(desk, boring)
    assert "1.82 14.0" in one and "1.92" in other and "modified effort Compaction 2" in other


def test_a_flag_of_a_whole_test_is_listed_counted_and_filtered(desk, boring, sample):
    compaction_test(sample, [("C0", 8, "5730"), *CURVE[:3]])
    log_sample(boring, "S-2")

    _, (row,) = listed(desk, boring, "?show=no-peak")
    assert "No peak" in row and "No peak" in words(desk.get("/"))
    assert "No peak (1)" in words(desk.get(reverse("filter-options", args=[boring.project_id])))


def test_today_and_search_say_a_result_in_brief(desk, sample):
    limits_test(sample)
    for address in ("/", f"{reverse('search')}?q=S-1"):
        assert "LL 48 %, PL 23 %, PI 25 %" in words(desk.get(address))


def test_a_curve_whose_cans_alone_were_approved_is_a_draft_until_it_is_approved_again(
    desk, engineer, boring, sample, monkeypatch
):
    with monkeypatch.context() as released:  # which worked out no curve
        released.setattr("samples.soil.assess.with_outcomes", lambda found, _: found)
        compaction_test(sample)
        approve(engineer, sample, kind="compaction")
    shown = page(desk, sample)
    assert "1.82 Mg/m³" in shown and "To sign this result, an engineer reopens the test" in shown
    assert "1.82 14.0 the curve is a draft" in listed(desk, boring)[1][0]

    reopen(engineer, sample, kind="compaction")
    approve(engineer, sample, kind="compaction")
    assert "Draft" not in page(desk, sample) and "draft" not in listed(desk, boring)[1][0]


def test_the_only_registered_mould_does_not_stand_in_for_the_tests_own(sample):
    test, only = order(sample, "compaction"), Mould.objects.get()
    first, second, third = (can(sample, test, f"C{w}", w).pk for w in (10, 12, 14))
    larger = FullMould(Decimal(9900), "", Decimal(5600), Decimal(2124))
    specimens.set_mould(actor=None, specimen_id=first, mould=larger)
    with pytest.raises(Refused, match=f"last point was not in mould {only.number}"):
        specimens.set_mould(actor=None, specimen_id=second, mould=FullMould(Decimal(6000)))
    specimens.set_mould(actor=None, specimen_id=second, mould=FullMould(Decimal(6000), only.number))
    specimens.set_mould(actor=None, specimen_id=third, mould=FullMould(Decimal(6100)))
    assert Specimen.objects.get(pk=third).volume.volume_cm3 == 1000
