import pytest

from samples.models import Sample, Specimen
from tests.building import log_sample
from tests.services.importing.files import bring, bring_file, sheet
from tests.views.importing.test_schedules import as_first_sent
from tests.views.importing.test_uploads import drop, press, text

ROW = "B-1,,2.00,A1,30,80,70"


@pytest.fixture
def browser(as_user, technician):
    return as_user(technician)


@pytest.fixture
def bulk(boring):
    log_sample(boring, "6", "2", sample_type="D")
    return log_sample(boring, "7", "2", sample_type="B")


def test_a_choice_is_shown_imported_and_holds_for_the_same_or_a_corrected_sheet(browser, bulk):
    page = drop(browser, sheet(ROW))
    assert all(
        words in text(page) for words in ("Which sample is it?", "B-1 D6 at 2.00 m, waiting", "new sample")
    )
    page = press(browser, page, "confirm", sample0=bulk.pk)
    assert "matches B-1 B7 at 2.00 m" in text(page)
    assert not Specimen.objects.exists()
    press(browser, page, "confirm")
    assert (Specimen.objects.get().sample, Sample.objects.count()) == (bulk, 2)
    assert not bring(ROW).changes_anything
    bring("B-1,,2.00,A1,30,81,71", accept=True)
    assert Specimen.objects.get().sample == bulk


def test_a_choice_can_be_changed_to_a_new_sample(browser, bulk):
    page = press(browser, drop(browser, sheet(ROW)), "read", sample0=bulk.pk)
    press(browser, press(browser, page, "read", sample0=0), "confirm")
    assert (Sample.objects.count(), bulk.specimens.count()) == (3, 0)
    assert not bring(ROW).changes_anything


def test_a_sheet_in_a_technicians_words_finds_a_real_schedules_samples(browser, real_data):
    bring_file(as_first_sent((real_data / "ags/hindley.ags").read_bytes()), "hindley.ags")
    meant = {
        ",D4,3.8": "862085",
        ",858127,": "858127",
        "WS08,D4,": "858121",
        "ws 08,7D,4.5": "858123",
        "WS03,,5.0": "858116",
        "WS01,d-8,": "858112",
    }
    rows = [f"{start},A{at},30,8{at},70" for at, start in enumerate(meant)]
    press(browser, drop(browser, sheet(*rows)), "confirm")
    assert list(Specimen.objects.order_by("can").values_list("sample__client_id", flat=True)) == [
        *meant.values()
    ]
    assert Sample.objects.count() == 105
