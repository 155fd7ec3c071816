import pytest

from samples.models import Sample, Specimen
from tests.building import log_sample
from tests.services.importing.files import bring, sheet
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
