"""A venue's name, logo and colour appear in all that members see, and the desk's menus offer it."""

import io
import shutil

import pytest
from bs4 import BeautifulSoup
from PIL import Image

from noticegen.pdf_text import opened_pdf
from noticegen.web import create_app
from tests.desk.issuing import issue
from tests.mail_server import attachments
from tests.samples import NOTICES, calculated, refusal, write_venue
from tests.web.browsing import look_over
from tests.web.visiting import Visitor

WINE, LOGO_ORANGE = (0x7A, 0x1F, 0x2B), (0xD9, 0x83, 0x24)


@pytest.fixture
def own_venue(tmp_path):
    shutil.copy(NOTICES / "venues/example-logo.svg", tmp_path / "logo.svg")

    def write(colour="#7A1F2B", name="Fjord & Sea <Exchange>"):
        return write_venue(tmp_path, extends="nasdaq", id="fjord", name=name, logo="logo.svg", colour=colour)

    return write


def colours_in(image):
    return {colour for _, colour in image.convert("RGB").getcolors(10**6)}


@pytest.mark.parametrize(
    ("stated", "colour", "for_text"),
    [
        ("#7A1F2B", "#7a1f2b", "#7a1f2b"),
        ("#c00", "#cc0000", "#cc0000"),
        # WCAG's lightest grey for text on white is #767676, and #777777 just fails.
        ("#767676", "#767676", "#767676"),
        ("#777777", "#777777", "#717171"),
    ],
)
def test_text_has_the_colour_unless_that_is_too_light(write, own_venue, stated, colour, for_text):
    read = calculated(write(venue=own_venue(stated))).notice.venue.colour
    assert (str(read), str(read.for_text)) == (colour, for_text)


@pytest.mark.parametrize("stated", ["#7a1f2b", "red", "'#7a1f2'", "'#7a1f2b; background: red'", "123456"])
def test_invalid_colour_is_refused_with_its_line(write, tmp_path, stated):
    (tmp_path / "venue.yaml").write_text(f"extends: nasdaq\ncolour: {stated}\n")
    message = refusal(write(venue="venue.yaml"))
    assert "venue.yaml:2: colour:" in message
    assert 'in quotes, as "#7a1f2b"' in message


def test_another_exchange_does_not_inherit_the_colour(write, own_venue, tmp_path):
    (tmp_path / "other.yaml").write_text(f"extends: {own_venue()}\nname: Other Exchange\n")
    assert calculated(write(venue="other.yaml")).notice.venue.colour is None


def test_venues_look_is_used_in_the_pdf_the_page_the_mail_and_the_archive(
    desk, cli, server, write, own_venue, tmp_path
):
    issue(desk, write(venue=own_venue()))
    message = server.messages()[0]
    html = message.get_body(["html"]).get_content()
    assert "#7a1f2b" in html
    assert "Fjord &amp; Sea &lt;Exchange&gt;" in html
    [logo] = [part for part in message.walk() if part.get_content_type() == "image/png"]
    assert BeautifulSoup(html, "html.parser").img["src"] == f"cid:{logo['Content-ID'].strip('<>')}"
    assert LOGO_ORANGE in colours_in(Image.open(io.BytesIO(logo.get_content())))
    assert "logo.png" not in attachments(message)
    with opened_pdf(attachments(message)["fjord-12-24.pdf"], "notice.pdf") as pdf:
        assert {WINE, LOGO_ORANGE} <= colours_in(pdf[0].render(scale=2).to_pil())

    desk("publish", "-o", "site", "--url", "https://example.com/n")
    cli("verify", "site/fjord-12-24/fjord-12-24.pdf")
    assert "#7a1f2b" in (tmp_path / "site/fjord-12-24/fjord-12-24.html").read_text()
    for path in (tmp_path / "site/index.html", tmp_path / "site/fjord-12-24/index.html"):
        page = BeautifulSoup(path.read_text(), "html.parser")
        assert page.header.text.strip() == "Fjord & Sea <Exchange>"
        assert "#7a1f2b" in page.body["style"]
        assert LOGO_ORANGE in colours_in(Image.open(path.parent / page.header.img["src"]))

    desk("add-venue", own_venue("#005500", "Renamed Exchange"))
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    assert "#005500" in (tmp_path / "site/fjord-12-24/index.html").read_text()
    assert "Renamed Exchange" in (tmp_path / "site/feed.xml").read_text()


def test_pages_stay_legible_in_yellow(desk, server, write, own_venue, tmp_path, browser):
    issue(desk, write(venue=own_venue("#ffd500")))
    desk("publish", "-o", "site", "--url", "https://example.com/n")
    with browser.new_page() as page:
        for path in ("index.html", "fjord-12-24/fjord-12-24.html"):
            page.goto((tmp_path / "site" / path).as_uri())
            look_over(page)


def test_menus_offer_only_installed_and_used_venues_once_one_is_installed(desk, write, own_venue, tmp_path):
    drafter = Visitor(create_app(tmp_path / "desk"), "both")

    def offered(path):
        options = BeautifulSoup(drafter.get(path).text, "html.parser").select("select[name=venue] option")
        return [option.text for option in options if option.text]

    assert offered("/announcements") == ["lse", "nasdaq", "eurex", "occ", "hkex"]
    desk("add-venue", own_venue())
    assert offered("/announcements") == offered("/instruments") == ["fjord"]
    assert offered("/drafts/new") == ["Fjord & Sea <Exchange>"]
    desk("submit", write(), "--as", "drafter")
    assert offered("/announcements") == offered("/instruments") == ["fjord", "nasdaq"]
    assert len(offered("/drafts/new")) == 2
