"""This module turns a venue's logo into a small PNG for e-mail and for the archive.

Most mail programs show no SVG, and on a web site an SVG file could run a script.
"""

import io
from functools import lru_cache
from typing import NamedTuple

from noticegen.core.notices.venue import Logo
from noticegen.pdf_text import opened_pdf
from noticegen.rendering.documents.html import data_url
from noticegen.rendering.pdf.typesetting import POINTS_PER_PIXEL, start_typesetting

_PAGE = """
<style>@page { size: 256px 56px; margin: 0 } body { margin: 0 }</style>
<img src="%s" style="width: 256px; height: 56px; display: block; object-fit: contain">
"""
_DOTS_PER_PIXEL = 2


class SmallLogo(NamedTuple):
    png: bytes
    width: int
    """The width at which to show it, in CSS pixels."""


@lru_cache(maxsize=4)
def small_logo(logo: Logo) -> SmallLogo:
    from PIL import Image

    typeset = start_typesetting(_PAGE % data_url(logo), {}, None)()
    with opened_pdf(typeset.pdf, "the logo") as pdf:
        drawn = pdf[0].render(scale=_DOTS_PER_PIXEL / POINTS_PER_PIXEL, fill_color=(0, 0, 0, 0)).to_pil()
        cropped = drawn.crop(drawn.getbbox())
    # A dark logo on a transparent ground would vanish in a mail program's dark mode.
    on_white = Image.alpha_composite(Image.new("RGBA", cropped.size, "white"), cropped)
    png = io.BytesIO()
    on_white.convert("RGB").save(png, "PNG")
    return SmallLogo(png.getvalue(), on_white.width // _DOTS_PER_PIXEL)
