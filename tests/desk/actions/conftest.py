import json

import pytest


class Team:
    """Takes notices through the desk's commands. Each has the number N/24, the id N and the file N.yaml."""

    def __init__(self, desk, write):
        self.desk, self.write, self.count = desk, write, 0

    def submit(self, status=0, **keys):
        number = self.count + 1
        if "follows" in keys:
            keys["follows"] = f"{keys['follows']}/24"
        if "corrects" in keys:
            keys |= {"corrects": f"{keys['corrects']}.yaml", "reason": "A mistake."}
        if keys.get("stage") in ("cancellation", "anticipated"):
            keys |= {"price": None} | ({"reason": "It is off."} if keys["stage"] == "cancellation" else {})
        path = self.write(name=f"{number}.yaml", number=f"{number}/24", **keys)
        result = self.desk("submit", path, "--as", "drafter", status=status)
        if status:
            return result.stderr
        self.count = number
        return number

    def approved(self, **keys):
        self.desk("approve", notice := self.submit(**keys), "--as", "reviewer")
        return notice

    def send(self, notice, status=0):
        return self.desk("send", notice, "--as", "drafter", status=status).stderr

    def sent(self, **keys):
        self.send(notice := self.approved(**keys))
        return notice

    def withdraw(self, notice):
        self.desk("withdraw", notice, "--as", "drafter", "--reason", "Not needed.")

    def shown(self, notice):
        return json.loads(self.desk("show", notice, "--json").stdout)

    def standings(self):
        return [self.shown(notice)["standing"] for notice in range(1, self.count + 1)]


@pytest.fixture
def team(desk, write, server):
    yield Team(desk, write)
    desk("audit")
