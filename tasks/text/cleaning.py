"""From a text to the words that the analysis sees."""

import functools
import itertools
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import regex

from tasks import defaults
from tasks.errors import InputError
from tasks.text.annotation import annotated_words
from tasks.text.capitals import capitalised_words
from tasks.text.characters import UNSPACED, normalise, strip_diacritics
from tasks.text.language import check_language
from tasks.text.line_breaks import mend_broken_words
from tasks.text.marks import marks_in
from tasks.text.pipelines import check_pipeline, describe_pipeline, load_pipeline
from tasks.text.spelling import MERGING_LANGUAGES, merged_spelling
from tasks.text.words import FORMS, spell_out

# Part of every cache key: raise it with any change that gives some file other words.
CLEANING_VERSION = 4

ENTITIES = ("spacy", "capitals", "none")
DIACRITICS = ("keep", "strip")
SPELLINGS = ("keep", "merge")
BOUNDARIES = tuple(FORMS)

_UNSPACED = regex.compile(rf"{UNSPACED}|\p{{Tibetan}}")
_SPACED = regex.compile(rf"(?:{_UNSPACED.pattern})[^\S\n]+(?:{_UNSPACED.pattern})")
_BETWEEN_PASSAGES = "\n\0\n"  # no word is mended across it
_PUNCTUATION = string.punctuation + "“”«»"
_CATALAN_FULL_STOP = regex.compile(r"\.(?<=[aeiouàèéíïòóú]l.)(?=l[aeiouàèéíòóú])")


@dataclass(frozen=True)
class Cleaning:
    entities: str = defaults.ENTITIES
    language: str = defaults.LANGUAGE
    spacy_model: str = defaults.SPACY_MODEL  # a package's name, or a folder
    lemmas: bool = False
    diacritics: str = defaults.DIACRITICS
    masked: tuple[str, ...] = ()  # lower-case words to drop
    spelling: str = defaults.SPELLING
    boundaries: str = defaults.BOUNDARIES
    punctuation: bool = False  # marks count as words

    @property
    def needs_spacy(self) -> bool:
        return self.entities == "spacy" or self.lemmas


def check_cleaning(options: Cleaning) -> None:
    """Refuse unknown values and an absent or unfitting spaCy pipeline, without loading it."""
    choices = {"entities": ENTITIES, "diacritics": DIACRITICS}
    for key, allowed in (choices | {"spelling": SPELLINGS, "boundaries": BOUNDARIES}).items():
        if (value := getattr(options, key)) not in allowed:
            raise InputError(f"{key}: {value!r} is unknown. Use one of {', '.join(allowed)}.")
    check_language(options.language)
    if options.spelling == "merge" and options.language not in MERGING_LANGUAGES:
        raise InputError(
            f"spelling: merge has no rules for the language {options.language!r}, only for "
            f"{', '.join(MERGING_LANGUAGES)}. Set the text's language, or leave spelling out."
        )
    if options.needs_spacy:
        check_pipeline(options.spacy_model, options.language)


def boundaries_warning(text: str, boundaries: str) -> str | None:
    """A sentence for the user if `boundaries: spaces` cannot do for this text what it is for."""
    if boundaries != "spaces":
        return None
    if not _UNSPACED.search(text):
        return (
            "--boundaries spaces changes nothing here: the text has no Chinese, Japanese, Thai, "
            "Lao, Khmer, Burmese or Tibetan."
        )
    if not _SPACED.search(text):
        return (
            "--boundaries spaces finds no spaces between the words, so whole clauses count as "
            "words. Put the spaces in, or leave the option out."
        )
    return None


def pipeline_version(options: Cleaning) -> str | None:
    return describe_pipeline(options.spacy_model) if options.needs_spacy else None


def clean(text: str, options: Cleaning) -> list[str]:
    """The text's lower-case words, without punctuation, entities and masked words."""
    return clean_passages([text], options)[0]


def clean_passages(passages: Sequence[str], options: Cleaning) -> list[list[str]]:
    """The words of consecutive passages of one text. Names are learnt over all of them."""
    check_cleaning(options)
    passages = _tidy(passages, options.language)
    names: frozenset[str] = frozenset()
    if options.entities == "capitals":
        names = capitalised_words("\n".join(passages), options.language)
    fold = word_folding(options)
    pattern = FORMS[options.boundaries]
    masked = frozenset(map(fold, options.masked))

    def is_kept(word: str) -> bool:
        return word not in names and fold(word) not in masked

    if options.needs_spacy:
        jobs = {"entities": options.entities == "spacy", "lemmas": options.lemmas}
        nlp = load_pipeline(options.spacy_model, **jobs)
        cleaned: list[list[str]] = [[] for _ in passages]
        words = annotated_words(passages, nlp, language=options.language, forms=pattern, **jobs)
        for passage, (written, counted) in words:
            if is_kept(written) and fold(counted) not in masked:
                cleaned[passage].append(fold(counted))
        return cleaned

    # Most chunks between spaces recur, and most are a word with punctuation around it.
    @functools.cache
    def words_of(chunk: str) -> list[str]:
        if (bare := chunk.strip(_PUNCTUATION)) != chunk:
            return words_of(bare)
        forms = [chunk] if chunk.isascii() and chunk.isalnum() else pattern.findall(chunk)
        words = [word for form in forms for word in spell_out(form, options.language)]
        return [fold(word) for word in words if is_kept(word)]

    @functools.cache
    def words_and_marks(chunk: str) -> list[str]:
        first, *gaps = pattern.split(chunk)
        tokens = marks_in(first)
        for form, gap in zip(pattern.findall(chunk), gaps, strict=True):
            tokens += [*words_of(form), *marks_in(gap)]
        return tokens

    tokens_of = words_and_marks if options.punctuation else words_of
    return [list(itertools.chain.from_iterable(map(tokens_of, text.split()))) for text in passages]


def word_folding(options: Cleaning) -> Callable[[str], str]:
    """What `spelling` and `diacritics` make of a lower-case word."""

    def fold(word: str) -> str:
        if options.spelling == "merge":
            word = merged_spelling(word, options.language)
        return strip_diacritics(word) if options.diacritics == "strip" else word

    return str if options.spelling == options.diacritics == "keep" else functools.cache(fold)


def _tidy(passages: Sequence[str], language: str) -> list[str]:
    """Normalise, and mend broken words on the evidence of all passages, but within each."""
    if not passages:
        return []
    text = normalise(_BETWEEN_PASSAGES.join(passage.replace("\0", " ") for passage in passages))
    if language == "ca":  # typewriters had no raised dot
        text = _CATALAN_FULL_STOP.sub("·", text)
    return mend_broken_words(text, language).split(_BETWEEN_PASSAGES)
