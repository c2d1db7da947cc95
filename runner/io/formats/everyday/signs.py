"""How each everyday format shows in a file's content. Every plain novel passes through these."""

import re

from runner.io.limits import open_archive, refusing_damage
from runner.io.source import PROLOGUE, Source

EPUB_CONTAINER = "META-INF/container.xml"

_HTML = re.compile(rf"{PROLOGUE}<(?:!doctype\s+html|html|head|body)[\s>]", re.I | re.S)
_ROOT = re.compile(rf"{PROLOGUE}(?:<!DOCTYPE[^>]*>{PROLOGUE})?<(?:[\w.-]+:)?([\w.-]+)", re.S)
_OCR_CLASS = re.compile(r"""<\w+\s[^<>]*\bclass=["']?ocrx?_(?:page|line|word)\b""")
_TIME = r"(?:\d{1,2}:)?\d\d?:\d\d(?:[,.:]\d{1,3})?"
CUE_TIMES = re.compile(rf"[ \t]*({_TIME})(?:[ \t]*--+>[ \t]*{_TIME}.*|,{_TIME}[ \t]*$)", re.M)
_SUBTITLES = re.compile(
    rf"\s*+(?:WEBVTT\b|\[Script Info\]|\{{\d+\}}\{{\d+\}}|(?:\d+[ \t]*\n\s*)?{CUE_TIMES.pattern})",
    re.M,
)
_HEADERS = re.compile(r"\s*+(?:From .*\n)?((?:[A-Za-z][\w.-]*:.*\n(?:[ \t].*\n)*+)++)")
_SENDER = re.compile(r"^From:.*(?:\n[ \t].*)?(?:@| at \w+\.)", re.M | re.I)
_MAILER = re.compile(
    r"^(?:Message-ID|MIME-Version|Received|Return-Path|Delivered-To):", re.M | re.I
)
_LATEX = re.compile(
    r"(?:\s|%.*)*+(?=\\)(?:.*\n)*?[ \t]*"
    r"\\(?:document(?:class|style)\s*[\[{]|(?:begin|part|chapter|(?:sub)*section)\*?\{)"
)
_TAG = re.compile(
    r"<(?:br ?/?|/(?:a|b|i|u|p|em|strong|span|div|font|small|sup|h[1-6]|li|td|blockquote))>", re.I
)


def is_pdf(source: Source) -> bool:
    opening = source.opening.lstrip()
    return opening.startswith("%PDF-") or (source.suffix == ".pdf" and "%PDF-" in opening)


def is_epub(source: Source) -> bool:
    return EPUB_CONTAINER in _members(source)


def is_docx(source: Source) -> bool:
    members = _members(source)
    return "_rels/.rels" in members and any(member.startswith("word/") for member in members)


def is_odt(source: Source) -> bool:
    if "mimetype" in _members(source):
        with refusing_damage(source.name), open_archive(source.data, source.name) as archive:
            return b"opendocument.text" in archive.read("mimetype")
    return root_name(source) == "document" and "opendocument.text" in source.opening


def is_rtf(source: Source) -> bool:
    return source.opening.lstrip().startswith("{\\rtf")


def is_fb2(source: Source) -> bool:
    return root_name(source) == "FictionBook"


def is_alto(source: Source) -> bool:
    return root_name(source) == "alto"


def is_hocr(source: Source) -> bool:
    return source.opening.lstrip().startswith("<") and bool(_OCR_CLASS.search(source.opening))


def is_html(source: Source) -> bool:
    return bool(_HTML.match(source.opening))


def is_subtitles(source: Source) -> bool:
    find = _SUBTITLES.search if source.suffix in (".srt", ".vtt") else _SUBTITLES.match
    return bool(find(source.opening))


def is_email(source: Source) -> bool:
    """A story may open with "From:" and "To:" too, so an address or a mailer's header must show."""
    headers = _HEADERS.match(source.opening)
    if headers is None:
        return False
    named = source.suffix in (".eml", ".mbox")
    has_sign = _SENDER.search(headers[1]) or _MAILER.search(headers[1])
    return named or bool(has_sign and headers[1].count("\n") > 1)


def is_latex(source: Source) -> bool:
    return bool(_LATEX.match(source.opening))


def is_markdown(source: Source) -> bool:
    """Any plain text is Markdown too, so only the name tells."""
    return source.suffix in (".md", ".markdown")


def has_tags(source: Source) -> bool:
    """An editor's <i> for a supplied letter is no tag, so one must close, or be a line break."""
    return b"<" in source.data and bool(_TAG.search(source.text))


def root_name(source: Source) -> str:
    """The name of an XML file's outermost element, without its prefix."""
    root = _ROOT.match(source.opening)
    return root[1] if root else ""


def _members(source: Source) -> list[str]:
    if not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return []
    with refusing_damage(source.name), open_archive(source.data, source.name) as archive:
        return archive.namelist()
