"""Every route, who may use it, and a real address for it in the demo laboratory."""

import re
from datetime import date
from decimal import Decimal

from django.urls import URLResolver, get_resolver

from fixtures.demo import load_demo
from samples import models
from samples.accounts import links
from samples.accounts.models import Role, Token, User
from samples.services.equipment import logs, moulds
from samples.services.importing import import_file, uploads
from tests.building import PASSWORD
from tests.formats.ags4.files import group
from tests.servers import CHECKOUT

PEOPLE = ["nobody", *Role.values]
ANYONE, VIEWER, TECHNICIAN, ENGINEER, ADMIN = PEOPLE


def _each(routes, **least_roles):
    return dict.fromkeys(routes.split(), least_roles)


# The least role for each method. Nobody may use a method that is not named.
ACCESS = {
    "": {"GET": VIEWER},
    **_each("health/ calculator/", GET=ANYONE),
    **_each("login/ set-up/<secret>/ password/<secret>/", GET=ANYONE, POST=ANYONE),
    **_each("logout/", POST=ANYONE),
    **_each(
        """search/ projects/ projects/<pk>/ projects/<pk>/history/ projects/<pk>/download/<kind>/
        projects/<pk>/reports/ projects/<pk>/imports/ borings/<pk>/ borings/<pk>/history/ samples/<pk>/
        samples/<pk>/history/ specimens/<pk>/ jobs/<pk>/ jobs/<pk>/file/ methods/ review/ reports/<pk>/pdf/
        cans/ cans/labels/ equipment/ bench-sheet/ labels/ import/template/
        imports/<pk>/ imports/<pk>/file/ api/""",
        GET=VIEWER,
    ),
    **_each("projects/<pk>/filters/", GET=VIEWER),
    **_each("register/ register/download/<kind>/", GET=VIEWER),
    **_each("reports/<pk>/ tests/<pk>/trace/ register/duplicates/", GET=VIEWER),
    **_each("switch/ account/ sheet/ tokens/<pk>/revoke/", GET=VIEWER, POST=VIEWER),
    **_each("oven/ cans/<pk>/ equipment/ovens/<pk>/ equipment/balances/<pk>/", GET=VIEWER, POST=TECHNICIAN),
    **_each("equipment/balances/<pk>/use/ equipment/ovens/<pk>/use/", GET=VIEWER),
    **_each(
        "equipment/calibrations/<pk>/void/ equipment/checks/<pk>/void/ equipment/checks/<pk>/action/",
        GET=TECHNICIAN,
        POST=TECHNICIAN,
    ),
    **_each("equipment/moulds/<pk>/", GET=VIEWER),
    **_each(
        "equipment/moulds/new/ equipment/moulds/<pk>/edit/ equipment/moulds/<pk>/retire/",
        GET=TECHNICIAN,
        POST=TECHNICIAN,
    ),
    **_each("equipment/moulds/<pk>/restore/", POST=TECHNICIAN),
    **_each("weigh-in/ weigh-out/ bench/ask/<what>/", GET=TECHNICIAN),
    **_each(
        """projects/new/ projects/<pk>/edit/ projects/<pk>/borings/new/ borings/<pk>/edit/ borings/<pk>/log/
        borings/<pk>/samples/new/ samples/volumes/ samples/<pk>/edit/ samples/<pk>/retire/
        specimens/<pk>/edit/ specimens/<pk>/void/ specimens/<pk>/move/ specimens/<pk>/volume/
        specimens/<pk>/weigh/<kind>/ specimens/<pk>/oven/ weighings/<pk>/correct/ oven/finished/
        oven/stays/<pk>/remove/ cans/new/ cans/weigh/ cans/list/ cans/<pk>/edit/ cans/<pk>/retire/
        equipment/ovens/new/ equipment/ovens/<pk>/edit/ equipment/readings/<pk>/void/ equipment/balances/new/
        equipment/balances/<pk>/edit/ import/ import/<pk>/ imports/<pk>/undo/ samples/<pk>/basis/
        samples/<pk>/tests/""",
        GET=TECHNICIAN,
        POST=TECHNICIAN,
    ),
    **_each(
        """bench/save/<what>/ samples/basis/ samples/<pk>/restore/
        tests/<pk>/send-back/ specimens/<pk>/repair/ cans/<pk>/restore/""",
        POST=TECHNICIAN,
    ),
    **_each("orders/new/ orders/change/ orders/cancel/ tests/<pk>/edit/", GET=TECHNICIAN, POST=TECHNICIAN),
    **_each("tests/<pk>/readings/ tests/<pk>/particulars/", GET=TECHNICIAN, POST=TECHNICIAN),
    **_each("tests/<pk>/points/ tests/<pk>/peak/", GET=ENGINEER, POST=ENGINEER),
    **_each("borings/<pk>/strata/", GET=TECHNICIAN, POST=TECHNICIAN),
    **_each("reported/<pk>/void/", GET=TECHNICIAN, POST=TECHNICIAN),
    **_each("samples/refer/", GET=TECHNICIAN, POST=TECHNICIAN),
    **_each("projects/<pk>/earthworks/", GET=VIEWER),
    **_each("borings/<pk>/profile/ projects/<pk>/profile/", GET=VIEWER),
    **_each("api/v1/borings/<id>/profile/ api/v1/projects/<id>/profile/", GET=VIEWER),
    **_each("orders/ticked/", POST=TECHNICIAN),
    **_each("review/decide/ tests/<pk>/reopen/", POST=ENGINEER),
    **_each("review/equipment/", GET=TECHNICIAN, POST=TECHNICIAN),
    **_each("projects/<pk>/reports/new/", GET=ENGINEER, POST=ENGINEER),
    **_each("people/ people/<pk>/ settings/ methods/<pk>/edit/ methods/<pk>/copy/", GET=ADMIN, POST=ADMIN),
    **_each("methods/density/<way>/ methods/standard/<way>/ methods/limits/<way>/", GET=ADMIN, POST=ADMIN),
    **_each("people/<pk>/reset/ people/<pk>/disable/", GET=ADMIN, POST=ADMIN),
    **_each(
        """api/v1/schema/ api/v1/results/ api/v1/results/<id>/ api/v1/weighings/<id>/ api/v1/imports/<id>/
        api/v1/projects/<id>/export/ api/v1/reports/<id>/ api/v1/reports/<id>/pdf/""",
        GET=VIEWER,
    ),
    **_each(
        "api/v1/projects/ api/v1/borings/ api/v1/samples/ api/v1/cans/ api/v1/weighings/ api/v1/imports/",
        GET=VIEWER,
        POST=TECHNICIAN,
    ),
    **_each(
        "api/v1/projects/<id>/ api/v1/borings/<id>/ api/v1/samples/<id>/ api/v1/cans/<id>/",
        GET=VIEWER,
        PATCH=TECHNICIAN,
    ),
    **_each("api/v1/weighings/<id>/correction/", POST=TECHNICIAN),
    **_each("api/v1/borings/<id>/strata/", GET=VIEWER, PUT=TECHNICIAN),
    **_each("api/v1/tests/", GET=VIEWER, POST=TECHNICIAN),
    **_each("api/v1/tests/<id>/", GET=VIEWER, PATCH=TECHNICIAN),
    **_each("api/v1/results/<id>/approval/ api/v1/tests/<id>/approval/", POST=ENGINEER),
    **_each("api/v1/reports/", GET=VIEWER, POST=ENGINEER),
    "^api/v1/": {},
}


def served(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"<\w+:", "<", str(each.pattern))
        yield from served(each.url_patterns, route) if isinstance(each, URLResolver) else [route]


def load_laboratory():
    """The demo, with an import. Returns a person of each role."""
    people = {role: User.objects.create_user(role, PASSWORD, role=role) for role in Role.values}
    load_demo(people)
    balance, mass = models.Balance.objects.first().pk, Decimal(100)
    logs.add_calibration(
        actor=None, balance_id=balance, values={"calibrated_on": date(2001, 2, 3), "due_on": date(2999, 1, 1)}
    )
    reference = {"reference_g": mass, "tolerance_g": Decimal("0.02")}
    logs.check_balance(actor=None, balance_id=balance, reading_g=mass, reference=reference)
    moulds.create_mould(actor=None, values={"number": "Spare", "mass_g": 40 * mass, "volume_cm3": 10 * mass})
    import_file(actor=people[TECHNICIAN], project_code="FILE", name="faults.csv", content=_sheet("faults"))
    theirs = group("LNMC", {"LNMC_MC": "%"}, ["21"]).encode()
    import_file(actor=people[TECHNICIAN], project_code="THEIRS", name="theirs.ags", content=theirs)
    return people


def _sheet(name):
    return (CHECKOUT / f"fixtures/sheets/{name}.csv").read_bytes()


def addresses(person):
    """By route. Jobs, uploads and tokens are private, so this person gets one of each."""
    sample = models.Sample.objects.get(boring__name="B-3", reference="S-11")  # it is flagged
    specimen = sample.specimens.first()
    choices = uploads.Choices("NEW")
    uploader = person if person.has_role(Role.TECHNICIAN) else User.objects.get(role=TECHNICIAN)
    upload = uploads.receive(actor=uploader, name="sheet.csv", content=_sheet("clean"), choices=choices)
    done = {"content_type": "text/csv", "name": "done.csv", "warnings": []}
    newcomer = User.objects.create_user(f"added by {person.username}", PASSWORD, role=VIEWER)
    records = {
        "projects": sample.project,
        "borings": sample.boring,
        "samples": sample,
        "results": sample,
        "tests": specimen.test,
        "specimens": specimen,
        "weighings": specimen.weighings.last(),
        "reported": models.ReportedResult.objects.first(),
        "stays": models.Drying.objects.last(),
        "cans": models.Container.objects.first(),
        "moulds": models.Mould.objects.first(),
        "ovens": models.Oven.objects.first(),
        "readings": models.OvenReading.objects.first(),
        "balances": models.Balance.objects.first(),
        "calibrations": models.Calibration.objects.first(),
        "checks": models.BalanceCheck.objects.first(),
        "methods": models.Method.objects.last(),
        "reports": models.IssuedReport.objects.first(),
        "imports": models.Import.objects.first(),
        "import": upload,
        "jobs": models.Job.objects.create(by=person, title="CSV", arguments={}, finished=True, outcome=done),
        "tokens": Token.issue(person)[0],
        "people": newcomer,
    }
    words = {"download": "csv", "weigh": "dry", "ask": "work-list", "save": "weigh-in"}
    words |= {"density": "ring", "standard": "modified", "limits": "cup"}
    words |= {"set-up": "spent", "password": links.issue(newcomer).split("/")[2]}
    words |= {name: record.pk for name, record in records.items()}
    queries = {
        "search/": "?q=A1",
        **dict.fromkeys(("equipment/balances/<pk>/use/", "equipment/ovens/<pk>/use/"), "?from="),
        "register/": "?dated=ordered",
        "register/duplicates/": "?first=",
        "calculator/": "?w=12&e=0.72&Gs=2.72",
        "samples/volumes/": f"?id={sample.pk}",
        **dict.fromkeys(("orders/new/", "orders/change/", "orders/cancel/"), f"?sample={sample.pk}"),
        "samples/refer/": f"?sample={(models.Sample.objects.exclude(referred_to=None).first() or sample).pk}",
        "labels/": f"?boring={sample.boring_id}",
        "bench-sheet/": f"?project={sample.project_id}",
        "api/v1/projects/<id>/export/": "?kind=csv",
        "^api/v1/": "nowhere/",
    }

    curve = models.Test.objects.filter(kind="compaction", state__in=models.Test.OPEN, external=False).first()

    def filled(route):
        if curve and route.endswith(("/readings/", "/particulars/", "/points/", "/peak/")):
            return route.replace("<pk>", str(curve.pk))
        return re.sub(r"([\w-]+)/<\w+>", lambda found: f"{found[1]}/{words[found[1]]}", route.lstrip("^"))

    return {route: f"/{filled(route)}{queries.get(route, '')}" for route in ACCESS}
