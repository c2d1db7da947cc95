"""A text as the measures take it."""

import itertools
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tasks.arrays import IntArray
from tasks.authorship.fingerprints import (
    DENSE,
    Fingerprint,
    find_copies,
    fingerprint,
    stretch_hashes,
)
from tasks.authorship.shelf_limits import verse_share
from tasks.authorship.tokens import MARKS, TOKENS_VERSION, words_and_tokens
from tasks.coded import Coded
from tasks.errors import InputError

# Under this, no measure gives a distance.
FEWEST_TO_MEASURE = 50


@dataclass(frozen=True, eq=False)
class Book:
    author: str
    """Empty where it is not known."""
    title: str
    tokens: Coded
    """What a shelf and `likeness` count."""
    plain: Coded
    """The words as other commands count them, for the measures that count words."""
    verse: float = 0.0
    spelt: bool = True
    """False for tags and other codes, whose letters mean nothing."""

    @classmethod
    def of(
        cls, author: str, title: str, text: str, language: str, version: int = TOKENS_VERSION
    ) -> "Book":
        """From cased, punctuated text."""
        plain, tokens = words_and_tokens(text, language, version)
        plain = Coded(plain.kinds, plain.codes[~plain.among(MARKS)])
        return cls(author, title, tokens, plain, verse_share(text, tokens))

    @classmethod
    def of_words(cls, author: str, title: str, words: Iterable[str], spelt: bool = True) -> "Book":
        """From words that are cleaned already, or from another layer."""
        coded = Coded.of(words)
        return cls(author, title, coded, coded, spelt=spelt)

    @property
    def name(self) -> str:
        return f"{self.author}_{self.title}" if self.author else self.title

    @cached_property
    def words(self) -> int:
        """Among the tokens, where a name of several words is one."""
        return int((~self.tokens.among(MARKS)).sum())

    @cached_property
    def fingerprint(self) -> Fingerprint:
        return fingerprint(stretch_hashes(self.tokens), DENSE)

    @property
    def shortfall(self) -> str | None:
        """Why no measure takes it, as the rest of a sentence that begins with its name."""
        if len(self.plain) < FEWEST_TO_MEASURE or self.words < FEWEST_TO_MEASURE / 2:
            words = min(len(self.plain), self.words)
            return f"is too short: it has {words:,} words of the {FEWEST_TO_MEASURE} needed"
        return None

    def packed(self) -> "Book":
        """The same in less memory, for a library of thousands."""
        tokens, plain = (
            Coded(text.kinds, text.codes.astype(np.min_scalar_type(-len(text.kinds) - 1)))
            for text in (self.tokens, self.plain)
        )
        return replace(self, tokens=tokens, plain=plain)

    def share_words(self) -> None:
        """Each word is then held once, however many books have it."""
        for text in (self.tokens, self.plain):
            text.kinds[:] = map(sys.intern, text.kinds)

    def passages(self, length: int, most: int) -> list["Book"]:
        """Up to `most`, of `length` words, evenly spread. A shorter book is its own passage."""
        if length >= self.words:
            return [self]
        count = min(most, self.words // length)
        starts = ((np.arange(count) + 0.5) * self.words / count - length / 2).astype(np.int64)
        return self.cut(starts, starts + length)

    def cut(self, starts: IntArray, stops: IntArray) -> list["Book"]:
        """The passages between these of its `words`."""
        places = np.flatnonzero(np.append(~self.tokens.among(MARKS), True))
        share = len(self.plain) / self.words
        return [
            replace(
                self,
                tokens=excerpt(self.tokens, slice(places[start], places[stop])),
                plain=excerpt(self.plain, slice(round(start * share), round(stop * share))),
            )
            for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)
        ]


def author_numbers(authors: Iterable[str]) -> IntArray:
    """In the order of their first books. A book without an author has a number of its own."""
    numbers: dict[object, int] = {}
    names = (author or (place,) for place, author in enumerate(authors))
    return np.array([numbers.setdefault(name, len(numbers)) for name in names])


def refuse_copies(books: Sequence[Book]) -> None:
    """A copy would pass for a very close pair, and give away a book that is held out."""
    if copies := find_copies([book.fingerprint for book in books]):
        pairs = (f"{books[one].name} and {books[other].name}" for one, other in copies)
        lines = [f"{pair} are largely the same text." for pair in pairs]
        raise InputError("\n".join(lines) + " Remove one of each two.")


def excerpt(text: Coded, places: IntArray | slice) -> Coded:
    """The tokens at these places, with no kind left unused."""
    codes = text.codes[places]
    used = np.bincount(codes, minlength=len(text.kinds)) > 0
    return Coded(list(itertools.compress(text.kinds, used.tolist())), (used.cumsum() - 1)[codes])
