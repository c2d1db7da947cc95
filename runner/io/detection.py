"""Which format a file is in. What the content shows comes before what the name says."""

import codecs
import re

from runner.io.formats import editions, everyday
from runner.io.passage import Passage
from runner.io.source import Format, Source
from tasks.errors import InputError

PLAIN = Format(
    "plain", (".txt", ".text"), lambda _: True, lambda source: [Passage(source.text)], lined=True
)
_SURE = (*(f for f in everyday.FORMATS if f.name not in everyday.WEAK), *editions.FORMATS)
# These are plain text with something added, and any sure sign goes before theirs.
_WEAK = (editions.XML, *(f for f in everyday.FORMATS if f.name in everyday.WEAK), editions.NUMBERED)
FORMATS = (*_SURE, *_WEAK, PLAIN)

_PICTURE = "a picture, perhaps a scan. Run OCR on it and save the result as plain text."
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "a legacy .doc file, or an encrypted Office file. "
    "Save it as plain text or DOCX, without a password.",
    b"%!PS": "a PostScript file. Save it as plain text or DOCX.",
    b"\x1f\x8b": "compressed. Unpack it first.",
    **dict.fromkeys(
        (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*", b"AT&TFORM"), _PICTURE
    ),
}
# Files of these types often have no sign of their format at their start.
_TOLD_BY_SUFFIX = re.compile(r"\.(?:x?html?|xml|tex|u?sfm|conllu|tess|vrt|[ct]sv|jsonl?|ndjson)")


def named_format(name: str) -> Format:
    """The format that `--format` means: by its name, or by a suffix of its files."""
    key = name.strip().lower().removeprefix(".")
    for format in sorted(FORMATS, key=lambda format: format.name != key):
        if key == format.name or f".{key}" in format.suffixes:
            return format
    names = ", ".join(sorted(format.name for format in FORMATS))
    raise InputError(f"--format is {name!r}. Choose among {names}.")


def sure_format(source: Source) -> Format | None:
    """The format of which the content gives a sure sign."""
    return next((format for format in _SURE if format.detect(source)), None)


def find_format(source: Source) -> Format:
    if source.read_as.format:
        named, sefaria = named_format(source.read_as.format), named_format("sefaria")
        return sefaria if named.name == "json" and sefaria.detect(source) else named
    if not source.data.strip():
        return PLAIN
    if found := sure_format(source):
        return found
    start = source.data[:8192].removeprefix(codecs.BOM_UTF8).lstrip()
    for signature, cause in _REFUSED.items():
        if start.startswith(signature):
            raise InputError(f"{source.name} is {cause}")
    may_be_verses = source.suffix == ".tsv" and not source.read_as.field  # with no header
    if may_be_verses and editions.NUMBERED.detect(source):
        return editions.NUMBERED
    for format in FORMATS if _TOLD_BY_SUFFIX.fullmatch(source.suffix) else ():
        if source.suffix in format.suffixes:
            return format
    return next(format for format in (*_WEAK, PLAIN) if format.detect(source))
