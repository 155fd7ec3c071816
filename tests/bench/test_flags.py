"""Holds the figures of docs/flags.md, on seeds that the checks were not tuned on."""

import pytest

from tests.bench.flags import calc, measure, real_profiles


@pytest.mark.parametrize("one_boring_per_sheet", [False, True])
def test_planted_slips_are_found_and_sound_rows_left_alone(real_data, one_boring_per_sheet):
    counts = measure(real_profiles(real_data), range(2001, 2031), one_boring_per_sheet=one_boring_per_sheet)
    planted, untouched = counts["planted"], counts["untouched"]
    assert planted["flagged"] >= 0.93 * planted["rows"] > 0
    assert planted["repaired"] >= 0.88 * planted["rows"]
    assert untouched["flagged"] <= 0.02 * untouched["rows"]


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
