"""OpenITI's mARkdown: paragraphs with tags in them, and each page's number at its end."""

import html
import re
from collections.abc import Iterator

from runner.io.passage import TEXT, Passage
from runner.io.source import Source
from tasks.text.characters import unify_line_ends

_HEADER_END = "#META#Header#End#"
_HEADER_LINE = re.compile(r"^(?:#META#|######OpenITI).*", re.M)
_PAGE = re.compile(r"Page(?:End)?V(?=[\dP]*[1-9])(\d+)P(\d+)[ABab]?\b", re.ASCII)
_MARKUP = re.compile(
    r"!\[[^\]\n]*\]\([^)\n]*\)|#~:\w+:|#?\$[A-Z_]+\$|#\$#[A-Z]+|@[A-Za-z][\w@]*|%~%|^~~"
    r"|</?[A-Za-z][^<>]{0,300}>|\b(?:ms[A-Z]?\d+|Milestone\d+|NO_PAGE_NUMBER|AUTO|CHECK)\b"
    r"|(?:Page(?:Beg|Start)|Folio|Note)V\w+",
    re.ASCII | re.M,
)
_NO_PAGE = re.compile(r"Page(?:End)?[V_][\w?]*", re.ASCII)  # such as PageV00P000 or PageVxxPxxx
# An editor's numbers: of a paragraph, a note, a page, a folio or a verse.
_NUMBERS = re.compile(
    r"\A#+[\s$|]*(?:\d+(?: ?[|:./] ?\d+)*\b ?[-|]?)?|\d+\|\d+\||[(«\[{﴿]\s*¬?\d+\s*[)»\]}﴾]"
    r"|\[ *ص *:? *\d+ *\]|[(\[] *\d+ ?/? ?(?:ألف|[أابوظ]|\d+) *[)\]]|(?<=%) *\d+ *$"
    r"|(?<=[\u0621-\u064a\u066e-\u06d3]{2})\d+",
    re.M,
)
_METRE = re.compile(r"(^|[#%]|PageV\w+) *البحر ?: ?\w+(?: \w+)? *\d* *$", re.M)
_LATIN = re.compile(r"\b[A-Za-z][A-Za-z\d_]*")
_ARABIC = re.compile(r"[\u0621-\u064a]+")
_LONGEST_HEADING = 20  # words; programs have put the heading's tag on whole paragraphs


def read(source: Source) -> Iterator[Passage]:
    header, found, body = unify_line_ends(source.text).partition(_HEADER_END)
    body = _MARKUP.sub(" ", _HEADER_LINE.sub("", body if found else header))
    opening = _PAGE.sub("", body[:100_000])
    is_arabic = len(_ARABIC.findall(opening)) > len(_LATIN.findall(opening))
    waiting: list[str] = []  # for their page's number
    by_editor, page = False, ""
    for paragraph in re.split(r"\n(?=#)", body):
        if paragraph.startswith("###"):
            by_editor = bool(re.match(r"### \|(?:EDITOR|PARATEXT|APPENDIX)\|", paragraph))
        # The volume and the number of each page follow its words.
        pieces = _PAGE.split(_METRE.sub(r"\1", paragraph))
        texts = [_NUMBERS.sub(" ", _NO_PAGE.sub(" ", html.unescape(t))) for t in pieces[::3]]
        is_short = len(re.findall(r"\S*\w\S*", " ".join(texts))) <= _LONGEST_HEADING
        is_heading = is_short and re.match(r"#+ \|", paragraph)
        kind = "editor's text" if by_editor else "heading" if is_heading else TEXT
        for at, text in enumerate(texts):
            if kind != TEXT:
                yield Passage(text, kind=kind)
            elif is_arabic:  # no list of the tags that its many sources have left is complete
                yield Passage(" ".join(_LATIN.findall(text)), kind="Latin-script text")
                waiting.append(_LATIN.sub(" ", text))
            else:
                waiting.append(text)
            if numbers := pieces[3 * at + 1 : 3 * at + 3]:
                volume, number = map(int, numbers)
                yield from (Passage(" ".join(t.split()), f"{volume}.{number}") for t in waiting)
                waiting, page = [], f"{volume}.{number + 1}"
    yield from (Passage(" ".join(text.split()), page) for text in waiting)
