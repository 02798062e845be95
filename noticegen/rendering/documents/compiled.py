"""This module keeps compiled templates between runs, because compiling takes far longer than filling them."""

import hashlib
import sys
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

from noticegen import cache


class CompiledParts(jinja2.BytecodeCache):
    """A cache for one version of Python, Jinja and this package. Jinja itself notices when a part's text changes."""

    def __init__(self, environment_name: str) -> None:
        self._folder = f"templates/{environment_name}"
        # Compiling applies our filters to constants, and follows our settings. Both are in this folder's code.
        code = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
        self._versions = f"Python {sys.version}, Jinja {jinja2.__version__}, {hashlib.sha256(code).hexdigest()}"

    def load_bytecode(self, bucket: Bucket) -> None:
        if compiled := cache.load(f"{self._folder}/{bucket.key}", self._versions):
            bucket.bytecode_from_string(compiled)

    def dump_bytecode(self, bucket: Bucket) -> None:
        cache.store(f"{self._folder}/{bucket.key}", self._versions, bucket.bytecode_to_string())
