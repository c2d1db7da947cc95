"""Read the candidates' books, and decide whether the shelf suits them."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from runner.direct.authorship import choose_shelf, shelf_reading
from runner.direct.shelf import open_books
from runner.io.authors import HOW_TO_NAME, group_by_author, listed
from runner.io.folders import Paths, as_paths
from runner.io.reading import Reading
from tasks.authorship.attribution.answers import Attributed, attribute_text
from tasks.authorship.attribution.candidates import Candidates
from tasks.authorship.books import Book
from tasks.authorship.fingerprints import find_copies, stretch_hashes
from tasks.authorship.profiles import BLOCK_WORDS
from tasks.authorship.shelf import Shelf
from tasks.authorship.texts import profile_counted
from tasks.authorship.tokens import TOKENS_VERSION
from tasks.errors import InputError
from tasks.text.conventions import Conventions

log = logging.getLogger(__name__)

_OWN_SCALE = "The candidates' own books set the scale, so distances hold for this set alone."


@dataclass(frozen=True)
class Lineup:
    """The candidates as they were read, for any number of questioned texts."""

    candidates: Candidates
    reading: Reading
    tokens_version: int
    conventions: list[Conventions]
    notes: list[str]

    def attribute(self, name: str, text: str, *, record: bool = True) -> Attributed:
        book = Book.of("", name, text, self.reading.language, self.tokens_version)
        return attribute_text(book, self.candidates, record=record)


def open_lineup(
    candidates: Paths,
    reading: Reading,
    *,
    metadata: str | Path | None = None,
    shelf: str | Path | None = None,
    apart: Sequence[Path] = (),
) -> Lineup:
    """The files `apart` are questioned, so it is no fault if they have no author."""
    chosen = choose_shelf(shelf, reading.language)
    reading = shelf_reading(reading, chosen)
    grouping = group_by_author(as_paths(candidates), metadata=Path(metadata) if metadata else None)
    questioned = {path.resolve() for path in apart}
    if unnamed := [w.name for w in grouping.anonymous if w.path.resolve() not in questioned]:
        log.warning("Left out, for want of an author: %s. %s", listed(unnamed), HOW_TO_NAME)
    works = [work for work in grouping.works if work.author is not None]
    if not works:
        raise InputError(f"--candidates: no file has an author. {HOW_TO_NAME}")
    version = chosen.tokens_version if chosen else TOKENS_VERSION
    opened = open_books(works, reading, version)
    notes: list[str] = []
    books = _usable(
        [book for book, _ in opened], chosen.block_words if chosen else BLOCK_WORDS, notes
    )
    if chosen is None:
        notes.append(f"The language {reading.language} has no shelf. {_OWN_SCALE}")
    elif not _suits(chosen, books, notes):
        chosen = None
    counts = Counter(book.author for book in books)
    if chosen is None and len(counts) < 2:
        raise InputError("--candidates: with no shelf to suit them, give two authors or more.")
    if single := [author for author, count in counts.items() if count == 1]:
        notes.append(
            f"Candidates with one book: {listed(single)}. One book shows its subject as well as "
            "its author, and leaves none to hold out."
        )
    habits = [each for _, each in opened]
    return Lineup(Candidates(books, chosen), reading, version, habits, notes)


def _usable(books: list[Book], fewest: int, notes: list[str]) -> list[Book]:
    if short := [_name(book) for book in books if book.words < fewest]:
        notes.append(f"Left out, with under {fewest:,} words: {listed(short)}.")
    if not (books := [book for book in books if book.words >= fewest]):
        raise InputError(
            f"--candidates: no book has the {fewest:,} words needed. Join short texts."
        )
    # A book that is held out would be recognised by its copy.
    for one, other in find_copies([stretch_hashes(book.tokens) for book in books]):
        raise InputError(
            f"--candidates: {_name(books[one])} and {_name(books[other])} are largely the same "
            "text. Remove one of them."
        )
    return books


def _suits(shelf: Shelf, books: Sequence[Book], notes: list[str]) -> bool:
    profiles = [profile_counted(b.tokens, b.verse, shelf, shelf.block_words) for b in books]
    unlike = [(_name(b), p.fault) for b, p in zip(books, profiles, strict=True) if p.fault]
    if 2 * len(unlike) >= len(books):
        notes.append(f"The shelf is not used, since {' '.join(map(str, unlike[0]))}. {_OWN_SCALE}")
        return False
    if unlike:
        names = listed([name for name, _ in unlike])
        notes.append(f"These books are unlike the shelf, and may mislead: {names}.")
    if held := [_name(b) for b, p in zip(books, profiles, strict=True) if p.on_shelf]:
        notes.append(
            f"The shelf itself holds {listed(held, 6)}. It helped to weigh the words, so the "
            "record on such books is a little flattering."
        )
    return True


def _name(book: Book) -> str:
    return f"{book.author}_{book.title}"
