"""Following a guide from top to bottom in one shell.

An `sh` block is run, and the lines of a `text` block after it must be in its output, in their order. A `yaml`, `csv`
or `jinja` block is saved under the name that its paragraph ends on, and a `diff` block changes that file.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.mail_server import free_port
from tests.samples import NOTICES

GUIDES = NOTICES.parent / "docs/guides"
BLOCK = re.compile(r"(?ms)(?:`([\w./-]+)`[^`\n]*:\n\n)?^```(\w+)\n(.*?)^```\n")


class Shell:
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
    shutil.copytree(NOTICES, tmp_path / "notices")
    settings = {name: value for name, value in os.environ.items() if not name.startswith("NOTICEGEN_")}
    settings["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{settings['PATH']}"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen("bash", cwd=tmp_path, env=settings, start_new_session=True, **pipes) as process:
        try:
            yield Shell(process, tmp_path)
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def changed(text, diff):
    lines = text.splitlines()
    old, new = ([line[1:] for line in diff.splitlines() if line[0] == sign] for sign in "-+")
    starts = [n for n, line in enumerate(lines) if old and line.partition(" #")[0].rstrip() == old[0]]
    start = starts[0] if old else len(lines)
    assert [line.partition(" #")[0].rstrip() for line in lines[start : start + len(old)]] == old
    return "\n".join([*lines[:start], *new, *lines[start + len(old) :]]) + "\n"


def has_lines(output, shown):
    """An ellipsis stands for anything."""
    pieces = (" ".join(piece.split()) for piece in re.split("[…\n]", shown))
    return re.search(".*?".join(map(re.escape, filter(None, pieces))), " ".join(output.split()))


def text_of(guide):
    text = guide.read_text("utf-8")
    return (GUIDES / "practice-desk.md").read_text("utf-8") * ("Start with [a desk to practise on]" in text) + text


def follow(shell, text):
    blocks, file = BLOCK.findall(text.replace(":8025", f":{free_port()}")), None  # so that guides can run at once
    assert any(kind == "text" for _, kind, _ in blocks)
    for (name, kind, content), (_, next_kind, shown) in zip(blocks, [*blocks[1:], ("", "", "")], strict=True):
        if kind == "sh":
            output, shown = shell.run(content), shown if next_kind == "text" else ""
            assert has_lines(output, shown), output
            assert ("FAILED: " in output) == ("[error: " in shown), output
        elif kind in ("yaml", "csv", "jinja", "diff"):
            file = shell.folder / name if name else file
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(changed(file.read_text("utf-8"), content) if kind == "diff" else content, "utf-8")
