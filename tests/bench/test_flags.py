"""Holds the figures of docs/flags.md, on seeds that the checks were not tuned on."""

import pytest

from samples.soil.checks import usual
from tests.bench.fitting import fitted
from tests.bench.flags import STUDIED, calc, measure
from tests.bench.jobs import real_sites


def test_planted_slips_are_found_on_new_sites_and_sound_rows_left_alone(real_data):
    sites = real_sites(real_data)
    counts = measure(sites, [site for site in sites if site not in STUDIED], range(2001, 2041))
    least = {
        "without descriptions": (0.86, 0.81),
        "with descriptions": (0.91, 0.86),
        "with descriptions and limits": (0.91, 0.86),
    }
    for way, (flagged, repaired) in least.items():
        planted, untouched = counts[way]["planted"], counts[way]["untouched"]
        assert planted["flagged"] >= flagged * planted["rows"] > 0, way
        assert planted["repaired"] >= repaired * planted["rows"], way
        assert untouched["flagged"] <= 0.011 * untouched["rows"], way


def test_the_table_of_usual_water_contents_is_what_the_method_gives(real_data):
    assert fitted(real_sites(real_data)) == usual.FIT


@pytest.mark.parametrize(
    ("name", "tares"),
    [
        ("pnnl_subsampling_weights.xlsx", None),
        ("soiltestr_proctor.csv", None),
        ("apecs_core_matter.csv", None),
        ("mascitti_plastic_limit.csv", "mascitti_tin_tares.csv"),
    ],
)
def test_comparisons_touch_few_rows_of_a_real_sheet(real_data, name, tares):
    rows = calc(real_data / name, *(("--tares", str(real_data / tares)) if tares else ()))
    comparisons = {"outlier", "tare-mismatch", "cans-swapped"}
    touched = [row for row in rows if comparisons & {flag["code"] for flag in row["flags"]}]
    assert len(touched) <= 0.05 * len(rows) > 0


def test_a_typed_over_w_is_found_in_a_real_workbook(real_data):
    rows = calc(real_data / "pnnl_subsampling_weights.xlsx")
    assert [row["row"] for row in rows for flag in row["flags"] if flag["code"] == "sheet-differs"] == [105]
