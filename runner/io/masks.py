"""Turn the names of masks, built-in or a user's word lists, into words."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

from runner.io.detection import PLAIN, find_format
from runner.io.formats.everyday import FORMATS, signs
from runner.io.limits import read_limited
from runner.io.read_as import ReadAs
from runner.io.selection import select
from runner.io.source import Source
from tasks import defaults
from tasks.errors import InputError
from tasks.text.cleaning import Cleaning, check_cleaning, clean
from tasks.text.masks import BUILTIN_MASKS, mask_words

log = logging.getLogger(__name__)

NO_MASK = "none"
_COMMENT = re.compile(r"#.*")


def resolve_cleaning(
    read_as: ReadAs,
    *,
    entities: str = defaults.ENTITIES,
    spacy_model: str = defaults.SPACY_MODEL,
    lemmas: bool = False,
    diacritics: str = defaults.DIACRITICS,
    masks: Sequence[str] = (),
    punctuation: bool = False,
) -> Cleaning:
    """The one way from a command's or a config's options to the cleaning that they mean."""
    language, spelling, boundaries = read_as.language, read_as.spelling, read_as.boundaries
    check_cleaning(Cleaning(language=language, spelling=spelling, boundaries=boundaries))
    uses_spacy = entities == "spacy" or lemmas or read_as.layer != "word"
    if punctuation and uses_spacy:
        raise InputError(
            "--punctuation counts the marks between written words, so it does not go with "
            "--layer, --lemmas or --entities spacy."
        )
    if spacy_model != defaults.SPACY_MODEL and not uses_spacy:
        log.warning("--spacy-model has no effect without --entities spacy, --lemmas or --layer.")
    masked = resolve_masks(
        masks,
        language=language,
        encoding=read_as.encoding,
        boundaries=boundaries,
        diacritics=diacritics,
    )
    return Cleaning(
        entities,
        language,
        spacy_model,
        lemmas,
        diacritics,
        masked,
        spelling,
        boundaries,
        punctuation,
    )


def resolve_masks(
    masks: Sequence[str],
    *,
    language: str,
    encoding: str | None = None,
    boundaries: str = defaults.BOUNDARIES,
    diacritics: str = defaults.DIACRITICS,
) -> tuple[str, ...]:
    """The sorted words of all masks. Each is a built-in name, or a path."""
    read_as = ReadAs(encoding=encoding, language=language, boundaries=boundaries)
    if NO_MASK in masks:
        if len(masks) > 1:
            raise InputError(f"The mask {NO_MASK} rules out other masks. Give one or the other.")
        return ()
    words: set[str] = set()
    for mask in masks:
        if mask not in BUILTIN_MASKS:
            words.update(_read_word_list(Path(mask).expanduser(), read_as))
        else:
            words.update(mask_words(mask, language, diacritics=diacritics == "keep"))
    if empty := [m for m in masks if m in BUILTIN_MASKS and not mask_words(m, language)]:
        log.warning(
            "There is no list of %s for the language %r, so none are masked. "
            "Give a word list of your own instead.",
            *(" or ".join(empty), language),
        )
    return tuple(sorted(words))


def _read_word_list(path: Path, read_as: ReadAs) -> list[str]:
    if not path.exists():
        raise InputError(
            f"The mask {path} is neither a file nor a built-in mask. "
            f"Use {', '.join(BUILTIN_MASKS)} or the path of a word list."
        )
    text = _COMMENT.sub("", listed_text(path, read_as))
    # Entries are cleaned like the text that they must match, and never joined across lines.
    words = clean(
        " ".join(text.split()), Cleaning(language=read_as.language, boundaries=read_as.boundaries)
    )
    if not words:
        raise InputError(f"The mask {path} has only comments. List its words, one a line.")
    return words


def listed_text(path: Path, read_as: ReadAs) -> str:
    """A list is no running text, so it is taken neither for an edition nor for a table."""
    source = Source(str(path), read_limited(path), read_as)
    is_document = signs.root_name(source) or any(
        format.name != "pages" and format.detect(source) for format in FORMATS
    )
    return select(source, find_format(source) if is_document else PLAIN, path.name).text
