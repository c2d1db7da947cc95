"""The formats of scholarly editions and annotated corpora, and the signs by which each is known."""

import functools
import re
from collections.abc import Callable

from runner.io.formats.editions import (
    classics,
    numbered,
    openiti,
    records,
    table,
    tagged,
    treebanks,
    usfm,
)
from runner.io.formats.everyday.signs import root_name
from runner.io.source import OPENING_BYTES, PROLOGUE, Format, Source, lazy_reader

_AOZORA = re.compile(r"［＃|【テキスト中に現れる記号について】|[一-龥々]《[ぁ-ゖァ-ヺー]+》")
_AOZORA_COLOPHON = re.compile(r"^底本[：:].*^(?:入力[：:]|青空文庫作成ファイル)", re.S | re.M)
# The title, the title in Hebrew, the version and where it is from.
_SEFARIA_EXPORT = re.compile(
    r"([A-Za-z].*)\n(.*[א-ת].*)\n.+\n"
    r"(?:(?:https?://|www\.)\S.*\n\n|.*\n(?:This file|\n+(?:\1|\2)\n))"
)
_reader = functools.partial(lazy_reader, __name__)


def _begins(pattern: str) -> Callable[[Source], bool]:
    sign = re.compile(pattern, re.S)
    return lambda source: bool(sign.match(source.opening))


def _has_root(names: str) -> Callable[[Source], bool]:
    return _begins(rf"(?i){PROLOGUE}<(?:!doctype\s+)?(?:\w+:)?(?:{names})[\s>\[]")


def _is_xml(source: Source) -> bool:
    opening = source.opening.lstrip()
    is_meant = source.suffix in (".xml", ".tei") or bool(source.read_as.select)
    return opening.startswith("<?xml ") or (is_meant and opening.startswith("<"))


def _is_usfm(source: Source) -> bool:
    opening = source.opening.lstrip()
    has_verses = re.search(r"\\v \d", opening) and re.match(r"\\[a-z]{1,4}\d?\s", opening)
    return bool(has_verses or re.match(r"\\id \w{3}\b", opening))


def _is_tesserae(source: Source) -> bool:
    lines = [line for line in source.opening.split("\n", 20)[:20] if line.strip()]
    found = [classics.TESSERAE_LINE.match(line) for line in lines]
    # A space or a full stop tells a citation from a tag such as <h1>.
    return 2 * sum(bool(line and re.search("[ .]", line[1])) for line in found) > len(lines)


def _is_sefaria(source: Source) -> bool:
    keys = (b'"versionTitle"', b'"sectionNames"', b'"heTitle"')
    data = source.data.replace(b"\0", b"") if source.opening.lstrip().startswith("{") else b""
    top = "\n".join(map(str.strip, source.opening.split("\n", 20)[:20]))
    return any(key in data for key in keys) or bool(_SEFARIA_EXPORT.match(top))


def _is_aozora(source: Source) -> bool:
    """The library's own files are in Shift JIS."""
    codec, opening = "utf-8", source.opening
    if "\ufffd" in opening[:-1]:
        codec, opening = "cp932", source.data[:OPENING_BYTES].decode("cp932", "replace")
    if opening.isascii() or "\ufffd" in opening[:-1]:
        return False
    ending = source.data[-OPENING_BYTES:].decode(codec, "replace")
    return bool(_AOZORA.search(opening) or _AOZORA_COLOPHON.search(f"{opening}\n{ending}"))


def _holding(root: str, sign: str) -> Callable[[Source], bool]:
    """Other programs use these names for their roots too."""
    return lambda source: (
        root_name(source) == root and sign.encode() in source.data.replace(b"\0", b"")
    )


_is_conllu = _begins(
    r"\s*# global\.columns|(?:#[^\n]*\n|\s)*+"
    r"1(?:-\d+)?(?:(?:\t[^\t\n]+){9}|(?: +\S+){5} +(?:\d+|_)(?: +\S+){3})[ \t]*(?:\n|\Z)"
)
_is_morphgnt = _begins(r"\s*\d{6}[ \t]+[A-Z][A-Z-][ \t]+[A-Z\d-]{8}[ \t]")
_is_openiti = _begins(r"\s*(?:######OpenITI#|#META#)")
_is_kanripo = _begins(r"\s*#[^\n]*mode: *mandoku|(?:#[^\n]*\n|\s)*+<pb:\w")

FORMATS = (
    Format("tei", (".tei",), _has_root(r"tei(?:corpus)?(?:\.2)?"), _reader("tei"), selects=True),
    Format("osis", (".osis",), _has_root("osis"), _reader("osis"), selects=True),
    Format("proiel", (), _has_root("proiel"), _reader("attributes", "read_proiel")),
    Format("agdt", (), _holding("treebank", " form="), _reader("attributes", "read_agdt")),
    Format("tanzil", (), _holding("quran", "<aya "), _reader("attributes", "read_tanzil")),
    Format("conllu", (".conllu", ".conllup", ".conll"), _is_conllu, treebanks.read_conllu),
    Format("morphgnt", (), _is_morphgnt, treebanks.read_morphgnt),
    Format("usfm", (".usfm", ".sfm"), _is_usfm, usfm.read),
    Format("tesserae", (".tess",), _is_tesserae, classics.read_tesserae),
    Format("openiti", (".completed", ".inprogress"), _is_openiti, openiti.read),
    Format("kanripo", (), _is_kanripo, classics.read_kanripo),
    Format("sefaria", (), _is_sefaria, _reader("sefaria")),
    Format("json", (".json", ".jsonl", ".ndjson"), records.is_json, records.read),
    Format("aozora", (), _is_aozora, classics.read_aozora, lined=True),
    Format("table", (".csv", ".tsv", ".xlsx"), table.is_table, table.read),
    Format("vertical", (".vrt", ".vert"), tagged.is_vertical, tagged.read_vertical),
    Format("tagged", (".pos",), tagged.is_tagged, tagged.read_tagged),
)
# These two come last: any XML that no other format claims, and plain text with numbers in it.
XML = Format("xml", (".xml",), _is_xml, _reader("elements"), selects=True)
NUMBERED = Format("numbered", (), numbered.is_numbered, numbered.read, lined=True)
