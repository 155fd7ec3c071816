from decimal import Decimal
from pathlib import Path

import msgspec

from samples.soil.assess import assess
from samples.soil.checks.checklist import checklist
from samples.soil.checks.shared import shared_flags
from samples.soil.facts import Acceptance, ReportedFacts
from samples.soil.flags import Code, Flag, Repair
from samples.soil.outcomes import CHECKS
from samples.soil.results import Assessment
from tests.soil.builders import assessed, boring, specimen, typed_volume


def outcomes(assessment):
    stored = msgspec.json.decode(msgspec.json.encode(assessment), type=Assessment)
    return {check.code: check for check in checklist(stored)}


def passed(assessment):
    return {code for code, check in outcomes(assessment).items() if check.status == "passed"}


MASSES = {"tare-missing", "mass-missing", "mass-invalid", "tare-zero"}
RESULT = {"dry-above-wet", "dry-not-above-tare", "no-water-lost", "specimen-small"}


def test_three_masses_pass_only_what_three_masses_can_show():
    result = assessed(specimen())
    assert passed(result) == MASSES | RESULT
    checks = outcomes(result)
    assert set(checks) | CHECKS == set(Code) == {code for code in Code if code.fault and code.check}
    assert all(check.why for check in checks.values() if check.status == "not checked")
    assert checks["not-constant"].why == "There is only one dry weighing"


def test_more_facts_pass_more_checks():
    test = specimen("31.25", "172.49", "133.18", "133.14", volume=typed_volume("80"))
    result = assess(boring(37, 38, (test, {"gs": "2.70"}), 40, 39))[2]
    assert passed(result) - MASSES - RESULT == {
        *("outlier", "cans-swapped", "tare-mismatch", "dry-gain"),
        *("voids-impossible", "oversaturated", "out-of-range"),
    }


def test_an_unfinished_voided_or_reported_test_claims_no_pass_for_w():
    assert passed(assessed(specimen(dry=None))) == MASSES
    assert passed(assessed(specimen(void_reason="dropped"))) == set()
    assert passed(assessed(reported=(ReportedFacts(1, w=Decimal(20)),))) == set()


def test_a_check_passes_only_if_it_did_for_every_specimen():
    check = outcomes(assessed(specimen(), specimen(dry=None)))["dry-above-wet"]
    assert (check.status, "1 of 2" in check.why) == ("not checked", True)


def test_flagged_and_accepted():
    assert outcomes(assessed(specimen("0")))["tare-zero"].status == "flagged"
    accepted = (Acceptance("tare-zero", "Foil dish", "engineer"),)
    check = outcomes(assessed(specimen("0"), accepted=accepted))["tare-zero"]
    assert (check.status, check.why) == ("accepted", "Foil dish")


def test_a_warning_on_most_rows_is_shared():
    small, error = Flag(Code.SPECIMEN_SMALL, "small"), Flag(Code.TARE_MISSING, "no tare")
    repairable = Flag(Code.OUTLIER, "odd", (Repair("why", {"dry": "1"}, Decimal(1)),))
    shared = shared_flags([[small, error, repairable]] * 4 + [[]] * 3)
    assert [(code, flag.summary) for code, flag in shared.items()] == [
        ("specimen-small", "Small specimen: 4 of 7")
    ]
    assert shared_flags([[small, small]] * 4 + [[]] * 4) == {}
    assert shared_flags([[small]] * 2) == {}


def test_the_manual_explains_every_code():
    manual = (Path(__file__).parents[3] / "docs" / "flags.md").read_text(encoding="utf-8")
    assert [code for code in Code if f"\n| `{code}` |" not in manual] == []
