"""What `export` writes, `calc` reads back."""

from pathlib import Path

import pytest

from samples.formats.reading import Options, read_file
from samples.reports.export import export
from samples.soil.assess import assess
from samples.soil.units import Units
from tests.reports import kinds
from tests.reports.pdf.dossiers import dossier, sample

FIGURES = ("w", "e", "n", "S", "rho", "rho_d", "rho_sub")
FIXTURES = Path(__file__).parents[2] / "fixtures" / "sheets"
# The sheets have a row for each specimen, and a voided one holds no masses.
WITHOUT_RESULTS = {"untested", "only-voided"}
# The sheet reader leaves out a volume that is not above zero.
NOT_READ = {"zero-volume"}
READ = [name for name in kinds.KINDS if name not in NOT_READ]


def there_and_back(samples, extension, units=Units.SI):
    content = export(dossier(*samples, units=units), extension).content
    return read_file(content, f"exported{extension}", Options()).samples


def near(value, tolerance):
    return None if value is None else pytest.approx(float(value), rel=tolerance, abs=1e-6)


def figures(phases, convert):
    return {"basis": phases.basis} | {name: convert(getattr(phases, name)) for name in FIGURES}


def described(assessment, convert):
    facts = assessment.facts
    return {
        "names": (facts.boring, facts.sample_type, facts.client_id, facts.uscs),
        "depths": (convert(facts.top_m), convert(facts.bottom_m)),
        "assumptions": (facts.gs, facts.gs_measured, facts.saturation),
        "specimens": {
            test.can: (test.net, test.purpose, figures(result.phases, convert))
            for test, result in assessment.by_specimen()
            if not test.void_reason
        },
        "lines": [
            (bool(line.reported), convert(line.depth_m), figures(line.phases, convert))
            for line in assessment.lines()
        ],
    }


def plain(value):
    return None if value is None else float(value)


def assert_same(before, after):
    expected = {
        one.facts.reference: described(one, lambda value: near(value, 1e-6))
        for one in assess(before)
        if one.facts.reference not in WITHOUT_RESULTS
    }
    found = {one.facts.reference: one for one in assess(after)}
    for name in WITHOUT_RESULTS & found.keys():
        assert found[name].phases.w is None
    assert {name: described(found[name], plain) for name in found.keys() - WITHOUT_RESULTS} == expected


@pytest.mark.parametrize("units", Units)
@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_a_sheet_gives_the_same_results(extension, units):
    assert_same(kinds.samples(*READ), there_and_back(kinds.samples(*READ), extension, units))


@pytest.mark.parametrize("name", sorted(set(READ) - WITHOUT_RESULTS))
def test_each_kind_comes_back_when_it_is_alone(name):
    assert_same(kinds.samples(name), there_and_back(kinds.samples(name), ".csv"))


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_a_sheets_own_results_raise_no_flag_against_its_masses(extension):
    back = assess(there_and_back(kinds.samples(), extension))
    assert "sheet-differs" not in {flag.code for one in back for flag in one.all_flags()}


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", ["text.csv", "references.csv"])
def test_text_comes_back_as_it_was(name, extension):
    before = read_file((FIXTURES / name).read_bytes(), name, Options()).samples
    after = there_and_back(before, extension)
    assert [(one.reference, one.description) for one in after] == [
        (one.reference, one.description) for one in before
    ]


def test_the_summary_is_not_taken_for_a_form_when_borings_sound_like_masses():
    before = [sample(key, boring=boring) for key, boring in enumerate(["PBH04", "PBH05", "WS1", "DS1"], 1)]
    assert_same(before, there_and_back(before, ".xlsx"))


def test_ags4_gives_the_same_results_to_the_digits_that_it_holds():
    before = assess(kinds.samples())
    after = assess(there_and_back(kinds.samples(), ".ags"))
    for ours, theirs in zip(before, after, strict=True):
        stated = ("reference", "top_m", "gs", "gs_measured", "saturation")
        assert [getattr(theirs.facts, name) for name in stated] == [
            getattr(ours.facts, name) for name in stated
        ]
        if ours.facts.reference in ("zero-volume", "pair-one-drying"):
            continue  # the format cannot carry a failed volume, or a density that has no w yet
        sent = [*zip(ours.facts.reported, ours.reported, strict=True)]
        sent += [(test, result.phases) for test, result in ours.by_specimen()]
        back = zip(theirs.facts.reported, theirs.reported, strict=True)
        assert [(item.purpose, figures(values, plain)) for item, values in back if values.w is not None] == [
            (item.purpose, figures(values, lambda value: near(value, 0.003)))
            for item, values in sent
            if values.w is not None
        ]
