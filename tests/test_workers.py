import base64
import os
import subprocess
import sys

import pytest

import noticegen
from noticegen import workers
from noticegen.rendering.pdf.fonts import FOLDER
from tests.samples import calculated, write_event, write_venue

PARENT = """
import os, time
from noticegen.workers import workers
with workers(1, os.getpid) as pool:
    print(pool.submit(os.getpid).result() if pool else "", flush=True)
    time.sleep(600)
"""


def test_worker_ends_when_its_parent_is_killed():
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE, text=True) as parent:
        worker = parent.stdout.readline().strip()
        parent.kill()
        if not worker:
            pytest.skip("there is only one core")
        assert int(worker) != parent.pid
        assert parent.communicate(timeout=60)[0] == ""  # the worker holds this pipe open for as long as it lives


def test_notice_is_rendered_where_no_second_process_can_be_had(write, cli, tmp_path, monkeypatch):
    def without_semaphores(*arguments, **options):
        raise OSError("Function not implemented")

    monkeypatch.setattr(workers, "ProcessPoolExecutor", without_semaphores)
    cli("render", write(), "-f", "pdf")
    assert "consistent" in cli("verify", tmp_path / "out/event.pdf").output


def test_lack_of_pango_is_explained_and_nothing_is_written(write, tmp_path):
    (tmp_path / "weasyprint.py").write_text("print('a long complaint'); raise OSError('cannot load library')")
    command = [sys.executable, "-m", "noticegen", "render", write()]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": "."}, capture_output=True, text=True)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (1, "", 1)
    assert "needs the Pango library" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("notices", [1, 3])
@pytest.mark.parametrize("one_core", [False, True])
def test_no_temporary_file_is_left(write, tmp_path, notices, one_core):
    (tmp_path / "temporary").mkdir()
    paths = [write(name=f"{number}.yaml") for number in range(notices)]
    start = "import os; os.sched_getaffinity = lambda _: {0}; " * one_core + "from noticegen.cli import main; main()"
    environment = os.environ | {"TMPDIR": str(tmp_path / "temporary")}
    subprocess.run([sys.executable, "-c", start, "render", *paths], cwd=tmp_path, env=environment, check=True)
    assert len(list(tmp_path.glob("out/*.pdf"))) == notices
    assert list((tmp_path / "temporary").iterdir()) == []


def test_notices_in_one_run_keep_their_own_venues_fonts(cli, tmp_path):
    paths = []
    for number, face in enumerate(["Bold", "Italic", "Regular"] * 2):
        folder = tmp_path / str(number)
        (folder / "parts").mkdir(parents=True)
        font = base64.b64encode((FOLDER / f"LiberationSans-{face}.ttf").read_bytes()).decode()
        css = f"@font-face {{ font-family: Own; src: url(data:font/ttf;base64,{font}) }} p {{ font-family: Own }}"
        (folder / "parts/layout.css.j2").write_text(css)
        venue = write_venue(folder, extends="nasdaq", layout="parts")
        paths.append(write_event(folder, name=f"{number}.yaml", venue=venue))
    cli("render", *paths, "-f", "pdf")
    together = [(tmp_path / f"out/{path.stem}.pdf").read_bytes() for path in paths]
    assert together == [noticegen.render(calculated(path), "pdf") for path in paths[:3]] * 2
    assert len(set(together)) == 3


def test_death_of_a_worker_is_explained():
    with pytest.raises(noticegen.NoticeError, match="lack of memory"), workers.workers(1, os.getpid) as pool:
        if not pool:
            pytest.skip("there is only one core")
        pool.submit(os._exit, 1).result()
