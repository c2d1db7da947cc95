"""From the distances to the candidates to an answer: a name, none of these, or unclear."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import ndtri

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.known_pairs import (
    AIMED_AT,
    PROMISED_SHARE,
    KnownPairs,
    Sample,
    author_weights,
    rarely_exceeded,
)

Answer = Literal["named", "unclear", "none of these"]
# Without a shelf, it takes this many authors to show how near a stranger comes.
FEWEST_STRANGERS = 3
# And this many books to show how far an author's own texts lie.
_FEWEST_OWN = 3
_BEYOND_DOUBT = 0.002
# Percentiles of a candidate's own passages: the last that gets a name, and the least that should.
_MOST_OWN, _LEAST_OWN = 85, 15
_QUARTILES_IN_SD = 1.349
_MOST_AUTHORS_ADVISED = 30


@dataclass(frozen=True)
class Trials:
    """Passages of the known books, a row each, and their distance to each known author."""

    book: IntArray
    author: IntArray
    present: FloatArray
    """With the passage's whole book held out. An author of one book is then infinitely far."""
    absent: FloatArray
    """With all its author's books held out."""
    candidates: int
    """The first so many authors. The rest are never an answer."""

    @property
    def own(self) -> FloatArray:
        return self.present[np.arange(len(self.author)), self.author]

    @property
    def weights(self) -> FloatArray:
        """Each book counts once, and no author as more than a few books."""
        return author_weights(self.author, self.author, 1 / np.bincount(self.book)[self.book])

    def where(self, chosen: BoolArray) -> "Trials":
        book, author = self.book[chosen], self.author[chosen]
        return Trials(book, author, self.present[chosen], self.absent[chosen], self.candidates)

    def without(self, author: int) -> "Trials":
        """What is known where this author is not."""
        others = self.where(self.author != author)
        others.present[:, author] = others.absent[:, author] = np.inf
        return others

    def nearest_to_strangers(self) -> tuple["Trials", Sample]:
        """Each passage's nearest candidate, when its own author is none."""
        nearest = self.absent[:, : self.candidates].min(axis=1)
        rows = self.where(found := np.isfinite(nearest))
        return rows, Sample(nearest[found], rows.weights, len(set(rows.author)))

    def to_strangers(self) -> Sample:
        """Each passage's distance to each candidate who did not write it."""
        rows, columns = np.nonzero(np.isfinite(self.absent[:, : self.candidates]))
        books = {*zip(self.author[rows].tolist(), self.book[rows].tolist(), strict=True)}
        worth = np.minimum(np.bincount([author for author, _ in books], minlength=1), _FEWEST_OWN)
        return Sample(self.absent[rows, columns], self.weights[rows], int(worth.sum()))

    def to_own(self, author: int | None = None) -> Sample:
        """The author's own passages; if they are too few, the candidates', or else everyone's."""
        for chosen in (self.author == author, self.author < self.candidates, True):
            own = self.where(np.isfinite(self.own) & chosen)
            if (books := len(set(own.book))) >= _FEWEST_OWN:
                break
        return Sample(own.own, own.weights, books)


@dataclass(frozen=True)
class Rule:
    """The nearest is named below `name_below`, if it is `lead` ahead of every other author."""

    name_below: FloatArray
    none_above: FloatArray
    """Each has an entry for each candidate."""
    lead: float
    strangers_end: float = 0.0
    """What `name_below` would be if the candidates' own texts were not asked."""

    def answer(self, distances: FloatArray) -> Answer:
        """`distances` are to the candidates, and then to any other authors."""
        own = distances[: len(self.name_below)]
        if ((own > self.none_above) | np.isinf(own)).all():
            return "none of these"
        nearest = own.argmin()
        lead = np.delete(distances, nearest).min(initial=np.inf) - own[nearest]
        named = own[nearest] < self.name_below[nearest] and lead >= self.lead and lead > 0
        return "named" if named else "unclear"


def set_rule(trials: Trials, known: KnownPairs | None, candidates: int) -> Rule:
    """A name must be closer than a stranger's nearest candidate comes.

    A shelf, whose pairs are `known`, has many authors, but cannot tell that these candidates are
    all of one kind. The trials can, but have few authors. So the stricter limit holds.
    """
    (rows, strangers), each = trials.nearest_to_strangers(), np.ones(trials.candidates)
    lead = 0.0
    if len(rows.book):
        low, high = np.quantile(trials.to_strangers().values, [0.25, 0.75])
        lead = float(high - low) / _QUARTILES_IN_SD / 2
    if known:
        limit = min(_nearest_stranger(known, candidates), known.different_above)
        if len(rows.book):
            limit = min(limit, -rarely_exceeded(-strangers.values, rows.weights, rows.author))
        return Rule(limit * each, known.different_above * each, lead)
    limit = strangers.bound(AIMED_AT) if strangers.independent >= FEWEST_STRANGERS else 0
    name_below, none_above = 0 * each, np.inf * each
    for author in range(trials.candidates):
        name_below[author] = _name_limit(strangers, own := trials.to_own(author))
        if own.independent >= _FEWEST_OWN:
            none_above[author] = max(_own_end(own), limit)
    return Rule(name_below, none_above, lead, limit)


def _name_limit(strangers: Sample, own: Sample) -> float:
    """Without a shelf, a text must also lie well within the candidate's own.

    With n strangers at hand, one new author in n + 1 is nearer than all of them, by school or by
    subject. If he lay as near as the candidate's own texts, he would pass their pth percentile p
    times in 100. So p / (n + 1) is kept to 5, unless no stranger comes anywhere near.
    """
    if strangers.independent < FEWEST_STRANGERS:
        return 0
    limit, beyond_doubt = strangers.bound(AIMED_AT), strangers.bound(_BEYOND_DOUBT)
    if not len(own.values):
        return beyond_doubt
    ranks, rank = own.percentiles(), round(100 * PROMISED_SHARE) * (strangers.independent + 1)
    return float(min(limit, ranks[_MOST_OWN], max(ranks[min(rank, 100)], beyond_doubt)))


def _own_end(own: Sample) -> float:
    """What an author's own texts rarely exceed."""
    return max(float(own.percentiles()[-3]), own.bound(1 - AIMED_AT))


def likelihood_ratios(trials: Trials, distances: FloatArray) -> FloatArray:
    """For each candidate, from the trials alone. NaN where they lack either kind of text."""
    own, strangers = trials.to_own(), trials.to_strangers()
    if min(own.independent, strangers.independent) < 2:
        return np.full(len(distances), np.nan)
    known = KnownPairs.of(own, strangers)
    ratios = known.likelihood_ratio(distances, own.independent, strangers.independent)
    # What is unusual for the candidate too is no evidence for the candidate.
    owns = map(trials.to_own, range(len(distances)))
    usual = distances <= list(map(_own_end, owns))
    return np.where(usual, ratios, np.minimum(ratios, 1))


def authors_needed(trials: Trials, candidate: int) -> int | None:
    """How many more would let some of the candidate's texts be named. None if no number would."""
    strangers, own = trials.nearest_to_strangers()[1], trials.to_own(candidate)
    if (have := strangers.independent) < FEWEST_STRANGERS:
        return max(FEWEST_STRANGERS - len(set(trials.author)), 1)
    near = own.percentiles()[_LEAST_OWN] if len(own.values) else strangers.bound(0.5) / 4
    counts = range(have, max(have + 1, _MOST_AUTHORS_ADVISED))
    enough = (n for n in counts if _name_limit(replace(strangers, independent=n), own) >= near)
    return next((count - have for count in enough), None)


def _nearest_stranger(known: KnownPairs, candidates: int) -> float:
    """The distance under which the nearest of so many other authors falls 5% of the time."""
    share = 1 - (1 - PROMISED_SHARE) ** (1 / candidates)
    if share >= 0.01:
        return float(np.interp(100 * share, range(101), known.different))
    # Past the first percentile, the tail is taken to be normal.
    median = known.different[50]
    return float(median - (median - known.different[1]) * ndtri(share) / ndtri(0.01))
