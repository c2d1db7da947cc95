"""Which shelf, if any, fits the way that texts are read."""

import functools
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from runner.io.masks import NO_MASK
from runner.io.read_as import ReadAs
from runner.packages import CONFIGS
from tasks import defaults
from tasks.authorship.shelf import Shelf
from tasks.authorship.shelf_format import parse_shelf
from tasks.errors import InputError
from tasks.text.language import check_language
from tasks.text.spelling import MERGING_LANGUAGES

log = logging.getLogger(__name__)

NO_SHELF = "none"
# A language's own shelf is named by its code.
SHIPPED_SHELVES = {path.stem: path for path in sorted((CONFIGS / "shelves").glob("*.json"))}
_MOST_SHELF_BYTES = 200_000_000
# A shelf fits only where these options are as here.
_AS_A_SHELF_COUNTS = {
    **{key: getattr(defaults, key.upper()) for key in ("layer", "boundaries", "diacritics")},
    **{"tokens": "word", "n": 1, "entities": "none"},
    **dict.fromkeys(("features", "masks", "cull", "keep", "punctuation", "lemmas")),
}


def fitting_shelf(shelf: str | Path | None, options: dict[str, Any]) -> tuple[Shelf | None, str]:
    """The shelf for texts that are counted with these options; else None, and why."""
    if str(shelf) == NO_SHELF:
        return None, "No shelf is used, as was asked."
    for key, usual in _AS_A_SHELF_COUNTS.items():
        if (value := options.get(key)) and value not in (usual, (NO_MASK,)):
            flag = "--mask" if key == "masks" else f"--{key}"
            given = f"{flag} {value}" if usual else flag
            reason = f"A shelf counts words in its own way, so none fits {given}."
            if shelf:
                raise InputError(f"{reason} Leave out --shelf or {flag}.")
            return None, reason
    if chosen := choose_shelf(shelf, options["language"]):
        return chosen, ""
    return None, f"There is no shelf for the language {options['language']}."


def choose_shelf(shelf: str | Path | None, language: str) -> Shelf | None:
    """The shelf that is named, else the language's own, else None."""
    check_language(language)
    if str(shelf) == NO_SHELF or not (shelf := shelf or SHIPPED_SHELVES.get(language)):
        return None
    loaded = load_shelf(shelf)
    if language_of_texts(language, loaded) != loaded.language:
        raise InputError(
            f"The texts' language is {language} and the shelf's is {loaded.language}. Change "
            "--language or --shelf."
        )
    return loaded


def as_for_shelf(read_as: ReadAs, shelf: Shelf | None = None) -> ReadAs:
    """How to read texts for the distance, in a named shelf's language. It refuses the rest."""
    if read_as.layer != "word":
        raise InputError(
            f"--layer {read_as.layer}: the distance between authors counts words and punctuation "
            "as they are written. Leave --layer out, or use `runner compare`."
        )
    if read_as.boundaries != defaults.BOUNDARIES:
        raise InputError(
            f"--boundaries {read_as.boundaries}: in scripts without spaces, the distance between "
            "authors counts characters and their pairs. Leave --boundaries out."
        )
    if shelf:
        read_as = replace(read_as, language=language_of_texts(read_as.language, shelf))
    warn_of_spelling(read_as)
    return replace(read_as, spelling=defaults.SPELLING)


def warn_of_spelling(read_as: ReadAs) -> None:
    if read_as.spelling != defaults.SPELLING:
        log.warning(
            "--spelling has no effect here: the distance between authors always merges spellings "
            "in %s, unless a shelf was built without doing so.",
            ", ".join(MERGING_LANGUAGES),
        )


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


def language_of_texts(language: str, shelf: Shelf) -> str:
    check_language(language)
    # English is only the default. A text that really is English is unlike another shelf anyway.
    return shelf.language if language == defaults.LANGUAGE else language
