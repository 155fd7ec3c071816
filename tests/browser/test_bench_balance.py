"""Balances that type as a keyboard, and a scripted serial port."""

import pytest
from playwright.sync_api import expect

from samples.models import Balance, Weighing
from tests.browser.bench import masses, settled, work
from tests.building import run_test

PORT = """
window.port = {
  getInfo: () => ({ usbVendorId: 1 }),
  async open(options) {
    this.options = options;
    this.readable = new ReadableStream({ start: (controller) => (this.controller = controller) });
  },
  async close() {},
  get writable() { throw new Error("The page tried to write to the balance."); },
  setSignals() { throw new Error("The page tried to signal the balance."); },
  send(text) { this.controller.enqueue(new TextEncoder().encode(text)); },
  stream(line) {
    clearInterval(this.timer);
    this.timer = setInterval(() => this.send(line + "\\r\\n"), 50);
  },
};
const serial = { requestPort: async () => port, getPorts: async () => [port] };
Object.defineProperty(navigator, "serial", { value: serial, configurable: true });
"""


@pytest.fixture
def page(page_for, technician, sample):
    run_test(sample, dry=None, can="A12")
    Balance.objects.create(name="Top-pan", readability_g="0.01")
    opened = page_for(technician)
    opened.add_init_script(PORT)
    opened.goto("/weigh-out/")
    yield opened
    assert opened.problems == []


def connect(page):
    page.get_by_role("button", name="Connect balance").click()
    expect(page.locator("#connect")).to_have_text("Disconnect balance")


def type_as_a_balance(page, line):
    """No timer runs out between two keys, however slowly the test sends them."""
    page.evaluate("() => { window.realTimeout = setTimeout; window.setTimeout = () => 0; }")
    page.keyboard.type(line)
    page.evaluate("() => { window.setTimeout = realTimeout; }")
    page.keyboard.press("Enter")
    settled(page)


def test_a_balance_that_types_is_not_taken_for_a_shortcut(page):
    work(page, "A12")
    type_as_a_balance(page, "+   61.21    ")
    expect(page.locator("#said")).to_contain_text("not stable")
    type_as_a_balance(page, "+   61.28 g  ")
    weighing = Weighing.objects.get(kind="dry")
    assert (str(weighing.grams), weighing.source) == ("61.28", "balance")


def test_the_print_key_fills_the_mass_and_the_computer_remembers_its_balance(page):
    page.select_option("#balance", label="Top-pan")
    page.get_by_text("Port", exact=True).click()
    page.select_option("#baud", "2400")
    page.select_option("#parity", "even")
    connect(page)
    page.reload()
    expect(page.locator("#connect")).to_have_text("Disconnect balance")
    assert page.evaluate("[port.options.baudRate, port.options.parity]") == [2400, "even"]
    work(page, "A12")
    page.evaluate(r"port.send('US,+00061.21  g\r\n')")
    expect(page.locator("#said")).to_contain_text("not stable")
    page.evaluate(r"port.send('No.  03\r\nGROSS    61.'); setTimeout(() => port.send('28 g\r\n\r\n'), 30)")
    expect(page.locator("#shown .w")).to_have_text("w 39.2 %")
    weighing = Weighing.objects.get(kind="dry")
    assert (str(weighing.grams), weighing.source, weighing.balance.name) == ("61.28", "balance", "Top-pan")


def test_a_streaming_balance_is_read_only_on_enter_and_only_when_settled(page, sample):
    connect(page)
    page.evaluate("port.stream('S D      58.07 g')")
    work(page, "A12")
    expect(page.locator("#pan")).to_contain_text("not stable")
    page.keyboard.press("Enter")
    expect(page.locator("#said")).to_contain_text("not stable")
    page.evaluate("port.stream('S S      61.28 g')")
    expect(page.locator("#pan")).to_contain_text("61.28 g")
    page.wait_for_timeout(600)
    assert not Weighing.objects.filter(kind="dry").exists()
    page.keyboard.type("\n\n")
    settled(page)
    assert masses(sample) == [["A12", "32.65", "72.49", "S S 61.28 g"]]


def test_an_unplugged_balance_is_reported(page):
    connect(page)
    page.evaluate("port.controller.error(new Error('The device has been lost.'))")
    expect(page.locator("#said")).to_contain_text("The balance is disconnected")
    expect(page.locator("#connect")).to_have_text("Connect balance")


def test_the_button_says_why_a_browser_cannot_connect(page):
    page.evaluate("Object.defineProperty(navigator, 'serial', { value: undefined })")
    page.get_by_role("button", name="Connect balance").click()
    expect(page.locator("#said")).to_contain_text("This browser cannot read a serial port")
