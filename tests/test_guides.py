import pytest

from tests.guides import GUIDES, follow, shell_in, text_of


@pytest.mark.parametrize("guide", sorted(GUIDES.glob("*.md")), ids=lambda guide: guide.stem)
def test_guide_works_as_it_is_written(tmp_path, guide):
    with shell_in(tmp_path) as shell:
        follow(shell, text_of(guide))
