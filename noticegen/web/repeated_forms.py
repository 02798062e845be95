"""This module carries out a form only once, however often its button is pressed.

Each form has an id that is new whenever its page is loaded. If a form arrives again with the same id and the same
values, it waits for the first request and gets the same answer. `static/clicks.js` stops the second half of a double
click that lands on the next page.
"""

import hashlib
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import Any

from flask import Flask, flash, make_response, redirect, request, session
from flask.typing import ResponseReturnValue

_LOOKUP_LOCK = threading.Lock()


@dataclass
class _Answer:
    """The page that a form led to, and the messages for that page. Nothing is kept for a form that was refused."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    location: str | None = None
    messages: list[tuple[str, str]] = field(default_factory=list)


def guard(app: Flask) -> None:
    """Guard every page that the application has so far. Logging in is left out, since each answer needs its cookie."""
    app.jinja_env.globals["new_form_id"] = secrets.token_urlsafe
    for endpoint, view in app.view_functions.items():
        if not endpoint.startswith("access."):
            app.view_functions[endpoint] = _only_once(view)


def _only_once(view: Callable[..., Any]) -> Callable[..., ResponseReturnValue]:
    @wraps(view)
    def guarded(**arguments: object) -> ResponseReturnValue:
        if "form_id" not in request.form:
            return make_response(view(**arguments))
        fingerprint = _fingerprint()
        with _LOOKUP_LOCK:
            answer = _answer_to(fingerprint)
        with answer.lock:
            if answer.location:
                for category, message in answer.messages:
                    if (category, message) not in session.get("_flashes", []):
                        flash(message, category)
                return redirect(answer.location, 303)
            response = make_response(view(**arguments))
            answer.location, answer.messages = response.location, list(session.get("_flashes", []))
            return response

    return guarded


@lru_cache(maxsize=1000)
def _answer_to(fingerprint: str) -> _Answer:
    return _Answer()


def _fingerprint() -> str:
    """Return a hash of the request's address, values and files. The values include the token of the user's session."""
    files = []
    for name, file in request.files.items(multi=True):
        files.append((name, file.filename, hashlib.sha256(file.read()).hexdigest()))
        file.seek(0)
    return hashlib.sha256(repr((request.path, list(request.form.items(multi=True)), files)).encode()).hexdigest()
