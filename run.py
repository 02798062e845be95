#!/usr/bin/env python3
"""Run noticegen from a checkout, installing whatever is missing first.

python3 run.py render notices    any noticegen command
python3 run.py test              the tests; further arguments go to pytest
python3 run.py snapshots         write the examples' snapshots again
python3 run.py benchmark         the benchmark
"""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

PANGO = {
    "apt-get": ["libpango-1.0-0", "libpangoft2-1.0-0", "libharfbuzz-subset0"],
    "dnf": ["pango"],
    "brew": ["pango"],
}
CHROMIUM = {"apt-get": ["chromium"], "dnf": ["chromium"]}
ENSUREPIP = {"apt-get": ["python{}.{}-venv".format(*sys.version_info)]}


def succeeds(*command: object) -> bool:
    return subprocess.run(list(map(str, command)), capture_output=True).returncode == 0


def run(*command: object) -> None:
    """Standard output is kept for the results of the command that was asked for."""
    words = list(map(str, command))
    if subprocess.run(words, stdout=sys.stderr).returncode:
        sys.exit(f"This step of the set-up failed: {shlex.join(words)}")


def install(what: str, packages: "dict[str, list[str]]") -> None:
    manager = next((name for name in packages if shutil.which(name)), None)
    if manager is None:
        sys.exit(f"noticegen needs {what}. Install it with this system's package manager, and run this again.")
    options = {"apt-get": ["-y", "-qq", "--no-install-recommends"], "dnf": ["-y"], "brew": []}[manager]
    steps = [["apt-get", "update", "-qq"]] if manager == "apt-get" else []
    steps.append([manager, "install", *options, *packages[manager]])
    if manager != "brew" and os.geteuid() != 0:
        if not (shutil.which("sudo") and succeeds("sudo", "-n", "true")):
            command = " && ".join(map(shlex.join, steps))
            sys.exit(f"noticegen needs {what}. Run this, then try again:\n\n    sudo sh -c '{command}'\n")
        steps = [["sudo", "-n", *step] for step in steps]
    print(f"Installing {what} ...", file=sys.stderr)
    os.environ["DEBIAN_FRONTEND"] = "noninteractive"
    for step in steps:
        run(*step)


def set_up_python(extras: "set[str]") -> None:
    stamp = VENV / "installed.txt"
    project = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    installed = set(stamp.read_text().split()) if stamp.exists() and PYTHON.exists() else set()
    if {project, *extras} <= installed:
        return
    if not (PYTHON.exists() and succeeds(PYTHON, "-m", "pip", "--version")):
        if not succeeds(sys.executable, "-m", "ensurepip", "--version"):
            install("Python's venv module", ENSUREPIP)
        run(sys.executable, "-m", "venv", VENV)
    print("Installing noticegen into .venv ...", file=sys.stderr)
    target = f"{ROOT}[{','.join(sorted(extras))}]" if extras else ROOT
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)
    if not succeeds(PYTHON, "-c", "import weasyprint"):
        install("the Pango library", PANGO)
        run(PYTHON, "-c", "import weasyprint")
    stamp.write_text(" ".join({project, *extras, *(installed if project in installed else ())}))


def set_up_browser() -> None:
    if any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        return
    # Ubuntu has Chromium only as a snap, and Homebrew's is not signed: there, Playwright brings its own.
    release = Path("/etc/os-release")
    if release.exists() and "ubuntu" not in release.read_text() and any(map(shutil.which, CHROMIUM)):
        install("Chromium", CHROMIUM)
    else:
        run(PYTHON, "-m", "playwright", "install", "--with-deps", "chromium")


def main(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("noticegen needs Python 3.11 or later.")
    if sys.platform == "darwin":  # where Homebrew puts Pango
        os.environ.setdefault("DYLD_FALLBACK_LIBRARY_PATH", "/opt/homebrew/lib:/usr/local/lib")
    tasks = {
        "test": ({"dev"}, ["pytest", "--numprocesses=auto"]),
        "snapshots": ({"dev"}, ["tests.snapshots"]),
        "benchmark": ({"dev", "benchmark"}, ["tests.benchmark"]),
    }
    if arguments and arguments[0] in tasks:
        extras, module = tasks[arguments.pop(0)]
        set_up_python(extras)
        set_up_browser()
        os.chdir(ROOT)
    else:
        module = ["noticegen"]
        set_up_python(set())
    command = [str(PYTHON), "-m", *module, *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main(sys.argv[1:])
