"""Scan a text: its curve, and the stretches that stand out, placed to the word."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tasks.arrays import FloatArray, IntArray
from tasks.authorship.books import Book, author_numbers
from tasks.authorship.known_pairs import Sample
from tasks.authorship.measures.protocol import Measure, hold_out
from tasks.authorship.profiles import CodedText
from tasks.authorship.scan.scanner import WINDOW_WORDS, Scanner, window_roots
from tasks.authorship.scan.stretches import (
    Score,
    Search,
    moved_away,
    strongest_runs,
    turned_away,
    window_edges,
)
from tasks.authorship.tokens import MARKS
from tasks.coded import Coded

CURVE_WINDOWS = 5
FEWEST_WINDOWS, MOST_WINDOWS = 10, 2000
_SMALLEST_USUAL_WINDOW, _USUAL_WINDOWS = 200, 100
_LISTED = 3
_FOLDS, _MOST_PASSAGES, _ENOUGH_PASSAGES = 8, 3, 24
# The promise is 5%. Inset tales and second narrators give real books a longer tail than the fit.
_AIMED_AT = 0.025
_EDGE_WORDS = 500
_EDGE_REACH = 1.5  # windows
_EDGE_DOUBT = 10  # log odds; words come in clusters, so odds overstate what is known
_PRIOR_USES = 5

OpenMeasure = Callable[[Sequence[Book]], Measure]


class FoundStretch(NamedTuple):
    """A stretch. Each edge could as well lie anywhere from its earliest to its latest."""

    score: float
    earliest_start: int
    start: int
    latest_start: int
    earliest_stop: int
    stop: int
    latest_stop: int


@dataclass(frozen=True)
class Finding:
    """All places are counted in words."""

    edges: IntArray
    """Of the windows."""
    curve: FloatArray
    """The score of `CURVE_WINDOWS` from each edge on."""
    stretches: tuple[FoundStretch, ...]
    """The strongest first, whether or not they pass the threshold."""
    threshold: float | None

    @property
    def flagged(self) -> tuple[FoundStretch, ...]:
        limit = np.inf if self.threshold is None else self.threshold
        return tuple(stretch for stretch in self.stretches if stretch.score > limit)

    def among(self, tokens: Coded, words: Coded) -> "Finding":
        """What was found among a text's tokens, placed among its plain words."""
        places = np.concatenate([self.edges, *(found[1:] for found in self.stretches)])
        edges, places = np.split(align(tokens, words, places), [len(self.edges)])
        moved = zip(self.stretches, places.reshape(len(self.stretches), -1).tolist(), strict=True)
        return replace(
            self, edges=edges, stretches=tuple(FoundStretch(f.score, *at) for f, at in moved)
        )


def usual_window(words: int) -> int:
    usual = np.clip(words // _USUAL_WINDOWS, _SMALLEST_USUAL_WINDOW, WINDOW_WORDS)
    return max(int(usual), -(-words // MOST_WINDOWS))


def scan_on_shelf(tokens: Coded, scanner: Scanner) -> Finding:
    text = CodedText.of(tokens, scanner.features)
    edges, roots = window_roots(text)
    return _find(text, edges, scanner.frame.rows(roots), turned_away, scanner.threshold(text.words))


def scan_alone(
    book: Book, open_measure: OpenMeasure, window: int, keep: Collection[str] | None = None
) -> Finding:
    """Scaled on the text's own windows. Nothing says what score is high."""
    windows = _windows(book, window)
    every = np.arange(len(windows))
    rows = open_measure(windows).fit(every).rows(every).values
    return _find(_commonest(book, keep), window_edges(book.words, window), rows, moved_away, None)


def scan_among(
    books: Sequence[Book],
    others: Sequence[Book],
    open_measure: OpenMeasure,
    window: int,
    keep: Collection[str] | None = None,
) -> list[Finding]:
    """Texts of one length, centred on `others` that each have one author and set the threshold."""
    words, most = books[0].words, min(-(-_ENOUGH_PASSAGES // len(others)), _MOST_PASSAGES)
    known = [(n, one) for n, other in enumerate(others) for one in other.passages(words, most)]
    owners, passages = np.array([n for n, _ in known]), [passage for _, passage in known]
    authors = author_numbers(other.author for other in others)[owners]
    windows = [_windows(text, window) for text in (*passages, *books)]
    measure = open_measure([*passages, *(one for own in windows for one in own)])
    bounds = np.cumsum([len(passages), *map(len, windows)])
    numbers = list(map(np.arange, bounds[:-1], bounds[1:]))

    scores, folds = np.zeros(len(passages)), owners % _FOLDS
    for held, scale in hold_out(
        lambda kept: measure.fit(np.flatnonzero(kept), authors[kept]),
        *(folds, [[fold] for fold in np.unique(folds)]),
    ):
        for at in np.flatnonzero(held):
            best = Search(scale.rows(numbers[at]).values, turned_away).best()
            # A score grows with the cube root of the length.
            scores[at] = best.score * np.cbrt(words / passages[at].words)
    threshold = Sample(scores, 1 / np.bincount(owners)[owners], len(others)).bound(1 - _AIMED_AT)

    scale = measure.fit(np.arange(len(passages)), authors)
    return [
        _find(
            _commonest(book, keep),
            window_edges(book.words, window),
            scale.rows(own).values,
            turned_away,
            threshold,
        )
        for book, own in zip(books, numbers[len(passages) :], strict=True)
    ]


def _windows(book: Book, window: int) -> list[Book]:
    edges = window_edges(book.words, window)
    return book.cut(edges[:-1], edges[1:])


def _commonest(book: Book, keep: Collection[str] | None) -> CodedText:
    """The words that place an edge. They go by number, since a tag may hold a space."""
    tokens, is_word = book.tokens, ~book.tokens.among(MARKS)
    counts = np.bincount(tokens.codes[is_word & (keep is None or tokens.among(keep))], minlength=1)
    ranks = np.full(len(tokens.kinds), width := min(int(np.count_nonzero(counts)), _EDGE_WORDS))
    ranks[np.argsort(-counts, kind="stable")[:width]] = np.arange(width)
    no_pairs = np.full(len(tokens) - 1, width)
    return CodedText(ranks[tokens.codes], no_pairs, np.flatnonzero(np.append(is_word, True)), width)


def _find(
    text: CodedText, edges: IntArray, rows: FloatArray, score: Score, threshold: float | None
) -> Finding:
    reach, placed = int(_EDGE_REACH * edges[1]), list[FoundStretch]()
    for run in strongest_runs(rows, score, np.inf if threshold is None else threshold, _LISTED):
        start, stop = int(edges[run.start]), int(edges[run.stop])
        evidence, middle = _evidence(text, start, stop, reach), (start + stop) // 2
        # A stronger stretch keeps its words.
        low = max([0, *(found.stop for found in placed if found.stop <= middle)])
        high = min([text.words, *(found.start for found in placed if found.start > middle)])
        starts = _edge(-evidence, max(start - reach, low), start and start + reach)
        stops = _edge(evidence, stop - reach * (stop < text.words), min(stop + reach, high))
        placed.append(FoundStretch(run.score, *starts, *stops))
    return Finding(edges, Search(rows, score).scores(CURVE_WINDOWS), tuple(placed), threshold)


def _edge(odds: FloatArray, low: int, high: int) -> tuple[int, int, int]:
    """The earliest, the likeliest and the latest place from `low` to `high`."""
    odds = odds[low : max(low, high) + 1]
    likely = np.flatnonzero(odds >= odds.max() - _EDGE_DOUBT)
    return low + int(likely[0]), low + int(odds.argmax()), low + int(likely[-1])


def _evidence(text: CodedText, start: int, stop: int, reach: int) -> FloatArray:
    """Before each word, the log odds so far for the stretch's rates against the rest's.

    Neither set of rates has seen the words near the edges, which they are to judge.
    """
    low, high = max(start - reach, 0), min(stop + reach, text.words)
    rest = [(first, n) for first, n in ((0, low), (high, text.words - high)) if n]
    outside = (sum(text.rates(*span) * span[1] for span in rest) + 1) / sum(n for _, n in rest)
    core = stop - start - 2 * reach
    # A few thousand words fix no rate, so each is drawn towards the rest's.
    inside = (text.rates(start + reach, core) * core + _PRIOR_USES) / (core + _PRIOR_USES / outside)
    weights = np.append(np.log(inside / outside), 0)
    odds = weights[text.singles]
    odds[:-1] += weights[text.pairs]
    expected = (inside - outside).sum() * np.arange(text.words + 1)
    return np.append(0, odds.cumsum())[text.word_starts] - expected


def align(tokens: Coded, words: Coded, places: IntArray) -> IntArray:
    """Where places among the tokens' words lie among the same text's words, counted otherwise.

    A word that both count equally often ties its nth use in one to its nth use in the other.
    """
    numbers = {word: number for number, word in enumerate(words.kinds)}
    none = len(numbers)
    ours = np.array([numbers.get(kind, none) for kind in tokens.kinds])[tokens.codes]
    ours = ours[~tokens.among(MARKS)]
    tied = np.append(np.bincount(ours, minlength=none + 1)[:none] == words.counts(), False)
    here, there = (np.flatnonzero(tied[codes]) for codes in (ours, words.codes))
    found = np.interp(places, [-1, *here, len(ours)], [-1, *there, len(words)])
    return np.where(places > 0, found, 0).round().astype(np.int64)
