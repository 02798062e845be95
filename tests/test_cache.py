import datetime
import os
import subprocess
import sys

import jinja2
import pytest

import noticegen
from noticegen import cache
from noticegen.reading import calendars
from noticegen.rendering.documents import templates
from tests.samples import calculated


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache.platformdirs, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: file.unlink(),
        lambda file: file.write_bytes(file.read_bytes()[:-1]),
        lambda file: file.write_bytes(file.read_bytes().replace(b"05-16", b"05-17")),
        lambda file: file.with_name("other").replace(file),
        lambda file: file.chmod(0o666),
    ],
    ids=["deleted", "half written", "altered", "misplaced", "open to others"],
)
def test_damaged_entry_counts_as_absent_and_is_replaced(folder, spoil):
    cache.store("days", "1", b"2024-05-16")
    cache.store("other", "1", b"2024-05-17")
    assert cache.load("days", "1") == b"2024-05-16"
    spoil(folder / "days")
    assert cache.load("days", "1") is None
    cache.store("days", "1", b"2024-05-16")
    assert cache.load("days", "1") == b"2024-05-16"


def test_calendar_is_asked_for_once_for_each_version_of_its_library(monkeypatch):
    def days():
        calendars._trading_days.cache_clear()
        return calendars.calendar_around("XOSL", datetime.date(2024, 5, 7)).trading_days

    asked, ask = [], calendars._from_library
    monkeypatch.setattr(calendars, "_from_library", lambda *key: asked.append(key) or ask(*key))
    true = days()
    assert (days(), len(asked)) == (true, 1)
    monkeypatch.setattr(calendars, "version", lambda library: "999")
    assert (days(), len(asked)) == (true, 2)


def test_part_is_compiled_once_for_each_text_and_version_of_jinja(write, tmp_path, monkeypatch):
    def in_a_new_process():
        templates._environment.cache_clear()
        templates._catalogue.cache_clear()
        compiled.clear()
        return noticegen.render(calculated(path), "md").decode()

    compiled, compile_part = [], jinja2.Environment.compile
    monkeypatch.setattr(jinja2.Environment, "compile", lambda *given: compiled.append(given[2]) or compile_part(*given))
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/clients.md.j2").write_text("Tell your clients.\n")
    (tmp_path / "own.yaml").write_text("extends: nasdaq\nid: own\nlayout: parts\n")
    path = write(venue="own.yaml")
    first, every_part = in_a_new_process(), list(compiled)
    assert (in_a_new_process(), compiled) == (first, [])
    (tmp_path / "parts/clients.md.j2").write_text("Warn your clients.\n")
    assert (in_a_new_process(), compiled) == (first.replace("Tell your", "Warn your"), ["clients.md.j2"])
    monkeypatch.setattr(jinja2, "__version__", "999")
    in_a_new_process()
    assert compiled == every_part


def test_parallel_runs_on_an_empty_cache_agree_with_a_run_without_a_cache(write, tmp_path):
    def start(home):
        command = [sys.executable, "-m", "noticegen", "render", path, "-f", "md", "-o", tmp_path / f"out{len(runs)}"]
        environment = os.environ | {"HOME": str(home), "XDG_CACHE_HOME": str(home)}
        runs.append(subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE))

    path, runs = write(), []
    for home in (path / "below a file", *[tmp_path / "home"] * 3):
        start(home)
    assert [(run.communicate()[1], run.returncode) for run in runs] == [(b"", 0)] * 4
    assert len({file.read_bytes() for file in tmp_path.glob("out*/*")}) == 1
    assert list(tmp_path.glob("home/**/calendars/*"))
