"""Reaching the desk's pages as a browser would."""

import re
import subprocess
import sys
from contextlib import contextmanager

from bs4 import BeautifulSoup

from tests.samples import PASSWORD


@contextmanager
def started(*arguments):
    """The address of a desk command that serves, and what it printed until then."""
    command = [sys.executable, "-m", "noticegen", "desk", *map(str, arguments), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            printed = ""
            while not (address := re.search(r"http://[\d.:]+", printed)):
                line = process.stdout.readline()
                assert line, printed
                printed += line
            yield address[0], printed
        finally:
            process.terminate()
            print(process.stdout.read(), end="")


@contextmanager
def served(folder):
    with started("serve", "--desk", folder) as (address, _):
        yield address


def form_values(page):
    """What a browser would post from the page's forms, untouched."""
    values = {}
    for control in BeautifulSoup(page, "html.parser").select("input[name]:not([type=file]), select, textarea"):
        holder = (control.select_one("[selected]") or control.option) if control.name == "select" else control
        values[control["name"]] = (
            control.text.removeprefix("\n") if control.name == "textarea" else holder.get("value", "")
        )
    return values


class Visitor:
    def __init__(self, app, name=None):
        self.client = app.test_client()
        self.token = form_values(self.get("/login").text)["csrf_token"]
        if name:
            assert self.post("/login", name=name, password=PASSWORD).request.path == "/"

    def get(self, path):
        return self.client.get(path, follow_redirects=True)

    def post(self, path, form=None, **fields):
        data = (form or {}) | {"csrf_token": self.token} | fields
        return self.client.post(path, data=data, headers={"Origin": "http://localhost"}, follow_redirects=True)

    def change(self, page, changes=None, **fields):
        """Post a page's form to the page itself."""
        return self.post(page.request.path, form_values(page.text) | (changes or {}), **fields)
