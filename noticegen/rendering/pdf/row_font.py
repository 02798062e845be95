"""This module makes the font for the rows of a long table, which is a subset of the regular face.

Each character's code in it is its Unicode number (ISO 32000-1, 9.7 and 9.10).
"""

import hashlib
import io
from collections.abc import Set
from string import ascii_uppercase

from fontTools.ttLib import TTFont
from pikepdf import Array, Dictionary, Name, Object, Pdf

from noticegen.rendering.pdf.fonts import FOLDER, REGULAR, advances

ASCENT, DESCENT = 0.905, 0.212
"""How far the face reaches above and below the baseline, in em."""
_NAME = Name("/LiberationSans")
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <ffff> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


def encoded(text: str) -> str:
    return f"<{text.encode('utf-16-be').hex()}>"


def name_as_subset(font: Object, owner: str) -> None:
    """Each subset of a face must have six capitals of its own before its name, or a viewer may take one for another."""
    tag = "".join(ascii_uppercase[byte % 26] for byte in hashlib.sha256(owner.encode()).digest()[:6])
    name = Name(f"/{tag}+{str(font.BaseFont)[1:].rpartition('+')[2]}")
    for part in (font, *font.get("/DescendantFonts", Array()).as_list()):
        part.BaseFont = name
        if Name.FontDescriptor in part:
            part.FontDescriptor.FontName = name


class RowFont:
    def __init__(self, characters: Set[str]) -> None:
        from fontTools import subset  # it is slow to load, and few notices need it

        self._characters = sorted(characters)
        options = subset.Options(layout_features=[], hinting=False, notdef_outline=True)
        options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB"]
        subsetter, file = subset.Subsetter(options), io.BytesIO()
        subsetter.populate(unicodes=map(ord, self._characters))
        with TTFont(FOLDER / REGULAR, recalcTimestamp=False) as font:
            subsetter.subset(font)
            font.save(file)
            glyphs = {code: font.getGlyphID(name) for code, name in font.getBestCmap().items()}
            head = font["head"]
            self._box = [1000 * edge // head.unitsPerEm for edge in (head.xMin, head.yMin, head.xMax, head.yMax)]
        self._file = file.getvalue()
        self._glyph_by_code = b"".join(glyphs.get(code, 0).to_bytes(2) for code in range(max(glyphs) + 1))

    def embedded_in(self, pdf: Pdf) -> Dictionary:
        descriptor = Dictionary(
            Type=Name.FontDescriptor,
            FontName=_NAME,
            Flags=4,
            FontBBox=self._box,
            ItalicAngle=0,
            Ascent=round(1000 * ASCENT),
            Descent=-round(1000 * DESCENT),
            CapHeight=688,
            StemV=80,
            FontFile2=pdf.make_stream(self._file, Length1=len(self._file)),
        )
        widths = ((ord(character), [round(1000 * advances(REGULAR)[character], 3)]) for character in self._characters)
        glyphs = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType2,
            BaseFont=_NAME,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            CIDToGIDMap=pdf.make_stream(self._glyph_by_code),
            FontDescriptor=pdf.make_indirect(descriptor),
            W=Array([part for entry in widths for part in entry]),
        )
        meanings = "\n".join(
            f"1 beginbfchar {encoded(character)} {encoded(character)} endbfchar" for character in self._characters
        )
        font = Dictionary(
            Type=Name.Font,
            Subtype=Name.Type0,
            BaseFont=_NAME,
            Encoding=Name("/Identity-H"),
            DescendantFonts=[pdf.make_indirect(glyphs)],
            ToUnicode=pdf.make_stream(_TO_UNICODE.format(meanings).encode()),
        )
        return pdf.make_indirect(font)
