"""Results, their approval, and the files made from them."""

import hashlib
import io
import json
from decimal import Decimal

import pytest
from pypdf import PdfReader

from samples.api import workers
from samples.reports.export import FORMATS
from samples.services.review import decisions
from tests import building
from tests.api.calling import done, refused
from tests.building import log_sample, run_test


@pytest.fixture
def tested(boring, technician):
    sample = log_sample(boring, "S-1", "1.5", gs=Decimal("2.69"), saturated=True)
    run_test(sample, can="A12", actor=technician)
    return sample


def approve(signer, sample):
    digest = done(signer.get(f"results/{sample.pk}/"))["digest"]
    return signer.post(f"results/{sample.pk}/approval/", digest=digest)


def test_a_result_is_unrounded_si_with_its_text_and_assumptions(api, tested):
    api.patch(f"projects/{tested.project_id}/", version=1, units="us")
    result = done(api.get(f"results/{tested.pk}/"))
    values = result["values"]
    assert values["e"] == {"value": pytest.approx(1.05326, abs=1e-5), "text": "1.053", "assumed": True}
    assert values["gamma_sub"] == {"value": pytest.approx(8.07442, abs=1e-5), "text": "8.07", "assumed": True}
    assert (values["basis"], values["assumptions"]) == ("saturated", ["Saturated, as stated", "Gs 2.69"])
    assert (values["Dr"], result["approval"]) == (None, None)
    assert result["specimens"][0]["values"] == values


def test_without_a_basis_there_is_only_w(api, sample):
    run_test(sample)
    values = done(api.get(f"results/{sample.pk}/"))["values"]
    assert [name for name, value in values.items() if value] == ["w"]


def test_only_the_result_that_was_read_is_approved(api, signer, tested):
    seen = done(signer.get(f"results/{tested.pk}/"))["digest"]
    api.patch(f"samples/{tested.pk}/", version=1, gs="2.70")
    assert refused(signer.post(f"results/{tested.pk}/approval/", digest=seen)) == (409, "stale", "digest")
    assert refused(approve(api, tested))[0] == 403
    approved = done(approve(signer, tested))
    assert (approved["state"], approved["approval"]["by"]) == ("approved", "engineer")
    assert refused(api.weigh("tare", "30.00", sample=tested.pk))[0] == 409


def test_a_warning_stops_approval_until_it_is_accepted(signer, engineer, sample):
    run_test(sample, tare="0")
    answer = approve(signer, sample)
    assert refused(answer) == (409, "conflict", None)
    assert "tare-zero" in answer.text
    seen = building.seen(sample)
    decisions.accept_warning(actor=engineer, seen=seen, code="tare-zero", reason="Zeroed on the can")
    [flag] = done(approve(signer, sample))["flags"]
    assert flag["accepted"] == {"by": "engineer", "reason": "Zeroed on the can"}


def test_a_report_is_issued_fetched_and_replaced(api, signer, engineer, tested):
    sent = {"project": tested.project_id, "number": "P-1/R1"}
    assert refused(signer.post("reports/", **sent)) == (400, "invalid", "project")
    approve(signer, tested)
    report = done(signer.post("reports/", **sent))
    assert refused(signer.post("reports/", **sent)) == (409, "conflict", "number")
    assert api.everything("reports/", number="p-1/r1") == [report]
    pdf = api.get(f"reports/{report['id']}/pdf/")
    assert hashlib.sha256(pdf.content).hexdigest() == report["sha256"]
    assert pdf["Content-Disposition"] == 'attachment; filename="P-1-R1.pdf"'
    assert "39.2" in "".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf.content)).pages)
    building.reopen(engineer, tested, "Check Gs")
    approve(signer, tested)
    later = done(signer.post("reports/", **sent | {"number": "P-1/R2", "replaces": report["id"]}))
    assert api.everything("reports/") == [report | {"out_of_date": True, "replaced_by": later["id"]}, later]


@pytest.mark.parametrize(
    ("kind", "start"),
    [
        ("data-sheet", b"%PDF"),
        ("summary", b"%PDF"),
        ("sample-report", b"%PDF"),
        ("workbook", b"PK"),
        ("csv", b"\xef\xbb\xbf"),
        ("ags", b'"GROUP"'),
    ],
)
def test_exports(api, tested, kind, start):
    assert api.get(f"projects/{tested.project_id}/export/", kind=kind).content.startswith(start)


def test_an_export_says_what_it_could_not_print_or_find(api, tested):
    address = f"projects/{tested.project_id}/export/"
    assert refused(api.get(address, kind="csv", approved_only="true"))[0] == 400
    assert refused(api.get(address, kind="csv", boring=10**9)) == (400, "invalid", "boring")
    elsewhere = f"projects/{done(api.post('projects/', code='P-2'))['id']}/export/"
    assert "another project" in api.get(elsewhere, kind="csv", sample=tested.pk).text
    assert json.loads(api.get(address, kind="data-sheet")["Export-Warnings"]) == []
    api.patch(f"samples/{tested.pk}/", version=1, description="粘土")
    assert "粘" in json.loads(api.get(address, kind="data-sheet")["Export-Warnings"])[0]


def test_large_exports_cannot_take_all_of_the_servers_threads(api, tested, monkeypatch):
    monkeypatch.setitem(FORMATS, "csv", FORMATS["csv"]._replace(quick_up_to=0))
    monkeypatch.setattr(workers, "_PLACES", workers.threading.BoundedSemaphore(0))
    answer = api.get(f"projects/{tested.project_id}/export/", kind="csv")
    assert refused(answer) == (503, "unavailable", None)
    assert answer["Retry-After"]
