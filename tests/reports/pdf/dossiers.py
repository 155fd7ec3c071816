"""Dossiers to print: the reference case, and a site with something of everything."""

import random
import struct
from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import reportlab
from pypdf import PdfReader

from samples.soil.assess import assess
from samples.soil.dossier import BoringFacts, Dossier, Entry, Letterhead, ProjectFacts, Signature
from samples.soil.facts import Mass, SampleFacts, Saturation, SpecimenFacts, Volume, VolumeKind

TODAY = date(2026, 3, 9)
APPROVED = Signature("engineer", date(2026, 3, 6))
PROJECT = ProjectFacts("P-26014", "North quay extension", "Harbour authority", "Berth 4, east basin")
LAB = Letterhead("Estuary Soils Laboratory", "Unit 2, Dock Road\nPort District")


def lab_with_font_for(char):
    """Its font is reportlab's Vera, with a character map that holds this one alone, drawn as an A."""
    font = bytearray((Path(reportlab.__file__).parent / "fonts" / "Vera.ttf").read_bytes())
    header = struct.pack(">4HI", 0, 1, 3, 10, 12)
    cmap = header + struct.pack(">2H6I", 12, 0, 28, 0, 1, ord(char), ord(char), 36)  # format 12
    struct.pack_into(">II", font, font.index(b"cmap") + 8, len(font), len(cmap))
    return replace(LAB, font=bytes(font + cmap))


def mass(text):
    return None if text is None else Mass(text, Decimal(text))


def specimen(key=1, tare="32.65", wet="72.49", dry="61.28", **more):
    more = {"can": f"A{key}", "tested_by": "technician", "tested_on": date(2026, 3, 4), **more}
    return SpecimenFacts(key, tare=mass(tare), wet=mass(wet), dries=(mass(dry),) if dry else (), **more)


def sample(key=1, **more):
    """The reference case unless told otherwise: w 39.2 %, e 1.053, n 51.3 %, γ 17.88, γsub 8.07."""
    facts = {
        "boring": "B-1",
        "reference": f"S-{key}",
        "top_m": Decimal("1.5") * key,
        "gs": Decimal("2.69"),
        "saturation": Saturation.STATED,
        "specimens": (specimen(key),),
    }
    return SampleFacts(key, **facts | more)


def entries_of(samples, approval=None, **boring):
    return [Entry(one, BoringFacts(one.facts.boring, **boring), approval) for one in assess(samples)]


def dossier(*samples, approval=None, **more):
    more = {"project": PROJECT, "lab": LAB, **more}
    return Dossier(entries_of(samples or [sample()], approval), TODAY, **more)


def site_samples(count, per_boring=20):
    """Sand with rings, clay taken as saturated and a layer of peat; every fifth sample in duplicate."""
    chance = random.Random(count)
    found = []
    for key in range(count):
        boring, place = divmod(key, per_boring)
        if place < 4:
            w, facts = (
                14,
                {"description": "Medium dense brown silty fine SAND", "uscs": "SM", "saturation": None},
            )
        elif place in (9, 10):
            w, facts = (
                560,
                {"description": "Spongy dark brown fibrous PEAT", "uscs": "PT", "gs": Decimal("1.5")},
            )
        else:
            w, facts = 52 - place, {"description": "Soft grey silty CLAY with shell fragments", "uscs": "CH"}
        w *= chance.uniform(0.9, 1.1)
        specimens = []
        for twin in range(2 if key % 5 == 0 else 1):
            tare, solids = chance.uniform(31, 33), chance.uniform(110, 180) / (1 + w / 100)
            wet = tare + solids * (1 + w * chance.uniform(0.99, 1.01) / 100)
            ring = Volume(VolumeKind.TYPED, Decimal(100), moist_g=Decimal(chance.randrange(1850, 1990)) / 10)
            masses = (f"{grams:.2f}" for grams in (tare, wet, tare + solids))
            specimens.append(specimen(2 * key + twin, *masses, volume=ring if place in (1, 2, 3) else None))
        top = Decimal("0.75") * (place + 1)
        where = {"boring": f"B-{boring + 1}", "reference": f"S-{place + 1}", "top_m": top}
        found.append(
            sample(key, **where, bottom_m=top + Decimal("0.45"), specimens=tuple(specimens), **facts)
        )
    return found


def pages(pdf):
    """The text of each page, with single spaces between its words."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf.content)).pages]


def text(pdf):
    return " ".join(pages(pdf))
