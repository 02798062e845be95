"""This module spreads work over the cores of the machine, in further processes."""

import multiprocessing
import os
import pickle
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

from noticegen.core.values.findings import Where, refusal

T = TypeVar("T")


@contextmanager
def workers(most: int, prepare: Callable[[], None]) -> Iterator[Executor | None]:
    """Provide a pool of at most this many processes, each of which first calls `prepare`.

    Provide None if there is only one core, or if the system does not allow further processes.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with ExitStack() as stack:
        pool = None
        if cores > 1 and most > 0:
            with suppress(OSError, NotImplementedError):
                # A worker ends without removing its temporary files, such as WeasyPrint's copies of the fonts.
                folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
                pool = ProcessPoolExecutor(min(cores, most), initializer=_start_worker, initargs=(folder, prepare))
                stack.callback(pool.shutdown, cancel_futures=True)
        try:
            yield pool
        except BrokenExecutor:
            message = "a part of this run was stopped from outside, most likely for lack of memory. Run it again."
            raise refusal("set-up", Where(), message) from None


def start_job(pool: Executor | None, job: Callable[[], T]) -> Callable[[], T]:
    """Start a job, and return a function that waits for its result. Without a pool, that function does the job."""
    # The pool would pickle it in a thread of its own, while the caller goes on to use objects that the job shares.
    return pool.submit(_run_pickled, pickle.dumps(job)).result if pool else job


def _run_pickled(job: bytes) -> Any:
    return pickle.loads(job)()


def _start_worker(temporary_folder: str, prepare: Callable[[], None]) -> None:
    tempfile.tempdir = temporary_folder
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    threading.Thread(target=_exit_with_parent, args=[multiprocessing.parent_process()], daemon=True).start()
    prepare()


def _exit_with_parent(parent: multiprocessing.process.BaseProcess) -> None:
    """End this worker when its parent ends. The workers of a parent that was killed would otherwise wait for ever."""
    parent.join()
    os._exit(1)
