"""A shelf: the statistics of books of known authorship that a reading needs."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasks.arrays import BoolArray
from tasks.authorship.books import Book, refuse_copies
from tasks.authorship.fingerprints import Fingerprint, fingerprint, stretch_hashes
from tasks.authorship.holdout import HeldOut, hold_out
from tasks.authorship.known_pairs import KnownPairs, tabulate
from tasks.authorship.profiles import BLOCK_WORDS
from tasks.authorship.samples import (
    FEWEST_WORDS,
    MOST_SINGLES,
    WHOLE,
    Samples,
    commonest,
    draw_samples,
)
from tasks.authorship.scan.scanner import Scanner, learn_scanner
from tasks.authorship.shelf_limits import Limits, learn_limits
from tasks.authorship.space import Space
from tasks.authorship.tokens import TOKENS_VERSION
from tasks.errors import InputError

FEWEST_AUTHORS = 6
FEWEST_BOOK_WORDS = 2 * FEWEST_WORDS
_FEWEST_SHARED_WORDS = 50


@dataclass(frozen=True)
class ShelvedBook:
    author: str
    title: str
    words: int


@dataclass(frozen=True)
class Shelf:
    language: str
    scope: str
    books: list[ShelvedBook]
    features: list[str]
    space: Space
    known: list[KnownPairs]
    limits: Limits
    fingerprints: list[Fingerprint] | None = None
    """One for each book. Version-1 shelves have none."""
    scanner: Scanner | None = None
    """What `scan` needs. A shelf of short books, or of version 1, has none."""
    credit: str = ""
    block_words: int = BLOCK_WORDS
    tokens_version: int = TOKENS_VERSION

    @cached_property
    def is_pair(self) -> BoolArray:
        return np.array([" " in feature for feature in self.features])


def build_shelf(books: Sequence[Book], *, language: str, scope: str, credit: str = "") -> Shelf:
    samples = checked_samples(books, FEWEST_AUTHORS)
    lengths = [(length, length) for length in samples.lengths]
    folds = itertools.combinations(np.unique(samples.group), 2)
    known, limits = calibrate(samples, HeldOut.join([hold_out(samples, f, lengths) for f in folds]))
    columns, space = samples.fit(np.ones(len(samples.book), dtype=bool))
    return Shelf(
        language=language,
        scope=scope,
        books=[ShelvedBook(book.author, book.title, book.words) for book in books],
        features=[samples.features[column] for column in columns],
        space=space,
        known=known,
        limits=limits,
        fingerprints=[fingerprint(stretch_hashes(book.tokens)) for book in books],
        scanner=learn_scanner(books),
        credit=credit,
    )


def calibrate(samples: Samples, held_out: HeldOut) -> tuple[list[KnownPairs], Limits]:
    limits = learn_limits(held_out.coverage, held_out.order, samples.verse[held_out.pairs])
    return tabulate(samples, held_out), limits


def check_authors(authors: Sequence[str], fewest: int) -> None:
    """`authors` names the author of each book."""
    counts = Counter(authors)
    fewest_with_two = fewest - 2
    with_two = sum(count > 1 for count in counts.values())
    if len(counts) < fewest or with_two < fewest_with_two:
        raise InputError(
            f"The shelf is too small: it has {len(counts)} author(s), {with_two} with two books "
            f"or more, and needs {fewest}, {fewest_with_two} with two books or more. Add books "
            f"of at least {FEWEST_BOOK_WORDS:,} words."
        )


def checked_samples(books: Sequence[Book], fewest: int) -> Samples:
    check_authors([book.author for book in books], fewest)
    for book in books:
        if book.words < FEWEST_BOOK_WORDS:
            raise InputError(
                f"{book.author}_{book.title} has {book.words:,} words, and a book on a shelf "
                f"needs {FEWEST_BOOK_WORDS:,}. Remove it, or join it to others by its author."
            )
    refuse_copies(books)
    samples = draw_samples(books)
    _refuse_strangers(books, samples)
    return samples


def _refuse_strangers(books: Sequence[Book], samples: Samples) -> None:
    """One book in another language would lower the limits until any text passed them."""
    whole = samples.rates[samples.length == WHOLE]
    common = commonest(whole, ~samples.is_pair, MOST_SINGLES)
    if len(common) < _FEWEST_SHARED_WORDS:
        raise InputError(
            f"The books have only {len(common)} words in common. Use books of one language."
        )
    coverage = whole[:, common].sum(axis=1)
    if coverage.min() < 0.6 * np.median(coverage):
        book = books[coverage.argmin()]
        raise InputError(
            f"{book.author}_{book.title} uses few of the other books' common words. Remove it if "
            "it is in another language, or check its encoding."
        )
