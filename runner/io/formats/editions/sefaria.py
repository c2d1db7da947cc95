"""Sefaria's JSON and its text export. The passages have a little HTML in them."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from runner.io.formats.editions.records import json_strings, parse_json
from runner.io.formats.trees import INLINE, LINE, Element, tree_passages
from runner.io.passage import TEXT, Passage
from runner.io.scripture import book_id
from runner.io.source import Source
from tasks.errors import InputError
from tasks.text.characters import unify_line_ends

_PARAGRAPH_MARK = re.compile(r"[{(][פסש][})]")
_LABEL = re.compile(r"([A-Z][A-Za-z' ]{1,20}) (\d{1,4}[ab]?)")
_LONGEST_TITLE = 8  # words
_QERE = re.compile(r"\[[\u0591-\u05f4 ]+\]")


def read(source: Source) -> Iterator[Passage]:
    if not source.opening.lstrip().startswith(("{", "[")):
        yield from _read_export(source)
        return
    book = parse_json(source)[0]
    text = _text(book, source.read_as.language) if isinstance(book, dict) else None
    if not text:
        raise InputError(f"{source.name} has no `text`, as Sefaria's files have. Check the file.")
    title = str(book.get("book") or book.get("title") or "")
    by_folio = (book.get("sectionNames") or [""])[0] == "Daf"
    # An answer of Sefaria's API holds one section, and says which.
    above = [str(section) for section in book.get("sections") or ()]
    for steps, names, markup in json_strings(text, (), (), source.name):
        numbers = [step + 1 for step in steps if isinstance(step, int)]
        place = [*above, *map(str, numbers)]
        if by_folio and numbers and not above:
            place[0] = f"{(numbers[0] + 1) // 2}{'ba'[numbers[0] % 2]}"
        yield from _passages(markup, [title, *names], place, source.name)


def _read_export(source: Source) -> Iterator[Passage]:
    """A header; then each part's title, its sections' labels, and a line for each passage."""
    lines = map(str.strip, unify_line_ends(source.text).split("\n"))
    header, _, body = "\n".join(lines).partition("\n\n")
    yield Passage(header, kind="metadata")
    own_titles = header.split("\n")[:2]
    blocks = re.split(r"\n\s*\n", body.strip())
    labels = [_LABEL.fullmatch(block) for block in blocks]
    titles, sections, count = own_titles[:1], dict[str, str](), 0
    for at, (block, label) in enumerate(zip(blocks, labels, strict=True)):
        is_short = len(block.split()) <= _LONGEST_TITLE and not re.search(r"\n|[.:׃]$", block)
        before_label = any(labels[at + 1 : at + 2]) and not any(labels[at - 1 : at])
        if label:
            above = list(itertools.takewhile(label[1].__ne__, sections))
            sections, count = {key: sections[key] for key in above} | {label[1]: label[2]}, 0
            yield Passage(block, kind="section label")
        elif block in own_titles or (is_short and (before_label or not sections) and any(labels)):
            titles, sections = list(dict.fromkeys([titles[0], *{block} - {*own_titles}])), {}
            yield Passage(block, kind="section label")
        else:
            for number, line in enumerate(block.split("\n"), count + 1):
                yield from _passages(line, titles, [*sections.values(), str(number)], source.name)
            count = number


def _text(book: dict[str, Any], language: str) -> Any:
    if language in ("he", "hbo", "arc") and book.get("he"):
        return book["he"]
    versions = [v for v in book.get("versions") or () if isinstance(v, dict) and v.get("text")]
    versions.sort(key=lambda version: version.get("language") != language)
    return book.get("text") or (versions[0]["text"] if versions else book.get("he"))


def _passages(markup: str, titles: list[str], place: list[str], name: str) -> Iterator[Passage]:
    if (scripture := book_id(titles[0])) and len(place) == 2 and len(titles) == 1:
        reference, markup = ".".join([scripture, *place]), _QERE.sub("", markup)
    else:
        reference = f"{', '.join(filter(None, titles))} {':'.join(place)}".strip()
    markup = _PARAGRAPH_MARK.sub(" ", markup)
    if "<" not in markup:
        yield Passage(markup, reference)
        return
    root = etree.fromstring(f"<p>{markup}".encode(), etree.HTMLParser(encoding="utf-8"))
    for passage in tree_passages(root, _rule, name):
        yield Passage(passage.text, reference) if passage.kind == TEXT else passage


def _rule(element: Element) -> tuple[str, str] | str | None:
    classes = element.get("class", "").split()
    if "footnote" in classes:
        return "note"
    if "mam-kq-q" in classes:  # what is read aloud in place of what is written
        return "variant"
    if element.tag == "sup":
        return None
    return LINE if element.tag in ("br", "p", "div") else INLINE
