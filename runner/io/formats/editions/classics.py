"""The plain-text conventions of four libraries: Tesserae, OpenITI, Kanripo and Aozora Bunko."""

import re
from collections.abc import Iterator
from dataclasses import replace

from runner.io.formats.editions.collector import Collector
from runner.io.formats.everyday.tagged import without_tags
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.text.characters import unify_line_ends
from tasks.text.decoding import decode

TESSERAE_LINE = re.compile(r"\s*<([^<>=/\n]{0,80}\d[^<>=/\n]{0,40})>\s*(.*)")
_DIAERESIS = re.compile(r"(?<=[aeiouyAEIOU][aeiouy])\+")  # as Beta Code types it: poe+ta

_ITI_HEADER_END = "#META#Header#End#"
_ITI_PAGE = re.compile(r"Page(?:End)?V(\d+)P(\d+)[ABab]?")
_ITI_MARKUP = re.compile(
    r"!\[[^\]\n]*\]\([^)\n]*\)|#~:\w+:|#?\$[A-Z_]+\$|#\$#[A-Z]+|@[A-Za-z][\w@]*|%~%"
    r"|\b(?:ms[A-Z]?\d+|Milestone\d+|(?:Page(?:Beg|Start)|Folio)V\w+|NoteV\w+)\b"
    r"|[(«\[]\s*¬?\d+\s*[)»\]]|^#+[ $|]*(?:~~)?(?:\d+\b ?-?)?|^~~",
    re.ASCII,
)
# An editor's numbers: of a folio, of a verse, and of a note that touches its word.
_ITI_NUMBERS = re.compile(
    r"[(\[] *\d+ ?/? ?(?:ألف|[أابوظ]|\d+) *[)\]]|(?<=%) *\d+ *$"
    r"|(?<=[\u0621-\u064a\u066e-\u06d3]{2})\d+"
)
_ITI_METRE = re.compile(r"(^|%|PageV\w+) *البحر ?: ?\w+(?: \w+)? *\d* *$")
_KANRIPO_PAGE = re.compile(r"<pb:[^<>\n]*?(?:0*(\d+)-)?0*(\w+)>")
# The texts have no digits of their own. After an @ stands a character's reading.
_KANRIPO_MARKUP = re.compile(r"<[a-z]+:[^<>\n]*>|&[A-Z][\w-]*;|@[a-zà-ǜ]+|[0-9]+(?:\.[0-9]+)*|¶")
_KANRIPO_NOTE = re.compile(r"\([^()]{0,2000}\)")
_AOZORA_LEGEND = re.compile(r"\A.{0,2000}?^-{10,}\n.{0,5000}?^-{10,}$", re.S | re.M)
_AOZORA_COLOPHON = re.compile(r"^(?:底本[：:]|［＃本文終わり］)", re.M)
_AOZORA_RUBY = re.compile(r"《[^《》\n]*》")
_AOZORA_NOTE = re.compile(r"(※?)［＃((?:[^［］\n]|［[^［］\n]*］)*)］")


def read_tesserae(source: Source) -> Iterator[Passage]:
    reference = ""
    for number, line in enumerate(unify_line_ends(source.text).split("\n"), 1):
        if tagged := TESSERAE_LINE.match(line):
            reference, line = tagged[1].strip(), tagged[2]
        line = _DIAERESIS.sub("", without_tags(line))
        yield Passage(line, reference, attributes={"line": str(number)})


def read_openiti(source: Source) -> Iterator[Passage]:
    """A page's number stands at its end, so passages wait for it."""
    text = unify_line_ends(source.text)
    header, found, body = text.partition(_ITI_HEADER_END)
    out, waiting = Collector(), 0
    passages: list[Passage] = []
    kind, by_editor, page = "", False, ""
    for line in (body if found else header).split("\n"):
        if line.startswith(("#META#", "######OpenITI")):
            continue
        if line.startswith("###"):
            by_editor = bool(re.match(r"### \|(?:EDITOR|PARATEXT|APPENDIX)\|", line))
        if line.startswith("#"):
            out.end()
            kind = "editor's text" if by_editor else "heading" if re.match(r"#+ \|", line) else ""
        line = _ITI_NUMBERS.sub(" ", _ITI_METRE.sub(r"\1", _ITI_MARKUP.sub(" ", line)))
        words, *pages = _ITI_PAGE.split(line)
        for volume, number, after in zip(pages[::3], pages[1::3], pages[2::3], strict=True):
            _write(out, kind, words)
            page, words = f"{int(volume)}.{int(number) + 1}", after
            gathered = out.passages()
            passages += (
                replace(p, reference=f"{int(volume)}.{int(number)}") for p in gathered[waiting:]
            )
            waiting = len(gathered)
        _write(out, kind, words)
    yield from passages
    yield from (replace(passage, reference=page) for passage in out.passages()[waiting:])


def _write(out: Collector, kind: str, words: str) -> None:
    if kind:
        out.set_aside(kind, words)
    else:
        out.add(f"{words} ")


def read_kanripo(source: Source) -> Iterator[Passage]:
    """Brackets hold the commentary that is printed in small double columns."""
    lines = unify_line_ends(source.text).split("\n")
    yield from (Passage(line, kind="heading") for line in lines if re.match(r"\*+ ", line))
    text = "\n".join(line for line in lines if not re.match(r"#|\*+ |:[A-Za-z_]+:", line))
    pieces = _KANRIPO_PAGE.split(text)
    scrolls_and_pages = zip(pieces[1::3], pieces[2::3], strict=True)
    references = [".".join(filter(None, place)) for place in scrolls_and_pages]
    for reference, page in zip([*references[:1], *references] or [""], pieces[::3], strict=True):
        page = _KANRIPO_MARKUP.sub("", page)
        for note in _KANRIPO_NOTE.findall(page):
            yield Passage(" ".join(filter(str.isalpha, note)), kind="note")
        yield Passage(_KANRIPO_NOTE.sub("", page), reference)


def read_aozora(source: Source) -> Iterator[Passage]:
    name = source.name
    text = unify_line_ends(
        decode(source.data, name=name, encoding=source.encoding, language="ja", declared="cp932")
    )
    legend, colophon = _AOZORA_LEGEND.match(text), _AOZORA_COLOPHON.search(text)
    # Without a legend, the title and the author stand above the first blank line.
    titles = re.match(r"(?:.{1,60}\n){2,4}(?=\n)", text) if colophon else None
    start = opening.end() if (opening := legend or titles) else 0
    end = colophon.start() if colophon and colophon.start() > start else len(text)
    body = _AOZORA_NOTE.sub(_described_character, text[start:end])
    above, below = "\n" * text.count("\n", 0, start), "\n" * text.count("\n", end)
    yield Passage(above + _AOZORA_RUBY.sub("", body).replace("｜", "") + below)
    for kind, left_out in (
        ("metadata", text[:start] + text[end:]),
        ("ruby", "".join(_AOZORA_RUBY.findall(body))),
    ):
        yield Passage(" ".join(filter(str.isalpha, left_out)), kind=kind)


def _described_character(note: re.Match[str]) -> str:
    """A character that Shift JIS lacks is written ※, with its code in a note."""
    if not note[1]:
        return ""
    if code := re.search(r"U\+([0-9A-F]{4}|2[0-9A-F]{4})\b", note[2]):
        return chr(int(code[1], 16)).encode(errors="ignore").decode()
    if code := re.search(r"(?<!\d)([12])-([1-8]?\d|9[0-4])-([1-8]?\d|9[0-4])(?!\d)", note[2]):
        plane = b"\x8f" if code[1] == "2" else b""
        cell = bytes((0xA0 + int(code[2]), 0xA0 + int(code[3])))
        return (plane + cell).decode("euc_jis_2004", "ignore")
    return ""
