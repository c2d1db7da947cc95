"""hOCR, the OCR of Tesseract and others: the lines of each page."""

from collections.abc import Iterator

from lxml import etree

from runner.io.formats.everyday.furniture import RUNNING_HEAD, page_passages
from runner.io.formats.everyday.html import parse_html
from runner.io.formats.trees import INLINE, LINE, Element, running_text, source_markup
from runner.io.passage import Passage
from runner.io.source import Source

_FURNITURE = {"ocr_pageno", "ocr_footer"}
# Tesseract calls the line of any heading ocr_header, so only its recurring shows a running head.
_LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_caption", "ocr_textfloat"}


def read(source: Source) -> Iterator[Passage]:
    pages: list[list[str]] = []
    for file in (source, *source.later_pages):
        yield from _gather(file, pages)
    yield from page_passages(pages)


def _gather(source: Source, lines: list[list[str]]) -> Iterator[Passage]:
    """Add each page's lines to `lines`, and yield what the file marks as furniture."""
    root = parse_html(source_markup(source), source.name)
    pages = []
    for element in root.iter(etree.Element):
        classes = _classes(element)
        if "ocr_page" in classes:
            pages.append(element)
        elif classes & _FURNITURE:
            yield Passage(" ".join(element.itertext()), kind=RUNNING_HEAD)
        elif "ocrx_word" in classes and len(element):  # letters may stand on lines of their own
            for piece in element.iter(etree.Element):
                piece.text = (piece.text or "").strip()
                piece.tail = piece.tail if piece is element else (piece.tail or "").strip()
    texts = (running_text(page, _rule, source.name) for page in pages or [root])
    lines += (text.split("\n") for text in texts)


def _classes(element: Element) -> set[str]:
    return set(element.get("class", "").split())


def _rule(element: Element) -> tuple[str, str] | None:
    classes = _classes(element)
    # <del> holds a rejected reading, and so does ocr_symbol inside Tesseract's words.
    if element.tag in ("head", "script", "del") or classes & {*_FURNITURE, "ocr_symbol"}:
        return None
    if "ocrx_word" in classes:
        return (" ", "")
    # A paragraph ends with its column, and a broken word must be mended across that end.
    return LINE if classes & _LINES or element.tag in ("br", "p", "div") else INLINE
