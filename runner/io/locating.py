"""Find the passages that a reference means, however it is typed."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from runner.io.document import Document
from runner.io.references import roman_value
from runner.io.scripture import book_id

_FILLER = re.compile(
    r"(?<!\w)(?:act|scenes?|sc|chapters?|chap|ch|verses?|vv|lines?|ll"
    r"|sections?|paragraphs?|rows?|pages?|pp|book|[pv](?=\.? ?\d))(?![^\W\d])\.?|[§¶]",
    re.I,
)
_BOOK_FIRST = re.compile(r"((?:[1-4]|I{1,3} )? ?[^\W\d_]+(?: [^\W\d_]+)*)[ ._]*(\d.*)?")
_WORK_FIRST = re.compile(r"(.*[^\W\d_].*?) +(\d[\w.:,]*|[IVXL]+\.[\w.]+)")
_ROMAN = re.compile(r"(?=.)(xl|l?x{0,3})(ix|iv|v?i{0,3})")
_HALF = re.compile(r"(\d+)([a-e][αβγ]?)")
_CLOCK = re.compile(r"(\d+:\d\d):00")  # what a spreadsheet makes of 1:1


class Key(NamedTuple):
    work: str
    path: tuple[str, ...]


class Found(NamedTuple):
    first: int
    last: int
    key: Key
    half: str = ""
    """The letter of a half verse."""


class NotFoundError(LookupError):
    """Its message says why, and reads on from the reference."""


def parse_reference(reference: str) -> Key:
    """`Genesis 1:01` and `Gen.1.1` have one key, and so have `Act III, scene ii` and `3.2`."""
    work, rest = "", _FILLER.sub(" ", reference).strip(" ,")
    if (named := _BOOK_FIRST.fullmatch(rest)) and (book := book_id(named[1])):
        work, rest = book, named[2] or ""
    elif named := _WORK_FIRST.fullmatch(rest):
        is_number = all(map(_ROMAN.fullmatch, _tokens(named[1]))) and not named[1].endswith(".")
        work, rest = ("", rest) if is_number else (" ".join(_tokens(named[1])), named[2])
    return Key(work, tuple(map(_number, _tokens(rest))))


def _tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _number(token: str) -> str:
    if _ROMAN.fullmatch(token):
        return str(roman_value(token))
    return str(int(token)) if token.isdecimal() and len(token) < 20 else token


class Index:
    """Every reference of a document, and every start of one: chapter 5 holds 5:1."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._places: dict[Key, list[int]] = {}
        for at, (work, path) in enumerate(_keys(document)):
            for depth in range(len(path) + 1):
                self._places.setdefault(Key(work, path[:depth]), []).append(at)
        self._works = list(dict.fromkeys(key.work for key in self._places))

    def find(self, typed: str, *, is_end: bool, after: Key | None = None) -> Found:
        """What `typed` covers. It takes its book from `after`, if it names none."""
        if not _tokens(typed):
            raise NotFoundError("is no reference")
        for part in self._document.parts:
            if typed.startswith(f"{part.name}, "):  # as results cite one file of several
                place = parse_reference(typed.removeprefix(part.name))
                return self.find_key(Key(_file_as_work(part), place.path), is_end)
        if "Acts" not in self._works:  # those of a play
            typed = re.sub(r"(?i)^acts\b", "", typed)
        key = parse_reference(clock[1] if (clock := _CLOCK.fullmatch(typed)) else typed)
        if " ".join(_tokens(typed)) in self._works:
            key = Key(" ".join(_tokens(typed)), ())
        return self.find_key(Key(key.work or (after.work if after else ""), key.path), is_end)

    def find_key(self, key: Key, is_end: bool) -> Found:
        if not (key.work or key.path):
            raise NotFoundError("is no reference")
        if found := self._exactly(key):
            return found
        *above, last = key.path or ("",)
        half = _HALF.fullmatch(last)
        if half and (found := self._exactly(Key(key.work, (*above, half[1])))):
            return found._replace(half=half[2])
        if last.isdecimal() and above and (found := self._beside_a_gap(key, is_end)):
            return found
        raise NotFoundError(f"is not in {self._document.name}, {self._extent(key)}")

    def _exactly(self, key: Key) -> Found | None:
        works = [key.work] if key.work else self._works
        if self._works == [""] and book_id(key.work):  # the file does not say which book it is
            works = [""]
        keys = [Key(work, key.path) for work in works if Key(work, key.path) in self._places]
        if not keys:
            return None
        places = self._places[keys[0]]
        if len(keys) > 1:
            names = ", ".join(found.work for found in keys[:5])
            raise NotFoundError(f"is in several books ({names}), so it needs the book's name")
        if places[-1] - places[0] >= len(places):
            raise NotFoundError(f"stands at several places in {self._document.name}")
        return Found(places[0], places[-1], keys[0])

    def _beside_a_gap(self, key: Key, is_end: bool) -> Found | None:
        """An edition may omit a verse, or join two. A range then stops short of the gap."""
        *above, last = key.path
        before, after = (
            next(filter(None, (self._exactly(Key(key.work, (*above, str(n)))) for n in near)), None)
            for near in (
                range(int(last) - 1, int(last) - 4, -1),
                range(int(last) + 1, int(last) + 4),
            )
        )
        return (before if is_end else after) if before and after else None

    def _extent(self, key: Key) -> str:
        above = Key(key.work, key.path[:-1])
        if above.path and (found := self._exactly(above)):
            return f"which there has {self._document.cite(found.first, found.last)}"
        return f"which runs {self._document.cite(0, len(self._document.passages) - 1)}"


def _keys(document: Document) -> Iterator[Key]:
    """Among several files, a reference that names no book goes by its file's name."""
    for part in document.parts or (document,):
        file = _file_as_work(part) if document.parts else ""
        for passage in part.passages:
            work, path = parse_reference(passage.attributes.get("place") or passage.reference)
            yield Key(work or file, path)


def _file_as_work(part: Document) -> str:
    stem = PurePath(part.name).stem
    return book_id(stem) or " ".join(_tokens(stem))
