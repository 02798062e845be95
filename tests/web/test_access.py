import io
import re

import pytest

from noticegen.desk.records import logins
from noticegen.web import create_app
from tests.samples import PASSWORD
from tests.web.visiting import form_values


def routes(app):
    for rule in app.url_map.iter_rules():
        if rule.endpoint not in ("access.login", "static"):
            path = re.sub("<.*?>", "1", re.sub("<any.*?>", "outputs", rule.rule))
            yield from ((method, path) for method in rule.methods)


def test_every_route_refuses_a_visitor_who_is_not_logged_in(app, desk, write, visitor):
    desk("submit", write(), "--as", "drafter")
    visitor("drafter").post("/drafts/from/1", purpose="revision")
    head, stranger = desk("audit").stdout, visitor()
    assert len(set(routes(app))) > 40
    for method, path in routes(app):
        response = stranger.client.open(path, method=method, data={"csrf_token": stranger.token})
        assert response.status_code == 401 or response.location.startswith("/login?"), (method, path)
        assert "Example Fjord" not in response.text
    assert desk("audit").stdout == head


def test_every_action_needs_the_csrf_token(app, visitor):
    client = visitor("both").client
    assert {client.post(path).status_code for method, path in routes(app) if method == "POST"} == {400}


def test_actions_need_their_role(desk, write, visitor):
    desk("submit", write(), "--as", "both")
    drafter, reviewer, both = map(visitor, ("drafter", "reviewer", "both"))
    for who, path in [(drafter, "/notices/1/review"), (drafter, "/members"), (drafter, "/members/file")]:
        assert who.post(path, verdict="approve", revision=1).status_code == 403
    for path in ("/drafts/new", "/drafts/from/1", "/drafts/1"):
        assert reviewer.post(path, purpose="revision").status_code == 403
    assert "another reviewer" in both.post("/notices/1/review", verdict="approve", revision=1).text
    draft = drafter.post("/drafts/new").request.path
    assert [reviewer.get(draft + part).status_code for part in ("", "/preview", "/files")] == [403] * 3
    assert reviewer.post(f"{draft}/take-over").status_code == 403


def test_failed_logins_are_limited(visitor):
    stranger = visitor()
    attempts = [stranger.post("/login", name="Drafter", password=word).status_code for word in [*"abcde", PASSWORD]]
    assert attempts == [401] * 5 + [429]
    assert stranger.post("/login", name="reviewer", password=PASSWORD).status_code == 200


@pytest.mark.parametrize("command", ["disable-user", "reset-password"])
def test_logins_end_with_the_account_or_its_password(desk, visitor, command):
    drafter = visitor("drafter")
    desk(command, "drafter")
    desk("disable-user", "drafter", "--undo")
    assert drafter.get("/members").request.path == "/login"


def test_copied_cookie_is_of_no_use_after_logging_out(visitor):
    drafter = visitor("drafter")
    cookie = drafter.client.get_cookie("noticegen").value
    drafter.post("/logout")
    drafter.client.set_cookie("noticegen", cookie)
    assert drafter.get("/").request.path == "/login"


def test_what_was_typed_outlives_the_login(visitor, monkeypatch):
    drafter = visitor("drafter")
    draft = drafter.post("/drafts/new")
    with monkeypatch.context() as later:
        later.setattr(logins.time, "time", lambda now=logins.time.time: now() + logins.LIFETIME + 1)
        login = drafter.change(draft, {"underlying.name": "Åsgård <ASA>"})
    assert login.status_code == 401
    resume = drafter.post("/login", form_values(login.text), name="drafter", password=PASSWORD)
    saved = drafter.post(draft.request.path, form_values(resume.text))
    assert form_values(saved.text)["underlying.name"] == "Åsgård <ASA>"


def test_login_carries_nothing_from_or_to_another_site(visitor):
    stranger = visitor()
    forged = stranger.client.post("/members", data={"firm": "Forged"}, headers={"Origin": "https://other.example"})
    assert "Forged" not in forged.text
    assert stranger.post("/login", name="both", password=PASSWORD, next="//other.example/").request.path == "/"


def test_cookies_and_headers_are_strict(desk, tmp_path):
    response = create_app(tmp_path / "desk", behind_tls=True).test_client().get("/login")
    assert {"Secure", "HttpOnly", "SameSite=Lax"} <= set(response.headers["Set-Cookie"].split("; "))
    assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert "unsafe" not in response.headers["Content-Security-Policy"]


def test_oversized_upload_is_refused(visitor):
    assert visitor("both").post("/members/file", file=(io.BytesIO(bytes(61 * 2**20)), "a.csv")).status_code == 413
