"""Using the desk's pages in Chromium."""

import os
from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.samples import PASSWORD

expect.set_options(timeout=int(os.environ.get("PATIENCE", 30)) * 1000)
UNLABELLED = """[...document.querySelectorAll("thead")].filter((head) => !head.checkVisibility())
    .flatMap((head) => [...head.parentNode.querySelectorAll("tbody td")])
    .filter((cell) => cell.innerText.trim() && getComputedStyle(cell, "::before").content.match(/^(none|"")$/))
    .map((cell) => cell.innerText)"""


@contextmanager
def logged_in(browser, address, name, password=PASSWORD):
    """A page that may ask no other host for anything, and may have no script error."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, faults = context.new_page(), []
        context.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        page.goto(address)
        look_over(page)
        log_in(page, name, password)
        yield page
        assert faults == []


def log_in(page, name, password=PASSWORD):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")
    expect(page.get_by_label("Password")).to_have_count(0)


def look_over(page):
    """No serious axe-core finding, unlabelled value or sideways scrolling, on a phone, a tablet or a laptop."""
    page.wait_for_load_state()
    for width in (390, 768, 1366):
        page.set_viewport_size({"width": width, "height": 768})
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert page.evaluate(UNLABELLED) == []
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{len(os.listdir(folder)):03}-{width}.png"), full_page=True)
    found = Axe().run(page, options={"resultTypes": ["violations"], "iframes": False, "preload": False})
    assert [v["id"] for v in found.response["violations"] if v["impact"] in ("serious", "critical")] == []


def press(page, name):
    """Press a button, and wait until any page that it leads to has loaded with its scripts."""
    button = page.get_by_role("button", name=name)
    button.click()
    button.page.wait_for_load_state()


def field(page, label):
    return page.get_by_label(label, exact=True).first
