from decimal import Decimal as D

import pytest

from samples.formats.ags4.writer import write_ags
from samples.models import Project, ReportedResult
from samples.queries.dossiers import dossier
from samples.services.errors import Conflict
from samples.services.importing import ChangesToConfirm
from samples.services.records.non_plastic import state_non_plastic
from samples.services.records.orders import order_tests
from samples.services.records.projects import update_boring
from samples.soil.facts import NonPlastic
from tests.formats.ags4.files import curve, group, limits, parsed, scheduled
from tests.services.importing.files import HEADER, approve, bring, bring_file, everything, named, undo

pytestmark = pytest.mark.django_db
SAMP = group("SAMP", {"SAMP_DESC": ""}, ["Clay"])
MOISTURE = group("LNMC", {"LNMC_MC": "%"}, ["21"])
MOULDS = f"{HEADER},Purpose,Volume (cm3),Moist mass (g)"
POINTS = [
    f"BH1,007,1.5,A{w},10,{110 + w},110,compaction,1000,{moist}"
    for w, moist in ((8, 1836), (10, 1980), (12, 2072), (14, 2052), (16, 1972))
]


def send(*groups, **more):
    return bring_file("".join((SAMP, *groups)).encode(), "job.ags", **more)


def standing(*fields):
    return list(ReportedResult.objects.filter(void_reason="").order_by("id").values_list(*fields))


def ours(*fields):
    return list(named("007").tests.filter(external=False).order_by("id").values_list(*fields))


def exported():
    return write_ags(dossier(Project.objects.get(code="P-1")))[0]


def test_a_file_of_limits_alone_gives_results_and_no_work():
    report = bring_file(limits().encode(), "job.ags")
    assert report.added() == "1 boring, 1 sample, 1 reported result"
    assert (ours("kind"), named("007").state) == ([], "reported")
    assert named("007").result.assessment.outcomes[0].chart == "CL"


def test_importing_again_adds_nothing_and_undoing_removes_all():
    first = send(MOISTURE, limits(), curve())
    before = everything()
    again = send(curve(), limits(), MOISTURE)
    assert (again.unchanged, again.warnings, everything()) == (3, [], before)
    undo(first)
    assert standing("kind") == []


def test_a_sample_that_has_only_a_location_and_a_type_is_found_again():
    content = group("LLPL", {"LLPL_LL": "%"}, ["45"], key=["Stockpile", "", "", "B", ""]).encode()
    bring_file(content, "job.ags")
    before = everything()
    bring_file(content, "job.ags")
    bring_file(exported(), "ours.ags")
    assert everything() == before


@pytest.mark.parametrize(
    "revised",
    [
        limits("46") + curve(),
        limits("45", "NP", "") + curve(),
        limits() + curve("1.89"),
        limits() + curve(points=[("10", "1.81"), ("14", "1.88")]),
    ],
)
def test_a_revised_file_corrects_once_confirmed_and_can_be_undone(revised):
    send(MOISTURE, limits(), curve())
    before = standing("id")
    with pytest.raises(ChangesToConfirm):
        send(MOISTURE, revised)
    report = send(MOISTURE, revised, accept=True)
    assert (report.corrected.count, len(standing("id")), len({*before, *standing("id")})) == (1, 3, 4)
    undo(report)
    assert standing("id") == before


def test_a_limit_that_was_missing_is_filled_in():
    send(limits("45", "", ""))
    assert send(limits()).filled.count == 1
    assert standing("plastic_limit") == [(20,)]


def test_each_of_two_efforts_is_corrected_by_its_own_row():
    def both(*rows):
        return group("CMPG", {"CMPG_TESN": "", "CMPG_TYPE": "", "CMPG_MAXD": ""}, *rows)

    send(both(["1", "2.5KG", "1.80"], ["2", "4.5KG", "1.95"]))
    send(both(["2", "4.5KG", "1.96"]), accept=True)
    assert standing("effort", "max_dry_density") == [("standard", D("1.80")), ("modified", D("1.96"))]


def test_limits_that_an_earlier_version_passed_over_wait_for_a_reopening(engineer):
    send(MOISTURE)
    approve(engineer, named("007"))
    before = everything()
    report = send(MOISTURE, limits(), curve())
    assert (report.kept.count, everything()) == (2, before)
    assert "Not added: 2 limits or compaction results" in report.warnings[0]


def test_they_join_a_sample_whose_own_test_is_approved(engineer):
    send()
    bring("BH1,007,1.5,A1,30.00,80.00,70.00")
    approve(engineer, named("007"))
    send(limits())
    assert (ours("state"), standing("liquid_limit")) == ([("approved",)], [(45,)])


def test_approved_limits_are_not_replaced(engineer):
    send(limits())
    approve(engineer, named("007"))
    with pytest.raises(Conflict):
        send(limits("46"), accept=True)


def test_our_own_export_adds_no_twins(technician):
    send(limits("45", "20", "25.0", LLPL_PREP="Wäsche"), curve("117.3", points=[("10", "112")], unit="pcf"))
    bring(*POINTS, header=MOULDS)
    order_tests(actor=technician, sample_ids=[named("007").pk], values={"kind": "limits"})
    test = named("007").tests.get(kind="limits")
    state_non_plastic(actor=technician, test_id=test.pk, finding=NonPlastic.NOT_ROLLED)
    content, before = exported(), everything()
    assert [len(parsed(content)[name]) for name in ("LLPL", "CMPG", "CMPT")] == [2, 2, 6]
    report = bring_file(content, "ours.ags")
    assert (report.kept.count, report.warnings, everything()) == (0, [], before)

    report = bring_file(content.replace(b'"1.85","12"', b'"1.87","12"'), "ours.ags")
    assert (report.kept.count, everything()) == (1, before)


def test_a_schedule_gives_each_test_its_effort():
    send(scheduled("Compaction 2.5kg & 4.5kg", "Vibrating hammer compaction", "Atterberg limits"))
    assert ours("effort") == [("standard",), ("modified",), ("vibrating hammer",), ("",)]


def test_a_test_ordered_here_at_another_effort_is_not_the_scheduled_one(technician):
    send(scheduled("MCV"))
    for effort in ("modified", "Harvard miniature"):
        values = {"kind": "compaction", "effort": effort}
        order_tests(actor=technician, sample_ids=[named("007").pk], values=values, another=True)
    send(scheduled("Standard Proctor", "4.5kg compaction"))
    assert ours("effort", "client_name") == [
        ("modified", "4.5kg compaction"),
        ("Harvard miniature", ""),
        ("standard", "Standard Proctor"),
    ]


def test_a_schedule_does_not_say_how_a_started_test_was_compacted():
    send(scheduled("MCV"))
    bring(*POINTS, header=MOULDS)
    send(scheduled("Standard Proctor"))
    assert ours("effort", "client_name") == [("", "Standard Proctor")]


def test_a_result_that_comes_later_takes_its_own_test_off_the_bench():
    send(scheduled("MC", "PI", "Compaction 2.5kg & 4.5kg"))
    report = send(limits(), curve(CMPG_METH="4.5kg rammer"))
    assert [kind for kind in ours("kind", "effort", "state") if kind[2] == "cancelled"] == [
        ("compaction", "modified", "cancelled"),
        ("limits", "", "cancelled"),
    ]
    undo(report)
    assert set(ours("state")) == {("waiting",)}


def test_undoing_a_schedule_leaves_a_test_that_was_found_non_plastic(technician):
    report = send(scheduled("PI"))
    state_non_plastic(actor=technician, test_id=named("007").tests.get().pk, finding=NonPlastic.NOT_ROLLED)
    undo(report)
    assert ours("state") == [("in-review",)]


def test_a_renamed_boring_goes_out_as_it_came_in_and_says_so():
    send(MOISTURE)
    project = Project.objects.get(code="P-1")
    assert write_ags(dossier(project))[1] == []
    update_boring(actor=None, boring_id=named("007").boring_id, values={"name": "BH1A"}, version=None)
    content, warnings = write_ags(dossier(project))
    assert [row["LOCA_ID"] for row in parsed(content)["LOCA"]] == ["BH1"]
    assert warnings == ["LOCA_ID goes out as it came in, not as the boring is named here: BH1A as BH1."]
