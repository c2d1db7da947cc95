"""From a caller's options to what is counted: the cleaning of the words, and the vocabulary."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from runner.io.masks import NO_MASK, resolve_cleaning, resolve_masks
from runner.io.reading import Reading
from runner.options import VocabularyOptions, WordOptions
from tasks.errors import InputError
from tasks.features.vocabulary import Vocabulary
from tasks.text.cleaning import Cleaning, check_cleaning, clean
from tasks.text.masks import BUILTIN_MASKS

_TAGS = ("pos", "morph")
_SAMPLE = 1000


@dataclass(frozen=True)
class Counting(VocabularyOptions, WordOptions, Reading):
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

    def cleaning(self) -> Cleaning:
        keys = ("entities", "spacy_model", "lemmas", "diacritics")
        options = {key: getattr(self, key) for key in keys}
        cleaning = resolve_cleaning(self, masks=self.masks or (), **options)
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
        cleaning = replace(Reading.cleaning(self), diacritics=self.diacritics)
        entries = self.keep
        if isinstance(entries, str):
            if entries == NO_MASK or not (entries in BUILTIN_MASKS or Path(entries).is_file()):
                raise InputError(f"--keep {entries} is no file. Give a list of words, one a line.")
            keys = ("language", "encoding", "boundaries")
            entries = resolve_masks([entries], **{key: getattr(self, key) for key in keys})
        if not (words := clean(" ".join(entries), cleaning)):
            raise InputError("--keep has no words. List those that are to be counted.")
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
