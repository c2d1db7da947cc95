"""What HTML and XML formats share: parsing that fetches nothing, and a walk in reading order."""

import html
import html.entities
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace

from lxml import etree
from lxml.etree import _Element as Element

from runner.io.limits import MAX_NESTING, check_markup_size, check_nesting
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError

# The text to put before and after an element's content. None leaves the element out, and so does
# a string, which names the kind of passage that it is, such as "note".
Rule = Callable[[Element], tuple[str, str] | str | None]

INLINE = ("", "")
PARAGRAPH = ("\n\n", "\n\n")
LINE = ("\x02", "\x02")
JOIN = ("\x01", "")  # the word goes on, whatever space or hyphen surrounds the element
APART = ("stage direction", "speaker's name", "heading", "formula")
"""Kinds that, when they are left out, still stand between two words."""
NOTE_MARK = re.compile(r"[\d\s\[\](){}*†‡,]+")

_DECLARED = re.compile(
    rb"""<(?:\?xml|meta)\s[^>]{0,200}?(?:encoding|charset)\s*=\s*["']?([\w-]+)""", re.I
)
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_JOINED = re.compile(r"[-¬\xad]? ?\x01[ \x01]*")
_LINE_BREAK = re.compile(r" ?\x02[ \x02]*")
_WRAPPED_AFTER_HYPHEN = re.compile(r"(?<=\w[-\xad])[^\S\n]*\n\s*")
_SPACE = re.compile(r"[ \t\r\n]+")
_BLANK_LINES = re.compile(r" ?\n\n\s*")


def source_markup(source: Source) -> str:
    found = _DECLARED.search(source.data[:4096])
    return _DECLARATION.sub("", source.decode(found[1].decode() if found else None))


def source_xml(source: Source) -> Element:
    return parse_xml(source_markup(source), source.name)


def member_xml(archive: zipfile.ZipFile, member: str, source: Source) -> Element:
    # A program wrote it, so its characters are not refused as garbled.
    return source_xml(replace(source.part(member, archive.read(member)), is_utf8=True))


def parse_xml(text: str, name: str) -> Element:
    """No DTD or entity is ever loaded, from the network or from a file."""
    data = text.encode()
    check_markup_size(data, name)
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:  # the parser's own limit is of the same size
            check_nesting(MAX_NESTING + 1, name)
        raise InputError(
            f"{name} is not well-formed XML: {error.msg}. Repair it, or save it as plain text."
        ) from None


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def running_text(root: Element, rule: Rule, name: str) -> str:
    """The text under `root`: a blank line between paragraphs, a line end for a line break."""
    return _walk(root, rule, name)[0]


def tree_passages(root: Element, rule: Rule, name: str) -> Iterator[Passage]:
    """The paragraphs under `root`, and then what `rule` sets aside by its kind."""
    text, aside = _walk(root, rule, name)
    yield from (Passage(paragraph) for paragraph in text.split("\n\n") if paragraph)
    for kind, element in aside:
        yield Passage(" ".join(element.itertext()), kind=kind)


def _walk(root: Element, rule: Rule, name: str) -> tuple[str, list[tuple[str, Element]]]:
    pieces, aside = [], []
    entities = _internal_entities(root)
    pending: list[Element | str] = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            pieces.append(node)
            continue
        if node is not root:
            pending.append(_unwrap(node.tail))
        if node.tag is etree.Entity:
            pieces.append(_unwrap(_entity_text(node.name, entities, name)))
        elif isinstance(node.tag, str) and (around := rule(node)) is not None:
            if isinstance(around, str):
                aside.append((around, node))
                pieces.append(" " if around in APART else "")
                continue
            pieces += [around[0], _unwrap(node.text)]
            pending += [around[1], *reversed(node)]
    text = re.sub(" {2,}", " ", "".join(pieces))
    text = _LINE_BREAK.sub("\n", _JOINED.sub("", text))
    return _BLANK_LINES.sub("\n\n", text).strip(), aside


def _unwrap(text: str | None) -> str:
    """A line end in the source is a space, unless it may lie inside a broken word."""
    return _SPACE.sub(" ", _WRAPPED_AFTER_HYPHEN.sub(LINE[0], text)) if text else ""


def _internal_entities(root: Element) -> dict[str, str | None]:
    dtd = root.getroottree().docinfo.internalDTD
    if dtd is None:
        return {}
    return {e.name: None if e.system_url else e.content for e in dtd.iterentities()}


def _entity_text(entity: str, declared: dict[str, str | None], name: str) -> str:
    """Plain text that the file itself declares, or one of HTML's named characters."""
    source = declared.get(entity, f"&{entity};")
    if source is not None and "<" not in source:
        names = re.findall(r"&(\w[\w.-]*;)", source)
        if all(inner in html.entities.html5 for inner in names):
            return html.unescape(source)
    raise InputError(
        f"{name} uses the XML entity &{entity};, which is not plain text declared in the file. "
        "Entities are never fetched or nested: put the text in its place."
    )
