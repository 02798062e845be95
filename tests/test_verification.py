import io
from dataclasses import replace
from decimal import Decimal

import pypdf
import pytest

import noticegen
from noticegen.rendering.pdf import printing, row_blocks
from tests.samples import NOTICES, calculated, long_table


@pytest.fixture
def verify(cli, tmp_path):
    def run(content, status):
        (tmp_path / "notice.pdf").write_bytes(content)
        return cli("verify", "notice.pdf", status=status).output

    return run


@pytest.mark.parametrize("path", sorted(NOTICES.glob("*.yaml")), ids=lambda path: path.stem)
def test_example_agrees_with_its_own_data(verify, path):
    assert "does not show who issued it" in verify(noticegen.render(calculated(path), "pdf"), 0)


@pytest.mark.parametrize(
    ("table", "old", "new", "says"),
    [
        ("EXF4L80", "0.9766082", "0.9766028", "factor calculates to 0.9766082"),
        ("EXF4L80", "85.50", "85.05", "85.50"),
        ("EXF4L80", "EXF4L78.13X", "EXF4L78.31X", "78.13"),
    ],
    ids=["factor", "price", "ticker"],
)
def test_altered_page_is_found(verify, write, monkeypatch, table, old, new, says):
    printed = printing._printed
    monkeypatch.setattr(printing, "_printed", lambda html, *rest: printed(html.replace(old, new), *rest))
    assert says in verify(noticegen.render(calculated(write(table)), "pdf"), 1)


def test_altered_row_of_a_long_annex_is_found(verify, write, monkeypatch):
    def altered(block):
        return replace(block, rows=[[cell.replace("C29.30X", "C29.03X") for cell in row] for row in block.rows])

    def with_rows(contents, blocks):
        return row_blocks.with_rows(contents, list(map(altered, blocks)))

    result = calculated(write(long_table(600)))
    assert "600 series" in verify(noticegen.render(result, "pdf"), 0)
    monkeypatch.setattr(printing, "with_rows", with_rows)
    assert 'calculates to EXF5C29.30X, but the annex prints "EXF5C29.03X"' in verify(noticegen.render(result, "pdf"), 1)


def test_result_that_does_not_follow_from_the_inputs_is_found(verify, write):
    notice = noticegen.load(write())
    forged = replace(notice, adjustments=(replace(notice.adjustments[0], price=Decimal("58.50")),))
    message = verify(noticegen.render(noticegen.calculate(forged), "pdf"), 1)
    assert 'factor is "0.9658120" in the attached result, but calculates to "0.9766082"' in message


def test_other_files_are_refused(verify):
    writer, out = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(out)
    assert "not made by noticegen" in verify(out.getvalue(), 1)
    assert "not a readable PDF" in verify(b"%PDF-1.7 and no more", 1)
