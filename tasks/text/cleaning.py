"""From a text to the words that the analysis sees."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from tasks.errors import InputError
from tasks.text.capitals import capitalised_words
from tasks.text.characters import normalise, strip_diacritics
from tasks.text.words import FORM, spell_out

CLEANING_VERSION = 1


@dataclass(frozen=True)
class Cleaning:
    entities: str = "none"
    language: str = "en"
    spacy_model: str = "en_core_web_sm"
    lemmas: bool = False
    diacritics: str = "keep"
    masked: tuple[str, ...] = ()


def check_cleaning(options: Cleaning) -> None:
    if options.entities == "spacy" or options.lemmas:
        raise InputError("spaCy is not supported yet.")


def pipeline_version(options: Cleaning) -> str | None:
    return None


def clean(text: str, options: Cleaning) -> list[str]:
    return clean_passages([text], options)[0]


def clean_passages(passages: Sequence[str], options: Cleaning) -> list[list[str]]:
    check_cleaning(options)
    passages = [normalise(passage) for passage in passages]
    dropped = set(options.masked)
    if options.entities == "capitals":
        dropped |= capitalised_words("\n".join(passages), options.language)

    @functools.cache
    def words_of(chunk: str) -> list[str]:
        words = [w for f in FORM.findall(chunk) for w in spell_out(f, options.language)]
        words = [word for word in words if word not in dropped]
        return list(map(strip_diacritics, words)) if options.diacritics == "strip" else words

    return [list(itertools.chain.from_iterable(map(words_of, p.split()))) for p in passages]
