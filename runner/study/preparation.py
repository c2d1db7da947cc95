"""The work on whole books that comes before the cells: cleaning, and the authorship readings."""

import dataclasses
import logging
from typing import Any, NamedTuple

from runner.execution import Executor
from runner.execution.scoring import describe_error
from runner.execution.shipping import Folder, unpacked
from runner.io.account import account_of, log_accounts
from runner.io.document import Document
from runner.progress import showing_progress
from runner.runs.books import Books
from runner.runs.manifest import Manifest
from runner.study.config import Pair
from runner.study.plan import Stream
from runner.study.supplies import Study, words_of
from tasks.errors import InputError
from tasks.text.cleaning import CLEANING_VERSION, Cleaning, clean
from tasks.text.language import language_warning

log = logging.getLogger(__name__)

# A run finishes its readings on the shelf that it began with. Its cleaning tells its release.
_SHELF_BY_CLEANING_VERSION = {2: "en-1"}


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
    for stream in study.cleanings:
        wanted = [book for book, text in study.manifest.texts.items() if stream in text.words]
        names = [book for book in wanted if not books.has_words(book, stream)]
        if unread := [book for book in names if book not in study.documents]:
            raise InputError(f"{unread[0]} cannot be read, and the run has no words stored for it.")
        if names:
            _clean_stream(study, stream, names, books, executor)
    for book, document in study.documents.items() if study.manifest.config.grid.measures else ():
        if not books.has_words(book, "written"):
            books.store_words(book, "written", document.text)
    if not study.manifest.synthetic:
        _log_reading(study, books)
        _warn_of_language(study)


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


def _log_reading(study: Study, books: Books) -> None:
    if study.manifest.settings["cleaning_version"] != CLEANING_VERSION:
        return  # the stored words are not those of today's reading
    stream, cleaning = next(iter(study.cleanings.items()), ("written", None))
    log_accounts(
        [
            account_of(document, cleaning, words=books.word_count(book, stream))
            for book, document in study.documents.items()
        ]
    )


def _warn_of_language(study: Study) -> None:
    language = study.manifest.config.language
    for book, document in study.documents.items():
        # Not the stored words, which masks and lemmas may have stripped of the telling ones.
        sample = clean(document.text[:100_000], Cleaning(language=language))
        if warning := language_warning(sample, language):
            log.warning(f"{book}: {warning}")


class _ToRead(NamedTuple):
    pair: str
    texts: tuple[str, ...]
    language: str
    shelf: str | None

    def __str__(self) -> str:
        return f"The authorship reading of {self.pair}"


def _read(work: _ToRead) -> dict[str, Any] | str:
    """The reading, or what went wrong: the study does not depend on it."""
    from runner.direct.authorship import read_authorship

    try:
        return read_authorship(*work.texts, shelf=work.shelf, language=work.language).to_dict()
    except Exception as error:
        return describe_error(error)


def read_authorships(study: Study, manifest: Manifest, executor: Executor) -> None:
    """Add a reading to `manifest` for each pair of real texts that has none."""
    shelf = _SHELF_BY_CLEANING_VERSION.get(manifest.settings["cleaning_version"])

    def work_for(pair: Pair) -> _ToRead:
        sides = (pair.text_1, pair.text_2)
        texts = tuple("\n\n".join(study.documents[book].text for book in side) for side in sides)
        return _ToRead(pair.name, texts, manifest.config.language, shelf)

    pairs = [pair for pair in manifest.config.pairs if pair.name not in manifest.authorship]
    pairs = [pair for pair in pairs if set(pair.books) <= set(study.documents)]
    if manifest.synthetic or not pairs:
        return
    with showing_progress("Reading authorship", len(pairs)) as advance:
        readings = {}
        for work, reading in executor.map_unordered(_read, map(work_for, pairs)):
            if isinstance(reading, str):
                log.warning(f"{work} failed, and is left out: {reading}")
            else:
                readings[work.pair] = reading
            advance(1)
    manifest.authorship |= {
        pair.name: readings[pair.name] for pair in pairs if pair.name in readings
    }
