"""Build a shelf from a user's books, or measure how well such a shelf reads."""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from runner.direct.fitting_shelf import NO_SHELF, as_for_shelf
from runner.direct.library.gathering import gather
from runner.direct.library.measuring import Measuring
from runner.files import write_text
from runner.io.authors import HOW_TO_NAME, group_by_author
from runner.io.counting import Counting
from runner.io.read_as import ReadAs
from runner.progress import showing_progress
from tasks.authorship.books import Book
from tasks.authorship.evaluation import FEWEST_TO_EVALUATE, Folds, Performance, evaluate
from tasks.authorship.shelf import FEWEST_AUTHORS, Shelf, build_shelf, check_authors
from tasks.authorship.shelf_format import dump_shelf, is_unedited_shelf
from tasks.errors import InputError
from tasks.threads import one_thread

log = logging.getLogger(__name__)

_ADVISED_AUTHORS = 10


@one_thread()
def write_shelf(
    folders: Sequence[Path],
    file: Path,
    read_as: ReadAs,
    *,
    scope: str | None = None,
    credit: str | None = None,
    metadata: Path | None = None,
    exclude: Sequence[str] = (),
) -> Shelf:
    _check_destination(file)
    books = read_books(folders, read_as, metadata, exclude, FEWEST_AUTHORS)
    log.info("Measuring pairs with their authors held out")
    scope = " ".join((scope or "").split()) or f"a user's own, in language {read_as.language}"
    shelf = build_shelf(books, language=read_as.language, scope=scope, credit=credit or "")
    _check_destination(file)
    try:
        write_text(file, dump_shelf(shelf))
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}. Change --out.") from error
    if len({book.author for book in books}) < _ADVISED_AUTHORS:
        log.warning("With under %d authors, the thresholds are rough.", _ADVISED_AUTHORS)
    return shelf


@one_thread()
def evaluate_shelf(
    folders: Sequence[Path],
    read_as: ReadAs,
    *,
    metadata: Path | None = None,
    exclude: Sequence[str] = (),
) -> list[Performance]:
    books = read_books(folders, read_as, metadata, exclude, FEWEST_TO_EVALUATE)
    return evaluate(books, _tracked)


def read_books(
    folders: Sequence[Path],
    read_as: ReadAs,
    metadata: Path | None = None,
    exclude: Sequence[str] = (),
    fewest: int = FEWEST_AUTHORS,
) -> list[Book]:
    """The books for a shelf, in an order that does not depend on that of the folders."""
    read_as = as_for_shelf(read_as)
    grouping = group_by_author(folders, metadata=metadata, exclude=exclude)
    for work in grouping.anonymous:
        fault = f"has no author in {metadata}" if metadata else "is not named Author_Title"
        raise InputError(f"{work.path} {fault}. {HOW_TO_NAME} To leave it out, use --exclude.")
    works = sorted(grouping.works, key=lambda work: (work.author, work.title))
    check_authors([str(work.author) for work in works], fewest)
    how = Measuring.choose(Counting(**vars(read_as)), shelf=NO_SHELF)
    return gather(works, how).books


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
