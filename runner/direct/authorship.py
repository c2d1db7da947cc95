"""A reading on the authorship of two texts, against a shelf of books of known authorship."""

import functools
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from runner.io.documents import open_document
from runner.io.reading import Reading
from runner.packages import CONFIGS
from tasks import defaults
from tasks.authorship.reading import Authorship, read_pair
from tasks.authorship.shelf import Shelf
from tasks.authorship.shelf_format import parse_shelf
from tasks.errors import InputError
from tasks.text.language import check_language
from tasks.text.spelling import MERGING_LANGUAGES

__all__ = ["Authorship", "authorship", "choose_shelf", "load_shelf", "read_authorship"]

log = logging.getLogger(__name__)

# A language's own shelf is named by its code.
SHIPPED_SHELVES = {path.stem: path for path in sorted((CONFIGS / "shelves").glob("*.json"))}
_MOST_SHELF_BYTES = 200_000_000


def authorship(
    a: str | Path,
    b: str | Path,
    *,
    shelf: str | Path | None = None,
    language: str = defaults.LANGUAGE,
    encoding: str | None = None,
    **reading: Any,
) -> Authorship:
    """Read whether two texts are by one author. A reading is evidence, never proof.

    Args:
        a: A file, or a folder whose files are one text.
        b: The other text. The order makes no difference.
        shelf: A shipped shelf's name, or a file from `runner shelf build`. It brings its own
            language. If it is not given, `language` chooses it.
        language: The texts' language. English, French and German have a shipped shelf.
        encoding: Detected if not given.
        **reading: `format`, `speaker` and `select`, as for `read`. A shelf counts words, so any
            other `layer` is refused.

    Returns:
        An Authorship, with `reading` (same, different or unclear), `distance`, `reason`,
        `on_shelf`, `sentences()` and `to_dict()`.

    Example:
        >>> from runner import authorship
        >>> result = authorship("books/Ash_1.txt", "books/Birch_1.txt", language="eo")
        >>> result.reading, result.distance  # Esperanto has no shelf
        ('unclear', None)
    """
    options = Reading(language=language, encoding=encoding, **reading)
    options = shelf_reading(options, None if shelf is None else load_shelf(shelf))
    one, two = (open_document(Path(path), options).text for path in (a, b))
    return read_authorship(one, two, shelf=shelf, language=options.language)


def read_authorship(
    text_1: str, text_2: str, *, shelf: str | Path | None = None, language: str = defaults.LANGUAGE
) -> Authorship:
    """The same for two cased, punctuated texts, as `Document.text` gives them."""
    loaded = load_shelf(shelf or SHIPPED_SHELVES.get(language))
    if _language_of_texts(language, loaded) != loaded.language:
        return Authorship(
            None,
            "unclear",
            f"The texts' language is {language} and the shelf's is {loaded.language}. "
            "`runner shelf build` makes a shelf for another language.",
        )
    return read_pair(text_1, text_2, loaded)


def choose_shelf(shelf: str | Path | None, language: str) -> Shelf | None:
    """The shelf that is named, else the language's own, else None."""
    check_language(language)
    if not (shelf := shelf or SHIPPED_SHELVES.get(language)):
        return None
    loaded = load_shelf(shelf)
    if _language_of_texts(language, loaded) != loaded.language:
        raise InputError(
            f"The texts' language is {language} and the shelf's is {loaded.language}. Change "
            "--language or --shelf."
        )
    return loaded


def shelf_reading(reading: Reading, shelf: Shelf | None = None) -> Reading:
    """How to read texts for the distance, in a named shelf's language. It refuses the rest."""
    if reading.layer != "word":
        raise InputError(
            f"--layer {reading.layer}: the distance between authors counts words and punctuation "
            "as they are written. Leave --layer out, or use `runner compare`."
        )
    if reading.boundaries != defaults.BOUNDARIES:
        raise InputError(
            f"--boundaries {reading.boundaries}: in scripts without spaces, the distance between "
            "authors counts characters and their pairs. Leave --boundaries out."
        )
    if shelf:
        reading = replace(reading, language=_language_of_texts(reading.language, shelf))
    if reading.spelling != defaults.SPELLING:
        log.warning(
            "--spelling has no effect here: the distance between authors always merges spellings "
            "in %s, unless a shelf was built without doing so.",
            ", ".join(MERGING_LANGUAGES),
        )
    return replace(reading, spelling=defaults.SPELLING)


def load_shelf(shelf: str | Path | None = None) -> Shelf:
    """The shelf in a file, or the shipped one of that name; InputError if it is no sound shelf."""
    file = Path(shelf) if shelf else SHIPPED_SHELVES[defaults.LANGUAGE]
    try:
        if not file.is_file():
            file = SHIPPED_SHELVES.get(str(file), file)
        if not file.is_file() or file.stat().st_size > _MOST_SHELF_BYTES:
            fault = "is not a shelf" if file.exists() else "does not exist"
            raise InputError(
                f"{file} {fault}. Name a file that `runner shelf build` wrote, or one of "
                f"{', '.join(sorted(SHIPPED_SHELVES))}."
            )
        data = file.read_bytes()
    except OSError as error:
        raise InputError(
            f"The shelf {file} cannot be read: {error.strerror}. Check the path."
        ) from error
    return _parsed(data, str(file))


_parsed = functools.lru_cache(maxsize=2)(parse_shelf)


def _language_of_texts(language: str, shelf: Shelf) -> str:
    check_language(language)
    # English is only the default. A text that really is English is unlike another shelf anyway.
    return shelf.language if language == defaults.LANGUAGE else language
