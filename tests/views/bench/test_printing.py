from io import BytesIO

from pypdf import PdfReader

from samples.services.equipment import cans
from tests.building import log_sample, run_test


def text_of(response):
    return " ".join(page.extract_text() for page in PdfReader(BytesIO(response.content)).pages)


def test_the_bench_sheet_lists_only_waiting_samples(as_user, viewer, sample, boring, project):
    run_test(log_sample(boring, "DONE", "3"))
    for scope in (f"project={project.pk}", f"boring={boring.pk}"):
        text = text_of(as_user(viewer).get(f"/bench-sheet/?{scope}"))
        assert ("S-1" in text, "DONE" in text) == (True, False)
    assert as_user(viewer).get("/bench-sheet/?project=x").status_code == 404


def test_a_samples_label_holds_its_id(as_user, viewer, sample, boring):
    log_sample(boring, "S-2", "3")
    client, address = as_user(viewer), f"/labels/?boring={boring.pk}&print=1"
    text = text_of(client.get(f"{address}&id={sample.pk}&skip=4"))
    assert (f"#{sample.pk}" in text, "B-1 S-1" in text, "S-2" in text) == (True, True, False)
    assert "Tick at least one" in client.get(address).text


def test_a_can_that_no_barcode_can_hold_is_said_first(as_user, viewer):
    (can,) = cans.add_run(actor=None, first="Ж1")
    client, address = as_user(viewer), f"/cans/labels/?print=1&id={can.pk}"
    assert "without a barcode" in client.get(address).text
    assert "Can Ж1" in text_of(client.get(f"{address}&anyway=1"))
