import io
import os
import re
import subprocess
import sys
from decimal import Decimal

import pypdf
import pypdfium2
import pytest

import noticegen
from noticegen.reading.pdf_file import issued_files
from tests.samples import NOTICES, calculated, event, long_table, pdf_pages, text_of, write_event


def table_rows(node):
    node = node.get_object()
    children = node.get("/K", []) if isinstance(node, dict) else []
    own = isinstance(node, dict) and node.get("/S") == "/TR"
    return own + sum(map(table_rows, children if isinstance(children, list) else [children]))


def test_pdf_is_tagged_a4_with_title_language_and_bookmarks():
    reader = pypdf.PdfReader(io.BytesIO(noticegen.render(calculated(NOTICES / "lse-2014-065.yaml"), "pdf")))
    assert (round(reader.pages[0].mediabox.width), round(reader.pages[0].mediabox.height)) == (595, 842)
    assert "2014/065" in reader.metadata.title
    assert reader.root_object["/Lang"] == "en-GB"
    assert reader.outline
    assert table_rows(reader.root_object["/StructTreeRoot"]) > 58


@pytest.mark.parametrize("rows", [120, 620], ids=["table", "lines"])
def test_long_annex_keeps_its_order_and_every_page_its_header_number_and_marks(write, rows):
    result = calculated(write(long_table(rows)))
    pages = pdf_pages(noticegen.render(result, "pdf", draft=True))
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "SPECIMEN" in page.upper()
        assert "DRAFT" in page.upper()
        assert "EXF5" not in page or "New ISIN" in page
    fields = ("old_ticker", "new_ticker", "old_isin", "new_isin", "old_price", "new_price", "new_size")
    printed = [line.split() for page in pages for line in page.splitlines() if line.startswith("EXF5")]
    # The JSON has an old strike as it was typed, and the annex gives it the currency's two decimals.
    series = result.to_dict()["adjustments"][0]["series"]
    expected = [line | {"old_price": f"{Decimal(line['old_price']):.2f}"} for line in series]
    assert printed == [[line[field] for field in fields] for line in expected]
    assert (series[0]["old_price"], printed[0][4]) == ("20", "20.00")


def test_no_line_breaks_early_before_an_inline_element(write):
    notes = [f"Start {'i' * count} {'words fill the line ' * 5}**bold** and the rest." for count in range(1, 60)]
    lines = "\n".join(pdf_pages(noticegen.render(calculated(write(notes=notes)), "pdf"))).splitlines()
    assert [len(line) > 70 for line in lines if line.startswith("Start")] == [True] * 59


def test_nordic_and_cyrillic_names_are_searchable_text(write):
    assert "Åsgård Ørsted Норникель" in text_of(calculated(write(title="Åsgård Ørsted Норникель")), "pdf")


def test_character_that_the_fonts_lack_is_reported_at_its_line(write):
    with pytest.raises(noticegen.NoticeError, match=r"event\.yaml:7: underlying\.name.*U\+682A"):
        noticegen.render(calculated(write(underlying={"name": "Example 株"})), "pdf")


def test_pdf_carries_its_data_but_nothing_private(write, tmp_path):
    table = "ticker,open interest,PRIVATE\nEXF4L80,731942,PRIVATE\nEXF4L90,0,PRIVATE\n"
    keys = {"event": event("dividend", amount="30"), "without_open_interest": "leave", "series": "PRIVATE.csv"}
    path = write(**keys, accept={"large-adjustment": "PRIVATE"})
    (tmp_path / "PRIVATE.csv").write_text(table)
    path.write_text("# PRIVATE\n" + path.read_text())
    result = calculated(path)
    content = noticegen.render(result, "pdf")
    files, pages = issued_files(content, "notice.pdf").contents, pdf_pages(content)
    assert files["annex.csv"] == noticegen.render(result, "csv")
    assert files["result.json"] == noticegen.render(result, "json")
    everything = b"".join(files.values()).decode() + "".join([*files, *pages])
    assert [secret for secret in ("PRIVATE", "731942", str(tmp_path)) if secret in everything] == []


def test_same_input_gives_the_same_bytes_anywhere(tmp_path):
    outputs = []
    for name, zone, locale in (("a", "Pacific/Kiritimati", "C"), ("b", "America/Adak", "C.UTF-8")):
        path = write_event(tmp_path / name, underlying={"name": "Åsgård ASA"})
        environment = os.environ | {"TZ": zone, "LC_ALL": locale, "PYTHONHASHSEED": str(ord(name))}
        command = [sys.executable, "-m", "noticegen", "render", path, "-f", "md,html,pdf,json,csv,xlsx"]
        subprocess.run(command, cwd=path.parent, env=environment, check=True, capture_output=True)
        outputs.append({file.name: file.read_bytes() for file in (path.parent / "out").iterdir()})
    assert len(outputs[0]) == 6
    assert outputs[0] == outputs[1]


@pytest.mark.parametrize("name", ["lse-2014-065", "new-series"])
def test_nothing_is_printed_in_the_right_margin(name):
    for page in pypdfium2.PdfDocument(noticegen.render(calculated(NOTICES / f"{name}.yaml"), "pdf")):
        picture = page.render(scale=25.4 / 72).to_pil().convert("L")  # a pixel for each millimetre
        assert picture.crop((picture.width - 19, 0, picture.width, picture.height)).getextrema() == (255, 255)


def test_typesetting_in_a_second_process_gives_the_same_bytes(write, cli, tmp_path):
    path = write(long_table(520))
    cli("render", path, "-f", "pdf")
    assert (tmp_path / "out/event.pdf").read_bytes() == noticegen.render(calculated(path), "pdf")


def test_users_links_and_headings_are_tagged_as_pdf_ua_demands(write):
    notes = ["[The **new** list](https://example.com/list)", "#### One\n\n###### Below\n\n#### Two\n\n# Three"]
    result = calculated(write(notes=notes))
    reader = pypdf.PdfReader(io.BytesIO(noticegen.render(result, "pdf")))
    numbers = reader.root_object["/StructTreeRoot"]["/ParentTree"]["/Nums"]
    parents = dict(zip(numbers[::2], numbers[1::2], strict=True))
    links = [link.get_object() for page in reader.pages for link in page.get("/Annots", [])]
    assert {parents[link["/StructParent"]].get_object()["/S"] for link in links} == {"/Link"}
    headings = re.findall(r"<(h.)>(One|Below|Two|Three)</\1>", noticegen.render(result, "html").decode())
    assert headings == [("h2", "One"), ("h3", "Below"), ("h2", "Two"), ("h2", "Three")]
