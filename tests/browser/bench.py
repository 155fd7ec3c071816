"""Ways to work the bench pages as a technician does: by keyboard, without looking for a field."""

from decimal import Decimal

from django.utils import timezone
from playwright.sync_api import expect

from samples.models import Container, RegisteredTare, Specimen
from samples.models.specimens import standing
from samples.soil.entry import can_key

SAVES = "**/bench/save/**"
ANY_REQUEST = "**/bench/{ask,save}/**"


def register(can, grams):
    container = Container.objects.create(number=can, key=can_key(can))
    RegisteredTare.objects.create(container=container, grams=Decimal(grams), weighed_on=timezone.localdate())


def enter(page, *entries):
    """Each text and Enter, or a shortcut by itself, without waiting for the server."""
    for entry in entries:
        if entry in ("+", "-", "*", "/", "."):
            page.keyboard.press(entry)
            if entry in "+-":  # the page waits to see whether a balance is typing a sign
                page.evaluate("new Promise((done) => setTimeout(done, 200))")
        else:
            page.keyboard.type(f"{entry}\n")


def settled(page):
    expect(page.locator("#waiting")).to_have_js_property("hidden", True)


def work(page, *entries):
    """The same, for someone who waits for the page after each."""
    for entry in entries:
        enter(page, entry)
        settled(page)


def enter_again(page):
    page.wait_for_timeout(600)  # any sooner, it is taken for a scanner's doubled Enter
    work(page, "")


def masses(sample):
    """Of each test that is not void: its can, then the texts of the weighings that count."""
    tests = Specimen.objects.filter(sample=sample, void_reason="").order_by("id")
    return [[test.can, *(w.text for w in standing(test.weighings.order_by("id")))] for test in tests]


def hold_requests(page, pattern=ANY_REQUEST):
    """A server that answers nothing until the function returned is called."""
    held, holding = [], [True]
    page.route(pattern, lambda route: held.append(route) if holding else route.continue_())

    def release():
        holding.clear()
        for route in held:
            route.continue_()

    return release


def _weigh_point(page, can, tare, reading, wet):
    work(page, can, *([tare] if tare else []), *reading, wet)


def weigh_liquid(page, can, reading, wet, *, tare=None, switch=False):
    """At Weigh in. `tare` is for a can that is not registered; `switch` changes between cup and cone."""
    _weigh_point(page, can, tare, ["/", reading] if switch else [reading], wet)


def weigh_threads(page, can, wet, *, tare=None):
    _weigh_point(page, can, tare, ["*"], wet)


def weigh_compacted(page, can, full, wet, *, tare=None, mould=()):
    """No `full` means the last can's filling. `mould`, where asked: its number, or its mass and volume."""
    _weigh_point(page, can, tare, [*mould, full or "*"], wet)


def weigh_out(page, dries):
    """At Weigh out: dry masses by can."""
    for can, dry in dries.items():
        work(page, can, dry)
