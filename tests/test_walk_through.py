"""The steps of docs/development.md, on a copy of the source."""

import json
import re
import shutil
import subprocess
import sys

from tests.samples import write_event
from tests.test_docs import ROOT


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
