"""The plain-text conventions of three libraries: Tesserae, Kanripo and Aozora Bunko."""

import re
from collections.abc import Iterator

from runner.io.formats.everyday.tagged import without_tags
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.text.beta_code import is_beta_code
from tasks.text.characters import unify_line_ends

TESSERAE_LINE = re.compile(r"\s*<([^<>=/\n]{0,80}\d[^<>=/\n]{0,40})>\s*(.*)")
_DIAERESIS = re.compile(r"(?<=[aeiouyAEIOU][aeiouy])\+")  # as Beta Code types it: poe+ta

_KANRIPO_PAGE = re.compile(r"<pb:[^<>\n]*?(?:0*(\d+)-)?0*(\w+)>")
# The texts have no digits of their own. After an @ stands a character's reading.
_KANRIPO_MARKUP = re.compile(r"<[a-z]+:[^<>\n]*>|&[A-Z][\w-]*;|@[a-zà-ǜ]+|[0-9]+(?:\.[0-9]+)*|¶")
_KANRIPO_NOTE = re.compile(r"\([^()]{0,2000}\)")
_AOZORA_LEGEND = re.compile(r"\A.{0,2000}?^-{10,}\n.{0,5000}?^-{10,}$", re.S | re.M)
_AOZORA_COLOPHON = re.compile(r"^(?:底本[：:]|［＃本文終わり］)", re.M)
_AOZORA_RUBY = re.compile(r"《[^《》\n]*》")
_AOZORA_NOTE = re.compile(r"(※?)［＃((?:[^［］\n]|［[^［］\n]*］)*)］")


def read_tesserae(source: Source) -> Iterator[Passage]:
    reference, is_greek = "", is_beta_code(source.text)
    for number, line in enumerate(unify_line_ends(source.text).split("\n"), 1):
        if tagged := TESSERAE_LINE.match(line):
            reference, line = tagged[1].strip(), tagged[2]
        line = without_tags(line if is_greek else _DIAERESIS.sub("", line))
        yield Passage(line, reference, attributes={"line": str(number)})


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
    text = unify_line_ends(source.decode("cp932", "ja"))
    legend, colophon = _AOZORA_LEGEND.match(text), _AOZORA_COLOPHON.search(text)
    # Without a legend, the title and the author stand above the first blank line.
    titles = re.match(r"(?:.{1,60}\n){2,6}(?=[ 　]*\n)", text) if colophon else None
    start = opening.end() if (opening := legend or titles) else 0
    end = colophon.start() if colophon and colophon.start() > start else len(text)
    body = _AOZORA_NOTE.sub(lambda note: note[1] and described_character(note[2]), text[start:end])
    above, below = "\n" * text.count("\n", 0, start), "\n" * text.count("\n", end)
    yield Passage(above + _AOZORA_RUBY.sub("", body).replace("｜", "") + below)
    for kind, left_out in (
        ("metadata", text[:start] + text[end:]),
        ("ruby", "".join(_AOZORA_RUBY.findall(body))),
    ):
        yield Passage(" ".join(filter(str.isalpha, left_out)), kind=kind)


def described_character(note: str) -> str:
    """A character that Shift JIS lacks is written ※, with its code in a note."""
    if code := re.search(r"U\+([0-9A-F]{4}|2[0-9A-F]{4})\b", note):
        return chr(int(code[1], 16)).encode(errors="ignore").decode()
    if code := re.search(r"(?<!\d)([12])-([1-8]?\d|9[0-4])-([1-8]?\d|9[0-4])(?!\d)", note):
        plane = b"\x8f" if code[1] == "2" else b""
        cell = bytes((0xA0 + int(code[2]), 0xA0 + int(code[3])))
        return (plane + cell).decode("euc_jis_2004", "ignore")
    return ""
