"""Build a shelf from a user's books, or measure how well such a shelf reads."""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from runner.direct.authorship import shelf_reading
from runner.files import write_text
from runner.io.account import account_of, log_accounts
from runner.io.authors import HOW_TO_NAME, Work, group_by_author
from runner.io.document import Document
from runner.io.documents import open_document
from runner.io.reading import Reading
from runner.progress import showing_progress
from tasks.authorship.books import Book
from tasks.authorship.evaluation import FEWEST_TO_EVALUATE, Folds, Performance, evaluate
from tasks.authorship.shelf import FEWEST_AUTHORS, Shelf, build_shelf, check_authors
from tasks.authorship.shelf_format import dump_shelf, is_unedited_shelf
from tasks.authorship.tokens import TOKENS_VERSION
from tasks.errors import InputError
from tasks.text.cleaning import clean
from tasks.text.conventions import Conventions, conventions
from tasks.text.language import language_warning

log = logging.getLogger(__name__)

_ADVISED_AUTHORS = 10
_SAMPLE_PIECES, _PIECE_LETTERS = 40, 1500


def write_shelf(
    folders: Sequence[Path],
    file: Path,
    reading: Reading,
    *,
    scope: str | None = None,
    credit: str | None = None,
    metadata: Path | None = None,
    exclude: Sequence[str] = (),
) -> Shelf:
    _check_destination(file)
    books = read_books(folders, reading, metadata, exclude, FEWEST_AUTHORS)
    log.info("Measuring pairs with their authors held out")
    scope = " ".join((scope or "").split()) or f"a user's own, in language {reading.language}"
    # The matrices are small and many: more threads only slow the work.
    with threadpool_limits(1):
        shelf = build_shelf(books, language=reading.language, scope=scope, credit=credit or "")
    _check_destination(file)
    try:
        write_text(file, dump_shelf(shelf))
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}. Change --out.") from error
    if len({book.author for book in books}) < _ADVISED_AUTHORS:
        log.warning("With under %d authors, the thresholds are rough.", _ADVISED_AUTHORS)
    return shelf


def evaluate_shelf(
    folders: Sequence[Path],
    reading: Reading,
    *,
    metadata: Path | None = None,
    exclude: Sequence[str] = (),
) -> list[Performance]:
    books = read_books(folders, reading, metadata, exclude, FEWEST_TO_EVALUATE)
    with threadpool_limits(1):
        return evaluate(books, _tracked)


def read_books(
    folders: Sequence[Path],
    reading: Reading,
    metadata: Path | None = None,
    exclude: Sequence[str] = (),
    fewest: int = FEWEST_AUTHORS,
) -> list[Book]:
    """The books for a shelf, in an order that does not depend on that of the folders."""
    reading = shelf_reading(reading)
    grouping = group_by_author(folders, metadata=metadata, exclude=exclude)
    for work in grouping.anonymous:
        fault = f"has no author in {metadata}" if metadata else "is not named Author_Title"
        raise InputError(f"{work.path} {fault}. {HOW_TO_NAME} To leave it out, use --exclude.")
    works = sorted(grouping.works, key=lambda work: (work.author, work.title))
    check_authors([str(work.author) for work in works], fewest)
    return [book for book, _ in open_books(works, reading)]


def open_books(
    works: Sequence[Work], reading: Reading, version: int = TOKENS_VERSION
) -> list[tuple[Book, Conventions]]:
    accounts, books = [], []
    with showing_progress(f"Reading {len(works):,} books", len(works)) as advance:
        for work in works:
            document = open_document(work.path, reading, quiet=True)
            book = Book.of(str(work.author), work.title, document.text, reading.language, version)
            sample = sample_words(document)
            books.append((book, conventions(document.name, sample, document.format)))
            accounts.append(account_of(document, words=len(book.plain)))
            if warning := language_warning(sample, reading.language):
                log.warning("%s: %s", work.path, warning)
            advance(1)
    log_accounts(accounts)
    return books


def sample_words(document: Document) -> list[str]:
    """From all over the text, so that no preface or chapter in dialect stands for the whole."""
    text, step = document.text, len(document.text) // _SAMPLE_PIECES
    if step > _PIECE_LETTERS:
        pieces = (text[at : at + _PIECE_LETTERS] for at in range(step // 2, len(text), step))
        # The first and last word of a piece may be cut.
        text = "\n\n".join(piece.partition(" ")[2].rpartition(" ")[0] or piece for piece in pieces)
    return clean(text, document.reading.cleaning())


def _tracked(folds: Folds, measure: str) -> Iterator[tuple[int, ...]]:
    with showing_progress(f"Holding authors out: {measure}", len(folds)) as advance:
        for fold in folds:
            yield fold
            advance(1)


def _check_destination(file: Path) -> None:
    """As with any --out, a file is replaced only if we wrote it, and it is unedited since."""
    folder = next(parent for parent in file.absolute().parents or [file] if os.path.lexists(parent))
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{file} cannot be written in {folder}. Change --out.")
    readable = file.is_file() and os.access(file, os.R_OK)
    if file.exists() and not (readable and is_unedited_shelf(file.read_bytes())):
        raise InputError(
            f"{file} exists and is not a shelf, or has been edited since it was built. Move it "
            "away, or give --out the name of a new file."
        )
