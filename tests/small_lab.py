"""A small laboratory with one of each kind of thing that a backup must carry."""

import hashlib
from decimal import Decimal

from labsys.accounts.models import Token, User
from samples.models import Approval, Import, IssuedReport, ReportLine, Result, Sample
from samples.queries.dossiers import dossier
from samples.reports.pdf import data_sheet
from samples.services import lab, projects, weighings
from tests.building import PASSWORD, log_sample, run_test


def fill():
    technician = User.objects.create_user("technician", PASSWORD, role="technician")
    engineer = User.objects.create_user("engineer", PASSWORD, role="engineer", full_name="Инженер γ")
    Token.issue(technician, "balance")
    lab.update_lab(
        actor=None, values={"name": "Soils\u2028“Lab”", "address": "1\n2", "time_zone": "Asia/Kolkata"}
    )
    project = projects.create_project(actor=engineer, values={"code": "P-1", "name": "Levee"})
    boring = projects.create_boring(actor=engineer, project_id=project.pk, values={"name": "B-1"})
    reference = log_sample(boring, "S-1", "1.50", gs=Decimal("2.69"), saturated=True)
    run_test(reference, can="A12", actor=technician)
    corrected = run_test(log_sample(boring, "007", "3.0"), "20.10", "100.10", "48.10", actor=technician)
    weighings.correct_weighing(
        actor=technician,
        weighing_id=corrected.weighings.get(kind="dry").pk,
        weighed=weighings.Weighed.parse("84.10"),
        reason="Digits exchanged",
    )
    run_test(log_sample(boring, "S-3", "4.5"), wet="61.28", dry="72.49", actor=technician)
    run_test(log_sample(boring, "S-4", "6.0"), dry=None, can="A13", actor=technician)

    signed = {"by": engineer, "by_name": engineer.display_name}
    result = Result.objects.get(sample=reference)
    approval = Approval.objects.create(sample=reference, snapshot=result.body, digest=result.digest, **signed)
    Sample.objects.filter(pk=reference.pk).update(state=Sample.State.APPROVED, approval=approval)
    pdf = data_sheet(dossier(project, approved_only=True)).content
    sha256 = hashlib.sha256(pdf).hexdigest()
    report = IssuedReport.objects.create(project=project, number="P-1/1", pdf=pdf, sha256=sha256, **signed)
    ReportLine.objects.create(report=report, approval=approval)
    original = bytes(range(256))
    sha256 = hashlib.sha256(original).hexdigest()
    Import.objects.create(project=project, name="sheet.xlsx", content=original, sha256=sha256, by=technician)
