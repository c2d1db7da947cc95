"""The work on whole books that comes before the cells: cleaning them, and storing their words."""

import dataclasses
from typing import NamedTuple

from runner.execution import Executor
from runner.execution.shipping import Folder, unpacked
from runner.io.account import account_of, log_accounts, warn_of_language
from runner.io.document import Document
from runner.progress import showing_progress
from runner.runs.books import Books
from runner.study.plan import Stream
from runner.study.supplies import Study, words_of
from tasks.errors import InputError
from tasks.text.cleaning import CLEANING_VERSION, Cleaning


class _ToClean(NamedTuple):
    book: str
    text: str | Document
    cleaning: Cleaning | None
    pipeline: Folder | None

    def __str__(self) -> str:
        return f"Cleaning {self.book}"


def _clean(work: _ToClean) -> str:
    if work.cleaning is None:
        return " ".join(words_of(work.text, None))
    with unpacked(work.cleaning.spacy_model, work.pipeline) as pipeline:
        cleaning = dataclasses.replace(work.cleaning, spacy_model=pipeline)
        return " ".join(words_of(work.text, cleaning))


def clean_books(study: Study, books: Books, executor: Executor) -> None:
    """Store the words of each book that neither the run folder nor the cache has."""
    for stream, cleaning in study.cleanings.items():
        wanted = [book for book, text in study.manifest.texts.items() if stream in text.words]
        names = [book for book in wanted if not books.has_words(book, stream)]
        if unread := [book for book in names if book not in study.documents]:
            raise InputError(f"{unread[0]} cannot be read, and the run has no words stored for it.")
        if stream == "written" and cleaning is None:
            for book in names:
                books.store_words(book, stream, study.documents[book].text)
        elif names:
            _clean_stream(study, stream, names, books, executor)
    if not study.manifest.synthetic:
        _log_how_read(study, books)
        for book, document in study.documents.items():
            warn_of_language(book, document.text, study.manifest.config.language)


def _clean_stream(
    study: Study, stream: Stream, names: list[str], books: Books, executor: Executor
) -> None:
    cleaning, documents = study.cleanings[stream], study.documents
    by_layer = stream != "neural" and study.manifest.config.layer != "word"
    uses_spacy = cleaning is not None and (
        cleaning.needs_spacy
        or (by_layer and any(documents[book].needs_tagging(cleaning) for book in names))
    )
    pipeline = executor.ship(cleaning.spacy_model) if cleaning and uses_spacy else None
    lengths = {book: len(documents[book].text) for book in names}
    # Longest first, so that no long book is left to run alone at the end.
    work = [
        _ToClean(book, documents[book] if by_layer else documents[book].text, cleaning, pipeline)
        for book in sorted(names, key=lambda book: -lengths[book])
    ]
    with showing_progress(f"Cleaning {len(work)} texts", sum(lengths.values())) as advance:
        for item, words in executor.map_unordered(_clean, work, heavy=uses_spacy):
            books.store_words(item.book, stream, words)
            advance(lengths[item.book])


def _log_how_read(study: Study, books: Books) -> None:
    if study.manifest.settings["cleaning_version"] != CLEANING_VERSION:
        return  # the stored words are not those of today's reading
    stream, cleaning = next(iter(study.cleanings.items()))
    log_accounts(
        [
            account_of(document, cleaning, words=books.word_count(book, stream))
            for book, document in study.documents.items()
        ]
    )
