import csv
import io
from datetime import UTC, date, datetime

import pytest
from openpyxl import load_workbook

from samples.models import Boring, Job, Lab, Project, Specimen, Weighing
from samples.queries import issued, today
from samples.queries.register import Filter, Register
from samples.queries.standing import Standing
from samples.services import jobs
from samples.services.bench.readings import state_not_rolled
from samples.services.records import cancelling, projects, register, samples, specimens
from samples.services.records.weighings import Weighed
from samples.services.review.issuing import issue_report
from tests.building import approve, log_sample, only_test, order, reopen, run_test
from tests.clock import Clock


@pytest.fixture
def on(monkeypatch):
    """Sets the clock to a day of 2026."""
    clock = Clock(monkeypatch)

    def set_clock(month, day):
        clock.now = datetime(2026, month, day, 12, tzinfo=UTC)

    set_clock(3, 2)
    return set_clock


def issue(engineer, project, number, **more):
    seen = issued.approvals_digest(project.pk)
    arguments = {"project_id": project.pk, "number": number, "seen": seen, **more}
    return jobs.run_here(issue_report, actor=engineer, arguments=arguments).data


def logged(boring, reference, **values):
    sample = log_sample(boring, reference)
    test = only_test(sample)
    for name, value in values.items():
        setattr(test, name, value)
    test.derive()
    test.save()
    return sample


def found(**chosen):
    return Register(Filter(**chosen), Lab.load().today())


def names(**chosen):
    return sorted(line.sample for line in found(**chosen).lines())


def pressing():
    return {name: count for name, count in Standing(Lab.load().today()).pressing(100).items() if count}


def test_each_figure_leads_to_the_tests_behind_it(on, as_user, viewer, boring):
    for name, day in (("past", 1), ("today", 2), ("soon", 9), ("later", 10)):
        logged(boring, name, due_on=date(2026, 3, day), urgent=name == "later")
    client = as_user(viewer)
    first, listed = client.get("/").text, client.get("/projects/").text
    for state, name in {
        "overdue": "past",
        "due-today": "today",
        "due-soon": "soon",
        "urgent": "later",
    }.items():
        assert f'"/register/?state={state}">1 ' in first
        assert f'"/register/?project=P-1&amp;state={state}">1<' in listed
        assert [line.sample for line in client.get(f"/register/?state={state}").context["lines"]] == [name]


def test_a_laboratory_without_due_dates_sees_nothing_of_them(as_user, viewer, sample):
    client = as_user(viewer)
    pages = client.get("/").text + client.get("/projects/").text
    assert not [word for word in ("Due", "due<", "Overdue", "Urgent", "issued") if word in pages]


def test_a_day_ends_in_the_laboratorys_time_zone(on, as_user, viewer, boring):
    logged(boring, "S-1", due_on=date(2026, 3, 2))
    Lab(pk=1, time_zone="Pacific/Auckland").save()
    assert as_user(viewer).get("/").context["pressing"] == [("overdue", "Overdue", "1")]


def test_a_test_is_overdue_until_the_client_has_it(on, engineer, project, boring):
    sample = logged(boring, "S-1", due_on=date(2026, 3, 3))
    run_test(sample)
    approve(engineer, sample)
    on(3, 4)
    assert pressing() == {"overdue": 1, "to-issue": 1}
    issue(engineer, project, "R1")
    assert (pressing(), found().totals().timings(), names(state="late")) == ({}, {"late": 1}, ["S-1"])
    reopen(engineer, sample)
    approve(engineer, sample)
    on(9, 1)
    assert pressing() == {"to-issue": 1}


def test_a_laboratory_that_issues_no_reports_is_soon_left_in_peace(on, engineer, boring):
    for name, month in (("S-1", 3), ("S-2", 5)):
        on(month, 2)
        run_test(sample := logged(boring, name, due_on=date(2026, month, 2)))
        approve(engineer, sample)
    on(5, 3)
    assert (pressing(), found().totals().timings(), names(state="to-issue")) == ({}, {"on-time": 2}, [])


def test_a_project_that_goes_out_without_a_report_is_forgotten_after_thirty_days(on, engineer, sample):
    other = projects.create_project(actor=None, values={"code": "P-2"})
    unreported = log_sample(
        projects.create_boring(actor=None, project_id=other.pk, values={"name": "B"}), "U"
    )
    for each in (sample, unreported):
        run_test(each)
        approve(engineer, each)
    issue(engineer, sample.project, "R1")
    on(4, 1)
    assert names(state="to-issue") == ["U"]
    on(4, 2)
    assert names(state="to-issue") == []


def test_a_reopened_and_reissued_test_stays_in_its_month(on, engineer, project, sample):
    run_test(sample, tested_on=date(2026, 3, 2))
    approve(engineer, sample)
    first = issue(engineer, project, "R1")
    on(4, 7)
    reopen(engineer, sample)
    run_test(sample, can="again", tested_on=date(2026, 4, 7))
    approve(engineer, sample)
    issue(engineer, project, "R2", replaces_id=first)
    for dated in ("finished", "approved", "issued"):
        assert names(dated=dated, first="2026-03-01", last="2026-03-31") == ["S-1"]
        assert names(dated=dated, first="2026-04-01") == []


def test_only_our_own_live_tests_are_counted(project, boring, sample):
    order(sample, "moisture", density=True)
    cancelling.cancel_tests(actor=None, test_ids=[order(sample, "limits").pk], reason="Too little soil")
    lapsed = run_test(sample, purpose="compaction")
    specimens.void_specimen(actor=None, specimen_id=lapsed.pk, reason="Spilt")
    logged(boring, "theirs", external=True, state="in-review")
    samples.retire_sample(actor=None, sample_id=log_sample(boring, "twice").pk, reason="Logged twice")
    log_sample(projects.create_boring(actor=None, project_id=project.pk, values={"name": "Old"}), "old")
    Boring.objects.filter(name="Old").update(retired=True)
    assert found().totals().items == {"Moisture content": 1, "Moisture content and density": 1}
    assert found(state="cancelled").totals().items == {"Atterberg limits": 1}
    assert found(kind="moisture-density").totals().tests == 1
    Project.objects.update(retired=True)
    assert names() == []


def test_a_name_is_matched_whole_and_in_any_case(project, boring):
    for name, by in (("S-1", "Éa, Bo"), ("S-2", "éa"), ("S-3", "Léa")):
        logged(boring, name, tested_by=by)
    other = projects.create_project(actor=None, values={"code": "P-2", "client": "ØST  AS"})
    log_sample(projects.create_boring(actor=None, project_id=other.pk, values={"name": "B"}), "S-4")
    Project.objects.filter(pk=project.pk).update(client="Øst AS")
    assert (names(technician="ÉA"), names(technician="bo")) == (["S-1", "S-2"], ["S-1"])
    assert [share.total for share in found(client="øst as").totals().by_client()] == [4]
    assert names(project="p-2") == ["S-4"]


def test_turnaround_is_only_of_tests_that_were_ordered_first(on, engineer, boring):
    for day in (2, 3, 6, 12):
        on(3, 2)
        sample = log_sample(boring, f"day {day}")
        on(3, day)
        run_test(sample, tested_on=date(2026, 3, day))
    run_test(old := log_sample(boring, "old sheet"), tested_on=date(2025, 1, 1))
    approve(engineer, old)
    masses = {"tare": "32.65", "wet": "72.49"}
    masses = {kind: Weighed.parse(text, source=Weighing.Source.PAPER) for kind, text in masses.items()}
    dry = Weighed.parse("61.28", source=Weighing.Source.PAPER)
    undated = log_sample(boring, "undated sheet")
    specimens.start_specimen(actor=None, sample_id=undated.pk, values={}, dries=[dry], **masses)
    assert not Specimen.objects.get(sample=undated).weighings.exclude(weighed_at=None)
    totals = found().totals()
    assert (totals.turnarounds(), totals.untimed) == ([("finished", 4, 2.5, 10)], 2)  # 0, 1, 4 and 10 days


def test_the_files_hold_what_is_filtered_and_text_stays_text(on, as_user, viewer, boring, sample):
    Project.objects.update(client="=1+1")
    order(sample, "limits", schedule="@SUM(A1)", due_on=date(2026, 3, 1))
    client = as_user(viewer)
    content = client.get("/register/download/csv/?kind=limits").content
    (row,) = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    wanted = ("Client", "Schedule", "Depth", "Ordered", "Against the due date")
    assert [row[name] for name in wanted] == ["'=1+1", "'@SUM(A1)", "1.50", "2026-03-02", "overdue"]
    book = load_workbook(io.BytesIO(client.get("/register/download/workbook/?kind=limits").content))
    headings, cells = book["Tests"].rows
    row = {heading.value: cell.value for heading, cell in zip(headings, cells, strict=True)}
    assert [row[name] for name in wanted] == ["=1+1", "@SUM(A1)", 1.5, datetime(2026, 3, 2), "overdue"]
    assert ("=1+1", "P-1", 1, 1) in book["Totals"].values
    assert "f" not in {cell.data_type for sheet in book for cells in sheet for cell in cells}


def test_a_large_file_is_left_to_a_job(as_user, viewer, sample, monkeypatch):
    monkeypatch.setitem(register.QUICK_UP_TO, "csv", 0)
    monkeypatch.setattr(jobs, "resume", lambda: None)
    answer = as_user(viewer).get("/register/download/csv/?project=p-1")
    job = Job.objects.get()
    assert answer.url == f"/jobs/{job.pk}/"
    assert b"B-1,S-1" in jobs.run_here(register.make_register, actor=viewer, arguments=job.arguments).content


def test_the_register_opens_on_this_month(on, as_user, viewer, boring, sample):
    logged(boring, "February", ordered_on=date(2026, 2, 28))
    page = as_user(viewer).get("/register/", follow=True)
    assert "1 test ordered from 2026-03-01 to 2026-03-31" in page.text
    assert (names(), names(dated="approved")) == (["February", "S-1"], [])


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("first=2026-02-30", "Enter a valid date"),
        ("first=2026-03-02&last=2026-03-01", "before the first day"),
        ("project=P-9", "No project has the code “P-9”"),
        ("state=lost", "Select a valid choice"),
        ("client=%00", "Null characters"),
        ("technician=Nobody", "No test fits"),
        ("first=0001-01-01&last=9999-12-31&page=99", "1 test ordered"),
    ],
)
def test_a_filter_that_cannot_be_met_says_why(as_user, viewer, sample, query, words):
    client = as_user(viewer)
    assert words in client.get(f"/register/?{query}").text
    assert client.get(f"/register/download/workbook/?{query}", follow=True).status_code == 200


def test_retiring_leaves_finished_work_in_its_month_and_nothing_owed(on, as_user, engineer, project, boring):
    due = {"due_on": date(2026, 3, 1), "urgent": True}
    approved, finished, _ = (logged(boring, name, **due) for name in ("approved", "finished", "waiting"))
    for sample in (approved, finished):
        run_test(sample)
    approve(engineer, approved)
    Project.objects.update(retired=True)
    assert names(dated="finished", first="2026-03-01", last="2026-03-31") == ["approved", "finished"]
    assert names() == ["approved", "finished"]
    assert (pressing(), found().totals().timings()) == ({}, {})
    assert [names(state=state) for state in ("overdue", "to-issue", "in-review")] == [[], [], []]
    page = as_user(engineer).get("/register/?project=p-1").text
    assert ("2 tests" in page, page.count(">retired<")) == (True, 2)
    Project.objects.update(retired=False)
    Boring.objects.update(retired=True)  # which may have been entered twice
    assert (names(), pressing()) == (["approved"], {})


def test_density_is_not_counted_once_a_test_is_approved_without_it(engineer, boring):
    cans = {name: run_test(logged(boring, name, density=True)) for name in ("measured", "not", "open")}
    void = run_test(cans["not"].sample, can="spilt")
    for can in (cans["measured"], void):
        specimens.set_volume(actor=None, specimen_id=can.pk, values={"kind": "typed", "volume_cm3": 22})
    specimens.void_specimen(actor=None, specimen_id=void.pk, reason="Spilt")
    approve(engineer, cans["measured"].sample, cans["not"].sample)
    assert (names(kind="moisture-density"), names(kind="moisture")) == (["measured", "open"], ["not"])
    assert found().totals().items == {"Moisture content": 1, "Moisture content and density": 2}


def test_untimed_tests_are_not_a_row_of_the_workbooks_counts(as_user, viewer, sample):
    run_test(sample, tested_on=date(2020, 1, 1))
    book = load_workbook(
        io.BytesIO(as_user(viewer).get("/register/download/workbook/?dated=ordered").content)
    )
    firsts = [row[0] for row in book["Totals"].values]
    assert firsts[-4:] == ["All", None, "Calendar days", "Not timed: no earlier order"]


def test_today_counts_no_further_than_it_must(on, as_user, viewer, boring, monkeypatch):
    monkeypatch.setattr(today, "_COUNTED", 2)
    for number, (day, urgent) in enumerate([(1, False), (1, False), (1, True), (2, True), (9, False)]):
        logged(boring, f"S-{number}", due_on=date(2026, 3, day), urgent=urgent)
    shown = {name: size for name, _, size in as_user(viewer).get("/").context["pressing"]}
    assert shown == {"overdue": "2+", "due-today": "1", "due-soon": "1", "urgent": "2"}


def test_a_long_register_is_listed_before_it_is_counted(as_user, viewer, boring, monkeypatch):
    monkeypatch.setattr("samples.views.records.register._TOTALLED_AT_ONCE", 3)
    monkeypatch.setattr("samples.views.records.register._PAGE_SIZE", 2)
    for number in range(1, 8):
        log_sample(boring, f"S-{number}")
    client = as_user(viewer)

    def shown(query, **headers):
        answer = client.get(f"/register/?dated=ordered{query}", headers=headers)
        return [line.sample for line in answer.context["lines"]], " ".join(answer.text.split())

    listed, page = shown("")
    assert listed == ["S-7", "S-6"]
    assert all(words in page for words in ("More than 3 tests", "1–2 of more than 3", "Counting every test"))
    listed, page = shown("&page=3")
    assert listed == ["S-3", "S-2"]
    assert "5–6 of more than 6" in page and "page=4" in page
    for listed, page in (shown("&whole=1"), shown("", **{"HX-Request": "true"})):
        assert listed == ["S-7", "S-6"]
        assert ">7 tests ordered" in page and "1–2 of 7" in page and "Counting every test" not in page
    for last in ("4", "9" * 17):
        listed, page = shown(f"&page={last}")
        assert listed == ["S-1"]
        assert "7–7 of 7" in page


def test_soil_found_non_plastic_on_the_day_of_its_order_is_timed(sample):
    state_not_rolled(actor=None, sample_id=sample.pk, test_id=order(sample, "limits").pk)
    totals = found().totals()
    assert (totals.turnarounds(), totals.untimed) == ([("finished", 1, 0, 0)], 0)
