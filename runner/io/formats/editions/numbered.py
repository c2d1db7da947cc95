"""Plain text with verse, section or line numbers in it. Only numbers that count on are taken."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from runner.io.formats.editions.sigla import DANDAS
from runner.io.passage import BOILERPLATE, Passage
from runner.io.references import roman_value
from runner.io.scripture import book_id
from runner.io.source import Source
from tasks.errors import InputError
from tasks.text.characters import unify_line_ends
from tasks.text.gutenberg import blank_boilerplate

_NAME = r"(?:[1-4] ?)?[^\W\d_]{2,20}(?: [^\W\d_]{2,20}){0,2}\.?[ \t.|]"
_LEVELS = r"\d{1,2}(?:\.\d{1,3})?[.:|\t]"
_CHAPTER, _VERSE = r"(?P<chapter>\d{1,3})", r"(?P<verse>\d{1,4})"
_AFTER = r"(?:[.:|)\]}](?!\d)|(?=\s))"
_PLACE = rf"{_CHAPTER}[:.,|\t]{_VERSE}[a-c]?{_AFTER}"
# In the order in which they are tried.
_STYLES = [
    re.compile(style, re.M)
    for style in (
        # Sanskrit closes a verse with its number: ॥ १ ॥, // BhG_1.1 //
        rf"(?P<closes>{DANDAS})[ \xa0]?"
        r"(?P<book>[^\W\d_]{1,12}[_ \xa0](?:\d{1,2}[.,](?=\d+[.,]))?)?"
        rf"(?:{_CHAPTER}[.,])?{_VERSE}[ \xa0]?(?:{DANDAS}|$)",
        rf"^[ \t]*[\[({{]?(?P<book>{_NAME}){_PLACE}",  # Gen 1:1
        rf"(?<!\S)[\[({{]?(?P<book>{_LEVELS}){_PLACE}",  # 4.1.1
        rf"(?<!\S)[\[({{]?{_PLACE}",  # 1:1
        rf"(?<!\S)[\[(]? ?{_VERSE}[.)\]]?(?= +[\[(]? ?1\b)",  # a chapter, and then verse 1
        rf"(?:§ ?|\[ ?){_VERSE}(?:\.? ?\]|\.|(?=\s))",  # [1], § 1
        rf"[({{] ?{_VERSE}(?: ?[)}}]|\.|(?=\s))",  # (1)
        rf"^[ \t]*{_VERSE}\.?[ \t]*$",  # 1 on a line of its own
        rf"(?<!\S){_VERSE} ?[.)](?=[ \t\xa0]*[^\s\d])",  # 1.
        rf"(?<!\S){_VERSE}(?=[ \t\xa0]*[^\s\d.,:;)])",  # 1
        rf"(?<!\S){_VERSE}[.)]?(?=[ \t\xa0]*[^\s\d.,:;])",  # now one and now the other
        # Where the text has many numbers of its own, only those that open a line count on.
        rf"^[ \t]*{_VERSE}(?:[.)]|(?=[ \t]))(?=[ \t]*[^\s\d])",
    )
]
# Chapters above numbered sections: II on a line of its own, II. at its start, or [II].
_ROMAN = re.compile(
    r"(?:^[ \t]*(?=[IVXLC]+(?:\.|[ \t]*$))|\[ ?(?=[IVXLC]+\.? ?\]))(?P<roman>[IVXLC]+)\.?(?: ?\])?",
    re.M,
)
_ANY_NUMBER = re.compile(r"(?<![\w&#.,])\d{1,3}(?:[.,]\d{1,3})*[a-f]?(?![\w]|[.,]\d)")
# The links that end a page of the Latin Library.
_LINK = r"The\s+(?:Latin\s+Library|Classics\s+(?:Home\s?)?[Pp]age)"
# Links to the author and the period stand before the two that every page has.
_FOOTER = re.compile(
    r"(?:^[^\S\n]*(?:[A-Z][\w'’-]*\.?(?: (?:[A-Z][\w'’-]*|of|the|de|and)){0,3}(?<!\.)\s+){1,3}?)?"
    rf"(?:{_LINK}\s+{_LINK}|{_LINK}(?=\s*\Z))",
    re.M,
)
_MARGIN = re.compile(
    r"(?:(?<=\S)(?: {2,}|\t)[ \t]*(\d{0,4}[05])[ \t]*$|^[ \t]*(\d{0,4}[05])(?=\s\s|\t))", re.M
)
_CHAPTER_HEADING = re.compile(r"\s*(?:[1-4] )?(?:[^\W\d_]+\.? ){1,3}(\d{1,3})\.?\s*")
_COMMENTS = re.compile(r"(?:^#.*(?:\n|\Z)){3,}", re.M)  # such as the licence of Tanzil's Quran
# Timestamps count on as verses do, but no verse is numbered 00.
_ON_THE_MINUTE = re.compile(r"^[ \t]*[\[(]?(?:\d\d?:){1,2}00\b", re.M)
_WINDOW = 6_000  # characters in which a numbered text has at least two numbers
_LONGEST_SECTION = 2_500  # characters, on average
_HIGHEST_START = 200  # higher numbers that count on are more often years
_IN_ORDER = 0.75


@dataclass(frozen=True)
class _Mark:
    start: int
    end: int
    book: str
    chapter: int | None
    verse: int
    closes: bool
    """Whether it stands after its verse."""
    reference: str = ""


def is_numbered(source: Source) -> bool:
    return has_numbers(source.text)


def has_numbers(text: str) -> bool:
    if _footers(text):
        return True
    middle = max(0, (len(text) - _WINDOW) // 2)
    windows = (text[start : start + _WINDOW] for start in (middle, middle // 2))
    if any(len(re.findall(r"\d+", window)) < 2 for window in windows):
        return False
    text = blank_boilerplate(unify_line_ends(text))
    return bool(_marks(text)) or _has_margin(text)


def read(source: Source) -> Iterator[Passage]:
    return without_numbers(source.text, source)


def without_numbers(whole: str, source: Source) -> Iterator[Passage]:
    whole = unify_line_ends(whole)
    text = blank_boilerplate(whole)
    lines = zip(whole.split("\n"), text.split("\n"), strict=True)
    yield Passage(" ".join(line for line, kept in lines if not kept), kind=BOILERPLATE)
    footers = _footers(text)
    for kind, found in (("comment", list(_COMMENTS.finditer(text))), ("footer", footers)):
        yield Passage(" ".join(block[0] for block in found), kind=kind)
        for block in found:
            text = text[: block.start()] + re.sub(".", " ", block[0]) + text[block.end() :]
    if has_margin := _has_margin(text):
        yield Passage(" ".join(map("".join, _MARGIN.findall(text))), kind="line number")
        text = _MARGIN.sub("", text)
    # Their authors had no Arabic numerals, so those that are out of step are the editor's too.
    is_classical = bool(footers) or source.read_as.language in ("la", "grc", "sa", "pi")
    marks = _marks(text, is_classical)
    if not (marks or has_margin or footers):
        raise InputError(
            f"{source.name} has no verse or section numbers that count on. Leave --format out."
        )
    yield Passage(" ".join(text[mark.start : mark.end] for mark in marks), kind="verse number")
    for passage in _verses(text, marks) if marks else [Passage(text)]:
        if is_classical and (numbers := _ANY_NUMBER.findall(passage.text)):
            yield Passage(" ".join(numbers), kind="verse number")
            passage = replace(passage, text=_ANY_NUMBER.sub("", passage.text))
        yield passage


def _footers(text: str) -> list[re.Match[str]]:
    has_link = "Latin Library" in text or "The Classics" in text
    return list(_FOOTER.finditer(text)) if has_link else []


def _verses(text: str, marks: list[_Mark]) -> Iterator[Passage]:
    """A passage for each line of a verse, so that line numbers still find it."""
    in_chapters = any(mark.chapter is None and mark.verse == 1 for mark in marks[1:])
    line, position, chapter, reference = 1, 0, 0, "0"
    for mark in [*marks, None]:
        lines = text[position : mark.start if mark else None].split("\n")
        chapter += bool(mark and mark.verse == 1)
        if mark and mark.closes:
            reference = _reference(mark, chapter if in_chapters else None)
        for offset, words in enumerate(lines):
            stands_alone = offset > 0 or not position
            heading = _CHAPTER_HEADING.fullmatch(words) if stands_alone else None
            if heading and mark and mark.verse == 1:
                chapter = int(heading[1])
                yield Passage(words, kind="section label")
            else:
                yield Passage(words, reference, attributes={"line": str(line + offset)})
        if mark:
            line, position = line + len(lines) - 1, mark.end
            reference = _reference(mark, chapter if in_chapters else None)


def _reference(mark: _Mark, counted: int | None) -> str:
    chapter = counted if mark.chapter is None else mark.chapter
    if mark.reference or chapter is None:
        return mark.reference or str(mark.verse)
    if known := book_id(mark.book):
        return f"{known}.{chapter}.{mark.verse}"
    if re.fullmatch(r"[\d.]+", mark.book):
        return ":".join(map(str, (*map(int, mark.book.split(".")), chapter, mark.verse)))
    return f"{mark.book} {chapter}:{mark.verse}".strip()


def _marks(text: str, is_classical: bool = False) -> list[_Mark]:
    """The numbers of every style that counts on, if one of them runs through the whole text."""
    if _ON_THE_MINUTE.search(text):
        return []
    levels: list[list[_Mark]] = []
    rest = text
    for style in (*_STYLES, _ROMAN) if is_classical else _STYLES:  # a novel's numerals stay
        found = [_mark(match) for match in style.finditer(rest)]
        marks = _counting_on(found)
        steps = sum(_follows(*pair) for pair in itertools.pairwise(marks))
        is_sure = "chapter" in style.groupindex or style is _ROMAN or bool(levels)
        fewest = 1 if is_sure and marks[:1] and marks[0].verse == 1 else 2
        if steps >= fewest and steps + 1 >= _IN_ORDER * len(found):
            levels.append(marks)
            edges = [0, *(edge for mark in marks for edge in (mark.start, mark.end)), len(text)]
            pieces = (rest[start:end] for start, end in itertools.pairwise(edges))
            rest = "".join(" " * len(p) if at % 2 else p for at, p in enumerate(pieces))
    in_digits = [marks for marks in levels if re.search(r"\d", text[marks[0].start : marks[0].end])]
    if not any(_runs_through(marks, text) for marks in in_digits):
        return []
    return levels[0] if len(levels) == 1 else _nested(levels, text)


def _runs_through(marks: list[_Mark], text: str) -> bool:
    length = len(text.strip())
    reach = marks[-1].start - marks[0].start + 2 * length / len(marks)
    # Two verses are a numbered text only if the first opens it.
    return (
        reach >= 0.7 * length
        and length <= _LONGEST_SECTION * len(marks)
        and (len(marks) > 3 or not text[: marks[0].start].strip())
    )


def _nested(levels: list[list[_Mark]], text: str) -> list[_Mark]:
    """The marks of all levels, in order. A level that has fewer is above one that has more."""
    *above, finest = sorted(levels, key=len)
    # Numbers that mostly stand in mid-line, such as those of footnotes, are no chapters.
    cited = [
        marks
        for marks in (above if finest[0].chapter is None else ())
        if 2 * sum(not text[: m.start][-8:].split("\n")[-1].strip() for m in marks) > len(marks)
    ]
    depths = {mark: depth for depth, marks in enumerate([*cited, finest]) for mark in marks}
    nested, path = [], dict[int, str]()
    for mark in sorted(itertools.chain(*levels), key=lambda mark: mark.start):
        if mark in depths:
            path = {depth: number for depth, number in path.items() if depth < depths[mark]}
            path[depths[mark]] = _reference(mark, None)
        nested.append(replace(mark, reference=":".join(path.values()) or "0"))
    return nested


def _mark(match: re.Match[str]) -> _Mark:
    groups = match.groupdict()
    chapter = int(groups["chapter"]) if groups.get("chapter") else None
    book = (groups.get("book") or "").replace("_", " ").strip(" \t.,:|")
    verse = roman_value(groups["roman"]) if "roman" in groups else int(groups["verse"])
    return _Mark(*match.span(), book, chapter, verse, "closes" in groups)


def _counting_on(found: list[_Mark]) -> list[_Mark]:
    """Those that follow the one before. After a gap, the count resumes where two follow again."""
    marks: list[_Mark] = []
    for mark, after in itertools.zip_longest(found, found[1:]):
        leads = after is not None and _follows(mark, after) and after.verse > 1
        if marks and _follows(marks[-1], mark):
            # "1" restarts the count, unless the old count goes on after it.
            is_stray = mark.verse == 1 and mark.chapter is None and not leads
            marks += [] if is_stray else [mark]
        elif leads and (
            mark.chapter is not None or mark.verse < (1000 if marks else _HIGHEST_START)
        ):
            marks.append(mark)
    return marks


def _follows(before: _Mark, mark: _Mark) -> bool:
    if (before.book, before.chapter) == (mark.book, mark.chapter) and mark.verse > before.verse:
        return mark.verse - before.verse <= 2  # critical editions omit a verse here and there
    next_chapter = mark.chapter == (before.chapter or 0) + 1
    if mark.book.isdecimal() and next_chapter and mark.verse - before.verse in (0, 1):
        return True  # sections may count on through a book's chapters
    return mark.verse == 1 and (mark.chapter in (None, 1) or next_chapter)


def _has_margin(text: str) -> bool:
    """Whether every fifth or tenth line of a poem has its number."""
    numbers = [int(end or start) for end, start in _MARGIN.findall(text)]
    steps = sum(after - before in (5, 10) for before, after in itertools.pairwise(numbers))
    lines = sum(bool(line.strip()) for line in text.split("\n"))
    return steps >= max(1, _IN_ORDER * (len(numbers) - 1)) and 4 <= lines / len(numbers) <= 15
