"""The reading on one pair of texts, from pairs of other people's texts of their kind."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tasks.authorship.books import Book, author_numbers
from tasks.authorship.fingerprints import find_copies, overlaps
from tasks.authorship.measures import LIKENESS
from tasks.authorship.measures.on_shelf import misfit
from tasks.authorship.measures.protocol import Measure, symmetric
from tasks.authorship.own_pairs import FEWEST_AUTHORS, pairs_of, standards
from tasks.authorship.reading import Authorship, read_distance, read_profiles
from tasks.authorship.shelf import Shelf
from tasks.authorship.texts import profile_counted

_FEWEST_OTHERS = 3


def read_among(
    pair: Sequence[Book],
    others: Sequence[Book],
    open_measure: Callable[[Sequence[Book]], Measure],
    shelf: Shelf | None,
) -> Authorship:
    """The shelf decides if it fits all the texts, since it knows more authors."""
    if shelf:
        profiles = [profile_counted(book.tokens, book.verse, shelf) for book in (*pair, *others)]
        found = read_profiles(profiles[0], profiles[1], shelf)
        if found.known_pairs and not misfit(profiles):
            return found
    faults = [f"Text {n} {book.shortfall}." for n, book in enumerate(pair, 1) if book.shortfall]
    if len(others := _apart(pair, [b for b in others if not b.shortfall])) < _FEWEST_OTHERS:
        faults.append(f"It takes {_FEWEST_OTHERS} other texts that share no wording with these.")
    if faults:
        return Authorship(None, "unclear", " ".join(faults), measure=LIKENESS)
    # Two passages of this length are as noisy as the pair.
    length = round(2 / sum(1 / book.words for book in pair))
    # A fixed order makes the result the same for both orders.
    books = sorted(pair, key=lambda book: (book.words, list(book.plain)))
    books = [replace(book, author="") for book in books]
    books += [book.passages(length, 1)[0] for book in others]
    every = np.arange(len(books))
    matrix = symmetric(open_measure(books).fit(every).pairwise(every, every))
    pairs = pairs_of(
        matrix, author_numbers(b.author for b in books), every, [b.words for b in books]
    )
    for rows, standard in standards(*pairs):
        if 0 in rows:
            found = read_distance(matrix[0, 1], standard.known, standard.one, standard.two)
            return replace(found, measure=LIKENESS)
    nearer = int((matrix[:2, 2:] < matrix[0, 1]).any(axis=0).sum())
    reason = (
        f"Of the {len(others):,} other texts, {nearer:,} lie nearer to one of these two than they "
        "do to each other. Nothing shows how far apart one author's texts lie: that takes "
        f"{FEWEST_AUTHORS} named authors among the others, each with two texts about as long."
    )
    return Authorship(round(float(matrix[0, 1]), 4), "unclear", reason, measure=LIKENESS)


def _apart(pair: Sequence[Book], others: Sequence[Book]) -> list[Book]:
    """Those that hold neither text, and no second copy of any."""
    if not others:
        return []
    prints = [book.fingerprint for book in others]
    held = np.any([overlaps(book.fingerprint, prints) for book in pair], axis=0)
    held[[second for _, second in find_copies(prints)]] = True
    return [book for book, gone in zip(others, held, strict=True) if not gone]
