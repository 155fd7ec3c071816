import random
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samples.formats.ags4.reader import read_ags
from samples.formats.ags4.spelling import in_ascii
from samples.formats.ags4.writer import write_ags
from samples.soil.dossier import Dossier, ProjectFacts
from samples.soil.facts import Acceptance
from tests.formats.ags4.files import group, keys_in, parsed
from tests.reports import kinds
from tests.reports.pdf.dossiers import APPROVED, TODAY, dossier, sample, specimen


def written(*samples, **more):
    return parsed(write_ags(dossier(*samples, **more))[0])


def again(content):
    return write_ags(dossier(*read_ags(content).samples))


def test_the_file_is_ascii_with_crlf_and_breaks_no_rule(broken_rules):
    content, _ = write_ags(dossier(*kinds.samples()))
    assert content.isascii()
    assert content.count(b"\n") == content.count(b"\r\n")
    assert broken_rules(content) == ""
    assert "Rule 8" in broken_rules(content.replace(b'"0.25"', b'"0.3"'))


def test_an_empty_project_breaks_no_rule(broken_rules):
    assert broken_rules(write_ags(Dossier([], TODAY))[0]) == ""


def test_awkward_text_and_keys_break_no_rule(broken_rules):
    chance = random.Random(7)
    pieces = ["", " ", '"', ",", "+", "~2", "é", "e", "Ж", "γ", "土", "\n", "=1", "3/4", "A"]

    def text():
        return "".join(chance.choices(pieces, k=chance.randint(0, 3)))

    fields = ("boring", "reference", "sample_type", "client_id", "description")
    samples = [
        sample(
            key,
            top_m=chance.choice([None, D("1.521"), D("1.524")]),
            specimens=(specimen(key, remarks=text()),),
            **{name: text() for name in fields},
        )
        for key in range(150)
    ]
    assert broken_rules(write_ags(dossier(*samples, project=ProjectFacts("Ж", 'a "b"')))[0]) == ""


@pytest.mark.parametrize("name", ["wigan", "19-0952", "hindley"])
def test_real_files_come_back_with_their_keys_and_results(real_data, broken_rules, name):
    original = (real_data / "ags" / f"{name}.ags").read_bytes()
    content, _ = again(original)

    def results(data):
        return sorted((row["LOCA_ID"], row["SAMP_TOP"], row["LNMC_MC"]) for row in parsed(data)["LNMC"])

    assert keys_in(content) == keys_in(original)
    assert results(content) == results(original)
    assert broken_rules(content) == ""


def test_keys_that_break_the_rules_come_back_under_types_that_fit(broken_rules):
    keys = [("BH 1 ", "1.5", " 007", "B+D", "X"), ("BH 1 ", "2.125", "1E3", "", "X"), ("2", "0", "", "U", "")]
    content, warnings = again(group("SAMP", {}, *keys, top_unit="ft").encode())
    assert (keys_in(content), warnings) == (keys, [])
    assert parsed(content)["SAMP units"]["SAMP_TOP"] == "ft"
    assert broken_rules(content) == ""


def test_assumed_saturation_gives_no_density():
    groups = written()
    assert "LDEN" not in groups
    assert groups["LNMC"][0]["LNMC_MC"] == "39.2"
    assert groups["SAMP"][0]["SAMP_REM"] == "Saturation is assumed, not measured."
    assert groups["LPDN"][0]["LPDN_PDEN"] == "#2.69"


def test_a_measured_volume_gives_densities():
    groups = written(*kinds.samples("typed"))
    [row] = groups["LDEN"]
    assert (row["LDEN_BDEN"], row["LDEN_DDEN"]) == ("1.732", "1.245")  # 39.84 g and 28.63 g in 23 cm³
    assert groups["LPDN"][0]["LPDN_PDEN"] == "2.69"


@pytest.mark.parametrize(
    ("approval", "file", "row"), [(None, "Draft", "Draft"), (APPROVED, "Final", "Approved")]
)
def test_drafts_are_marked(approval, file, row):
    groups = written(approval=approval)
    assert (groups["TRAN"][0]["TRAN_STAT"], groups["LNMC"][0]["TEST_STAT"]) == (file, row)


def test_impossible_masses_give_a_remark_and_unfinished_or_voided_tests_nothing():
    [row] = written(*kinds.samples("dry-above-wet", "drying", "only-voided"))["LNMC"]
    assert row["LNMC_MC"] == ""
    assert row["LNMC_REM"].startswith("No result. Error: Dry + can (72.49 g)")


def test_an_accepted_warning_is_remarked():
    accepted = (Acceptance("no-water-lost", "Oven-dry fill", "engineer"),)
    [row] = written(sample(specimens=(specimen(wet="61.28"),), accepted=accepted))["LNMC"]
    assert row["LNMC_REM"].endswith("Accepted by engineer (Oven-dry fill).")


def test_a_reported_result_keeps_its_digits_and_its_laboratory():
    [row] = written(*kinds.samples("reported"))["LNMC"]
    assert (row["LNMC_MC"], row["LNMC_LAB"]) == ("24.68", "Other lab")
    assert "not weighed here" in row["LNMC_REM"]


def test_a_missing_depth_is_blank_and_warned_of():
    content, [warning] = write_ags(dossier(sample(top_m=None)))
    assert keys_in(content) == [("B-1", "", "S-1", "", "")]
    assert "SAMP_TOP is blank" in warning


def test_a_respelt_key_never_takes_the_place_of_another():
    content, warnings = write_ags(dossier(sample(1, boring="É1", description="żwir"), sample(2, boring="E1")))
    assert [key[0] for key in keys_in(content)] == ["E1~2", "E1"]
    assert "“É1” as “E1~2”" in warnings[0]
    assert "ż as “z”" in warnings[1]


def test_depths_that_round_alike_stay_two_samples():
    samples = [sample(key, reference="S", top_m=D(top)) for key, top in enumerate(["1.521", "1.524"])]
    content, [warning] = write_ags(dossier(*samples))
    assert [key[1:3] for key in keys_in(content)] == [("1.52", "S"), ("1.52", "S~2")]
    assert "S~2" in warning


@pytest.mark.parametrize(
    ("text", "spelt"),
    [("Ж-2", "Zh-2"), ("γ ≥ 18 kN/m³", "gamma >= 18 kN/m3"), ("1½″", '1 1/2"'), ("土", "[U+571F]")],
)
def test_spelling(text, spelt):
    assert in_ascii(text) == spelt


KEY_TEXT = st.text('eé ~2"Ж', max_size=3) | st.text(max_size=3)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.tuples(KEY_TEXT, KEY_TEXT, st.sampled_from([None, D("1.521"), D("1.524")])), min_size=1))
def test_every_sample_comes_back_with_its_own_result(keys):
    samples = [
        sample(
            n,
            boring=boring,
            reference=reference,
            top_m=top,
            specimens=(specimen(n, "10", f"{110 + n}", "110"),),
        )
        for n, (boring, reference, top) in enumerate(keys)
    ]
    found = read_ags(write_ags(dossier(*samples))[0])
    assert [[item.w for item in one.reported] for one in found.samples] == [[n] for n in range(len(keys))]


@pytest.mark.parametrize(("reference", "sent"), [("C-7731", "C-7731"), ("", "P-1")])
def test_the_project_goes_out_under_the_clients_own_id(reference, sent):
    [row] = written(project=ProjectFacts("P-1", client_reference=reference))["PROJ"]
    assert row["PROJ_ID"] == sent
