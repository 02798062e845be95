"""What users stored in an earlier format still opens."""

import shutil
from pathlib import Path

import pytest

from noticegen.web import create_app
from tests.web.visiting import Visitor, form_values

FORMATS = sorted((Path(__file__).parent / "data").glob("format-*"))


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_pdf_verifies(cli, folder):
    assert "consistent" in cli("verify", folder / "correction.pdf").stdout


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_desk_opens_with_its_notice_its_log_and_its_draft(cli, folder, tmp_path):
    shutil.copytree(folder, tmp_path / "desk")
    cli("desk", "audit")
    assert "State: sent, revision 2" in cli("desk", "show", 1).stdout
    drafter = Visitor(create_app(tmp_path / "desk"), "drafter")
    draft = drafter.get("/drafts/1")
    assert form_values(draft.text)["price"] == "66.50"
    assert "CA-2025-08" in drafter.change(draft, {"date": "2025-05-12", "reason": "A slip."}, action="submit").text
