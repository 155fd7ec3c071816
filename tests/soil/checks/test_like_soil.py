from decimal import Decimal

import pytest
from msgspec.structs import replace

from samples.soil import facts
from samples.soil.assess import assess
from samples.soil.facts import Limit, NonPlastic, Purpose, ReportedFacts, Stratum
from samples.soil.kinds import Kind
from tests.soil.builders import boring, filled, flagged, specimen

TILL = {"description": "Stiff grey gravelly CLAY"}
# 140 g of soil at 14 %. Its dry mass was written without the can of 31.20 g, which makes w 52.8 %.
NET_DRY = {"tare": "31.20", "wet": "171.20", "dry": "122.81"}


def one_to_a_boring(*entries):
    return [each for at, entry in enumerate(entries) for each in boring(entry, name=f"TP{at}")]


def logged(samples, description, unit=""):
    return [each.in_strata([Stratum(Decimal(0), Decimal(30), description, unit)]) for each in samples]


def message_of(samples, **options):
    [flag] = [flag for found in assess(samples, **options) for flag in found.all_flags()]
    return flag.message


@pytest.mark.parametrize("soil", [60, 110, 150, 190])
def test_sixty_per_cent_is_ordinary_in_soft_organic_clay_and_absurd_in_dense_gravel(soil):
    can = filled(60, soil=soil)
    assert flagged(boring((can, {"description": "Soft dark grey organic CLAY"}))) == {}
    assert "that dense gravel usually holds" in message_of(boring((can, {"description": "Dense GRAVEL"})))
    assert flagged(boring(can)) == {}


def test_a_sample_with_no_description_is_held_to_its_stratum():
    assert flagged(logged(boring(60), "Dense GRAVEL")) == {0: ["outlier"]}
    assert flagged(logged(boring((60, {"description": "Soft CLAY"})), "Dense GRAVEL")) == {}


def test_like_soil_in_other_borings_finds_a_slip_and_is_named():
    samples = one_to_a_boring((12, TILL), (15, TILL), (specimen(**NET_DRY), TILL), (13, TILL), (45, {}))
    [flag] = assess(samples)[2].all_flags()
    assert flag.message.startswith(
        "w is 52.8 %, against the 12.0 % to 15.0 % of 3 other results of stiff stony clay. "
        "If dry + can is 154.01 g, w is 14.0 %."
    )


def test_a_unit_ties_strata_that_are_described_differently():
    others = logged(one_to_a_boring(12, 15, 13), "Firm red CLAY", "Upper till")
    own = logged(boring(specimen(**NET_DRY)), "Stiff brown CLAY", "UPPER TILL")
    assert "the 12.0 % to 15.0 % of 3 other results in the unit UPPER TILL" in message_of(own, around=others)


def test_jars_of_one_stratum_are_alike_whatever_the_laboratory_called_them():
    jars = (
        (17, {"description": "Brown sandy SILT"}),
        (18, {"description": "Brown CLAY"}),
        specimen(**NET_DRY),
    )
    samples = logged(one_to_a_boring(*jars), TILL["description"])
    assert "the 17.0 % to 18.0 % of 2 other results in its stratum" in message_of(samples)


@pytest.mark.parametrize(("own", "organic"), [("", True), ("As above", True), ("Soft grey CLAY", False)])
def test_a_jar_is_as_organic_as_its_stratum_unless_it_names_its_own_soil(own, organic):
    [sample] = logged(boring((80, {"description": own})), "Spongy black PEAT")
    assert sample.organic is organic


def test_a_job_whose_soil_is_unlike_the_usual_teaches_the_check():
    clay = {"description": "Soft grey CLAY"}
    assert flagged(one_to_a_boring(*((w, clay) for w in (118, 131, 104, 142, 125, 110)))) == {}


def test_ground_that_is_uniform_stays_strict_when_it_is_described():
    clay = {"description": "Soft grey CLAY"}
    message = message_of(boring(*((w, clay) for w in (37.8, 38.5, 40.1, 70, 39, 37.2, 38.8))))
    assert message.startswith("w is 70.0 %, against the 40.1 % and 39.0 % above and below. ")


def test_the_jobs_other_results_are_read_only_for_an_odd_w():
    stored, asked = assess(one_to_a_boring((12, TILL), (15, TILL), (13, TILL))), []

    def elsewhere():
        asked.append(True)
        return stored

    assert (flagged(boring((16, TILL)), elsewhere=elsewhere), asked) == ({}, [])
    assert "3 other results" in message_of(boring((specimen(**NET_DRY), TILL)), elsewhere=elsewhere)


def with_our_limits(sample, plastic, liquid):
    thread = filled(plastic, 15, 10, purpose=Purpose.LIMITS, limit=Limit.PLASTIC)
    trial = filled(liquid, 15, 25, purpose=Purpose.LIMITS, blows=25)
    return replace(sample, specimens=(*sample.specimens, thread, trial))


def with_their_limits(sample, plastic, liquid):
    theirs = ReportedFacts(1, kind=Kind.LIMITS, plastic_limit=Decimal(plastic), liquid_limit=Decimal(liquid))
    return replace(sample, reported=(theirs,))


@pytest.mark.parametrize("with_limits", [with_our_limits, with_their_limits])
def test_its_own_limits_tell_a_fat_clay_from_a_slip(with_limits):
    [sample] = boring((specimen(**NET_DRY), {"description": "Stiff grey CLAY"}))
    [flag] = assess([with_limits(sample, 14, 29)])[0].specimens[0].flags
    assert "its own limits of about 14 and 29 %" in flag.message
    assert assess([with_limits(sample, 45, 110)])[0].specimens[0].flags == ()


def test_a_row_by_itself_is_not_told_that_its_tare_is_unlike_its_batch():
    slipped = specimen("131.20", "171.20", "154.01")
    assert flagged(boring((slipped, TILL))) == {0: ["outlier"]}


def test_limits_that_are_withdrawn_or_of_another_depth_are_not_called_its_own():
    [plain] = boring((specimen(**NET_DRY, depth_m=Decimal("1.5")), TILL))
    ours, theirs = with_our_limits(plain, 14, 29), with_their_limits(plain, 14, 29)
    can, thread, trial = ours.specimens
    for sample in (
        replace(ours, specimens=(can, thread, replace(trial, omitted_reason="Spilt"))),
        replace(ours, tests=(facts.TestFacts(trial.test, non_plastic=next(iter(NonPlastic))),)),
        replace(theirs, reported=(replace(theirs.reported[0], depth_m=Decimal("2.4")),)),
    ):
        [flag] = assess([sample])[0].specimens[0].flags
        assert "own limits" not in flag.message


def test_of_two_limits_tests_the_later_is_quoted():
    [plain] = boring((specimen(**NET_DRY), TILL))
    again = [replace(can, test_number=2) for can in with_our_limits(plain, 14, 29).specimens[1:]]
    first = with_our_limits(plain, 18, 37)
    [flag] = assess([replace(first, specimens=(*first.specimens, *again))])[0].specimens[0].flags
    assert "its own limits of about 14 and 29 %" in flag.message
