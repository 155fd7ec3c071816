from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def test_the_answer_and_the_address_follow_the_typing(page_for):
    page = page_for()
    page.goto("/calculator/")
    for name, value in (("e", "0.72"), ("w", "12"), ("Gs", "2.72")):
        page.fill(f"[name={name}]", value)
    page.get_by_text("A second state").click()
    page.check("[name=same_voids]")
    page.fill("[name='then.S']", "80")
    expect(page.locator("#answer")).to_contain_text("145.1")
    expect(page.locator("[name='then.S']")).to_be_focused()
    assert page.url.endswith("/calculator/?w=12&e=0.72&Gs=2.72&same_voids=on&then.S=80")

    page.reload()
    expect(page.locator("#answer")).to_contain_text("145.1")
    assert Axe().run(page).response["violations"] == []
    assert page.problems == []
