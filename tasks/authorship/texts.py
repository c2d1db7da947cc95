"""Measure each text against a shelf once, and then any number of pairs."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tasks.arrays import FloatArray, Matrix
from tasks.authorship.fingerprints import (
    Hashes,
    fingerprint,
    overlaps,
    repeated_share,
    stretch_hashes,
)
from tasks.authorship.profiles import CodedText
from tasks.authorship.samples import FEWEST_WORDS, PARTS
from tasks.authorship.shelf import Shelf
from tasks.authorship.shelf_limits import (
    MOST_REPEATED,
    coverage_and_order,
    unlikeness,
    verse_share,
)
from tasks.authorship.tokens import code_tokens
from tasks.coded import Coded

# Without fingerprints, a whole book is known by its cosine with the mean of its own quarters.
_SAME_BOOK = 0.9


@dataclass(frozen=True)
class Profile:
    """All that a distance and a reading need of a text."""

    values: Matrix
    """One for each of the shelf's features; NaN if the text is too short."""
    words: int
    fault: str | None = None
    """Why the text gets no reading, as the rest of a sentence that begins with its name."""
    on_shelf: tuple[str, ...] = ()
    """The shelf's own books that the text holds, as Author_Title."""
    remoteness: float = 0.0
    """Past 1, it is of another kind than the shelf's books."""


def shelf_tokens(text: str, shelf: Shelf) -> Coded:
    """The text's tokens, by the rules under which the shelf's books were counted."""
    return code_tokens(text, shelf.language, shelf.tokens_version)


def profile_text(text: str, shelf: Shelf) -> Profile:
    tokens = shelf_tokens(text, shelf)
    return profile_counted(tokens, verse_share(text, tokens), shelf)


def profile_counted(
    tokens: Coded, verse: float, shelf: Shelf, fewest: int = FEWEST_WORDS
) -> Profile:
    coded = CodedText.of(tokens, shelf.features)
    if coded.words < (fewest := max(fewest, shelf.block_words)):
        short = f"is too short: it has {coded.words:,} words of the {fewest:,} needed"
        return Profile(np.full(coded.width, np.nan, dtype=np.float32), coded.words, short)
    rates = coded.rates(0, coded.words).astype(np.float32)
    coverage, order = coverage_and_order(rates[None], shelf.is_pair)
    unlike = unlikeness(shelf.limits, coverage[0], order[0], verse)
    hashes = stretch_hashes(tokens)
    if not unlike and (repeated := repeated_share(hashes)) > MOST_REPEATED:
        unlike = f"{repeated:.0%} of it repeats other parts of it word for word"
    values = coded.profile(0, coded.words, shelf.block_words).astype(np.float32)
    fault = f"is unlike the shelf: {unlike}" if unlike else None
    words = np.array([coded.words])
    remote = shelf.space.remoteness(values[None], rates[None], words, shelf.block_words)[0]
    return Profile(values, coded.words, fault, _on_shelf(values, hashes, shelf), float(remote))


def distance_matrix(profiles: Sequence[Profile], shelf: Shelf) -> FloatArray:
    """Every pair's distance. It is NaN for a text with a fault, and 0 from a text to itself."""
    matrix = np.full((len(profiles), len(profiles)), np.nan)
    if sound := [number for number, profile in enumerate(profiles) if not profile.fault]:
        values = np.array([profiles[number].values for number in sound])
        words = np.array([profiles[number].words for number in sound])
        found = shelf.space.between(values, words, values, words)
        matrix[np.ix_(sound, sound)] = (found + found.T) / 2
    np.fill_diagonal(matrix, 0)
    return matrix


def _on_shelf(values: Matrix, hashes: Hashes, shelf: Shelf) -> tuple[str, ...]:
    if shelf.fingerprints is not None:
        held = overlaps(fingerprint(hashes), shelf.fingerprints)
    else:
        scores = shelf.space.standardise(values[None])[0]
        books = shelf.space.parts.reshape(len(shelf.books), PARTS, -1).mean(axis=1)
        held = books @ scores > _SAME_BOOK * np.linalg.norm(books, axis=1) * np.linalg.norm(scores)
    return tuple(f"{book.author}_{book.title}" for book in itertools.compress(shelf.books, held))
