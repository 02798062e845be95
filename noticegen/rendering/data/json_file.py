"""The result as JSON."""

import json

from noticegen.core.result import Result


def json_file(result: Result) -> bytes:
    return (json.dumps(result.to_dict(), indent=2, ensure_ascii=False) + "\n").encode()
