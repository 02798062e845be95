"""This module reads and checks the logo and the font that a venue file names."""

import io

from noticegen.core.notices.venue import Font, Logo
from noticegen.core.values.findings import Where, quoted, refusal
from noticegen.reading import xml_parser
from noticegen.reading.files import Files
from noticegen.reading.limits import FONT_BYTES, LOGO_BYTES


def _read_logo(files: Files, venue_file: str, where: Where) -> Logo:
    from PIL import Image

    content = files.read(files.beside(venue_file, where.value.strip()), LOGO_BYTES, where)
    try:
        if content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):
            # Drawing programs often give an SVG a DOCTYPE.
            if xml_parser.parse(content, allow_doctype=True).tag == "{http://www.w3.org/2000/svg}svg":
                return Logo("image/svg+xml", content)
        else:
            with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as image:
                if max(image.size) <= 5000 and image.mode != "CMYK":
                    image.load()
                    return Logo("image/png" if image.format == "PNG" else "image/jpeg", content)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        pass
    message = f"{quoted(where.value)} cannot be used. Save it as an SVG, or an RGB PNG or JPEG of up to 5000 pixels."
    raise refusal("bad-value", where, message)


def _read_font(files: Files, venue_file: str, where: Where) -> Font:
    from fontTools.ttLib import TTFont

    content = files.read(files.beside(venue_file, where.value.strip()), FONT_BYTES, where)
    try:
        with TTFont(io.BytesIO(content), lazy=True) as font:
            characters, may_be_embedded = frozenset(map(chr, font.getBestCmap())), font["OS/2"].fsType & 0xF != 2
    except Exception:  # a damaged file raises whatever the parser of its broken table does
        message = f"{quoted(where.value)} cannot be used. Name one TrueType or OpenType font, not a collection."
        raise refusal("bad-value", where, message) from None
    if not may_be_embedded:
        raise refusal("bad-value", where, f"{quoted(where.value)} forbids embedding in a PDF. Use another font.")
    return Font(content, characters)


ASSETS = {"logo": _read_logo, "font": _read_font}
"""The keys of a venue file that name a file, each with the function that reads it."""
