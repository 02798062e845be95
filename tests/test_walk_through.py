"""The steps of docs/development.md, on a copy of the source."""

import json
import re
import shutil
import subprocess
import sys

from tests.samples import write_event
from tests.test_docs import ROOT

NET_OF_A_FEE = """
@dataclass(frozen=True, kw_only=True)
class NetPayment(Payment):
    type = "net-payment"

    gross: Money | None = event_key("amount", "Gross", "The gross amount", symbol="G")
    fee: Money | None = event_key("amount", "Fee", "The fee", symbol="H")

    def effect(self, context: EventContext) -> Effect:
        figures = {name: context.amount(name, getattr(self, name)) for name in ("gross", "fee")}
        cash = figures["gross"] - figures["fee"]
        return Effect(self, (context.price - cash) / context.price, context.price - cash, figures, cash=cash)
"""


def test_new_event_type_takes_two_files(tmp_path):
    manual = (ROOT / "docs/development.md").read_text("utf-8")
    steps = re.findall(r"(?s)in `([\w/.-]+)`:\n\n```\w+\n(.*?)```", manual)
    assert len(steps) == 2
    for folder in ("noticegen", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for file, source in steps:
        with (tmp_path / file).open("a", encoding="utf-8") as opened:
            opened.write(f"\n\n{source}")

    def run(*arguments):
        command = [sys.executable, "-m", "noticegen", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    write_event(tmp_path, name="first.yaml", event={"type": "interest-on-capital", "interest": "3"})
    write_event(
        tmp_path, event={"type": "interest-on-capital", "interest": "2"}, corrects="first.yaml", reason="A slip."
    )
    assert "# The interest per share" in run("new", "interest-on-capital", "--venue", "lse")
    assert "InterestOnCapitalKeys" in json.loads(run("schema"))["$defs"]
    assert "Interest: 3 -> 2" in run("calc", "event.yaml")
    run("render", "event.yaml")
    assert "0.9766082" in (tmp_path / "out/event.md").read_text("utf-8")
    assert "consistent" in run("verify", "out/event.pdf")

    with (tmp_path / steps[0][0]).open("a", encoding="utf-8") as opened:
        opened.write(NET_OF_A_FEE)
    write_event(tmp_path, event={"type": "net-payment", "gross": "5", "fee": "1"}, method="reduction")
    assert "80 − (5 − 1) = 76 -> 76.00" in run("calc", "event.yaml")
