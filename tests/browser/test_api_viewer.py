from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from samples.accounts.models import Token


def test_the_viewer_tries_a_route_under_the_strict_policy_and_offline(page_for, live_server, viewer, project):
    page, asked = page_for(viewer), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/")
    page.get_by_role("button", name="Authorize").click()
    page.locator(".modal-ux input").fill(f"Token {Token.issue(viewer)[1]}")
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".modal-ux .btn-done").click()
    found = Axe().run(page).response["violations"]
    serious = [
        (each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")
    ]
    page.get_by_text("List projects").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"name": "Levee"')
    assert [url for url in asked if not url.startswith((live_server.url, "data:", "blob:"))] == []
    assert page.problems == []
    assert serious == []
