"""These tests make the clicks that the guides describe, on the practice desk."""

import re
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.guides import GUIDES, follow, shell_in, text_of
from tests.mail_server import free_port
from tests.web.browsing import field, logged_in, look_over, press

PASSWORD = "only for practice"


class Team:
    """A drafter and a reviewer, each logged in to the desk that a guide has set up."""

    def __init__(self, guide, shell, address, drafter, reviewer):
        self.guide, self.shell, self.address, self.drafter, self.reviewer = guide, shell, address, drafter, reviewer

    def press(self, page, button):
        """Press a button, which the guide must name."""
        assert f"*{button}*" in self.guide
        press(page, button)

    def start(self, notice, button, values):
        self.drafter.goto(f"{self.address}/notices/{notice}")
        self.press(self.drafter, button)
        for label, value in values.items():
            field(self.drafter, label).fill(value)

    def review_and_send(self):
        """Submit, approve and send the open draft, and return the text of the review page."""
        look_over(self.drafter)
        press(self.drafter, "Submit for review")
        expect(self.drafter.get_by_role("status")).to_contain_text("now waits")
        self.reviewer.goto(self.drafter.url)
        look_over(self.reviewer)
        read = self.reviewer.inner_text("main")
        press(self.reviewer, "Approve")
        self.reviewer.get_by_role("link", name="Send…").click()
        self.reviewer.get_by_label("I have checked").check()
        press(self.reviewer, "Send to 2 addresses")
        expect(self.reviewer.get_by_text("2 of 2 sent")).to_be_visible()
        return read

    def output_of(self, command):
        return " ".join(self.shell.run(f"noticegen desk {command}\n").split())


@contextmanager
def team_at(browser, folder, guide, heading):
    """Follow the guide down to the heading, and yield a team that goes on in the browser."""
    text = text_of(GUIDES / guide)
    with shell_in(folder) as shell:
        follow(shell, text[: text.index(f"## {heading}")])
        port = free_port()
        serve = f"noticegen desk serve --port {port} > served.txt 2>&1 &\n"
        shell.run(serve + "until grep -q http served.txt; do kill -0 $! || break; sleep 0.1; done\n")
        address = f"http://127.0.0.1:{port}"
        with (
            logged_in(browser, address, "drafter", PASSWORD) as drafter,
            logged_in(browser, address, "reviewer", PASSWORD) as reviewer,
        ):
            yield Team(text, shell, address, drafter, reviewer)


def test_wrong_price_is_corrected_and_the_event_then_withdrawn(browser, tmp_path):
    with team_at(browser, tmp_path, "wrong-figure.md", "We sent a wrong price") as team:
        team.start(1, "Start a correction", {"Date": "2025-05-12", "Reason": "Two digits.", "Cum price": "86.40"})
        team.review_and_send()
        team.start(2, "Start a cancellation", {"Date": "2025-05-13", "Reason": "The dividend is withdrawn."})
        team.review_and_send()
        steps = "final EXH5F77.37X .* correction EXH5F77.92X .* reversal EXH5F80 "
        assert re.search(steps, team.output_of("history EXH5F80"))


def test_takeover_is_updated_and_closed_out(browser, tmp_path):
    with team_at(browser, tmp_path, "takeover.md", "The acceptance period is extended") as team:
        team.start(1, "Start an update", {"Date": "2025-05-08", "Reason": "Extended.", "Ex-date": "2025-05-27"})
        team.review_and_send()
        team.start(2, "Start the final notice", {"Date": "2025-05-26"})
        expect(team.drafter.get_by_text("EXH5F80 has no settlement value")).to_be_visible()
        expect(team.drafter.locator("details").get_by_label("Series", exact=True)).to_have_count(0)
        look_over(team.drafter)
        series = re.search(r"(?s)```csv\n(ticker.*?)```", team.guide)[1]
        for label, value in {
            "Interest rate": "2.25%",
            "Volatility": "24%",
            "Series": series,
            "Cum price": "95",
        }.items():
            field(team.drafter, label).fill(value)
        assert re.findall(r"Differences from (\S+),", team.review_and_send()) == ["31/25"]
        assert "closed out at 15.12" in team.output_of("history EXH5F80")
