"""A small laboratory with one of each kind of thing that a backup must carry."""

from datetime import date
from decimal import Decimal
from io import BytesIO

from PIL import Image

from samples.accounts.models import Token, User
from samples.queries.issued import approvals_digest
from samples.services import jobs
from samples.services.equipment.moulds import create_mould
from samples.services.importing import import_file
from samples.services.records import curves, lab, projects, weighings
from samples.services.records.strata import set_strata
from samples.services.review.issuing import issue_report
from samples.soil.facts import SentRow, Stratum
from samples.soil.results import Peak
from tests import building
from tests.building import PASSWORD, log_sample, run_test
from tests.curves import compaction_test, limits_test
from tests.fill import OVERSIZE, field, refer, sign
from tests.weighed import calibrate, check, march, new_balance


def _earthworks(engineer):
    values = {"code": "P-3", "name": "Dam", "least_compaction_pct": Decimal(95)}
    project = projects.create_project(actor=engineer, values=values)
    pit = projects.create_boring(actor=engineer, project_id=project.pk, values={"name": "TP-1"})
    create_mould(actor=None, values={"number": "M1", "mass_g": Decimal(4210), "volume_cm3": Decimal(944)})
    bulk, placed = log_sample(pit, "Bulk"), field(pit)
    limits = limits_test(bulk, passing_425_pct=Decimal(84))
    curve = compaction_test(bulk, effort="standard", **OVERSIZE)
    curve.refresh_from_db()
    peak = Peak(Decimal("1.82"), Decimal("14.5"))
    curves.set_peak(actor=engineer, test_id=curve.pk, peak=peak, seen=curve.digest, reason="By eye")
    refer(curve, placed)
    sign(engineer, limits, curve, building.only_test(placed))
    arguments = {"project_id": project.pk, "number": "P-3/1", "seen": approvals_digest(project.pk)}
    jobs.run_here(issue_report, actor=engineer, arguments=arguments)


def fill():
    technician = User.objects.create_user("technician", PASSWORD, role="technician")
    engineer = User.objects.create_user("engineer", PASSWORD, role="engineer", full_name="Инженер γ")
    Token.issue(technician, "balance")
    lab.update_lab(
        actor=None, values={"name": "Soils\u2028“Lab”", "address": "1\n2", "time_zone": "Asia/Kolkata"}
    )
    project = projects.create_project(actor=engineer, values={"code": "P-1", "name": "Levee"})
    boring = projects.create_boring(actor=engineer, project_id=project.pk, values={"name": "B-1"})
    sent = SentRow("GEOL", (("GEOL_LEG", "201"),))
    strata = [
        Stratum(
            Decimal(0), Decimal("1.20"), "MADE GROUND: gravel", gamma=Decimal("19.0"), gamma_sat=Decimal(21)
        ),
        Stratum(Decimal("1.20"), Decimal("6.50"), "Firm grey CLAY", "Alluvium", row=sent),
    ]
    set_strata(actor=engineer, boring_id=boring.pk, strata=strata, version=None)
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

    balance = new_balance(serial_number="SN-1")
    calibrate(balance, "2024-01-15", "2025-01-15", certificate="C-1")
    for day, reading in ((1, "100.01"), (2, "100.05")):
        check(balance, reading, march(day))
    Image.new("L", (60, 20)).save(signature := BytesIO(), "PNG")
    lab.update_signatory(actor=engineer, job_title="Manager", signature=signature.getvalue())

    building.approve(engineer, reference)
    seen = approvals_digest(project.pk)
    jobs.run_here(
        issue_report, actor=engineer, arguments={"project_id": project.pk, "number": "P-1/1", "seen": seen}
    )
    building.order(reference, "limits", due_on=date(2031, 3, 1), urgent=True, schedule="2")
    run_test(reference, "14.20", "32.20", "26.20", can="L1", purpose="limits", actor=technician)
    sheet = "Boring,Sample,Tare,Can + wet,Can + dry,Remarks\r\nB-9,T-1,15.00,75.00,65.00,sévère\r\n"
    import_file(
        actor=technician,
        project_code="P-2",
        name="sheet.csv",
        content=sheet.encode("cp1252"),
    )
    _earthworks(engineer)
