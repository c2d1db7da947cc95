"""OpenDocument text, zipped or flat: the body as it reads with all tracked changes accepted."""

import functools
from collections.abc import Iterator

from runner.io.formats.trees import (
    INLINE,
    LINE,
    PARAGRAPH,
    Element,
    local_name,
    member_xml,
    source_xml,
    tree_passages,
)
from runner.io.limits import MAX_NESTING, open_archive
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError

_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_MANIFEST = "META-INF/manifest.xml"
_RULES: dict[str, tuple[str, str] | str | None] = {
    # A list's number, a picture's labels and data, and what is no text at all.
    **dict.fromkeys(("number", "desc", "binary-data", "object", "forms", "script", "ruby-text")),
    **dict.fromkeys(("tracked-changes", "page-number", "note-ref")),
    "note": "note",
    "annotation": "comment",
    **dict.fromkeys(("table-of-content", "bibliography"), "contents"),
    **{
        f"{of}-index": "contents"
        for of in ("alphabetical", "illustration", "table", "object", "user")
    },
    "p": PARAGRAPH,
    "h": PARAGRAPH,
    "line-break": LINE,
    "s": (" ", ""),
    "tab": (" ", ""),
}


def read(source: Source) -> Iterator[Passage]:
    parts = _zipped_parts(source) if source.data.startswith(b"PK") else [source_xml(source)]
    rule = functools.partial(_rule, _hiding_styles(parts))
    for body in parts[0].iterfind("{*}body"):
        yield from tree_passages(body, rule, source.name)


def _zipped_parts(source: Source) -> list[Element]:
    archive = open_archive(source.data, source.name)
    members = archive.namelist()
    if "encrypted-package" in members or (
        _MANIFEST in members and b"encryption-data" in archive.read(_MANIFEST)
    ):
        raise InputError(f"{source.name} is encrypted. Save a copy without a password.")
    parts = ["content.xml", *(["styles.xml"] if "styles.xml" in members else [])]
    return [member_xml(archive, part, source) for part in parts]


def _hiding_styles(parts: list[Element]) -> set[str]:
    # The content's own styles come last, since those of headers may have the same names.
    styles = (style for part in reversed(parts) for style in part.iter(f"{_STYLE}style"))
    by_name = {style.get(f"{_STYLE}name", ""): style for style in styles}

    def hides(style: Element | None) -> bool:
        for _ in range(MAX_NESTING):
            if style is None:
                break
            for properties in style.iterfind("{*}text-properties"):
                if display := properties.get(f"{_TEXT}display"):
                    return display == "none"
            style = by_name.get(style.get(f"{_STYLE}parent-style-name", ""))
        return False

    return {name for name, style in by_name.items() if hides(style)}


def _hides(field: Element) -> bool:
    """A condition is never worked out here, unless it is a plain truth."""
    always = field.get(f"{_TEXT}condition", "").rpartition(":")[2].strip().lower() in ("1", "true")
    return field.get(f"{_TEXT}is-hidden", str(always).lower()) == "true"


def _is_hidden(hiding: set[str], element: Element, tag: str) -> bool:
    # Where a condition hides text, the file says how it came out.
    outcome = element.get(f"{_TEXT}is-hidden")
    if tag == "hidden-text":
        return outcome != "false"
    if tag in ("p", "h"):
        fields = element.iterfind(f".//{_TEXT}hidden-paragraph")
        if any(map(_hides, fields)):
            return True
    styled = element.get(f"{_TEXT}style-name") in hiding or element.get(f"{_TEXT}display") == "none"
    return tag in ("p", "h", "span", "section") and (styled or outcome == "true")


def _rule(hiding: set[str], element: Element) -> tuple[str, str] | str | None:
    tag = local_name(element)
    if _is_hidden(hiding, element, tag):
        return "hidden text"
    if tag == "title" and not element.tag.startswith(_TEXT):  # a picture's
        return None
    return _RULES.get(tag, INLINE)
