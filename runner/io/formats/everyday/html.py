"""HTML, and the XHTML of an EPUB."""

import functools
import html
import re
from collections.abc import Iterator, Sequence

from lxml import etree

from runner.io.formats.editions.classics import described_character
from runner.io.formats.everyday.style_sheets import styled_blocks
from runner.io.formats.trees import (
    INLINE,
    LINE,
    NOTE_MARK,
    PARAGRAPH,
    Element,
    source_markup,
    tree_passages,
)
from runner.io.limits import check_markup_size
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError

_LEFT_OUT = re.compile(
    "title|script|style|template|noscript|svg|math|iframe|select|button|textarea|rt|rp|del"
)
_BLOCKS = re.compile(
    "p|div|h[1-6]|li|ul|ol|dl|dt|dd|table|tr|td|th|caption|blockquote|pre|hr|section|article|main"
    "|header|footer|aside|figure|figcaption|address|center|details|summary|form|fieldset|body"
)
# What the values of role and epub:type mark, and then the classes that common programs write.
_KINDS = {
    **dict.fromkeys(("pagebreak", "pagenum", "pageno"), "page number"),
    **dict.fromkeys(("toc", "landmarks", "page-list", "index", "loi", "lot"), "contents"),
    **dict.fromkeys(("colophon", "imprint", "copyright-page"), "front matter"),
    "z3998:stage-direction": "stage direction",
    "z3998:dramatis-personae": "cast list",
    **dict.fromkeys(("note", "noteref", "backlink", "annotation", "annoref"), "note"),
    **{f"{place}note{s}": "note" for place in ("foot", "end", "rear") for s in ("", "s")},
}
_NOTE_CLASS = re.compile(
    r"(?:doc-)?(?:noteref|(?:foot|end|rear)notes?(?:-ref|-back)?)|fnanchor"
    r"|sd(?:foot|end)note(?:anc|sym|\d+)|Mso(?:Foot|End)note(?:Text|Reference)"
)
# The classes around and within Aozora Bunko's main_text.
_AOZORA = {
    **dict.fromkeys(("metadata", "title", "author", "subtitle", "translator"), "metadata"),
    **dict.fromkeys(("bibliographical_information", "notation_notes", "after_text"), "metadata"),
    **{"notes": "note", "card": "metadata"},
}
_HIDDEN_STYLE = re.compile(r"display\s*:\s*none", re.I)
# Browsers show what follows these; the parser would drop it.
_EARLY_END = re.compile(r"</(?:body|html)\s*>", re.I)
_CDATA = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.S)


def read(source: Source) -> Iterator[Passage]:
    return html_passages(parse_html(source_markup(source), source.name), source.name)


def parse_html(markup: str, name: str) -> Element:
    markup = _CDATA.sub(lambda section: html.escape(section[1]), markup)
    data = _EARLY_END.sub("", markup).encode()
    check_markup_size(data, name)
    # huge_tree: old pages never close their <font> tags, and nest deeper than the default allows.
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    root = etree.fromstring(data, parser) if data.strip() else None
    for error in parser.error_log.filter_from_fatals():
        raise InputError(
            f"{name}, line {error.line}: the HTML cannot be read to its end "
            f"({error.message.strip()}). Save it as plain text."
        )
    return etree.Element("html") if root is None else root


def html_passages(
    root: Element, name: str, note_marks: set[str] | None = None, sheets: Sequence[str] = ()
) -> Iterator[Passage]:
    """`note_marks` gathers the ids of note marks, for a book whose notes are in a later file."""
    kinds = dict.fromkeys(_linked_notes(root, set() if note_marks is None else note_marks), "note")
    if root.find(".//div[@class='main_text']") is not None and _is_aozora(root):
        for element in root.xpath("//body//*[@class or @id]"):
            if kind := _AOZORA.get(element.get("class") or element.get("id")):
                kinds[element] = kind
            elif element.tag == "img":  # of a character that Shift JIS lacks
                element.text = described_character(element.get("alt", ""))
    return tree_passages(root, functools.partial(_rule, kinds, styled_blocks(root, sheets)), name)


def _is_aozora(root: Element) -> bool:
    return bool(root.xpath("//div[@class='metadata' or @class='bibliographical_information']"))


def _linked_notes(root: Element, marks: set[str]) -> set[Element]:
    """Notes that only their links show: a mark in a sentence, and a paragraph that links back."""
    found = set()
    for link in root.iter("a"):
        _, has_target, target = link.get("href", "").partition("#")
        label = "".join(link.itertext()).strip()
        if not (has_target and NOTE_MARK.fullmatch(label.rstrip("."))):
            continue
        block = next((up for up in link.iterancestors() if _BLOCKS.fullmatch(up.tag)), root)
        opens_block = next(filter(None, map(str.strip, block.itertext()))).lstrip("[(") in label
        if opens_block and target in marks and block.tag in ("p", "li", "div", "aside"):
            found.add(block)
        elif not opens_block:
            near = (link, link.getparent(), link.getprevious())
            ids = {e.get(key) for e in near if e is not None for key in ("id", "name")} - {None}
            marks.update(ids)
            if link.get("id") or link.get("name") or not label.isdigit():
                found.add(link)
    return found


def _rule(
    kinds: dict[Element, str], lines: set[Element], element: Element
) -> tuple[str, str] | str | None:
    tag = element.tag
    if _LEFT_OUT.fullmatch(tag):
        return None
    if tag == "nav":
        return "contents"
    if kind := kinds.get(element) or (element.attrib and _marked_kind(element)):
        return kind
    if tag == "sup" and NOTE_MARK.fullmatch("".join(element.itertext())):
        return None
    if _BLOCKS.fullmatch(tag):
        return PARAGRAPH
    return LINE if tag == "br" or element in lines else INLINE


def _is_spoken_of(persona: Element) -> bool:
    """A name in mid-sentence is no speaker's label."""
    before = persona.getprevious()
    text = persona.getparent().text if before is None else before.tail
    return not _BLOCKS.fullmatch(persona.tag) and any(map(str.isalpha, text or ""))


def _marked_kind(element: Element) -> str | None:
    # ARIA's own role "note" is any aside of the author's.
    roles = [
        role.removeprefix("doc-") for role in element.get("role", "").split() if role != "note"
    ]
    for role in (*roles, *element.get("epub:type", "").split()):
        if role in _KINDS:
            return _KINDS[role]
        if role == "z3998:persona" and not _is_spoken_of(element):
            return "speaker's name"
    # A style sheet may call a whole paragraph "pagebreak" or "note", so fewer classes count.
    classes = element.get("class", "").split()
    if "pagenum" in classes or "pageno" in classes:
        return "page number"
    if any(map(_NOTE_CLASS.fullmatch, classes)) or element.get("id", "").startswith("sdfootnote"):
        return "note"
    if element.get("title") in ("header", "footer") and element.tag == "div":  # LibreOffice's
        return "running head"
    hidden = "hidden" in element.attrib or _HIDDEN_STYLE.search(element.get("style", ""))
    return "hidden text" if hidden else None
