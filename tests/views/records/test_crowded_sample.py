"""A file whose rows all name one sample gives it a thousand specimens."""

from io import BytesIO

from pypdf import PdfReader

from samples.models import IssuedReport, Sample
from samples.queries.issued import approvals_digest
from samples.services import jobs
from samples.services.importing import import_file
from samples.services.records.documents import is_quick, make_document
from samples.services.review import decisions
from samples.services.review.issuing import issue_report
from tests import building


def test_a_sample_of_a_thousand_specimens_is_shown_reported_and_issued(as_user, technician, engineer):
    rows = (f"S-1,C{number},20.00,140.00,120.00\n" for number in range(1000))
    sheet = "Sample,Can,Tare,Can + wet,Can + dry\n" + "".join(rows)
    import_file(actor=technician, project_code="P", name="cans.csv", content=sheet.encode())
    sample, client = Sample.objects.get(), as_user(engineer)
    page = client.get(sample.get_absolute_url()).text
    assert "20000.0 / 1000" in page
    assert "Only the first specimens are worked here" in page
    assert "can C999</th>" not in page

    arguments = {"kind": "sample-report", "project_id": sample.project_id, "sample_id": sample.pk}
    assert not is_quick(arguments)
    last = PdfReader(
        BytesIO(jobs.run_here(make_document, actor=engineer, arguments=arguments).content)
    ).pages[-2:]
    printed = " ".join(page.extract_text() for page in last)
    assert "can C999" in printed
    assert "20000.0 / 1000" in printed

    decisions.approve(actor=engineer, seen=building.seen(sample))
    seen = {"project_id": sample.project_id, "number": "P/1", "seen": approvals_digest(sample.project_id)}
    jobs.run_here(issue_report, actor=engineer, arguments=seen)
    assert IssuedReport.objects.get().lines.count() == 1
