import pytest

from tests.snapshots import EXAMPLES, FOLDER, snapshots_of


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_example_matches_its_snapshots(example):
    for path, content in snapshots_of(example).items():
        assert content.decode() == path.read_text("utf-8"), "If this is meant, run: python3 run.py snapshots"


def test_every_snapshot_has_its_example():
    assert {path.stem for path in FOLDER.iterdir()} == {path.stem for path in EXAMPLES}
