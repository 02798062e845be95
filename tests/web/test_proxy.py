"""The desk behind real nginx, with the configuration as it stands in the manual."""

import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
import trustme
from playwright.sync_api import expect

from noticegen.reading.limits import MEGABYTE
from noticegen.web import UPLOAD_BYTES
from tests.mail_server import free_port
from tests.web.browsing import log_in, press
from tests.web.visiting import started

MANUAL = (Path(__file__).parents[2] / "docs/browser.md").read_text("utf-8")
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
pytestmark = pytest.mark.skipif(not NGINX, reason="nginx is not installed")

# One process under the test's own account, which writes nothing outside its folder.
MAIN_CONFIGURATION = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
    include desk.conf;
}
"""


@contextmanager
def nginx(folder, desk_address):
    """Run the manual's server block, changed only in its ports and the place of its certificate. Yield its address."""
    port, block = free_port(), re.search(r"(?s)```nginx\n(.*?)```", MANUAL)[1]
    changes = {"listen 443": f"listen 127.0.0.1:{port}", "/etc/ssl": folder, "http://127.0.0.1:8000": desk_address}
    for in_manual, here in changes.items():
        assert in_manual in block
        block = block.replace(in_manual, str(here))
    assert block.count("listen") == 1
    folder.mkdir()
    (folder / "desk.conf").write_text(block)
    # Under root, nginx looks up its default account, which a system need not have.
    account = f"user {folder.owner()} {folder.group()};" if os.geteuid() == 0 else ""
    (folder / "nginx.conf").write_text(account + MAIN_CONFIGURATION)
    certificate = trustme.CA().issue_cert("127.0.0.1")
    certificate.cert_chain_pems[0].write_to_path(folder / "desk.pem")
    certificate.private_key_pem.write_to_path(folder / "desk.key")
    with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            while not is_listening(port):
                assert process.poll() is None, "nginx has refused its configuration"
                time.sleep(0.05)
            yield f"https://127.0.0.1:{port}"
        finally:
            process.terminate()


def is_listening(port):
    with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


@pytest.fixture
def page(browser, desk, tmp_path):
    """A browser tab whose relative addresses lead to the proxy."""
    arguments = re.search(r"noticegen desk (serve --proxy .*)", MANUAL)[1].split()
    with (
        started(*arguments) as (desk_address, _),
        nginx(tmp_path / "nginx", desk_address) as address,
        browser.new_context(base_url=address, ignore_https_errors=True) as context,
    ):
        yield context.new_page()


def test_notice_is_uploaded_and_approved_through_the_proxy(page, desk, write, tmp_path):
    answer = page.goto("/drafts/new")
    assert "max-age" in answer.headers["strict-transport-security"]
    log_in(page, "drafter")
    assert [(cookie["name"], cookie["secure"]) for cookie in page.context.cookies()] == [("__Host-noticegen", True)]
    files = [write(), tmp_path / "series.csv", tmp_path / "large.csv"]
    files[-1].write_bytes(b"x" * 2 * MEGABYTE)  # By default, nginx takes no more than 1 MB.
    page.get_by_label("The event file and its tables").set_input_files(files)
    press(page, "Upload and open")
    expect(page.frame_locator("#preview").locator("body")).to_contain_text("0.9766082")
    press(page, "Submit for review")
    expect(page.get_by_role("status")).to_contain_text("12/24 now waits")
    notice = page.url

    press(page, "Log out")
    page.goto(notice)
    log_in(page, "reviewer")
    with page.expect_download() as download:
        page.get_by_role("link", name="nasdaq-12-24.pdf").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    press(page, "Approve revision 1")
    expect(page.get_by_role("heading", name="Approved by reviewer")).to_be_visible()
    assert page.url == notice
    assert "approved" in desk("list").stdout


def test_desk_and_not_the_proxy_explains_a_file_that_is_too_large(page, tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(UPLOAD_BYTES + 5 * MEGABYTE)
    page.goto("/drafts/new")
    log_in(page, "drafter")
    page.get_by_label("The event file and its tables").set_input_files(tmp_path / "large.csv")
    press(page, "Upload and open")
    expect(page.locator("body")).to_contain_text("more than the limit of 60 MB")


def test_link_with_a_long_search_leads_through_the_login(page):
    page.goto("/history?name=" + "X" * 4000)
    expect(page.locator("body")).to_contain_text("Log in")
