"""Short ways to work a page."""

from io import BytesIO

from pypdf import PdfReader


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).first.click()


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name, exact=True).first.click()


def fetch(page, name):
    with page.expect_download() as download:
        page.get_by_text(name, exact=True).first.click()
    return download.value.path().read_bytes()


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split())


def tab_to(page, target, key="Tab"):
    """Moves the focus as someone without a mouse does."""
    wanted = target.first.element_handle()
    for _ in range(150):
        if wanted.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press(key)
    raise AssertionError(f"{key} does not reach {target}")


def use(page, role, name):
    """Follows a link or presses a button, by keyboard."""
    tab_to(page, page.get_by_role(role, name=name, exact=True))
    with page.expect_navigation():
        page.keyboard.press("Enter")
