"""A PDF whose signature is broken is refused, whether or not a certificate is named."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pikepdf
import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from noticegen import signatures
from noticegen.rendering import render
from tests.keys import write_key
from tests.samples import calculated, write_event

PAINT = b"1 g 50 400 500 100 re f"


def apart(function, *arguments, **options):
    """pyHanko starts an event loop, which it cannot in the thread where the browser's is running."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, *arguments, **options).result()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("signed")
    pdf = render(calculated(write_event(folder)), "pdf")
    (folder / "signed.pdf").write_bytes(apart(signatures.sign, pdf, str(write_key(folder, "desk")), "secret"))
    (folder / "book.csv").write_text("ticker,quantity\nOTHER,1\n")
    return folder


def painted_over(content):
    with pikepdf.open(io.BytesIO(content)) as pdf:
        pdf.pages[0].contents_add(PAINT)
        pdf.save(changed := io.BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return changed.getvalue()


def painted_over_in_an_update(content):
    writer = IncrementalPdfFileWriter(io.BytesIO(content))
    writer.add_stream_to_page(0, writer.add_object(generic.StreamObject(stream_data=PAINT)))
    writer.write(changed := io.BytesIO())
    return changed.getvalue()


def with_another_byte(content):
    return content.replace(b"%PDF-1.7", b"%PDF-1.6", 1)


def with_a_damaged_signature(content):
    return re.sub(rb"(/Contents <)3082", rb"\g<1>0000", content)


@pytest.mark.parametrize(
    "change", [painted_over, painted_over_in_an_update, with_another_byte, with_a_damaged_signature]
)
def test_broken_signature_fails_with_and_without_trust(cli, folder, change):
    Path("changed.pdf").write_bytes(change((folder / "signed.pdf").read_bytes()))
    for command in (["verify"], ["apply", folder / "book.csv"], ["history", "OTHER"]):
        for options in ([], ["--trust", folder / "desk.pem"]):
            refused = apart(cli, command[0], "changed.pdf", *command[1:], *options, status=1)
            assert re.search("since it was signed|signature cannot be read", refused.stderr)
            assert not refused.stdout


def test_unbroken_signature_shows_who_signed_only_with_trust(cli, folder):
    assert "does not show who issued it" in apart(cli, "verify", folder / "signed.pdf").stdout
    assert "is signed by" in apart(cli, "verify", folder / "signed.pdf", "--trust", folder / "desk.pem").stdout
