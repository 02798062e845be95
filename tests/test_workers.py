import os
import subprocess
import sys

import pytest

from noticegen import workers

PARENT = """
import os, time
from noticegen.workers import workers
with workers(1) as pool:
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
