from datetime import date

import pytest

from samples.formats.ags4.reader import read_ags
from tests.formats.ags4.files import group, line, plain_group, scheduled

SAMP = group("SAMP", {"SAMP_DESC": ""}, ["Clay"])


def read(*groups):
    return read_ags("".join((SAMP, *groups)).encode(), with_schedule=True)


def test_a_file_without_rows_of_lbst_has_no_schedule():
    assert read().schedule is None
    assert read(scheduled()).schedule is None


def test_a_test_takes_its_due_date_and_urgency_from_its_schedule_unless_it_has_its_own():
    heading = plain_group(
        "LBSG", LBSG_REF="1", LBSG_DUE="2026-03-02", LBSG_REM="URGENT", LBSG_STAT="Completed"
    )
    own = {"TEST": "PI", "DUE": "2026-03-09T12:00", "REM": "Not urgent"}
    tests = read(heading, scheduled("MC", own, {"TEST": "MC", "REF": "2"})).schedule
    assert [(each.schedule, each.due_on, each.urgent, each.status) for each in tests] == [
        ("1", date(2026, 3, 2), True, "open"),
        ("1", date(2026, 3, 9), False, "open"),
        ("2", None, False, "open"),
    ]


def test_day_and_month_are_not_guessed():
    row = {"TEST": "MC", "DUE": "02/03/2026"}
    assert read(scheduled(row, LBST_DUE="dd/mm/yyyy")).schedule[0].due_on == date(2026, 3, 2)
    found = read(scheduled(row))
    assert found.schedule[0].due_on is None
    assert "“02/03/2026”" in found.notes[-1]


@pytest.mark.parametrize(
    ("status", "words"),
    [
        (
            "open",
            ["", "AWAITING START", "IN PROGRESS", "InProgress", "NOT RECEIVED", "Incomplete", "Not done"],
        ),
        ("done", ["COMPLETED", "Complete", "Approved", "Reported"]),
        ("cancelled", ["CANCELLED", "Canceled", "NOT REQUIRED", "RESTRICTED", "Insufficient sample"]),
    ],
)
def test_statuses(status, words):
    found = read(scheduled(*({"TEST": "MC", "STAT": each} for each in words)))
    assert {each.status for each in found.schedule} == {status}
    assert len(found.notes) == 1


def test_a_done_date_is_enough_and_an_unknown_status_is_pointed_out():
    found = read(scheduled({"TEST": "MC", "DONE": "2026-01-05"}, {"TEST": "PI", "STAT": "X9"}))
    assert [each.status for each in found.schedule] == ["done", "open"]
    assert "“X9”" in found.notes[-1]


def test_only_a_filled_in_result_of_the_same_effort_counts():
    found = read(
        scheduled("2.5kg compaction", "4.5kg compaction"),
        group("LNMC", {"LNMC_MC": "%"}, [""]),
        group("LLPL", {"LLPL_LL": "%", "LLPL_PL": "%"}, ["", "NP"]),
        group("CMPG", {"CMPG_TYPE": "", "CMPG_MAXD": ""}, ["2.5KG", "1.85"]),
    )
    assert [each.results for each in found.schedule] == [{"limits", "compaction"}, {"limits"}]


def test_a_row_finds_its_sample_despite_a_blank_key_or_else_adds_it():
    keys = (["BH1", "1.5", "", "U", ""], ["BH1", "1.50", "8", "U", ""], ["", "2.00", "9", "U", ""])
    found = read(scheduled(*({"TEST": "MC", "key": key} for key in keys)))
    references = {each.id: each.reference for each in found.samples}
    assert [references[each.sample_id] for each in found.schedule] == ["007", "8"]
    assert [each.reason for each in found.skipped] == ["This row has no LOCA_ID."]
    assert "1 sample" in found.notes[-1]


def test_a_broken_schedule_orders_nothing_and_spares_the_rest():
    found = read(line("GROUP", "LBST") + line("HEADING", "LOCA_ID", "LOCA_ID") + line("DATA", "a", "b"))
    assert (found.schedule, len(found.samples)) == ([], 1)
    assert "orders nothing" in found.notes[-1]


@pytest.mark.parametrize(
    "key",
    [
        ["BH 1", "1.50", "007", "U", ""],
        ["bh1", "1.5", "007", "u", ""],
        ["BH1", "1.50", "7", "U", ""],
        ["BH1", "1.50", "U007", "", ""],
        ["BH1", "", "007", "U", ""],
    ],
)
def test_keys_that_are_spelt_otherwise_than_in_samp_make_no_twin(key):
    found = read(scheduled({"TEST": "MC", "key": key}))
    assert [each.id for each in found.samples] == [found.schedule[0].sample_id]


@pytest.mark.parametrize(
    "texts", [("02/03/2026", "25/03/2026"), ("3/2/2026", "3/25/2026"), ("02-Mar-2026", "2026/03/25")]
)
def test_due_dates_are_read_where_the_file_shows_their_order(texts):
    found = read(scheduled(*({"TEST": "MC", "DUE": text} for text in texts)))
    assert [each.due_on for each in found.schedule] == [date(2026, 3, 2), date(2026, 3, 25)]


def test_what_may_be_said_of_an_order_or_stand_for_no_date_is_not_done():
    rows = [{"STAT": "Issued"}, {"STAT": "Authorised"}, {"DONE": "1900-01-01"}, {"DONE": "0000-00-00"}]
    assert {each.status for each in read(scheduled(*(row | {"TEST": "MC"} for row in rows))).schedule} == {
        "open"
    }
