"""The candidates' books and other people's, and the trials on passages of them."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.attribution.rule import Trials
from tasks.authorship.books import Book, author_numbers
from tasks.authorship.fingerprints import overlaps
from tasks.authorship.measures.on_shelf import OnShelf
from tasks.authorship.measures.protocol import Measure, Scale, hold_out

_MOST_PASSAGES, _PASSAGES_IN_ALL = 8, 600
_MOST_FOLDS = 10
_COMMON_WORDS, _LEAST_COVERAGE = 100, 0.6


@dataclass(frozen=True)
class Candidates:
    books: Sequence[Book]
    others: Sequence[Book] = ()
    """They help to set the scale and stand for strangers, and are never an answer."""

    @cached_property
    def authors(self) -> list[str]:
        return list(dict.fromkeys(book.author for book in self.books))

    @cached_property
    def known(self) -> list[Book]:
        return [*self.books, *self.others]

    @cached_property
    def author(self) -> IntArray:
        """A number for each known book, the candidates' first. A nameless book has its own."""
        return author_numbers([book.author for book in self.known])

    def apart_from(self, text: Book) -> BoolArray:
        """The known books that are not this text, nor hold it, nor are held by it."""
        return ~overlaps(text.fingerprint, [book.fingerprint for book in self.known])

    def unlikeness(self, text: Book) -> str | None:
        """A text in another language is far from everyone, which says nothing of who wrote it."""
        common, least = self._common_words
        if (coverage := text.plain.among(common).mean()) >= _LEAST_COVERAGE * least:
            return None
        return (
            f"is unlike the candidates' books: only {coverage:.0%} of its words are among their "
            "common words; it may be in another language"
        )

    @cached_property
    def _common_words(self) -> tuple[list[str], float]:
        """And the least share of a known book that they make up."""
        rates: Counter[str] = Counter()
        for words in (book.plain for book in self.known):
            rates.update(dict(zip(words.kinds, words.counts() / len(words), strict=True)))
        common = [word for word, _ in rates.most_common(_COMMON_WORDS)]
        return common, min(book.plain.among(common).mean() for book in self.known)


class Bench:
    """Measures some texts, and passages of the known books as long as those, in the same way."""

    def __init__(
        self,
        candidates: Candidates,
        kept: BoolArray,
        texts: Sequence[Book],
        length: int,
        open_measure: Callable[[Sequence[Book]], Measure],
    ) -> None:
        self._candidates, self._books = candidates, np.flatnonzero(kept)
        self._author = candidates.author[kept]
        known = [candidates.known[book] for book in self._books]
        each = int(np.clip(_PASSAGES_IN_ALL // len(known), 2, _MOST_PASSAGES))
        passages = [book.passages(length, each) for book in known]
        every = list(dict.fromkeys([*known, *texts, *(p for own in passages for p in own)]))
        places = {book: place for place, book in enumerate(every)}
        self._passages = [np.array([places[passage] for passage in own]) for own in passages]
        self.texts = np.array([places[text] for text in texts])
        self.measure = open_measure(every)

    @cached_property
    def scale(self) -> Scale:
        return self.measure.fit(np.arange(len(self._author)), self._author)

    def books_by_author(self, without: BoolArray | bool = False) -> dict[int, IntArray]:
        """By their places in the measure."""
        there = np.broadcast_to(np.logical_not(without), self._author.shape)
        numbers = np.unique(self._author[there]).tolist()
        return {n: np.flatnonzero(there & (self._author == n)) for n in numbers}

    def distances(self) -> FloatArray:
        """A row a text, a column an author; infinite for one who has no book left."""
        return self._to_authors(self.scale, self.texts, False)

    def trials(self) -> Trials:
        """Each book's passages, on a scale that has seen neither that book, nor then its author."""
        by_author = np.argsort(np.argsort(self._author, kind="stable"))
        several = np.bincount(self._author)[self._author] > 1
        authors = np.unique(self._author, return_inverse=True)[1]
        sizes = [len(own) for own in self._passages]
        return Trials(
            np.repeat(self._books, sizes),
            np.repeat(self._author, sizes),
            self._held_out(np.where(several, by_author % _MOST_FOLDS, -1), self._books),
            self._held_out(authors % _MOST_FOLDS, self._author),
            len(self._candidates.authors),
        )

    def _held_out(self, folds: IntArray, owner: IntArray) -> FloatArray:
        """A book's fold sets no scale, and the books of its `owner` are not there to be near."""

        def fit(kept: BoolArray) -> Scale | None:
            if len(set(self._author[kept])) > 1:
                return self.measure.fit(np.flatnonzero(kept), self._author[kept])
            # One author gives no centre, but a shelf has its own.
            shelf = self.measure if isinstance(self.measure, OnShelf) else None
            return shelf if shelf and not shelf.centred else None

        found = [self._to_authors(None, own, True) for own in self._passages]
        for held, scale in hold_out(fit, folds, [[fold] for fold in sorted({*folds} - {-1})]):
            for book in np.flatnonzero(held):
                found[book] = self._to_authors(scale, self._passages[book], owner == owner[book])
        return np.vstack(found)

    def _to_authors(
        self, scale: Scale | None, texts: IntArray, without: BoolArray | bool
    ) -> FloatArray:
        found = np.full((len(texts), self._candidates.author.max() + 1), np.inf)
        if scale and (groups := self.books_by_author(without)):
            found[:, list(groups)] = scale.to_authors(texts, list(groups.values()))
        return found
