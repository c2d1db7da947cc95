"""How often the procedure is right on the known books."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tasks.authorship.attribution.rule import Rule, Trials, set_rule
from tasks.authorship.books import Book
from tasks.authorship.known_pairs import KnownPairs


@dataclass(frozen=True)
class Shares:
    """Of passages, from 0 to 1. The first five need a candidate with another book, or are None."""

    first: float | None
    named_rightly: float | None
    named_wrongly: float | None
    unclear: float | None
    none_of_these: float | None
    named_when_absent: float | None
    unclear_when_absent: float | None


@dataclass(frozen=True)
class BookRecord:
    author: str
    title: str
    passages: int
    shares: Shares


@dataclass(frozen=True)
class Record:
    """Passages of `words` words, or whole books where those are shorter. A book counts once."""

    words: int
    shares: Shares
    books: list[BookRecord]

    @property
    def books_with_another(self) -> int:
        return sum(book.shares.first is not None for book in self.books)


def keep_record(
    trials: Trials, known: KnownPairs | None, books: Sequence[Book], words: int
) -> Record:
    """No passage has a part in the rule that judges it."""
    rows, count = [], len(set(trials.author[trials.author < trials.candidates]))
    for author in np.unique(trials.author):
        candidate = author < trials.candidates
        absent = set_rule(trials.without(author), known, max(count - candidate, 1))
        for book in np.unique(trials.book[trials.author == author]):
            own, present = trials.where(trials.book == book), None
            if candidate and np.isfinite(own.own).all():
                present = set_rule(trials.where(trials.book != book), known, count)
            name = books[book].author, books[book].title
            rows.append(BookRecord(*name, len(own.book), _shares(own, present, absent)))
    columns = zip(*(vars(row.shares).values() for row in rows), strict=True)
    measured = ([share for share in column if share is not None] for column in columns)
    return Record(words, Shares(*(_mean(column) for column in measured)), rows)


def _shares(book: Trials, with_author: Rule | None, without_author: Rule) -> Shares:
    tried = np.isfinite(book.absent[:, : book.candidates]).any(axis=1)
    absent = [without_author.answer(row) for row in book.absent[tried]]
    as_stranger = [_mean([answer == kind for answer in absent]) for kind in ("named", "unclear")]
    if with_author is None:
        return Shares(*[None] * 5, *as_stranger)
    first = book.present[:, : book.candidates].argmin(axis=1) == book.author
    answers = np.array([with_author.answer(row) for row in book.present])
    named = answers == "named"
    kinds = first, named & first, named & ~first, answers == "unclear", answers == "none of these"
    return Shares(*(_mean(kind.tolist()) for kind in kinds), *as_stranger)


def _mean(values: Sequence[float]) -> float | None:
    return round(float(np.mean(values)), 4) if values else None
