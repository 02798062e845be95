"""python -m tests.benchmark [NAME...]: speed and memory, as ratios to a baseline measured in the same run."""

import compileall
import os
import platform
import tempfile
from pathlib import Path

import click

import noticegen
from tests.benchmark import books, desk, earlier, old_desk, rendering

ALL = {each.__name__: each for module in (rendering, books, desk, old_desk, earlier) for each in module.BENCHMARKS}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(ALL)))
@click.option("--runs", default=3, show_default=True, help="The median of this many runs is reported.")
def main(names, runs):
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    compileall.compile_dir(Path(noticegen.__file__).parent, quiet=1)  # as installing does
    verdicts = []
    for name in names or ALL:
        print(ALL[name].__doc__, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            verdicts += ALL[name](Path(folder), runs)
    raise SystemExit(0 if all(verdicts) else 1)


main()
