"""One test, entered as a person or a program would at each of the five ways in.

Each way goes on past whatever is only pointed out, and keeps all that it was told in `told`.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from html import unescape
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from django.utils.html import strip_tags

from samples.models import Balance, Boring, Sample, Specimen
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


class Stopped(Exception):
    pass


class Way:
    def __init__(self, user, project):
        self.user, self.project, self.told = user, project, ""
        self.client, self.api = Client(), Api(user)
        self.client.force_login(user)

    def enter(self, entry):
        with suppress(Stopped):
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
        test = self.save("weigh-in", sample=sample_id, can=entry.can, **masses)["test"]
        for hours, dry in enumerate(entry.dries, 20):
            later = age - hours * 2 * 3_600_000
            self.save("weigh-out", specimen=test["id"], mass=dry, age=later, further=True)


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
        address = f"/samples/{entry.logged().pk}/tests/"
        self.post(address, can=entry.can, tested_on=entry.day, key=uuid4().hex, **masses)
        if entry.dry_again:
            address = f"/specimens/{Specimen.objects.latest('id').pk}/weigh/dry/"
            self.post(address, mass=entry.dry_again, key=uuid4().hex)


class Grid(Way):
    def send(self, entry):
        address, top = (
            f"/sheet/?project={self.project.pk}",
            {"tested_on": entry.day, "tested_by": "Night shift"},
        )
        [row] = send(self.client, address, [vars(entry)], **top).json()["rows"]
        saved = send(self.client, address, [vars(entry)], "save", key=uuid4().hex, **top).json()
        self.hear(said(row), saved.get("refused", ""))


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
        for kind in ("tare", "wet"):
            if mass := getattr(entry, kind):
                self.post("weighings/", kind=kind, mass_g=mass, weighed_at=entry.noon.isoformat(), **test)
        for dry in entry.dries:
            self.post("weighings/", kind="dry", mass_g=dry, further=True, **test)


class Import(Program):
    HEADER = "Boring,Sample,Depth (m),Gs,Can no,Tare,Wet + can,Dry + can 1,Dry + can 2,Date tested"

    def send(self, *entries):
        rows = [",".join(list(vars(entry).values())[:-1]) for entry in entries]
        # A sheet proves its columns by a finished row, which is no part of any case.
        proof = replace(Entry(), boring="PROOF", can="P1", dry_again="61.99")
        rows.append(",".join(list(vars(proof).values())[:-1]))
        file = SimpleUploadedFile("sheet.csv", "\n".join([self.HEADER, *rows]).encode())
        sent = {"project_code": self.project.code, "file": file, "accept_changes": "true"}
        answer = self.heard(self.api.send("post", "imports/", data=sent))
        self.hear(*answer["left_out"])


WAYS = {"bench": Bench, "sample page": SamplePage, "grid": Grid, "import": Import, "API": Program}
