"""Playwright on the Chromium found on PATH, against a live server on the test database."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.building import PASSWORD

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE_MS = 120_000  # only a hang comes near it, however busy the machine
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip("no Chromium on PATH")


@pytest.fixture(scope="module")
def browser(chromium):
    # Playwright runs an event loop in this thread, which Django would take for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()
    del os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"]


@pytest.fixture
def page_for(browser, live_server):
    """Opens a window signed in as a user. `page.problems` collects console errors."""
    contexts = []

    def open_page(user=None, *, width=1366, height=768):
        context = browser.new_context(base_url=live_server.url, viewport={"width": width, "height": height})
        context.set_default_timeout(PATIENCE_MS)
        contexts.append(context)
        page = context.new_page()
        page.problems = []
        page.on("console", lambda message: message.type == "error" and page.problems.append(message.text))
        page.on("pageerror", lambda error: page.problems.append(str(error)))
        if user:
            page.goto("/login/")
            page.fill("[name=username]", user.username)
            page.fill("[name=password]", PASSWORD)
            with page.expect_navigation():
                page.keyboard.press("Enter")
        return page

    yield open_page
    for context in contexts:
        context.close()
