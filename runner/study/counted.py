"""The words that a command or a study counts in a text, for `runner corpus words`."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from runner.direct.fitting_shelf import as_for_shelf
from runner.direct.library.measuring import Measuring
from runner.direct.settings import Settings
from runner.io.account import log_how_read, warn_of_language
from runner.io.counting import Counting
from runner.io.document import Document
from runner.io.documents import open_documents
from runner.io.read_as import ReadAs
from tasks.errors import InputError
from tasks.registry import check_choice
from tasks.text.cleaning import Cleaning
from tasks.text.marks import is_mark

_TESTS = ("compare", "partition")
_MEASURES = ("attribute", "distances", "scan")
_SHELVES = ("authorship", "shelf")


def words_for_command(path: Path, command: str | None, **options: Any) -> list[str]:
    """Without a `command`, nothing is masked unless `options` ask for it."""
    if command == "launch":
        raise InputError("A launch counts what its config says. Give --grid in place of --as.")
    if command:
        check_choice((*_TESTS, *_MEASURES, *_SHELVES), command, "command")
    counting = (Settings if command in _TESTS else Counting).of(**options)
    if command in _SHELVES:
        if idle := options.keys() - {field.name for field in fields(ReadAs)}:
            flag = min(idle).replace("_", "-").replace("masks", "mask")
            raise InputError(f"--{flag} has no effect on what `{command}` counts. Leave it out.")
        counting = Counting(**vars(as_for_shelf(counting)))
    is_measured, keep = command in (*_MEASURES, *_SHELVES), counting.kept_words()
    if is_measured and not keep and (how := Measuring.choose(counting)).as_written:
        books = map(how.book, open_documents([path], counting))
        return [word for book in books for word in (book if how.shelf else how.spelt(book)).tokens]
    words = _counted(open_documents([path], counting, quiet=True), counting.cleaning())
    return [word for word in words if word in keep or is_mark(word)] if keep else words


def words_for_grid(text: Path, grid: str, corpus: Path | None) -> list[str]:
    """`text` is a path, or the name of one of the grid's texts."""
    # Imported here: a config brings in the classifiers.
    from runner.study.config_file import load_config
    from runner.study.supplies import open_book, stream_cleanings, words_of

    config = load_config(grid, corpus=corpus)
    if str(text) in config.books:
        documents = [open_book(config, str(text))]
    else:
        documents = open_documents([text], config.read_as(), quiet=True)
    cleanings = stream_cleanings(config) or {"style": config.for_style().cleaning()}
    stream, cleaning = next(iter(cleanings.items()))
    if cleaning is None or stream == "neural":
        return [word for document in documents for word in words_of(document.text, cleaning)]
    return _counted(documents, cleaning)


def _counted(documents: list[Document], cleaning: Cleaning) -> list[str]:
    log_how_read(documents, cleaning)
    for document in documents[:10]:
        warn_of_language(document.name, document.text, cleaning.language)
    return [word for document in documents for word in document.words(cleaning)]
