"""The options that commands share, each declared once for its flag, its keyword and its key.

`--help` reads this module, so it imports nothing heavy.
"""

from dataclasses import dataclass, field
from typing import Any

from tasks import defaults


def option(default: Any, help: str, *, flag: str = "", typed: Any = None, metavar: str = "") -> Any:
    """`flag` and `typed` are the command line's name and type, where those are not Python's."""
    return field(
        default=default, metadata={"help": help, "flag": flag, "typed": typed, "metavar": metavar}
    )


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = option(None, "Such as cp1251. Detected if not given.")
    language: str = option(defaults.LANGUAGE, "The texts' language, such as de.")
    format: str | None = option(None, "The files' format. Detected if not given.")
    layer: str = option(defaults.LAYER, "What is counted: word, lemma, pos or morph.")
    speaker: tuple[str, ...] = option((), "Only this speaker's words. Repeatable.", typed=list[str])
    select: str | None = option(None, "Only these elements of an XML file, by XPath.")
    spelling: str = option(defaults.SPELLING, "keep, or merge spellings such as u and v.")
    boundaries: str = option(
        defaults.BOUNDARIES,
        "Words in Chinese, Japanese, Thai or Tibetan: characters, or your own spaces.",
    )
    field: str | None = option(None, "The JSON field, or table column, that has the text.")


@dataclass(frozen=True, kw_only=True)
class WordOptions:
    entities: str = option(defaults.ENTITIES, "How names are dropped: none, capitals or spacy.")
    spacy_model: str = option(defaults.SPACY_MODEL, "A spaCy pipeline: name or folder.")
    lemmas: bool = option(False, "Count lemmas, from the spaCy pipeline.")
    diacritics: str = option(defaults.DIACRITICS, "keep or strip.")


@dataclass(frozen=True, kw_only=True)
class VocabularyOptions:
    """None leaves the choice to the command."""

    tokens: str = option("word", "Count runs of words, or of characters: word or char.")
    n: int = option(1, "How many words or characters a run has.")
    features: int | None = option(None, "How many of the commonest runs are counted.")
    masks: tuple[str, ...] | None = option(
        None,
        "Words to drop: pronouns, titles, a file of words, or none. Repeatable.",
        flag="--mask",
        typed=list[str] | None,
    )
    cull: float | None = option(None, "Least count per 10,000 words in each text; 0 keeps all.")
    keep: str | tuple[str, ...] | None = option(
        None, "Count only the words in this list.", typed=str | None, metavar="FILE"
    )
    punctuation: bool = option(False, "Count punctuation marks as words.")


@dataclass(frozen=True, kw_only=True)
class ClassifierOptions:
    method: str = option(
        defaults.METHOD, "delta-kmeans, tfidf-kmeans, zscore-kmeans or tfidf-imposters."
    )
    unit_length: int | None = option(
        None, "Words in a unit. Chosen from the texts' lengths if not given."
    )


@dataclass(frozen=True, kw_only=True)
class SignificanceOptions:
    null: str = option(defaults.NULL, "calibrated, paper, shift or permutation.")
    surrogates: int = option(defaults.SURROGATES, "Random labellings in a test.")
    sampler: str = option(
        defaults.SAMPLER,
        "How surrogates are drawn: windows is quicker, independent is the paper's way.",
    )
    seed: int = option(defaults.SEED, "The same seed gives the same result.")
