"""Deliveries, the member list, accounts and the proxy."""

import http.client
import io
import mimetypes
import re
import stat
from unittest import mock

import pytest
from playwright.sync_api import expect
from werkzeug import Client, Request, Response

from noticegen.cli import desk_serving
from noticegen.desk.opening import open_desk
from noticegen.desk.records import accounts
from noticegen.web import create_app
from noticegen.web.proxy import trusting_proxy
from tests.mail_server import DROP, report
from tests.samples import PASSWORD, write_members, write_venue
from tests.web.browsing import logged_in, look_over, press
from tests.web.visiting import served, started


def test_page_tells_who_has_the_notice(browser, desk, server, write, tmp_path):
    desk("members", write_members(tmp_path, 4))
    desk("add-user", "admin", "--role", "administrator", "--role", "reviewer")
    desk("submit", write(), "--as", "drafter")
    desk("approve", 1, "--as", "reviewer")
    server.at_rcpt.update({"firm2@example.com": ["550 No"], "firm3@example.com": ["550 No"]})
    server.at_data["firm0@example.com"] = [DROP]
    with served(tmp_path / "desk") as address, logged_in(browser, address, "admin") as page:
        page.goto(f"{address}/notices/1/send")
        desk("members", write_members(tmp_path, 5))
        page.get_by_label("I have checked").check()
        press(page, "Send to 4 addresses")
        expect(page.get_by_role("alert")).to_contain_text("member list has changed")
        assert not server.envelopes
        desk("members", "--undo")
        desk("send", 1, "--as", "drafter", status=1)

        page.goto(f"{address}/members")
        look_over(page)
        press(page, "Remove firm3@example.com")
        expect(page.get_by_role("status")).to_contain_text("Addresses on the list: 3")
        page.goto(f"{address}/notices/1/send")
        look_over(page)
        press(page, "The firm has it")
        press(page, "Send again to the 1 failed")
        expect(page.get_by_text("3 of 4 sent")).to_be_visible()
        expect(page.get_by_role("row", name="firm3@example.com")).to_contain_text("dropped")
        page.get_by_label("A firm that has joined").select_option("firm1@example.com")
        press(page, "Send to this address")
        expect(page.get_by_role("heading", name="Further copies")).to_be_visible()
        expect(page.get_by_role("button", name="Send to this address")).to_be_visible()
        (tmp_path / "bounce").write_text(report(server.messages()[0]["Message-ID"]))
        desk("bounces", "bounce")
        page.goto(address)
        expect(page.get_by_role("link", name="to Firm 0")).to_be_visible()
        look_over(page)
        page.get_by_role("link", name="Administration").click()
        look_over(page)
    assert server.counts()["firm1@example.com"] == 2


@pytest.mark.parametrize("path", ["/members/file", "/members/workbook"])
def test_download_loads_again_unchanged_after_a_preview(desk, visitor, tmp_path, path):
    (tmp_path / "odd.csv").write_text('firm,email,Venue ID\n"=Å, Ø & Co",+a@example.com,"lse, eurex"\n', "utf-8")
    desk("members", "odd.csv")
    reviewer = visitor("reviewer")
    content = reviewer.get(path).data
    preview = reviewer.post("/members/file", file=(io.BytesIO(content), "members"))
    assert re.findall(r"<b>\w+: (\d+)", preview.text) == ["0", "0", "0"]
    preview = reviewer.post("/members/previous")
    assert "Added: 3" in preview.text
    assert "Addresses on the list: 3" in reviewer.change(preview).text


def test_people_change_their_own_password(desk, visitor):
    drafter = visitor("drafter")
    assert (
        drafter.post("/password", password="wrong", new="another password", again="another password").status_code == 422
    )
    assert (
        drafter.post("/password", password=PASSWORD, new="another password", again="another password").request.path
        == "/login"
    )
    settings = {"NOTICEGEN_PASSWORD": "another password", "NOTICEGEN_NEW_PASSWORD": PASSWORD}
    desk("change-password", "--as", "drafter", env=settings)
    assert visitor("drafter").get("/").status_code == 200
    desk("audit")


@pytest.mark.parametrize("short", ["a", "elevenchars", "a" + " " * 20, "e\u0301" * 6])
def test_short_password_is_refused_wherever_one_is_set(desk, visitor, short):
    desk("set-roles", "both", "--role", "administrator")
    for command in (["add-user", "new", "--role", "drafter"], ["reset-password", "drafter"]):
        assert "12 characters or more" in desk(*command, env={"NOTICEGEN_PASSWORD": short}, status=1).stderr
    desk("change-password", "--as", "drafter", env={"NOTICEGEN_NEW_PASSWORD": short}, status=1)
    admin = visitor("both")
    assert "too short" in admin.post("/password", password=PASSWORD, new=short, again=short).text
    assert "too short" in admin.post("/administration", action="add", name="new", password=short, role="drafter").text
    assert "too short" in admin.post("/administration", action="save", name="drafter", password=short).text
    assert visitor("drafter").get("/").status_code == 200
    desk("audit")


def test_short_password_from_an_earlier_release_still_logs_in(desk, visitor):
    with mock.patch.object(accounts, "SHORTEST_PASSWORD", 1):
        desk("reset-password", "drafter", env={"NOTICEGEN_PASSWORD": "a"})
    assert visitor(None).post("/login", name="drafter", password="a").request.path == "/"
    desk(
        "change-password", "--as", "drafter", env={"NOTICEGEN_PASSWORD": "a", "NOTICEGEN_NEW_PASSWORD": "twelve chars"}
    )


def test_administrator_manages_accounts_and_venues(desk, visitor, tmp_path):
    assert visitor("both").post("/administration", action="add").status_code == 403
    desk("set-roles", "both", "--role", "administrator")
    admin = visitor("both")
    admin.post("/administration", action="add", name="third", password=PASSWORD, role=["drafter"])
    admin.post("/administration", action="save", name="third", role=["drafter", "reviewer"])
    admin.post("/administration", action="disable", name="drafter")
    assert "lock yourself out" in admin.post("/administration", action="disable", name="both").text
    assert re.search(r"drafter +drafter +disabled.*third +drafter, reviewer", desk("users").stdout, re.S)
    content = (tmp_path / write_venue(tmp_path, extends="lse", name="Example Exchange")).read_bytes()
    page = admin.post("/administration", action="venue", files=(io.BytesIO(content), "example.yaml"))
    assert "Example Exchange" in page.text
    desk("audit")


@pytest.mark.parametrize(("proxy", "is_trusted"), [("localhost", True), ("127.0.0.0/8", True), ("192.0.2.1", False)])
def test_proxy_by_name_or_network_may_say_who_calls_but_not_which_host(proxy, is_trusted):
    @Request.application
    def echo(request):
        return Response(f"{request.remote_addr} {request.host_url}")

    headers = {"X-Forwarded-For": "192.0.2.7", "X-Forwarded-Proto": "https", "X-Forwarded-Host": "other.example"}
    seen = Client(trusting_proxy(proxy, echo)).get(
        base_url="http://desk.example.com/", headers=headers, environ_base={"REMOTE_ADDR": "127.0.0.1"}
    )
    assert seen.text == ("192.0.2.7 https://desk.example.com/" if is_trusted else "127.0.0.1 http://desk.example.com/")


def test_form_from_another_site_is_not_carried_through_the_login_behind_a_proxy(desk):
    with started("serve", "--proxy", "127.0.0.1") as (address, _):
        for site, is_carried in (("desk.example.com", True), ("other.example", False)):
            connection = http.client.HTTPConnection(address.removeprefix("http://"))
            headers = {"Host": "desk.example.com", "X-Forwarded-Host": site, "Origin": f"https://{site}"}
            connection.request(
                "POST", "/members", "firm=Typed", headers | {"Content-Type": "application/x-www-form-urlencoded"}
            )
            assert (b"Typed" in connection.getresponse().read()) == is_carried
            connection.close()
    assert "no address, network" in desk("serve", "--proxy", "10.0.0.0/99", status=1).stderr


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "desk.example.com"])
def test_address_beyond_loopback_is_served_only_when_that_is_meant(desk, monkeypatch, host):
    monkeypatch.setattr(desk_serving, "create_server", create_server := mock.Mock())  # so that nothing is bound
    monkeypatch.setattr(desk_serving, "signal", mock.Mock())
    for command in (["serve"], ["serve", "--proxy", "127.0.0.1"], ["demo"]):
        assert "--allow-unencrypted" in desk(*command, "--host", host, status=1).stderr
    create_server.assert_not_called()
    desk("serve", "--host", host, "--allow-unencrypted")
    desk("serve", "--host", "::1")
    assert [call.args[1] for call in create_server.call_args_list] == [host, "::1"]


def test_demonstration_does_not_use_a_real_desks_key_or_mail_login(write, monkeypatch):
    monkeypatch.setenv("NOTICEGEN_SIGNING_KEY", "no-such-key.p12")  # either would be refused if it were used
    monkeypatch.setenv("NOTICEGEN_SMTP_CLIENT_ID", "id")
    with started("demo", write().parent) as (_, printed):
        assert "Log in as drafter" in printed


def test_file_is_private_and_scripts_have_their_type(desk, tmp_path):
    assert stat.S_IMODE((tmp_path / "desk/desk.sqlite3").stat().st_mode) == 0o600
    with open_desk(tmp_path / "desk") as opened:
        assert opened.value("PRAGMA fullfsync") == 1
    mimetypes.add_type("text/plain", ".js")
    assert create_app(tmp_path / "desk").test_client().get("/static/draft.js").mimetype == "text/javascript"
