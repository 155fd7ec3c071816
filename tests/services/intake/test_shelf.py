from decimal import Decimal

import pytest

from samples.services.intake import shelf
from samples.services.intake.shelf import Doubt, Need, Shelf
from samples.soil.facts import SampleFacts


def naming(reference="", top=None, bottom=None, kind="", client_id=""):
    top, bottom = (depth and Decimal(depth) for depth in (top, bottom))
    return SampleFacts(0, "", reference, kind, client_id, top_m=top, bottom_m=bottom)


LOGGED = {
    "B1": naming("1", "0.30", "1.20", "B"),
    "B2": naming("2", "1.20", "1.90", "B"),
    "D3": naming("3", "2.00", None, "D"),
    "B3": naming("3", "2.00", "2.40", "B"),
    "D4": naming("4", "2.60", None, "D", "407321"),
    "U5": naming("5", "3.00", "3.45", "U"),
}


def find(row, **needs):
    boring = Shelf()
    for name, sample in LOGGED.items():
        boring.add(name, sample, "WS38")
    found = boring.find(row, lambda name: needs.get(name, Need.WAITING))
    return found.sample, found.doubt, sorted(found.choices)


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        *(
            (naming(name), "D4")
            for name in ("D4", "D 4", "4D", "d-4", "4/d", "D04", "4", "407321", "WS38/D4")
        ),
        (naming(client_id="D4"), "D4"),
        (naming("D4", kind="D", client_id="407321"), "D4"),
        (naming("L-1023", "2.60", client_id="407321"), "D4"),
        (naming("3", kind="b"), "B3"),
        (naming("D", "2.00"), "D3"),
        (naming("", "2.2"), "B3"),
        (naming("", "3.45"), "U5"),
        (naming("U5", "3.1", "3.3"), "U5"),
        (naming("B1", "1.20"), "B1"),
        (naming("", "2.5908"), "D4"),  # 8.5 ft
    ],
)
def test_a_row_means_one_sample(row, meant):
    assert find(row) == (meant, None, [])


@pytest.mark.parametrize(
    ("row", "doubt", "choices"),
    [
        (naming("3"), Doubt.SEVERAL, ["B3", "D3"]),
        (naming("", "2.00"), Doubt.SEVERAL, ["B3", "D3"]),
        (naming("D4", "3.2"), Doubt.CROSSED, ["D4", "U5"]),
        (naming("D4", "2.7"), Doubt.DEPTH, ["D4"]),
        (naming("B4", "2.60"), Doubt.NAME, ["D4"]),
        (naming("4", kind="B"), Doubt.PART, ["D4"]),
        (naming("U5", "2.60", client_id="407321"), Doubt.CROSSED, ["D4", "U5"]),
        (naming("B4"), None, []),
        (naming("", "2.59"), None, []),
        (naming("", "3.46"), None, []),
        (naming("", "3.2", "3.9"), None, []),
    ],
)
def test_nothing_is_taken_against_the_evidence_or_without_any(row, doubt, choices):
    assert find(row) == (None, doubt, choices)


@pytest.mark.parametrize(
    ("depth", "needs", "meant"),
    [
        ("2.00", {"D3": Need.UNORDERED}, "B3"),
        ("2.00", {"B3": Need.DONE}, "D3"),
        ("2.00", {"B3": Need.HOLDS}, "B3"),
        ("1.20", {}, "B2"),
        ("1.20", {"B2": Need.DONE}, "B2"),
        ("1.20", {"B2": Need.UNORDERED}, "B1"),
        ("1.20", {"B1": Need.HOLDS}, "B1"),
    ],
)
def test_of_two_that_fit_the_orders_choose_and_both_are_offered(depth, needs, meant):
    sample, doubt, choices = find(naming("", depth), **needs)
    assert (sample, doubt, len(choices)) == (meant, Doubt.SEVERAL, 2)


def test_a_bottom_that_agrees_outweighs_the_orders():
    assert find(naming("", "2.00", "2.40"), B3=Need.UNORDERED)[0] == "B3"


@pytest.mark.parametrize("name", ["B", "B4", "4b"])
def test_the_type_in_a_name_tells_samples_without_references_apart(name):
    boring = Shelf()
    for kind in "DB":
        boring.add(kind, naming("", "2", kind=kind), "BH01")
    assert boring.find(naming(name, "2"), lambda _: Need.WAITING).sample == "B"


@pytest.mark.parametrize(("need", "doubt"), [(Need.UNORDERED, Doubt.DEPTH), (Need.DONE, None)])
def test_a_name_at_another_depth_is_plainly_new_only_beside_a_tested_sample(need, doubt):
    assert find(naming("D4", "9"), D4=need)[:2] == (None, doubt)


def test_a_depth_inside_a_tested_sample_is_only_offered():
    assert find(naming("", "3.2"), U5=Need.DONE) == (None, Doubt.TESTED, ["U5"])


@pytest.mark.parametrize(("other", "meant"), [(Need.UNORDERED, "A"), (Need.DONE, None), (Need.WAITING, None)])
def test_without_a_boring_a_name_must_have_been_ordered_only_once(other, meant):
    project = Shelf(several=True)
    for boring in "AB":
        project.add(boring, LOGGED["D4"], boring)
    assert project.find(naming("D4"), {"A": Need.WAITING, "B": other}.get).sample == meant


def test_a_search_does_not_grow_with_the_shelf(monkeypatch):
    boring, compared, by_name = Shelf(), [], shelf._by_name
    boring.add("core", naming("C", "0", "9000"), "B-1")
    for number in range(2000):
        boring.add(number, naming("SPT", str(number), f"{number}.45"), "B-1")
    monkeypatch.setattr(shelf, "_by_name", lambda *pair: compared.append(pair) or by_name(*pair))
    assert boring.find(naming("SPT", "1500"), lambda _: Need.WAITING).sample == 1500
    assert boring.find(naming("SPT", "1500.2"), lambda _: Need.WAITING).sample == 1500
    assert boring.find(naming("SPT"), lambda item: Need.DONE if item else Need.WAITING).sample is None
    assert len(compared) < 200
