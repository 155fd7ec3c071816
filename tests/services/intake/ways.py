"""One test, entered as a person or a program would at each of the five ways in.

Each way goes on past whatever is only pointed out, and keeps all that it was told in `told`.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from html import unescape
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from django.utils.html import strip_tags

from samples.models import Balance, Boring, Sample, Specimen, Test
from tests.api.calling import Api
from tests.grids import said, send


@dataclass(frozen=True)
class Entry:
    boring: str = "B-1"
    sample: str = "S-1"
    depth: str = "1.5"
    gs: str = ""
    can: str = "A12"
    tare: str = "30.00"
    wet: str = "72.00"
    dry: str = "62.00"
    dry_again: str = ""
    day: str = "2025-03-10"
    balance: str = ""

    @property
    def noon(self):
        return datetime.fromisoformat(self.day).replace(hour=12, tzinfo=UTC)

    @property
    def dries(self):
        return [mass for mass in (self.dry, self.dry_again) if mass]

    def logged(self):
        return Sample.objects.filter(boring__name=self.boring, reference=self.sample).first()


@dataclass(frozen=True)
class Point(Entry):
    """A can of the sample's limits or compaction test. Its reading is named as the grid's columns are."""

    kind: str = "limits"
    reading: dict = field(default_factory=dict)

    @property
    def test(self):
        return Test.objects.get(sample=self.logged(), kind=self.kind).pk


def of_test(entry, threads, **names):
    """What a point adds to an entry, in a way's own words."""
    if not isinstance(entry, Point):
        return {}
    reading = {names.get(name, name): text for name, text in entry.reading.items() if name != "limit"}
    return {"test": entry.test, **reading, **(threads if entry.reading.get("limit") == "PL" else {})}


class Stopped(Exception):
    pass


class Way:
    def __init__(self, user, project):
        self.user, self.project, self.told = user, project, ""
        self.client, self.api = Client(), Api(user)
        self.client.force_login(user)

    def enter(self, *entries):
        with suppress(Stopped):
            self.send_all(entries)

    def send_all(self, entries):
        for entry in entries:
            self.send(entry)

    def hear(self, *words, stop=False):
        self.told += " ".join(words) + "\n"
        if stop:
            raise Stopped


class Bench(Way):
    def save(self, what, **fields):
        sent = {"person": self.user.pk, "key": uuid4().hex, **fields}
        answer = self.client.post(f"/bench/save/{what}/", sent).json()
        if refused := answer.get("refused"):
            self.hear(refused["message"], stop=refused["field"] != "twin")
            return self.save(what, **fields, twins=refused["message"])
        return answer

    def send(self, entry):
        if sample := entry.logged():
            sample_id = sample.pk
        else:
            names = {"boring_name": entry.boring, "reference": entry.sample, "depth": entry.depth}
            sample_id = self.save("new-sample", project=self.project.pk, **names)["sample"]["id"]
        asked = self.client.get("/bench/ask/can-to-fill/", {"person": self.user.pk, "can": entry.can})
        self.hear(asked.json().get("twin", ""))
        age = round(1000 * (timezone.now() - entry.noon).total_seconds())
        balance = Balance.objects.get(name=entry.balance).pk if entry.balance else ""
        masses = {"tare": entry.tare, "tare_age": age, "mass": entry.wet, "age": age, "balance": balance}
        names = {"full_mould": "full", "empty_mould": "empty", "mould_volume": "volume"}
        masses |= of_test(entry, {"limit": "plastic"}, **names)
        test = self.save("weigh-in", sample=sample_id, can=entry.can, **masses)["test"]
        for hours, dry in enumerate(entry.dries, 20):
            later = age - hours * 2 * 3_600_000
            self.save("weigh-out", specimen=test["id"], mass=dry, age=later, further=True)

    def not_rolled(self, test):
        self.save("not-rolled", sample=test.sample_id, test=test.pk)


class SamplePage(Way):
    def post(self, address, **fields):
        page = self.client.post(address, fields)
        if page.status_code == 302:
            return page
        form = page.context.get("test_form") or page.context.get("form")
        twins = form and form.data.get("twins")
        self.hear(unescape(strip_tags(page.text)), stop=not twins or "twins" in fields)
        return self.post(address, **fields, twins=twins)

    def send(self, entry):
        if not Boring.objects.filter(name=entry.boring):
            self.post(f"/projects/{self.project.pk}/borings/new/", name=entry.boring, kind="boring")
        if not entry.logged():
            address = f"/borings/{Boring.objects.get(name=entry.boring).pk}/samples/new/"
            self.post(address, reference=entry.sample, top_m=entry.depth, gs=entry.gs)
        masses = {"tare": entry.tare, "wet": entry.wet, "dry": entry.dry}
        names = {"full_mould": "ring_wet_g", "empty_mould": "ring_g", "mould_volume": "volume_cm3"}
        masses |= of_test(entry, {"threads": "on"}, **names)
        address = f"/samples/{entry.logged().pk}/tests/"
        self.post(address, can=entry.can, tested_on=entry.day, key=uuid4().hex, **masses)
        if entry.dry_again:
            address = f"/specimens/{Specimen.objects.latest('id').pk}/weigh/dry/"
            self.post(address, mass=entry.dry_again, key=uuid4().hex)

    def not_rolled(self, test):
        self.post(f"/tests/{test.pk}/particulars/", non_plastic="not-rolled", version=test.version)


class Grid(Way):
    def type(self, rows, day=Entry.day, purpose=""):
        address = f"/sheet/?project={self.project.pk}"
        top = {"tested_on": day, "tested_by": "Night shift", "purpose": purpose}
        checked = send(self.client, address, rows, **top).json()["rows"]
        saved = send(self.client, address, rows, "save", key=uuid4().hex, **top).json()
        self.hear(*map(said, checked), saved.get("refused", ""))

    def send(self, entry):
        self.send_all([entry])

    def send_all(self, entries):
        rows = [dict(vars(entry)) for entry in entries]
        for row in rows:
            row |= row.pop("reading", {})
        self.type(rows, entries[0].day, rows[0].get("kind", ""))

    def not_rolled(self, test):
        self.type([{"boring": "B-1", "sample": test.sample.reference, "limit": "NP"}], purpose="limits")


class Program(Way):
    def post(self, address, **body):
        return self.heard(self.api.post(address, **{name: value for name, value in body.items() if value}))

    def heard(self, response):
        answer = response.json()
        errors = [error["message"] for error in answer.get("errors", ())]
        self.hear(*errors, *answer.get("notes", ()), stop=bool(errors))
        return answer

    def send(self, entry):
        if not Boring.objects.filter(name=entry.boring):
            self.post("borings/", project=self.project.pk, name=entry.boring)
        if not entry.logged():
            boring = Boring.objects.get(name=entry.boring).pk
            self.post("samples/", boring=boring, reference=entry.sample, top_m=entry.depth, gs=entry.gs)
        test = {"can": entry.can, "sample": entry.logged().pk, "balance": entry.balance}
        units = {"full_mould": "g", "empty_mould": "g", "mould_volume": "cm3"}
        more = of_test(
            entry, {"limit": "plastic"}, **{name: f"{name}_{unit}" for name, unit in units.items()}
        )
        more |= {"blows": int(more["blows"])} if "blows" in more else {}
        for kind in ("tare", "wet"):
            if mass := getattr(entry, kind):
                at = entry.noon.isoformat()
                self.post("weighings/", kind=kind, mass_g=mass, weighed_at=at, **test, **more)
                more = {}
        for dry in entry.dries:
            self.post("weighings/", kind="dry", mass_g=dry, further=True, **test)

    def not_rolled(self, test):
        self.heard(self.api.patch(f"tests/{test.pk}/", finding="not-rolled", version=test.version))


class Import(Program):
    HEADER = "Boring,Sample,Depth (m),Gs,Can no,Tare,Wet + can,Dry + can 1,Dry + can 2,Date tested"
    READINGS = {
        "blows": "Blows",
        "penetration_mm": "Penetration (mm)",
        "factor": "Factor",
        "mould": "Mould no",
        "empty_mould": "Mould (g)",
        "mould_volume": "Mould volume (cm3)",
        "full_mould": "Mould + wet soil (g)",
    }

    def send_all(self, entries):
        if not isinstance(entries[0], Point):
            return self.send(*entries)
        names = [name for name in self.READINGS if any(name in entry.reading for entry in entries)]
        lines = [
            f"Boring,Sample,Can no,Tare,Wet + can,Dry + can,Test,{','.join(map(self.READINGS.get, names))}"
        ]
        for each in entries:
            cells = (each.boring, each.sample, each.can, each.tare, each.wet, each.dry)
            readings = (each.reading.get(name, "") for name in names)
            lines.append(",".join((*cells, each.reading.get("limit", each.kind), *readings)))
        return self.upload(lines)

    def not_rolled(self, test):
        header = "Boring,Sample,Test,Blows,Can no,Tare,Wet + can,Dry + can"
        self.upload(
            [header, f"B-1,{test.sample.reference},PL,,,,NP,", "PROOF,S-1,LL,25,P1,30.00,72.00,62.00"]
        )

    def send(self, *entries):
        rows = [",".join(list(vars(entry).values())[:-1]) for entry in entries]
        # A sheet proves its columns by a finished row, which is no part of any case.
        proof = replace(Entry(), boring="PROOF", can="P1", dry_again="61.99")
        rows.append(",".join(list(vars(proof).values())[:-1]))
        self.upload([self.HEADER, *rows])

    def upload(self, lines):
        file = SimpleUploadedFile("sheet.csv", "\n".join(lines).encode())
        sent = {"project_code": self.project.code, "file": file, "accept_changes": "true"}
        answer = self.heard(self.api.send("post", "imports/", data=sent))
        self.hear(*answer["left_out"])


WAYS = {"bench": Bench, "sample page": SamplePage, "grid": Grid, "import": Import, "API": Program}
