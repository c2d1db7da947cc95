"""A shelf as a measure: one that was fitted beforehand."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tasks.arrays import FloatArray, IntArray
from tasks.authorship.measures.protocol import Rows, Scale
from tasks.authorship.shelf import Shelf
from tasks.authorship.space import Space, reliability
from tasks.authorship.texts import Profile


def unmeasurable(profiles: Sequence[Profile]) -> str | None:
    """Why the shelf cannot measure most of these texts, if so."""
    faults = [profile.fault for profile in profiles if profile.fault]
    if len(faults) <= len(profiles) / 2:
        return None
    return f"The shelf cannot measure {len(faults):,} of {len(profiles):,} texts. One {faults[0]}."


def misfit(profiles: Sequence[Profile]) -> str | None:
    """Why the shelf's centre and error rates are not for these texts, if so."""
    if fault := unmeasurable(profiles):
        return fault
    if np.median([profile.remoteness for profile in profiles if not profile.fault]) > 1:
        return "The texts are of another kind than the shelf's books, as plays are beside novels."
    return None


class OnShelf(Scale):
    def __init__(self, shelf: Shelf, profiles: Sequence[Profile], centred: bool = False) -> None:
        """Texts of another kind than the shelf's must be `centred` on themselves."""
        self.shelf, self.profiles, self.centred = shelf, profiles, centred
        self._space: Space = shelf.space
        self._values = np.array([profile.values for profile in profiles])
        self.words = np.array([profile.words for profile in profiles])

    def fit(self, known: IntArray, authors: IntArray | None = None) -> Scale:
        if not self.centred:
            return self
        numbers = np.unique(known if authors is None else authors, return_inverse=True)[1]
        mean = np.average(self._values[known], axis=0, weights=1 / np.bincount(numbers)[numbers])
        fitted = OnShelf(self.shelf, self.profiles, centred=True)
        fitted._space = replace(self._space, mean=mean.astype(np.float32))
        return fitted

    @property
    def description(self) -> str:
        centre = ", centred on the texts themselves" * self.centred
        return f"that of a shelf of {self.shelf.scope}{centre}"

    def rows(self, texts: IntArray) -> Rows:
        words = self.words[texts]
        return Rows(self._space.whitened(self._values[texts], words), signal=reliability(words))

    def pairwise(self, texts: IntArray, others: IntArray) -> FloatArray:
        values, words = self._values, self.words
        return self._space.between(values[texts], words[texts], values[others], words[others])

    def to_authors(self, texts: IntArray, authors: Sequence[IntArray]) -> FloatArray:
        """To the mean of an author's books, since the shelf's distance allows for their length."""
        means = np.array([self._values[own].mean(axis=0) for own in authors])
        words = np.array([pooled_words(self.words[own]) for own in authors])
        return self._space.between(self._values[texts], self.words[texts], means, words)


def pooled_words(words: IntArray) -> int:
    """The length of one text that is as noisy as the mean of these, which count alike."""
    return round(len(words) ** 2 / (1 / words).sum())
