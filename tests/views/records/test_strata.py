import json
import re
from decimal import Decimal
from itertools import count

import pytest

from samples.models import AuditEntry, Boring
from samples.services.records import projects, samples
from samples.services.records.strata import set_strata
from samples.soil.facts import SentRow, Stratum
from tests.building import approve, assessment, log_sample, run_test
from tests.grids import said, send
from tests.ground import clay_sample

SENT = SentRow("GEOL", (("GEOL_LEG", "201"),))
CLAY = Stratum(
    Decimal("0.00"), Decimal("1.234567"), "Soft grey\nCLAY", "Alluvium", Decimal("18.123456"), row=SENT
)
PEAT = Stratum(Decimal("1.234567"), Decimal("4.00"), "Brown PEAT")
KEYS = count()


class Grid:
    """The page as one tab has it."""

    def __init__(self, client, boring):
        self.client, self.url = client, f"/borings/{boring.pk}/strata/"
        page = client.get(self.url)
        self.rows = json.loads(re.search(r'id="stored"[^>]*>(.*?)</script>', page.text)[1])
        self.fields = {field.name: field.value() or "" for field in page.context["form"]}

    def send(self, action, rows=None, **fields):
        rows = self.rows if rows is None else rows
        return send(self.client, self.url, rows, action, str(next(KEYS)), **self.fields | fields).json()


def stored(boring):
    return Boring.objects.get(pk=boring.pk).strata


def in_units(project, units):
    projects.update_project(actor=None, project_id=project.pk, values={"units": units}, version=None)


@pytest.fixture
def logged(boring):
    return set_strata(actor=None, boring_id=boring.pk, strata=[CLAY, PEAT], version=None)


def test_a_log_is_typed_in_the_projects_units(as_user, engineer, project, boring):
    in_units(project, "us")
    rows = [
        {"bottom_m": "2,5", "gamma": "120"},
        {},
        {"bottom_m": "10"},
        {"top_m": "15 – 20", "unit": "=Till"},
    ]
    grid = Grid(as_user(engineer), boring)
    checked = grid.send("check", rows)["rows"]
    assert (checked[2]["hints"], said(checked[3])) == (
        {"top_m": "2.5"},
        "Nothing is logged from 10.00 to 15.00 ft.",
    )
    assert "saved" in grid.send("save", rows, water_table_m="-5")
    boring.refresh_from_db()
    assert [(float(each.top_m), float(each.bottom_m), each.unit) for each in boring.strata] == [
        (0, 0.762, ""),
        (0.762, 3.048, ""),
        (4.572, 6.096, "=Till"),
    ]
    assert round(boring.strata[0].gamma, 2) == Decimal("18.86")  # 120 / 62.428 × 9.81
    assert boring.water_table_m == Decimal("-1.524")


@pytest.mark.parametrize("units", ["si", "us", "mg"])
def test_saving_with_no_edit_changes_nothing(as_user, technician, project, logged, units):
    in_units(project, units)
    water = {"water_table_m": Decimal("1.111111")}
    before = projects.update_boring(actor=None, boring_id=logged.pk, values=water, version=None)
    entries = AuditEntry.objects.count()
    assert "saved" in Grid(as_user(technician), logged).send("save")
    after = Boring.objects.get(pk=logged.pk)
    assert (after.log, after.version, AuditEntry.objects.count()) == (before.log, before.version, entries)


@pytest.mark.parametrize(
    ("edit", "row"),
    [
        ({"description": "Loose SAND"}, SENT),
        ({"bottom_m": "1"}, SENT),
        ({"bottom_m": "1", "description": "Soft blue CLAY"}, SENT),
        ({"bottom_m": "1", "description": "Loose SAND"}, None),
    ],
)
def test_a_stratum_keeps_its_ags4_row_while_it_is_the_same(as_user, engineer, logged, edit, row):
    grid = Grid(as_user(engineer), logged)
    grid.rows[0] |= edit
    assert "saved" in grid.send("save")
    assert [each.row for each in stored(logged)] == [row, None]


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"bottom_m": "", "unit": "Till"}, "bottom_m", "Give the depth"),
        ({"bottom_m": "deep"}, "bottom_m", "not a number"),
        ({"bottom_m": "1"}, "bottom_m", "deeper than the top"),
        ({"top_m": "1.5"}, "top_m", "inside the stratum 0.00 to 2.00 m"),
        ({"unit": "x" * 101}, "unit", "the most is 100"),
        ({"gamma": "1.9"}, "gamma", "too light for soil"),
        ({"gamma": "120"}, "gamma", "to 40.00 kN/m³"),
        ({"gamma_sat": "9.81"}, "gamma_sat", "above water’s 9.81"),
        ({"gamma": "19", "gamma_sat": "18"}, "gamma_sat", "less than γ"),
    ],
)
def test_an_error_stands_at_its_cell(as_user, engineer, boring, cells, column, words):
    grid, rows = Grid(as_user(engineer), boring), [{"bottom_m": "2"}, {"bottom_m": "3", **cells}]
    _, row = grid.send("check", rows)["rows"]
    assert row["wrong"] == [column]
    assert words in said(row)
    assert words in grid.send("save", rows, water_table_m="1")["refused"]
    assert Boring.objects.values_list("log", "water_table_m").get() == ([], None)


def test_peat_and_light_fill_are_real(as_user, engineer, boring):
    rows = [{"bottom_m": "1", "gamma": "0.3"}, {"bottom_m": "2", "gamma": "4"}]
    rows.append({"bottom_m": "3", "gamma": "9.5", "gamma_sat": "10.1"})
    assert "saved" in Grid(as_user(engineer), boring).send("save", rows)


@pytest.mark.parametrize(
    "edit", [{"gamma": "20"}, {"gamma": ""}, {"gamma_sat": "20"}, {"bottom_m": "1"}, None]
)
def test_a_technician_cannot_disturb_a_weight(as_user, technician, logged, edit):
    grid = Grid(as_user(technician), logged)
    grid.rows[0] = grid.rows[0] | edit if edit else {}
    assert "Only an engineer" in grid.send("save", water_table_m="1")["refused"]
    assert (stored(logged), Boring.objects.get().water_table_m) == ((CLAY, PEAT), None)


def test_a_technician_may_split_and_reword_a_stratum_with_a_weight(as_user, technician, logged):
    grid = Grid(as_user(technician), logged)
    clay, peat = grid.rows
    assert "saved" in grid.send(
        "save", [clay | {"bottom_m": "0.5", "unit": "Crust"}, clay | {"top_m": ""}, peat]
    )
    assert [each.gamma for each in stored(logged)] == [CLAY.gamma, CLAY.gamma, None]


def test_a_second_tab_is_told_and_may_then_replace(as_user, engineer, logged):
    first, second = (Grid(as_user(engineer), logged) for _ in range(2))
    first.rows[1]["unit"], second.rows[1]["unit"] = "Fen", "Bog"
    first.send("save", water_table_m="2")
    answer = second.send("save")
    assert all(words in answer["refused"] for words in ("unit Fen", "unit Bog", "water table (m) is now “2”"))
    assert "saved" in second.send("save", version=answer["version"])
    assert "Brown PEAT; unit Bog" in first.client.get(f"/borings/{logged.pk}/history/").text


def test_a_proposal_stores_nothing(as_user, technician, logged):
    grid = Grid(as_user(technician), logged)
    assert "No sample" in grid.send("propose")["refused"]
    log_sample(logged, "S-1", "1", description="Grey SAND")
    assert grid.send("propose")["proposed"] == [{"top_m": "0", "bottom_m": "1.3", "description": "Grey SAND"}]
    assert stored(logged) == (CLAY, PEAT)


def test_a_signed_sample_shows_the_strata_logged_since(as_user, engineer, boring):
    run_test(sample := log_sample(boring, "S-1", "2"))
    approve(engineer, sample)
    set_strata(actor=None, boring_id=boring.pk, strata=[CLAY, PEAT], version=None)
    for address in (sample.get_absolute_url(), boring.get_absolute_url(), "/search/?q=S-"):
        assert "Stratum: Brown PEAT" in as_user(engineer).get(address).text


def test_the_description_and_the_default_gs_follow_a_sample(as_user, engineer, project, logged):
    projects.update_project(
        actor=None, project_id=project.pk, values={"default_gs": Decimal(2)}, version=None
    )
    run_test(sample := log_sample(logged, "S-1", "2"))
    other = projects.create_boring(actor=None, project_id=project.pk, values={"name": "B-9"})
    client = as_user(engineer)
    assert "its stratum is organic" in client.get(sample.get_absolute_url()).text
    assert assessment(sample).facts.gs is None
    for values, shown in (({"top_m": Decimal(1)}, True), ({"boring": other}, False)):
        samples.update_sample(actor=None, sample_id=sample.pk, values=values, version=None)
        assert assessment(sample).facts.gs == 2
        for address in (sample.get_absolute_url(), "/review/"):
            assert ("Stratum: Soft grey" in client.get(address).text) == shown


def test_depths_may_carry_their_units(as_user, engineer, project, boring):
    in_units(project, "us")
    rows = [{"top_m": "GL - 2.5'"}, {"bottom_m": "2.5-11 ft"}, {"bottom_m": "33'-4\""}, {"bottom_m": "12 m"}]
    assert "saved" in Grid(as_user(engineer), boring).send("save", rows)
    assert [float(each.bottom_m) for each in stored(boring)] == [0.762, 3.3528, 10.16, 12]


@pytest.mark.parametrize("depth", ["10+", "10 to end", "10-bottom", ">10", "10 kg"])
def test_an_open_depth_is_no_bottom(as_user, engineer, boring, depth):
    (row,) = Grid(as_user(engineer), boring).send("check", [{"bottom_m": depth}])["rows"]
    assert said(row) == f"“{depth}” is not a number."


def test_the_grid_shows_the_means_and_every_weight_that_is_lacking(as_user, engineer, boring):
    clay_sample(boring)
    grid = Grid(as_user(engineer), boring)
    rows = [{"bottom_m": "0.5", "gamma": "18"}, *({"bottom_m": depth} for depth in "1256")]
    checked = grid.send("check", rows, water_table_m="1.5")["rows"]
    assert [said(row) for row in checked] == [
        "",
        "Stresses need its γ.",
        "Stresses need its γ and γsat.",
        "Holds 1 sample.",
        "Stresses need its γsat.",
    ]
    assert checked[3]["hints"]["gamma_sat"] == "19.62"
    assert not any("Stresses" in said(row) for row in grid.send("check", rows)["rows"])
    assert stored(boring) == ()
