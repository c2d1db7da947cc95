"""The words that a command or a study counts in a text, for `runner corpus words`."""

import logging
from dataclasses import fields
from pathlib import Path
from typing import Any

from runner.io.account import log_reading
from runner.io.document import Document
from runner.io.documents import open_documents
from runner.io.masks import resolve_cleaning
from runner.io.reading import Reading
from tasks import defaults
from tasks.authorship.tokens import tokenise
from tasks.errors import InputError
from tasks.registry import check_choice
from tasks.text.cleaning import Cleaning, check_cleaning, clean
from tasks.text.language import language_warning

log = logging.getLogger(__name__)

_TESTS = ("compare", "partition")
_BY_AUTHORSHIP = ("authorship", "attribute", "distances", "scan", "shelf")
_LANGUAGE_SAMPLE = 100_000  # characters


def words_for_command(path: Path, command: str | None, **options: Any) -> list[str]:
    """Without a `command`, nothing is masked unless `options` ask for it."""
    if command == "launch":
        raise InputError("A launch counts what its config says. Give --grid in place of --as.")
    if command:
        check_choice((*_TESTS, *_BY_AUTHORSHIP), command, "command")
    keys = [field.name for field in fields(Reading) if field.name in options]
    reading = Reading(**{key: options.pop(key) for key in keys})
    # With any of these options, two commands leave the shelf aside and count the plain words.
    asked = (reading.layer, reading.boundaries, options.get("diacritics", defaults.DIACRITICS))
    unfit = asked != (defaults.LAYER, defaults.BOUNDARIES, defaults.DIACRITICS)
    if command in _BY_AUTHORSHIP and not (unfit and command in ("distances", "scan")):
        return _authorship_tokens(path, command, reading, options)
    if command in _TESTS:
        options.setdefault("masks", defaults.MASKS)
    cleaning = resolve_cleaning(reading, **options)
    check_cleaning(cleaning)
    return _counted(open_documents([path], reading, quiet=True), cleaning)


def words_for_grid(text: Path, grid: str, corpus: Path | None) -> list[str]:
    """`text` is a path, or the name of one of the grid's texts."""
    # Imported here: a config brings in the classifiers.
    from runner.study.config_file import load_config
    from runner.study.supplies import open_book, stream_cleanings, words_of

    config = load_config(grid, corpus=corpus)
    if str(text) in config.books:
        documents = [open_book(config, str(text))]
    else:
        documents = open_documents([text], config.reading(), quiet=True)
    cleanings = stream_cleanings(config) or {"style": config.for_style().cleaning()}
    stream, cleaning = next(iter(cleanings.items()))
    if cleaning is None or stream == "neural":
        return [word for document in documents for word in words_of(document.text, cleaning)]
    return _counted(documents, cleaning)


def _counted(documents: list[Document], cleaning: Cleaning) -> list[str]:
    log_reading(documents, cleaning)
    language = cleaning.language
    for document in documents[:10]:
        sample = clean(document.text[:_LANGUAGE_SAMPLE], Cleaning(language=language))
        if warning := language_warning(sample, language):
            log.warning("%s: %s", document.name, warning)
    return [word for document in documents for word in document.words(cleaning)]


def _authorship_tokens(
    path: Path, command: str, reading: Reading, options: dict[str, Any]
) -> list[str]:
    if options or reading.layer != defaults.LAYER:
        flag = next(iter(options), "layer").replace("_", "-").replace("masks", "mask")
        raise InputError(f"--{flag} has no effect on what `{command}` counts. Leave it out.")
    documents = open_documents([path], reading)
    return [token for document in documents for token in tokenise(document.text, reading.language)]
