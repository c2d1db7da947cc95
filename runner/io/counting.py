"""From a caller's options to what is counted: the cleaning of the words, and the vocabulary."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from runner.io.masks import listed_text, resolve_cleaning
from runner.io.read_as import ReadAs
from runner.options import VocabularyOptions, WordOptions
from tasks.errors import InputError
from tasks.features.vocabulary import Vocabulary
from tasks.text.cleaning import Cleaning, check_cleaning, clean

_TAGS = ("pos", "morph")
_SAMPLE = 1000


@dataclass(frozen=True)
class Counting(VocabularyOptions, WordOptions, ReadAs):
    """A command's subclass gives its own defaults to `_fill`."""

    @classmethod
    def of(cls, **options: Any) -> Self:
        """From a caller's keywords, under any of their names."""
        if "mask" in options:
            if "masks" in options:
                raise InputError("`mask` and `masks` are one option. Give only one.")
            options["masks"] = options.pop("mask")
        return cls(**options)

    def __post_init__(self) -> None:
        super().__post_init__()
        # A number from a NumPy loop must go into seeds and JSON as a plain one does.
        vars(self).update({k: v.item() for k, v in vars(self).items() if isinstance(v, np.generic)})
        if self.masks is not None:
            named = [self.masks] if isinstance(self.masks, str | Path) else self.masks
            vars(self)["masks"] = tuple(map(str, named))
        if self.keep is not None:
            is_file = isinstance(self.keep, str | Path)
            vars(self)["keep"] = str(self.keep) if is_file else tuple(map(str, self.keep))
        Vocabulary(self.tokens, self.n, self.features, 0 if self.cull is None else self.cull)
        self.check_characters(())

    def _fill(self, **usual: Any) -> None:
        """A list to keep is counted whole: nothing is masked, culled or cut off unasked."""
        if self.keep is not None:
            usual |= {"masks": (), "cull": 0.0}
            if (self.tokens, self.n) == ("word", 1):
                usual["features"] = None
        vars(self).update({k: value for k, value in usual.items() if getattr(self, k) is None})

    def cleaning(self, *, checked: bool = True) -> Cleaning:
        """Unless it is `checked`, a spaCy pipeline that it needs may be absent."""
        keys = ("entities", "spacy_model", "lemmas", "diacritics", "punctuation")
        options = {key: getattr(self, key) for key in keys}
        cleaning = resolve_cleaning(self, masks=self.masks or (), **options)
        if checked:
            check_cleaning(cleaning)
        return cleaning

    def vocabulary(self) -> Vocabulary:
        """For words that `cleaning` gave, from which the masked ones are gone."""
        return Vocabulary(
            *(self.tokens, self.n, self.features, self.cull or 0.0),
            keep=self.kept_words(),
            punctuation=self.punctuation,
        )

    def kept_words(self) -> frozenset[str] | None:
        """The entries of `keep`, spelt as the text's words will be."""
        if self.keep is None:
            return None
        if isinstance(self.keep, str):
            if not (path := Path(self.keep).expanduser()).is_file():
                raise InputError(f"--keep {path} is no file. Give a list of words, one a line.")
            listed = listed_text(path, ReadAs(encoding=self.encoding, language=self.language))
            entries = re.sub("#.*", "", listed).split()
        else:
            entries = " ".join(self.keep).split()
        cleaning = replace(ReadAs.cleaning(self), diacritics=self.diacritics)
        words = clean(" ".join(entries), cleaning)
        if not words:
            raise InputError("--keep has no words. List those that are to be counted.")
        if self.layer in _TAGS:
            return frozenset(map(str.lower, entries))
        return frozenset(words)

    def check_characters(self, words: Sequence[str]) -> bool:
        """Whether `words` are codes, such as tags or Strong's numbers. Refuses their characters."""
        codes = are_codes(self.layer, words)
        if codes and self.tokens == "char":
            raise InputError(
                f"With --layer {self.layer} the words are codes, whose characters say nothing of "
                "style. Use --tokens word, with --n 2 for pairs of codes."
            )
        return codes


def are_codes(layer: str, words: Sequence[str]) -> bool:
    sample = words[:: len(words) // _SAMPLE + 1] if layer == "lemma" else ()
    return layer in _TAGS or 2 * sum(any(map(str.isdigit, word)) for word in sample) > len(sample)
