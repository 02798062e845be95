import shutil
from functools import partial

import pytest
from argon2 import PasswordHasher
from click.testing import CliRunner
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

from noticegen.cli import main
from noticegen.desk.mail import delivering
from noticegen.desk.records import accounts
from tests.mail_server import mail_server
from tests.samples import PASSWORD, write_event, write_members

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def write(tmp_path):
    return partial(write_event, tmp_path)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Return a function that runs a command in the test's folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, **options):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def desk(cli, tmp_path, monkeypatch):
    """Return a function that runs a desk command on a desk with three accounts and three member firms."""
    monkeypatch.setenv("NOTICEGEN_PASSWORD", PASSWORD)
    monkeypatch.setenv("NOTICEGEN_MAIL_FROM", "Example Desk <desk@example.com>")
    for setting in ("NOTICEGEN_DESK", "NOTICEGEN_SMTP_URL"):
        monkeypatch.delenv(setting, raising=False)
    monkeypatch.setattr(accounts, "_HASHER", PasswordHasher(time_cost=1, memory_cost=64, parallelism=1))
    monkeypatch.setattr(delivering, "WAITS", (0, 0.01))
    run = partial(cli, "desk")
    run("init")
    run("add-user", "drafter", "--role", "drafter")
    run("add-user", "reviewer", "--role", "reviewer")
    run("add-user", "both", "--role", "drafter", "--role", "reviewer")
    run("members", write_members(tmp_path, 3))
    return run


@pytest.fixture
def server(desk, monkeypatch):
    with mail_server() as mailbox:
        monkeypatch.setenv("NOTICEGEN_SMTP_URL", f"smtp://127.0.0.1:{mailbox.port}")
        yield mailbox


@pytest.fixture(scope="session")
def browser():
    installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=installed)
        yield chromium
        chromium.close()


@pytest.fixture
def copy_of_desk(cli, tmp_path, monkeypatch):
    """Return a function that copies a stored desk, and returns a function that runs a desk command on the copy."""

    def copy(stored):
        (tmp_path / "desk").mkdir()
        shutil.copy(stored, tmp_path / "desk")
        monkeypatch.setenv("NOTICEGEN_PASSWORD", PASSWORD)
        monkeypatch.delenv("NOTICEGEN_DESK", raising=False)
        return lambda *arguments, **options: cli("desk", *arguments, **options)

    return copy
