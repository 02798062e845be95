from functools import partial

import pytest

from noticegen.web import create_app
from tests.web.visiting import Visitor


@pytest.fixture
def app(desk, tmp_path):
    app = create_app(tmp_path / "desk")
    app.testing = True
    return app


@pytest.fixture
def visitor(app):
    return partial(Visitor, app)
