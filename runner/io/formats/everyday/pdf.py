"""PDF with a text layer, without page numbers and running heads."""

import io
import re
import unicodedata

import pypdf

from runner.io.formats.everyday.furniture import page_passages
from runner.io.limits import MAX_PDF_PAGES, MAX_UNPACKED_BYTES, MEGABYTE
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError

_STAMP_LETTERS = 100  # a scanned page may carry a line of real text, such as a library's stamp
_UNMAPPED_SHARE = 0.02
_UNMAPPED_GLYPH = re.compile(
    r"/(?:g|G|c|cid|uni|gid)[0-9A-F]+|[\x00-\x08\x0e-\x1f\ufffd\ue000-\uf8ff]"
)
# Pages may share one list of pictures, so the page's own operators must draw one.
_DRAWS_OBJECT = re.compile(rb"\s(?:Do|BI)\b")
_OCR = "Run OCR on it and save the result as plain text."


def read(source: Source) -> list[Passage]:
    data, name = source.data, source.name
    reader = pypdf.PdfReader(io.BytesIO(data))
    if reader.is_encrypted and not _opens_without_password(reader):
        raise InputError(f"{name} is encrypted. Save a copy without a password.")
    if len(reader.pages) > MAX_PDF_PAGES:
        raise InputError(f"{name} has more than the limit of {MAX_PDF_PAGES:,} pages. Split it.")
    pages, scanned, unpacked = [], [], 0
    for number, page in enumerate(reader.pages, 1):
        contents = page.get_contents()
        drawing = b"" if contents is None else contents.get_data()
        unpacked += len(drawing)
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
                "Save its text alone as a plain text file."
            )
        text = page.extract_text()
        pages.append([line.strip() for line in text.split("\n") if line.strip()])
        has_little_text = sum(map(str.isalpha, text)) < _STAMP_LETTERS
        if has_little_text and _DRAWS_OBJECT.search(drawing) and len(page.images):
            scanned.append(number)
    if not any(pages) or 2 * len(scanned) > len(pages):
        raise InputError(f"{name} has no text layer on most pages: it looks like a scan. {_OCR}")
    if scanned:
        source.warn(
            f"{name}: {len(scanned)} of {len(pages)} pages (the first is {scanned[0]}) hold a "
            "picture and little or no text."
        )
    _check_text_layer("\n".join(line for page in pages for line in page), source)
    return list(page_passages(pages))


def _opens_without_password(reader: pypdf.PdfReader) -> bool:
    try:
        return bool(reader.decrypt(""))
    except (pypdf.errors.DependencyError, NotImplementedError):
        return False


def _check_text_layer(text: str, source: Source) -> None:
    name = source.name
    if sum(map(len, _UNMAPPED_GLYPH.findall(text))) > _UNMAPPED_SHARE * len(text):
        raise InputError(f"{name} has a text layer whose fonts do not name their letters. {_OCR}")
    if sum(unicodedata.bidirectional(c) in ("R", "AL") for c in text[:10_000]) > 100:
        source.warn(
            f"{name}: a PDF may store right-to-left text in reverse. "
            "Check with `runner corpus words`."
        )
