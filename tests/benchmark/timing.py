"""Timing whole processes side by side."""

import statistics
import subprocess
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass
class Measure:
    seconds: float
    megabytes: float = 0


def run(*commands, env=None):
    """Wall time of the commands in turn, and the peak of the memory of each with its children."""
    peaks, start = [], time.perf_counter()
    for command in commands:
        process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=env)
        ended = threading.Event()
        threading.Thread(target=_sample_memory, args=(process, ended, peaks), daemon=True).start()
        process.communicate()  # psutil's wait() polls, which would round the time up
        ended.set()
        if process.returncode:
            raise SystemExit(f"exit status {process.returncode}: {command}")
    return Measure(time.perf_counter() - start, max(peaks, default=0) / 2**20)


def _sample_memory(process, ended, samples):
    while not ended.wait(0.05):
        with suppress(psutil.Error):
            samples.append(sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))


def side_by_side(contenders, runs):
    """The median time of each, taking them in turn so that a busy spell hits all alike."""
    rounds = [{name: measure() for name, measure in contenders.items()} for _ in range(runs)]
    results = {}
    for name in contenders:
        measures = [one[name] for one in rounds]
        result = results[name] = Measure(
            statistics.median(m.seconds for m in measures), max(m.megabytes for m in measures)
        )
        print(f"  {name:<34}{result.seconds:9.3f} s" + (f"{result.megabytes:7.0f} MB" if result.megabytes else ""))
    return results


def verdict(what, value, least=None, most=None):
    met = (least is None or value >= least) and (most is None or value <= most)
    goal = f"at least {least}" if least is not None else f"at most {most}" if most is not None else ""
    print(f"  -> {what}: {value:.2f}" + (f" ({goal}: {'met' if met else 'MISSED'})" if goal else ""), flush=True)
    return met
