"""FictionBook: the book's bodies, without its description, notes and pictures."""

import functools
import re
from collections.abc import Iterator

from runner.io.formats.trees import (
    INLINE,
    LINE,
    NOTE_MARK,
    PARAGRAPH,
    Element,
    local_name,
    source_xml,
    tree_passages,
)
from runner.io.passage import Passage
from runner.io.source import Source

_NOTES = re.compile(r"(?i)(?:foot|end)?notes?\d*|comments?|примечания|комментарии|сноски")
_RULES: dict[str, tuple[str, str] | None] = {
    **dict.fromkeys(("description", "binary", "stylesheet")),
    **dict.fromkeys(("p", "subtitle", "text-author", "date", "stanza", "td", "th"), PARAGRAPH),
    "empty-line": PARAGRAPH,
    "v": LINE,
}


def read(source: Source) -> Iterator[Passage]:
    root = source_xml(source)
    return tree_passages(root, functools.partial(_rule, set(_notes(root))), source.name)


def _notes(root: Element) -> Iterator[Element]:
    """Whatever their body is called, notes are what the notes' marks point to."""
    targets = {_target(link): link for link in root.iter("{*}a") if _is_mark(link)}
    for number, body in enumerate(root.iter("{*}body")):
        sections = [section for section in body.iter("{*}section") if section.get("id")]
        noted = [section for section in sections if section.get("id") in targets]
        if _NOTES.fullmatch(body.get("name", "")) or (number and 2 * len(noted) > len(sections)):
            yield body
        # Elsewhere a number may be a link to a chapter.
        yield from (
            section for section in noted if targets[section.get("id")].get("type") == "note"
        )


def _target(link: Element) -> str:
    return next((value for key, value in link.items() if key.endswith("href")), "").lstrip("#")


def _is_mark(element: Element) -> bool:
    return element.get("type") == "note" or bool(NOTE_MARK.fullmatch("".join(element.itertext())))


def _rule(notes: set[Element], element: Element) -> tuple[str, str] | str | None:
    tag = local_name(element)
    if element in notes:
        return "note"
    if tag in ("a", "sup") and _is_mark(element):
        return None
    return _RULES.get(tag, INLINE)
