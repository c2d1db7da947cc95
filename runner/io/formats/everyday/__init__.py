"""The formats that people write and publish in, as against those of scholarly editions."""

import functools

from runner.io.formats.everyday import paged, signs
from runner.io.source import Format, lazy_reader

_SUBTITLES = (".srt", ".vtt", ".ass", ".ssa", ".sbv")
_reader = functools.partial(lazy_reader, __name__)

FORMATS = (
    Format("pdf", (".pdf",), signs.is_pdf, _reader("pdf")),
    Format("epub", (".epub",), signs.is_epub, _reader("epub")),
    Format("docx", (".docx",), signs.is_docx, _reader("word")),
    Format("odt", (".odt", ".fodt"), signs.is_odt, _reader("odt")),
    Format("rtf", (".rtf",), signs.is_rtf, _reader("rtf")),
    Format("fb2", (".fb2",), signs.is_fb2, _reader("fb2")),
    Format("alto", (".alto",), signs.is_alto, _reader("alto")),
    Format("hocr", (".hocr",), signs.is_hocr, _reader("hocr")),
    Format("html", (".html", ".htm", ".xhtml"), signs.is_html, _reader("html")),
    Format("subtitles", _SUBTITLES, signs.is_subtitles, _reader("subtitles")),
    Format("email", (".eml", ".mbox"), signs.is_email, _reader("mail")),
    Format("latex", (".tex",), signs.is_latex, _reader("latex")),
    Format("markdown", (".md", ".markdown"), signs.is_markdown, _reader("markdown"), lined=True),
    Format("pages", (), paged.is_paged, paged.read, lined=True),
    Format("html-tags", (), signs.has_tags, _reader("tagged"), lined=True),
)
# Plain text with something added: any sure sign of another format goes before theirs.
WEAK = ("markdown", "pages", "html-tags")
