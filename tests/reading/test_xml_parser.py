"""Every kind of XML input goes through one parser, which expands nothing and reads no other file."""

import io
import zipfile

import openpyxl
import pytest

import noticegen
from noticegen.reading.xml_parser import DoctypeError, XmlError, parse
from tests.market import seev031
from tests.samples import adjustment, calculated, refusal, write_venue

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"><text>{}</text></svg>'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "declaration", ['<!ENTITY b "c">', '<!ENTITY b SYSTEM "other.txt">', '<!ENTITY % b SYSTEM "other.txt">']
)
def test_declared_entity_is_refused_even_where_a_doctype_is_allowed(declaration, encoding):
    with pytest.raises(DoctypeError):
        parse(f"<!DOCTYPE a [{declaration}]><a/>".encode(encoding), allow_doctype=True)


def test_doctype_is_refused_unless_it_is_allowed():
    with pytest.raises(DoctypeError):
        parse(b"<!DOCTYPE a><a/>")
    assert parse(b"<!DOCTYPE a><a/>", allow_doctype=True).tag == "a"


def test_dtd_in_another_file_is_not_loaded(tmp_path):
    (tmp_path / "other.dtd").write_text("This would be a syntax error.")
    document = f'<!DOCTYPE a SYSTEM "{(tmp_path / "other.dtd").as_uri()}"><a>text</a>'
    assert parse(document.encode(), allow_doctype=True).text == "text"


@pytest.mark.parametrize("content", [b"", b"<a>", b"<a/><b/>"])
def test_faulty_document_is_refused(content):
    with pytest.raises(XmlError):
        parse(content)


@pytest.mark.parametrize("element", [b"<b>&c;</b>", b'<b name="&c;"/>'])
def test_entity_that_is_not_defined_is_refused_with_its_line(element):
    with pytest.raises(XmlError, match="'c' not defined") as caught:
        parse(b"<a>\n" + element + b"</a>")
    assert caught.value.line == 2


def test_comment_inside_a_messages_amount_is_passed_over(cli, tmp_path):
    rate = '<RateAndAmtDtls><GrssDvddRate><Amt Ccy="NOK">1.<!-- a remark -->25</Amt></GrssDvddRate></RateAndAmtDtls>'
    (tmp_path / "message.xml").write_text(seev031("DVCA", rate))
    assert "NOK 1.25" in cli("import", "message.xml", "--venue", "nasdaq").stdout


def test_logo_may_have_a_doctype_but_no_entities(write, tmp_path):
    path = write(venue=write_venue(tmp_path, extends="nasdaq", logo="logo.svg"))
    doctype = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">'
    (tmp_path / "logo.svg").write_text(doctype + SVG.format("Example"))
    assert b"data:image/svg+xml" in noticegen.render(calculated(path), "html")
    for start in (doctype, '<!DOCTYPE svg [<!ENTITY name "Example">]>'):
        (tmp_path / "logo.svg").write_text(start + SVG.format("&name;"))
        assert '"logo.svg" cannot be used' in refusal(path)


def test_workbook_that_declares_an_entity_is_refused(write, tmp_path):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["EXF4L80"])
    book.save(saved)

    def with_start_of_sheet(start):
        with zipfile.ZipFile(saved) as old, zipfile.ZipFile(tmp_path / "series.xlsx", "w") as new:
            for name in old.namelist():
                new.writestr(name, old.read(name).replace(b"<worksheet", start + b"<worksheet"))
        return write(series="series.xlsx")

    assert adjustment(with_start_of_sheet(b""))["series"][0]["new_ticker"] == "EXF4L78.13X"
    assert "not a readable workbook" in refusal(with_start_of_sheet(b'<!DOCTYPE worksheet [<!ENTITY a "b">]>'))


def test_name_that_a_fixml_file_cannot_hold_is_refused(write):
    assert "invisible character U+FFFF" in refusal(write(underlying={"name": "Example\uffff ASA"}))
