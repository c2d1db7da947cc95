"""DOCX, transitional or strict: the body as it reads with all tracked changes accepted."""

import email
import functools
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import cast

from lxml import etree

from runner.io.detection import find_format
from runner.io.formats.everyday import html
from runner.io.formats.trees import (
    INLINE,
    LINE,
    PARAGRAPH,
    Element,
    local_name,
    member_xml,
    tree_passages,
)
from runner.io.limits import MAX_NESTING, open_archive
from runner.io.passage import TEXT, Passage
from runner.io.source import Source
from tasks.errors import InputError

_RULES: dict[str, tuple[str, str] | str | None] = {
    **dict.fromkeys(("del", "moveFrom", "pPr", "rPr", "rt")),
    "Fallback": None,  # repeats a text box for old readers
    "oMath": "formula",
    "br": LINE,
    "cr": LINE,
    "tab": (" ", ""),
    "ptab": (" ", ""),
    "noBreakHyphen": ("-", ""),
}
_LISTING_FIELD = re.compile(r"\s*(?:TOC|INDEX|TOA)\b", re.I)
_LISTING_STYLE = re.compile(
    r"(?:toc|index) ?(?:\d|heading)|table ?of ?(?:figures|authorities)", re.I
)
_DEEPEST_EMBEDDING = 2
_PARTS_LEFT_OUT = {
    **dict.fromkeys(("footnotes", "endnotes"), "note"),
    **dict.fromkeys(("header", "footer"), "running head"),
    "comments": "comment",
}


def read(source: Source) -> Iterator[Passage]:
    archive = open_archive(source.data, source.name)
    main = {kind: part for _, kind, part in _related(archive, "", source)}["officeDocument"]
    styles, chunks = etree.Element("styles"), {}
    for key, relation, part in _related(archive, main, source):
        if relation == "styles":
            styles = member_xml(archive, part, source)
        elif relation == "aFChunk":
            chunks[key] = part
        elif relation in _PARTS_LEFT_OUT:
            texts = (t.text or "" for t in member_xml(archive, part, source).iter("{*}t"))
            yield Passage(" ".join(texts), kind=_PARTS_LEFT_OUT[relation])
    document = member_xml(archive, main, source)
    yield Passage(" ".join(_keep_only_shown_text(document)), kind="contents")
    for chunk in list(document.iter("{*}altChunk")):
        if part := chunks.pop(next((v for k, v in chunk.items() if k.endswith("}id")), ""), ""):
            for passage in _embedded(source.part(part, archive.read(part))):
                if passage.kind != TEXT:
                    yield passage
                    continue
                for paragraph in re.split(r"\n\s*\n", passage.text):
                    etree.SubElement(chunk, "p").text = paragraph
    listing = {
        _attribute(style, "styleId")
        for style in styles.iter("{*}style")
        if _LISTING_STYLE.fullmatch(_attribute(style.find("{*}name"), "val"))
    }
    rule = functools.partial(_rule, _hiding_styles(styles), listing)
    yield from tree_passages(document, rule, source.name)


def _embedded(source: Source) -> Iterable[Passage]:
    """Programs that write DOCX may put a whole file in it: HTML, RTF, plain text or DOCX."""
    if source.depth > _DEEPEST_EMBEDDING:
        raise InputError(f"{source.name} is a file within too many others. Save it as plain text.")
    source = replace(source, read_as=replace(source.read_as, format=None))
    if source.suffix in (".mht", ".mhtml"):
        parts = email.message_from_bytes(source.data).walk()
        pages = (part for part in parts if part.get_content_type() == "text/html")
        return html.read(replace(source, data=cast(bytes, next(pages).get_payload(decode=True))))
    return find_format(source).read(source)


def _related(archive: zipfile.ZipFile, part: str, source: Source) -> Iterator[tuple[str, str, str]]:
    """The parts that a part refers to, each after its id and the last word of its type."""
    folder, file = posixpath.split(part)
    listing, members = posixpath.join(folder, "_rels", f"{file}.rels"), set(archive.namelist())
    if listing in members:
        for link in member_xml(archive, listing, source).iter("{*}Relationship"):
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            if target in members:
                yield link.get("Id", ""), link.get("Type", "").rpartition("/")[2], target


@dataclass
class _Field:
    in_code: bool = True
    code: str = ""
    shown: list[Element] = field(default_factory=list)


def _keep_only_shown_text(document: Element) -> Iterator[str]:
    """Only <t> holds text, and not within a field's code, where other fields' results may stand.

    It also takes out, and yields, the text of the fields that make a table of contents or an index.
    """
    fields: list[_Field] = []
    for element in document.iter(etree.Element):
        tag = local_name(element)
        step = _attribute(element, "fldCharType") if tag == "fldChar" else ""
        if step == "begin":
            fields.append(_Field())
        elif fields and step == "end":
            ended = fields.pop()
            for piece in ended.shown if _LISTING_FIELD.match(ended.code) else ():
                yield piece.text or ""
                piece.text = None
        elif fields and tag == "instrText":
            fields[-1].code += element.text or ""
        # A field left open must not swallow the rest.
        for closing in fields if tag == "p" else fields[-1:] if step == "separate" else ():
            closing.in_code = False
        element.tail = None
        if tag != "t" or any(open_field.in_code for open_field in fields):
            element.text = None
        elif fields:
            fields[0].shown.append(element)


def _rule(hiding: set[str], listing: set[str], element: Element) -> tuple[str, str] | str | None:
    tag = local_name(element)
    if tag == "r" and _is_hidden(element, hiding):
        return "hidden text"
    if tag == "sdt":
        gallery = element.find("{*}sdtPr/{*}docPartObj/{*}docPartGallery")
        if _attribute(gallery, "val") == "Table of Contents":
            return "contents"
    if tag == "fldSimple" and _LISTING_FIELD.match(_attribute(element, "instr")):
        return "contents"
    if tag == "p":
        style = _attribute(element.find("{*}pPr/{*}pStyle"), "val")
        if style in listing or _LISTING_STYLE.fullmatch(style):
            return "contents"
        before = next(element.itersiblings("{*}p", preceding=True), None)
        return "" if _runs_on(before) else PARAGRAPH[0], "" if _runs_on(element) else PARAGRAPH[1]
    return _RULES.get(tag, INLINE)


def _runs_on(paragraph: Element | None) -> bool:
    """A drop cap is a paragraph of its own, and its word goes on in the next."""
    frame = None if paragraph is None else paragraph.find("{*}pPr/{*}framePr")
    return _attribute(frame, "dropCap") in ("drop", "margin")


def _is_hidden(run: Element, hiding: set[str]) -> bool:
    if (direct := _vanishes(run)) is not None or not hiding:
        return bool(direct)
    paragraph = next(run.iterancestors("{*}p"), run)
    own, inherited = run.find("{*}rPr/{*}rStyle"), paragraph.find("{*}pPr/{*}pStyle")
    # In styles, hiding is a toggle: set by both, it is off.
    return (_attribute(own, "val") in hiding) != (_attribute(inherited, "val") in hiding)


def _hiding_styles(styles: Element) -> set[str]:
    by_id = {_attribute(style, "styleId"): style for style in styles.iter("{*}style")}

    def hides(style: Element | None) -> bool:
        for _ in range(MAX_NESTING):
            if style is None or _vanishes(style) is not None:
                return style is not None and bool(_vanishes(style))
            style = by_id.get(_attribute(style.find("{*}basedOn"), "val"))
        return False

    return {key for key, style in by_id.items() if key and hides(style)}


def _vanishes(owner: Element) -> bool | None:
    vanish = owner.find("{*}rPr/{*}vanish")
    return None if vanish is None else _attribute(vanish, "val") not in ("0", "false", "off")


def _attribute(element: Element | None, key: str) -> str:
    """An attribute in the element's own namespace, which differs in strict files."""
    return "" if element is None else element.get(f"{{{etree.QName(element).namespace}}}{key}", "")
