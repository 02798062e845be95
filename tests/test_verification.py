import io
import re
from dataclasses import replace
from decimal import Decimal

import pypdf
import pytest

import noticegen
from noticegen.core.calculation.stored_results import differences_from_stored
from noticegen.rendering.pdf import drawing, printing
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


@pytest.fixture
def forged(write, monkeypatch):
    """Make a PDF with the true attachments, on pages in which some text was replaced."""

    def run(replacements, **keys):
        result, page, printed_file = calculated(write(**keys)), printing.page, printing.printed_file
        true = {}
        monkeypatch.setattr(printing, "printed_file", lambda *given: true.setdefault("file", printed_file(*given)))
        noticegen.render(result, "pdf")
        pattern = re.compile("|".join(map(re.escape, replacements)))
        monkeypatch.setattr(
            printing, "page", lambda *arguments: pattern.sub(lambda m: replacements[m[0]], page(*arguments))
        )
        return noticegen.render(result, "pdf")

    return run


@pytest.mark.parametrize(
    ("replacements", "says"),
    [
        ({"0.9766082": "0.9766028"}, "factor calculates to 0.9766082"),
        ({"85.50": "85.05"}, "85.50"),
        ({"EXF4L78.13X": "EXF4L78.31X"}, "78.13"),
        ({"Example Fjord": "Example Sund"}, '"Sund" where the calculation printed "Fjord"'),
        ({"(EXF)": "(EXD)"}, "(EXD)"),
        ({"NOK": "SEK"}, '"SEK" where the calculation printed "NOK"'),
        ({"carry an X": "carry an Z"}, '"Z"'),
        ({"102 (X)": "110 (X)", "110 (Y)": "102 (Y)"}, "page 1 has"),
        ({"May 7": "May 8"}, '"8,"'),
        ({"are rounded": "are trimmed"}, '"trimmed"'),
        ({"</tbody></table></div>": "<tr><td>EXF4L70</td><td>EXF4L68.36X</td></tr></tbody></table></div>"}, "EXF4L70"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_altered_page_is_found(verify, forged, replacements, says):
    assert says in verify(forged(replacements), 1)


def test_text_added_to_a_page_margin_in_a_long_annex_is_found(verify, forged):
    remark = '</style><style>@page :nth(6) { @top-left { content: "Suspended" } }</style>'
    message = verify(forged({"</style>": remark}, table=long_table(600)), 1)
    assert "page 6 has" in message
    assert "Suspended" in message


def test_stored_change_that_differs_from_the_calculation_is_found():
    result = calculated(NOTICES / "correction.yaml")
    stored = result.to_dict()
    assert list(differences_from_stored(result, stored | {"changes": stored["changes"][1:]})) == []
    stored["changes"][0]["was"] = "1"
    assert 'changes[1].was is "1"' in next(differences_from_stored(result, stored))


def test_altered_row_of_a_long_annex_is_found(verify, write, monkeypatch):
    result = calculated(write(long_table(600)))
    assert "600 series" in verify(noticegen.render(result, "pdf"), 0)
    encoded = drawing.encoded
    monkeypatch.setattr(drawing, "encoded", lambda text: encoded(text.replace("C29.30X", "C29.03X")))
    assert 'calculates to EXF5C29.30X, but the annex prints "EXF5C29.03X"' in verify(noticegen.render(result, "pdf"), 1)


def test_result_that_does_not_follow_from_the_inputs_is_found(verify, write):
    notice = noticegen.load(write())
    altered = replace(notice, adjustments=(replace(notice.adjustments[0], price=Decimal("58.50")),))
    message = verify(noticegen.render(noticegen.calculate(altered), "pdf"), 1)
    assert 'factor is "0.9658120" in the attached result, but calculates to "0.9766082"' in message


def test_file_that_is_not_a_noticegen_pdf_is_refused(verify):
    writer, out = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(out)
    assert "not made by noticegen" in verify(out.getvalue(), 1)
    assert "not a readable PDF" in verify(b"%PDF-1.7 and no more", 1)
