"""Real books, cut at their chapters, in a half for tuning and a half that is held out."""

import re
import sys
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from tasks.arrays import IntArray
from tasks.text.cleaning import Cleaning, clean_passages

FOLDERS = {
    "English": ("en", ("corpus", "more-authors", "english")),
    "French": ("fr", ("french",)),
    "German": ("de", ("german",)),
    "Hebrew": ("he", ("editions/osis",)),
}
_VERSE = "Kipling_Ballads"
_HEADING = re.compile(
    r"^[ \t]*(?:(?:chapter|chapitre|kapitel|\w+ [kc]apitel)\b.{0,80}|[IVXL]+\.?|\d+\.?)[ \t]*$",
    re.IGNORECASE | re.MULTILINE,
)
_SHORTEST_CHAPTER = 200
"""Less than this between two headings is a table of contents, or a title page."""
_MOST_CHARACTERS = 700_000


@dataclass(frozen=True, eq=False)
class Book:
    author: str
    words: list[str]
    chapters: IntArray
    """Where each chapter starts, and the last one ends."""


def read_half(folder: Path, language: str, *, held_out: bool) -> list[Book]:
    """In alphabetical order, the first, third, ... authors are held out. So are Hebrew books."""
    code, names = FOLDERS[language]
    pattern = "*.xml" if language == "Hebrew" else "*_*.txt"
    paths = [path for name in names for path in sorted((folder / name).glob(pattern))]
    half = sorted({_author(path) for path in paths})[0 if held_out else 1 :: 2]
    return [_read(path, code) for path in paths if _author(path) in half and path.stem != _VERSE]


def _author(path: Path) -> str:
    return path.stem.partition("_")[0]


def _read(path: Path, language: str) -> Book:
    if path.suffix == ".xml":
        read_as = ReadAs(language=language, layer="lemma")
        document = open_document(path, read_as)
        verses = zip(document.passages, document.passage_words(), strict=True)
        chapters = [
            [word for _, words in chapter for word in words]
            for _, chapter in groupby(verses, lambda verse: verse[0].reference.rpartition(".")[0])
        ]
    else:
        cleaning = Cleaning(language=language)
        text = open_document(path, ReadAs(language=language), quiet=True).text
        parts = _HEADING.split(text[:_MOST_CHARACTERS])
        chapters = [
            part for part in clean_passages(parts, cleaning) if len(part) >= _SHORTEST_CHAPTER
        ]
    words = [sys.intern(word) for chapter in chapters for word in chapter]
    return Book(_author(path), words, np.cumsum([0, *map(len, chapters)]))
