"""These helpers follow a guide from top to bottom in one shell, as its reader would.

An `sh` block is run, and the lines of a `text` block after it must be in its output, in their order. A block of one of
the `FILE_KINDS` is saved under the last file name in the line before it, and a `diff` block edits that file.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from tests.mail_server import free_port
from tests.samples import NOTICES

GUIDES = NOTICES.parent / "docs/guides"
BLOCK = re.compile(r"(?ms)(?:`([\w./-]+)`[^`\n]*:\n\n)?^```(\w+)\n(.*?)^```\n")
FILE_KINDS = ("yaml", "csv", "jinja", "bash", "crontab")


class Shell:
    """A running bash, which keeps its folder and its variables from one block to the next."""

    def __init__(self, process, folder):
        self.process, self.folder = process, folder
        self.run("trap 'echo \"FAILED: $BASH_COMMAND\"' ERR\n")

    def run(self, commands):
        self.process.stdin.write(f'{{\n{commands}}} </dev/null\necho; echo "DONE IN $PWD"\n')
        self.process.stdin.flush()
        output = ""
        while not (line := self.process.stdout.readline()).startswith("DONE IN "):
            assert line, output
            output += line
        self.folder = Path(line.removeprefix("DONE IN ").strip())
        return output


@contextmanager
def shell_in(tmp_path):
    """Yield a shell in a folder that has the example notices, as a checkout does."""
    shutil.copytree(NOTICES, tmp_path / "notices")
    settings = {name: value for name, value in os.environ.items() if not name.startswith("NOTICEGEN_")}
    settings["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{settings['PATH']}"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen("bash", cwd=tmp_path, env=settings, start_new_session=True, **pipes) as process:
        try:
            yield Shell(process, tmp_path)
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def edited(text, diff):
    """Apply each group of removed and added lines. A group that removes nothing is added at the end of the file."""
    lines = text.splitlines()
    for removed, added in re.findall(r"(?m)((?:^-.*\n)*)((?:^\+.*\n)+)", diff):
        old = [line[1:] for line in removed.splitlines()]
        new = [line[1:] for line in added.splitlines()]
        without_comments = [line.partition(" #")[0].rstrip() for line in lines]
        start = without_comments.index(old[0]) if old else len(lines)
        assert without_comments[start : start + len(old)] == old
        lines[start : start + len(old)] = new
    return "\n".join(lines) + "\n"


def has_lines(output, shown):
    """Return whether the output has the shown lines in their order. An ellipsis stands for any text."""
    pieces = (" ".join(piece.split()) for piece in re.split("[…\n]", shown))
    return re.search(".*?".join(map(re.escape, filter(None, pieces))), " ".join(output.split()))


def text_of(guide):
    """Return the guide's text, after that of the practice desk if the guide starts there."""
    text = guide.read_text("utf-8")
    if "Start with [a desk to practise on]" in text:
        return (GUIDES / "practice-desk.md").read_text("utf-8") + text
    return text


def follow(shell, text):
    """Carry out the guide's blocks. A command may fail only where the guide shows an error."""
    # Each run has its own mail port, so that several guides can run at once.
    blocks = BLOCK.findall(text.replace(":8025", f":{free_port()}"))
    assert any(kind == "text" for _, kind, _ in blocks)
    file = None
    for (name, kind, content), (_, next_kind, next_content) in pairwise([*blocks, ("", "", "")]):
        if kind == "sh":
            shown = next_content if next_kind == "text" else ""
            output = shell.run(content)
            assert has_lines(output, shown), output
            assert ("FAILED: " in output) == ("[error: " in shown), output
        elif kind in FILE_KINDS:
            file = shell.folder / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(content, "utf-8")
        elif kind == "diff":
            file = shell.folder / name if name else file
            file.write_text(edited(file.read_text("utf-8"), content), "utf-8")
