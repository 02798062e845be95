"""Using more than one core."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress


@contextmanager
def workers(most: int) -> Iterator[Executor | None]:
    """Further processes, or None where there is only one core or the system cannot share work between them."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pool = None
    if cores > 1 and most > 0:
        with suppress(OSError, NotImplementedError):
            pool = ProcessPoolExecutor(min(cores, most), initializer=_follow_the_parent)
    try:
        yield pool
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _follow_the_parent() -> None:
    """The parent answers Ctrl-C for all. If it is killed, its workers must not wait for ever."""

    def end_with(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with, args=[multiprocessing.parent_process()], daemon=True).start()
