"""Remove what Project Gutenberg and its transcribers add to a book."""

import re
from itertools import pairwise

_GUTENBERG = r"(?i:proje[ck]?t\sgutenberg)"
# A long title carries the marker's closing stars on to a second line.
_START = (
    rf"\*{{3}} ?(?i:start of th(?:e|is) (?:copyrighted )?){_GUTENBERG}"
    r"[^\n*]*+(?:\n[^\n*]++\*{3})?.*"
)
_SMALL_PRINT_END = r"\*(?i:end[* ]+the small print|small print!.{0,60}\*end\*).*"
_END = (
    r"(?:\*{3} ?|(?<=\n\n)[ \t]*)(?=[EF])"
    r"(?i:(?:end of|ende (?:dieses|des)|fin d[eu])(?: the| this)?(?: copyrighted)?"
    rf"(?: e-?(?:text|book)(?: of)?(?: the)?)?\s){_GUTENBERG}"
    r"|\*+ ?(?i:start\W+(?:the small print|full license)|the legal small print)"
)
_MARKER = re.compile(
    rf"^[ \t]*(?:(?P<start>{_START})|(?P<small_print>{_SMALL_PRINT_END})|(?P<end>{_END}))", re.M
)

_PARAGRAPH = re.compile(r"\S.*(?:\n[^\S\n]*\S.*)*")
_CREDIT = re.compile(
    r"\W*(?:(?:produced|prepared|transcribed|scanned|digiti[sz]ed|proofread|typed)\s(?:by|from)\b"
    r"|(?:title|author|language|encoding|remark|credits|note):|JTABLE\b"
    r"|(?:transcriber|editorial|editor)'?s?'?\snotes?\b)|\[(?:the|this)\stext\b",
    re.I,
)
_DIGITAL = re.compile(
    rf"\be-?(?:text|book)s?\b|{_GUTENBERG}|distributed\sproofread|https?://|\bwww[.:]", re.I
)
_HEADING_OF_NOTE = re.compile(r"notes?\W*\Z", re.I)
_THE_END = re.compile(r"^[ \t]*(?:THE END|FINIS)\.?[ \t]*$", re.M)
_CLOSING_NOTE = re.compile(
    r"^\W{0,20}(?:transcriber'?s?'? notes?|a note on the text\W*$)", re.I | re.M
)
_ABOUT_THE_TEXT = re.compile(r"transcriber|\bthis (?:e-?)?text\b", re.I)
_PICTURE = re.compile(r"\[(?:Illustration|Picture|Frontispiece)\b[^\[\]]{0,1000}\]")
_CREDITS_REACH = 2_000  # characters from either end of a book
_NOTES_REACH = 20_000
_LONGEST_CREDIT = 600


def blank_boilerplate(text: str) -> str:
    """Empty the lines of header, credits, picture labels and licence; the line count is kept.

    A text without Gutenberg's markers is returned as it is. One file may hold several books.
    """
    spans = _book_spans(text)
    if not spans:
        return text
    pieces, position = [], 0
    for start, end in spans:
        pieces += [_blank(text[position:start]), _blank_credits(text[start:end])]
        position = end
    return "".join([*pieces, _blank(text[position:])])


def is_whole_book(text: str) -> bool:
    """Whether both the marker before a book and the one after it are there."""
    kinds = [marker.lastgroup for marker in _MARKER.finditer(text)]
    return any(first != "end" and second == "end" for first, second in pairwise(kinds))


def _book_spans(text: str) -> list[tuple[int, int]]:
    markers = list(_MARKER.finditer(text))
    if not markers:
        return []
    ends = [marker.start() for marker in markers[1:]] + [len(text)]
    after = [(m.lastgroup, m.end(), end) for m, end in zip(markers, ends, strict=True)]
    books = [(start, end) for kind, start, end in after if kind == "start"]
    if books:
        return books
    # Old files have no start marker, and their small print stands before the book or after it.
    books = [(start, end) for kind, start, end in after if kind == "small_print"]
    if any(text[start:end].strip() for start, end in books):
        return books
    return [(0, markers[0].start())]


def _blank_credits(book: str) -> str:
    end = _closing_notes_start(book)
    book = _PICTURE.sub(lambda label: _blank(label[0]), book[:end]) + _blank(book[end:])
    first, last = len(book) - len(book.lstrip()), len(book.rstrip())
    after_heading = False

    def blank_credit(paragraph: re.Match[str]) -> str:
        nonlocal after_heading
        opens = paragraph.start() - first < _CREDITS_REACH
        closes = last - paragraph.end() < _CREDITS_REACH
        if not (opens or closes) or len(paragraph[0]) > _LONGEST_CREDIT:
            after_heading = False
            return paragraph[0]
        is_credit = bool(_DIGITAL.search(paragraph[0]) or (opens and _CREDIT.match(paragraph[0])))
        # A bare "Transcriber's note:" owns the indented paragraph below it.
        is_note = after_heading and book[paragraph.start() - 1] in " \t"
        after_heading = is_credit and bool(_HEADING_OF_NOTE.search(paragraph[0]))
        return _blank(paragraph[0]) if is_credit or is_note else paragraph[0]

    return _PARAGRAPH.sub(blank_credit, book)


def _closing_notes_start(book: str) -> int:
    reach = max(len(book) - _NOTES_REACH, len(book) * 4 // 5)
    note = _CLOSING_NOTE.search(book, reach)
    endings = list(_THE_END.finditer(book, reach))
    if endings and _ABOUT_THE_TEXT.search(book, endings[-1].end()):
        return endings[-1].end()
    return note.start() if note else len(book)


def _blank(text: str) -> str:
    return "\n" * text.count("\n")
