"""This module escapes and converts Markdown, so that what users type stays text and never becomes markup."""

import re
from functools import cache
from html import unescape
from typing import TYPE_CHECKING
from urllib.parse import quote
from xml.etree.ElementTree import Element

import markdown
from markdown.treeprocessors import Treeprocessor
from markupsafe import Markup

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_SCHEME = r"(?i:https?://|mailto:)"
_ENTITIES = {"<": "&lt;", "&": "&amp;"}
_SPECIAL = re.compile(r"[\\`*_\[\]<>|$~#]|&(?=#?\w+;)|^[-+=]|!$")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?=\s|$)")
_UNSAFE_IN_NOTES = re.compile(
    rf"(?P<kept>\\[!-/:-@\[-`{{-~]|<{_SCHEME}[^\s<>`\[\]]+>|\]\({_SCHEME}[^\s<>`\[\]\\]+\)|(?<!`)`[\w .,/+=-]+`(?!`))"
    r"|(?<=!)\[|\](?=[(:])|\[(?=\^)|[<`$]|~(?=~~)"
)
"""Matches what `safe_markdown` escapes. The group `kept` has what it allows: escapes, safe links and simple code."""


def escaped(value: object) -> Markup:
    """Return Markdown that prints as exactly this text. A value that is already Markup comes from a template."""
    if isinstance(value, Markup):
        return value
    text = "" if value is None else str(value)
    if text.isalnum():
        return Markup(text)
    text = _SPECIAL.sub(lambda match: _ENTITIES.get(match[0], "\\" + match[0]), text.replace("\n", " "))
    return Markup(_LIST_NUMBER.sub(r"\1\\\2", text))


def safe_markdown(text: str) -> Markup:
    """Return a user's Markdown, in which HTML, images, formulas and unsafe links print as they were typed."""

    def escape(match: re.Match[str]) -> str:
        return match["kept"] or _ENTITIES.get(match[0], "\\" + match[0])

    return Markup(_UNSAFE_IN_NOTES.sub(escape, text))


def link(label: object, url: str | None) -> Markup:
    if not url:
        return escaped(label)
    return Markup(f"[{escaped(label)}]({quote(url, safe='%/:?#@!&+,;=~')})")


class _OnlySafeLinks(Treeprocessor):
    def run(self, root: Element) -> None:
        for anchor in root.iter("a"):
            if not re.match(_SCHEME, unescape(anchor.get("href", "").replace(markdown.util.AMP_SUBSTITUTE, "&"))):
                anchor.tag, anchor.attrib = "span", {}


def to_html(text: str) -> str:
    """Return the Markdown of the parts as HTML, without raw HTML, images or unsafe links."""
    converter = markdown.Markdown(extensions=["tables", "sane_lists"], output_format="html")
    converter.ESCAPED_CHARS = [*converter.ESCAPED_CHARS, *"$~=<&\"'%,/:;?@^"]
    converter.preprocessors.deregister("html_block")
    converter.parser.blockprocessors.deregister("reference")
    for pattern in ("html", "image_link", "image_reference", "short_image_ref", "automail"):
        converter.inlinePatterns.deregister(pattern)
    converter.treeprocessors.register(_OnlySafeLinks(converter), "safe_links", -1)
    return converter.convert(text)


def to_text(text: str) -> str:
    """Return Markdown without its escapes and emphasis, for a title or a plain-text message."""

    def plain(match: re.Match[str]) -> str:
        if match["url"]:
            label = to_text(match["label"])
            return label if match["url"].endswith(label) else f"{label} <{match['url']}>"
        return match["escaped"] or unescape(match["entity"] or "")

    pattern = (
        r"\\(?P<escaped>[^\w\s]|_)|(?P<entity>&lt;|&amp;)|\*\*|\[(?P<label>(?:\\.|[^\]\\])*)\]\((?P<url>[^\s)]+)\)"
    )
    return re.sub(pattern, plain, text)


@cache
def github_reader() -> "MarkdownIt":
    """Return a parser with GitHub's rules, which differ from those of the parts in how lists and lines are read."""
    from markdown_it import MarkdownIt

    reader = MarkdownIt("js-default").disable(["image", "reference"])
    reader.validateLink = lambda url: bool(re.match(_SCHEME, url))  # type: ignore[method-assign]
    return reader


def note_to_html(text: str) -> str:
    reader = github_reader()
    tokens = reader.parse(text)
    # Headings start one level below the notice's title and skip none, or a screen reader would lose its way.
    outer: list[str] = []
    for start, end in zip(tokens, tokens[2:], strict=False):
        if start.type == "heading_open":
            outer = [*(tag for tag in outer if tag < start.tag), start.tag]
            start.tag = end.tag = f"h{min(len(outer) + 1, 6)}"
    return str(reader.renderer.render(tokens, reader.options, {})).strip()
