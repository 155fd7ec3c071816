"""Each rule of the intake, one step off the path."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from samples.models import AuditEntry, Boring, Job, Project, Sample, Specimen, VolumeMeasurement
from samples.queries.search import search
from samples.services import jobs
from samples.services.bench import desk
from samples.services.equipment import cans
from samples.services.errors import Conflict, Refused
from samples.services.importing import import_file, undo_import
from samples.services.intake.names import near_twin
from samples.services.records import projects, samples, specimens
from samples.services.records.weighings import Weighed
from samples.services.review import decisions
from samples.soil.entry import spellings, twin_key
from samples.views.bench.payloads import shown_test
from tests import building
from tests.api.calling import Api, done
from tests.building import assessment, log_sample, run_test
from tests.grids import send

HEADER = "Boring,Sample,Depth (m),Can no,Tare,Wet + can,Dry + can"
mass = Weighed.parse


def imported(*rows, more="", code="P-1"):
    content = "\n".join([HEADER + more, *rows]).encode()
    return import_file(actor=None, project_code=code, name="a.csv", content=content, accept_changes=True)


def edit(sample, **values):
    return samples.update_sample(actor=None, sample_id=sample.pk, values=values, version=None)


@pytest.fixture
def register(db):
    for grams, day in (("30.00", date(2025, 1, 15)), ("32.00", date(2025, 6, 15))):
        cans.register_tare(actor=None, number="A12", grams=Decimal(grams), weighed_on=day)


@pytest.mark.parametrize(("tare", "w"), [(None, "31.25"), ("32.00", "33.33")])
def test_a_corrected_date_takes_that_days_tare_unless_the_tare_was_weighed(register, sample, tare, w):
    test = run_test(sample, tare, "72.00", "62.00", can="A12")
    values = {"tested_on": date(2025, 3, 10), "can": "a-12"}
    test = specimens.update_specimen(actor=None, specimen_id=test.pk, values=values, version=None)
    assert (test.can, f"{assessment(sample).phases.w:.2f}") == ("A12", w)


def test_a_date_corrected_in_the_file_takes_that_days_tare_until_it_is_undone(register, sample):
    rows = ["B-1,S-1,1.5,A12,,72.00,62.00,{}", "B-1,S-2,3,A13,30.00,72.00,62.00,2025-03-10"]
    imported(rows[0].format("2025-07-01"), rows[1], more=",Date tested")
    report = imported(rows[0].format("2025-03-10"), rows[1], more=",Date tested")
    assert assessment(sample).phases.w == Decimal("31.25")
    undo_import(actor=None, import_id=report.import_id, reason="Wrong file")
    assert f"{assessment(sample).phases.w:.2f}" == "33.33"


@pytest.mark.parametrize(
    ("one", "other", "twins"),
    [
        ("A5", "a-005", True),
        ("S-02", "S2", True),
        ("0", "00", True),
        ("A105", "A15", False),
        ("1-2", "12", False),
    ],
)
def test_near_twins_differ_in_leading_zeros_and_separators_only(one, other, twins):
    assert (twin_key(one) == twin_key(other)) == twins
    assert (other.lower() in spellings(one.lower())) == twins


@pytest.mark.parametrize("text", ["S-02", "s2", "S 002", "b1 s02", "p1 B-01 S2"])
def test_search_finds_a_samples_near_twin(boring, text):
    wanted, _ = log_sample(boring, "S-2"), log_sample(boring, "S-3")
    assert search(text).samples == [wanted]


def test_search_lists_the_very_name_before_its_twin(boring):
    twin, exact = log_sample(boring, "S-2"), log_sample(boring, "S-02")
    assert search("S-02").samples == [exact, twin]
    assert search("B01").borings == [boring]


def test_search_and_weigh_out_name_the_twin_of_an_unknown_can(sample):
    test = run_test(sample, dry=None, can="A05")
    assert search("A5").tests == [test]
    with pytest.raises(Refused, match="can A05 is in use"):
        desk.find_test("A5")


def test_twins_that_are_both_registered_raise_no_question(technician, sample):
    api = Api(technician)
    assert "notes" not in done(api.post("cans/", number="A05"))
    assert "can A05" in done(api.post("cans/", number="A5"))["notes"][0]
    assert "notes" not in done(api.weigh("wet", "72.00", can="A5", sample=sample.pk))


def test_a_twin_of_a_project_is_pointed_out_once_and_noted_by_an_import(as_user, technician, project):
    client, fields = as_user(technician), {"code": "P1", "method": project.method_id, "units": "si"}
    form = client.post("/projects/new/", fields).context["form"]
    assert "there is already a project P-1" in form.non_field_errors()[0]
    assert Project.objects.count() == 1
    assert client.post("/projects/new/", fields | {"twins": form.data["twins"]}).status_code == 302
    assert "Project P-01 is new" in imported("B-1,S-1,1,A1,30,72,62", code="P-01").warnings[0]


def test_twins_within_one_file_or_one_log_are_pointed_out(as_user, technician, boring):
    report = imported("B-2,S-2,1,A1,30,72,62", "B-2,S-02,2,A2,31,73,63")
    assert report.warnings == ["B-2: Sample S-02 is new, and there is already a sample S-2."]
    rows = send(
        as_user(technician), f"/borings/{boring.pk}/log/", [{"reference": "S-2"}, {"reference": "S02"}]
    )
    assert ["already a sample S-2" in row["cells"]["notes"] for row in rows.json()["rows"]] == [False, True]


def test_an_import_leaves_out_each_value_that_a_form_refuses_and_is_the_same_again(project):
    rows = ["B-1,,99999,A1,30,72,62,2090-01-01,0.0001,60", "B-1,S-2,2,A2,31,73,63,2025-01-01,22,42"]
    report = imported(*rows, more=",Date tested,Volume (cm3),Moist mass (g)")
    assert [warning.partition(" is left out of row 2")[0] for warning in report.warnings[:3]] == [
        "Top depth (m) 99999",
        "Tested on 2090-01-01",
        "Volume (cm³) 0.0001",
    ]
    assert (Specimen.objects.count(), VolumeMeasurement.objects.count()) == (2, 1)
    assert not imported(*rows, more=",Date tested,Volume (cm3),Moist mass (g)").changes_anything


def test_an_edit_checks_only_what_changed(technician, sample):
    Sample.objects.filter(pk=sample.pk).update(gs=Decimal(27), top_m=Decimal(99999), bottom_m=Decimal(1))
    version = edit(sample, description="Grey clay").version
    done(Api(technician).patch(f"samples/{sample.pk}/", gs="27", description="Brown clay", version=version))
    for values in ({"gs": Decimal(28)}, {"top_m": Decimal(2)}):
        with pytest.raises(Refused):
            edit(sample, **values)
    assert Sample.objects.get().description == "Brown clay"


@pytest.mark.parametrize(
    ("first", "second", "refused"),
    [
        ({"can": "A1"}, {"can": "a 1", "dry": "61.00"}, True),
        ({"can": "A1"}, {"can": "A2"}, False),
        ({}, {}, True),
        ({"dry": None}, {"dry": None}, False),
        ({}, {"tare": "31.00"}, False),
        ({"can": "A1", "net": True}, {"can": "A1", "net": True, "dry": "61.00"}, False),
        ({"net": True, "dry": None}, {"net": True, "dry": None}, False),
    ],
)
def test_what_counts_as_the_same_test(sample, first, second, refused):
    def start(tare="30.00", dry="62.00", **values):
        masses = {"tare": None if values.get("net") else mass(tare), "dries": [mass(dry)] if dry else []}
        specimens.start_specimen(actor=None, sample_id=sample.pk, values=values, wet=mass("72.00"), **masses)

    start(**first)
    if refused:
        with pytest.raises(Conflict, match="already stored"):
            start(**second)
    else:
        start(**second)
    assert Specimen.objects.count() == 2 - refused


def test_a_wet_mass_after_a_pass_of_tares_cannot_repeat_a_test(sample):
    run_test(sample, can="A12")
    tared = run_test(sample, wet=None, dry=None, can="A12")
    with pytest.raises(Conflict, match="already stored"):
        desk.weigh_wet(actor=None, specimen_id=tared.pk, wet=mass("72.49"))
    assert tared.weighings.count() == 1


def test_a_row_that_a_file_has_twice_is_stored_once_and_no_other_mass_is_lost(project):
    rows = ["B-1,S-1,1,A1,30,72,62", "B-1,S-1,1,A1,30,72,62", "B-1,S-1,1,A1,30,72,61"]
    report = imported(*rows)
    assert (report.left_out, report.specimens) == (["Row 3. It repeats row 2."], 2)
    assert "Row 4 may repeat another specimen of B-1 S-1" in report.warnings[0]
    assert not imported(*rows).changes_anything


@pytest.mark.parametrize("way", ["grid", "import"])
def test_of_two_open_rows_in_one_can_the_last_holds_it(way, as_user, technician, project):
    if way == "import":
        imported("B-1,S-1,1,A1,30,72,", "B-1,S-2,2,A1,30,73,", "B-1,S-3,3,A2,30,72,62")
    else:
        rows = [{"boring": "B-1", "sample": name, "can": "A1", "wet": "72"} for name in ("S-1", "S-2")]
        top = {"tested_on": "2025-03-10", "tested_by": "Night shift"}
        send(as_user(technician), f"/sheet/?project={project.pk}", rows, "save", **top)
    assert Specimen.objects.get(holds_can=True).sample.reference == "S-2"


@pytest.mark.parametrize("retired", [Sample, Boring, Project])
def test_pages_offer_no_change_and_no_decision_on_what_is_retired(retired, as_user, engineer, sample):
    test, client = run_test(sample), as_user(engineer)

    def offered():
        pages = client.get(sample.get_absolute_url()).text + client.get(test.get_absolute_url()).text
        return ["/review/decide/" in pages, f"/specimens/{test.pk}/void/" in pages, "/correct/" in pages]

    assert all(offered())
    retired.objects.update(retired=True)
    assert not any(offered())


def test_an_approved_sample_of_a_retired_project_is_not_reopened(as_user, engineer, sample):
    run_test(sample)
    decisions.approve(actor=engineer, seen=building.seen(sample))
    projects.update_project(actor=None, project_id=sample.project_id, values={"retired": True}, version=None)
    page = as_user(engineer).get(sample.get_absolute_url()).text
    assert "Project P-1 is retired" in page
    assert "Reopen" not in page
    with pytest.raises(Conflict, match="retired"):
        building.reopen(engineer, sample, "A query")


@pytest.mark.parametrize(
    ("minutes", "words"),
    [(1, "No hour in the oven is recorded"), (90, "agree, 1 h 30 min apart, but no time in the oven")],
)
def test_the_bench_claims_constant_mass_only_where_the_checklist_does(sample, minutes, words):
    test, now = run_test(sample, dry=None, can="A12"), timezone.now()
    for at in (now, now + timedelta(minutes=minutes)):
        desk.weigh_out(actor=None, specimen_id=test.pk, dry=mass("61.28", at=at), further=True)
    panel = shown_test(test.pk)["html"]
    assert ("Constant mass is reached" in panel, words in panel) == (False, True)


def test_a_hand_correction_is_kept_whatever_its_field_comes_to_be_called(project, monkeypatch):
    row = "B-1,S-1,1,A1,30,72,62,2.07"
    imported(row, more=",Gs")
    edit(Sample.objects.get(), gs=Decimal("2.70"))
    monkeypatch.setattr(Sample._meta.get_field("gs"), "verbose_name", "specific gravity")
    assert imported(row, more=",Gs").kept.count == 1
    assert Sample.objects.get().gs == Decimal("2.70")


@pytest.mark.parametrize(("action", "gs"), [("Changed the sample", "2.70"), ("Updated from a file", "2.07")])
def test_an_entry_from_the_first_release_is_still_understood(project, monkeypatch, action, gs):
    imported("B-1,S-1,1,A1,30,72,62,2.70", more=",Gs")
    about = {"record_type": "sample", "record_id": Sample.objects.get().pk}
    AuditEntry.objects.create(action=action, changes=[["Gs", "2.07", "2.70"]], replaced=None, **about)
    monkeypatch.setattr(Sample._meta.get_field("gs"), "verbose_name", "specific gravity")
    imported("B-1,S-1,1,A1,30,72,62,2.07", more=",Gs")
    assert Sample.objects.get().gs == Decimal(gs)


@pytest.mark.django_db(transaction=True)
def test_a_job_stored_by_the_first_release_still_runs(technician, project):
    arguments = {"project_id": project.pk, "number": "1", "seen": ""}
    job = Job.objects.create(by=technician, task="samples.services.issuing.issue_report", arguments=arguments)
    jobs.work(str(job.pk))
    timezone.deactivate()
    assert "needs the engineer role" in Job.objects.get().refusal


def test_a_run_of_cans_beside_their_twins_is_pointed_out(as_user, technician):
    cans.add_run(actor=None, first="A01", last="A03")
    page = as_user(technician).post("/cans/new/", {"first": "A1", "last": "A3"})
    assert "Can A1 is new, and can A01 is in the register." in page.text


def registered(**tares):
    for number, grams in tares.items():
        cans.register_tare(actor=None, number=number, grams=Decimal(grams))


def put_in_can(can):
    test = Specimen.objects.earliest("id")
    specimens.update_specimen(actor=None, specimen_id=test.pk, values={"can": can}, version=None)


def first_tare():
    return assessment(Sample.objects.earliest("id")).facts.specimens[0].tare_g


OTHER_ROW = "B-1,S-2,3,A13,30.00,72.00,62.00"


@pytest.mark.parametrize("way", ["page", "file"])
def test_the_registers_tare_follows_a_corrected_can(project, way):
    registered(K1="30.00", K2="20.00")
    imported("B-1,S-1,1,K1,,72,62", OTHER_ROW)
    for can, tare in (("Z77", None), ("K2", Decimal("20.00"))):
        put_in_can(can) if way == "page" else imported(f"B-1,S-1,1,{can},,72,62", OTHER_ROW)
        assert first_tare() == tare


def test_a_file_that_a_correction_by_hand_overrules_does_not_bring_its_cans_tare(project):
    registered(K3="25.00", K2="20.00")
    imported("B-1,S-1,1,K3,,72,62", OTHER_ROW)
    put_in_can("K2")
    registered(K3="25.03")
    report = imported("B-1,S-1,1,K3,,72,62", OTHER_ROW)
    assert (first_tare(), report.changes_anything, report.kept.count) == (Decimal("20.00"), False, 1)


def test_a_doubled_row_with_the_registers_tare_is_left_out_every_time(project):
    registered(K1="30.00")
    for _ in range(2):
        assert imported(*["B-1,S-1,1,K1,,72,62"] * 2, OTHER_ROW).left_out == ["Row 3. It repeats row 2."]
    assert Specimen.objects.count() == 2


def test_a_sample_named_only_by_a_depth_out_of_bounds_is_added_once(project):
    content = b"Boring,Depth (m),Description\nB-1,1.5,clay\nB-1,99999,sand\n"
    for _ in range(2):
        import_file(actor=None, project_code="P-1", name="list.csv", content=content)
    assert Sample.objects.count() == 2


def test_a_file_puts_no_top_below_a_stored_bottom(boring):
    log_sample(boring, "S-1", bottom_m=Decimal(2))
    [kept] = imported("B-1,S-1,5,A1,30,72,62").kept.listed
    assert (kept.note, Sample.objects.get().top_m) == ("The bottom of the sample is above its top.", None)


def test_a_can_that_is_renamed_is_not_its_own_twin(sample):
    [can], test = cans.add_run(actor=None, first="M05"), run_test(sample, dry=None, can="A5")
    assert (near_twin(can, {"number": "M5"}), near_twin(test, {"can": "A05"})) == ("", "")
    assert "M05 is in the register" in near_twin(test, {"can": "M5"})


def test_the_api_lists_every_value_that_is_out_of_bounds(technician, boring):
    answer = Api(technician).post("samples/", boring=boring.pk, gs="27", top_m="99999").json()
    assert {error["field"] for error in answer["errors"]} == {"gs", "top_m"}
