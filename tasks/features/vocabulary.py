"""What is counted. `fit` chooses the features on some texts, and `count` counts them in any."""

import bisect
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from tasks import defaults
from tasks.arrays import BoolArray, IntArray, Matrix
from tasks.compiled.counting import fill, find_first, tally, tally_groups
from tasks.errors import InputError
from tasks.features.corpus import Corpus, Parts
from tasks.features.ngram_codes import Codes
from tasks.text.marks import is_mark

TOKENS = ("word", "char")
_CULL_PER_WORDS = 10_000

Texts = Parts | Sequence[Iterable[str]]
"""Parts of a corpus, or whole texts, each a sequence of words."""


class Counts(NamedTuple):
    names: list[str]
    matrix: Matrix


@dataclass(frozen=True)
class Vocabulary:
    tokens: str = "word"
    n: int = 1
    features: int | None = defaults.FEATURES
    """How many of the commonest n-grams are kept. None keeps all."""
    cull: float = 0.0
    """An n-gram must occur this often per 10,000 words in each text that is fitted."""
    mask: frozenset[str] = frozenset()
    """These words are taken out before a text is cut or counted."""
    keep: frozenset[str] | None = None
    """Only n-grams that lie wholly within these words, and any marks, are counted."""
    punctuation: bool = False
    """Whether marks among a text's words stay there."""

    def __post_init__(self) -> None:
        if self.tokens not in TOKENS:
            raise InputError(f"--tokens is {self.tokens!r}. Use word or char.")
        check_count("--n", self.n)
        if self.features is not None:
            check_count("--features", self.features)
        if not (isinstance(self.cull, Real) and 0 <= self.cull < math.inf):
            raise InputError(
                f"--cull is {self.cull!r}. Give occurrences per 10,000 words, or 0 for no culling."
            )

    @property
    def noun(self) -> str:
        """What the features are, for a sentence."""
        if self.tokens == "char":
            return "characters" if self.n == 1 else f"character {self.n}-grams"
        return "words" if self.n == 1 else f"word {self.n}-grams"

    def read(self, texts: Iterable[Iterable[str]]) -> Corpus:
        """Code the texts once, for any vocabulary with this `mask` and `punctuation`."""
        return Corpus(
            texts, lambda word: word in self.mask or (not self.punctuation and is_mark(word))
        )

    def fit(self, texts: Texts, *, by_parts: bool = False, spread: float = 0) -> "Fitted":
        """Features come by falling frequency, then by their text: fewer are the first of more.

        `by_parts` ranks them by the number of parts that use them. With `spread`, a feature
        must occur in that share of the texts.
        """
        parts = self._parts(texts)
        starts, stops = parts.spans(self.tokens, self.n)
        if not np.any(stops > starts):
            return Fitted(self, [])
        grams = self._ngrams(parts.corpus)
        totals = np.zeros(grams.kinds + 1, dtype=np.int32)
        if by_parts:
            totals[:-1] = self.presence(parts)
        else:
            tally(grams.codes, starts, stops, totals)
        if self.cull or spread:
            totals *= self._eligible(parts, grams, spread)
        chosen = _most_frequent(totals[:-1], self.features or grams.kinds)
        return Fitted(self, self.names_of(chosen, parts.corpus), (parts.corpus.identity, chosen))

    def presence(self, parts: Parts) -> np.ndarray:
        """How many of the parts have each n-gram of their corpus, by its code."""
        grams = self._ngrams(parts.corpus)
        totals = np.zeros(grams.kinds + 1, dtype=np.int32)
        tally_groups(grams.codes, *parts.spans(self.tokens, self.n), np.arange(len(parts)), totals)
        return totals[:-1]

    def names_of(self, codes: IntArray, corpus: Corpus) -> list[str]:
        places = _first_places(corpus.ngrams(self.tokens, self.n), codes).tolist()
        return [corpus.name(self.tokens, self.n, place) for place in places]

    def fit_count(self, texts: Texts) -> Counts:
        parts = self._parts(texts)
        fitted = self.fit(parts)
        return Counts(fitted.names, fitted.count(parts))

    def _parts(self, texts: Texts) -> Parts:
        return texts if isinstance(texts, Parts) else self.read(texts).whole()

    def _ngrams(self, corpus: Corpus) -> Codes:
        """An n-gram that `keep` rules out has the code after the last."""
        grams = corpus.ngrams(self.tokens, self.n)
        if (keep := self.keep) is None:
            return grams
        outside = ~corpus.within(self.tokens, lambda word: word in keep or is_mark(word))
        before = np.concatenate([[0], np.cumsum(outside)])
        broken = before[self.n :] > before[: -self.n]
        return Codes(self.n, np.where(broken, np.int32(grams.kinds), grams.codes), grams.kinds)

    def _eligible(self, parts: Parts, grams: Codes, spread: float) -> BoolArray:
        parts = parts[np.argsort(parts.texts, kind="stable")]
        starts, stops = parts.spans(self.tokens, self.n)
        firsts = np.unique(parts.texts, return_index=True)[1].tolist()
        counts = np.zeros(grams.kinds + 1, dtype=np.int32)
        if spread:
            tally_groups(grams.codes, starts, stops, parts.texts, counts)
        eligible = counts >= _whole(spread * len(firsts))
        for text in map(slice, firsts, [*firsts[1:], None]) if self.cull else ():
            counts[:] = 0
            tally(grams.codes, starts[text], stops[text], counts)
            words = int(parts[text].lengths.sum())
            eligible &= counts >= _whole(self.cull * words / _CULL_PER_WORDS)
        return eligible


@dataclass(frozen=True, eq=False)
class Fitted:
    """A vocabulary whose features are chosen."""

    vocabulary: Vocabulary
    names: list[str]
    _source: tuple[object, IntArray] | None = field(default=None, repr=False)
    """The corpus that was fitted, and the features' codes there."""

    def count(self, texts: Texts) -> Matrix:
        """A row for each part or text, and a column for each of `names`."""
        parts = self.vocabulary._parts(texts)
        starts, stops = parts.spans(self.vocabulary.tokens, self.vocabulary.n)
        matrix = np.zeros((len(parts), len(self.names)), dtype=np.float32)
        if self.names and np.any(stops > starts):
            grams = self.vocabulary._ngrams(parts.corpus)
            fill(grams.codes, starts, stops, _columns(grams, self._codes(parts.corpus)), matrix)
        return matrix

    def places(self, corpus: Corpus) -> list[IntArray]:
        """For each feature, the words of `corpus` at which it starts."""
        codes = self.vocabulary._ngrams(corpus).codes
        found = [np.flatnonzero(codes == code) for code in self._codes(corpus)]
        if self.vocabulary.tokens == "word":
            return found
        # A space goes with the word that follows it.
        return [np.searchsorted(corpus.word_offsets, at + 1, side="right") - 1 for at in found]

    def _codes(self, corpus: Corpus) -> IntArray:
        """Each feature's code in `corpus`, or -1."""
        if self._source and self._source[0] is corpus.identity:
            return self._source[1]
        tokens, n = self.vocabulary.tokens, self.vocabulary.n
        grams = corpus.ngrams(tokens, n)
        places = _first_places(grams, np.arange(grams.kinds))

        def text_of(place: int) -> str:
            return corpus.name(tokens, n, place)

        def code_of(name: str) -> int:
            code = bisect.bisect_left(places, name, key=text_of)
            return code if code < len(places) and text_of(places[code]) == name else -1

        return np.array([code_of(name) for name in self.names])


def check_count(flag: str, value: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise InputError(f"{flag} is {value!r}. Give a whole number from 1 up.")


def _columns(grams: Codes, chosen: IntArray) -> np.ndarray:
    columns = np.full(grams.kinds + 1, -1, dtype=np.int32)
    columns[chosen] = np.arange(len(chosen))
    columns[-1] = -1
    return columns


def _first_places(grams: Codes, chosen: IntArray) -> IntArray:
    places = np.full(len(chosen), -1)
    find_first(grams.codes, _columns(grams, chosen), places)
    return places


def _whole(least: float) -> int:
    # Rounded first, or a product that is whole on paper could land just above and ask for one more.
    return math.ceil(round(least, 9))


def _most_frequent(totals: np.ndarray, features: int) -> IntArray:
    """The codes of the largest totals above 0; among equal totals, the lower code first."""
    for least in (8, 2, 1):
        # Most n-grams are rare, and leaving them out saves sorting them.
        candidates = np.flatnonzero(totals >= least)
        if len(candidates) >= features:
            break
    return candidates[np.argsort(-totals[candidates], kind="stable")[:features]]
