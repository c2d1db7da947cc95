"""What a worker does for whole pairs: the style test, and the scores of measures."""

import itertools
import math
import statistics
from collections.abc import Callable
from typing import Any

import numpy as np

from runner.execution.scoring import PairWords
from runner.io.counting import are_codes
from runner.study.own_code import OwnCode, with_traceback
from runner.study.plan import PairOutcome
from tasks.arrays import FloatArray, IntArray
from tasks.authorship.books import Book
from tasks.authorship.measures import SHELF, open_measure
from tasks.authorship.measures.on_shelf import OnShelf, misfit
from tasks.authorship.measures.protocol import Scale, unit
from tasks.authorship.reading import read_profiles
from tasks.authorship.shelf import Shelf
from tasks.authorship.texts import Profile
from tasks.comparison.analysis import headline
from tasks.comparison.pooling import Procedure
from tasks.comparison.units import Division
from tasks.errors import InputError

Side = tuple[str, ...]
Sides = tuple[Side, Side]
"""The names of a pair's texts."""

_FEWEST_TEXTS = 3
"""Two texts lie on opposite sides of their own centre, whoever wrote them."""
_BLOCK = 1000


def score_style(words: PairWords, procedure: Procedure) -> PairOutcome:
    """The test of `compare`. Its draws follow from the seed and the words, and from no name."""
    sides = [" ".join(side).split() for side in (words.text_1, words.text_2)]
    names = ("text_1", "text_2")
    try:
        division = Division.of(sides, [False, True], list(names), names, separate=True)
        result = headline(division, procedure).result
    except InputError:
        return PairOutcome("too_short")
    trials = len(result.null_distribution)
    return PairOutcome("ok", {"mcc": result.mcc, "p": result.pvalue, "trials": trials})


def open_text(text: str, language: str, layer: str | None) -> Book:
    """With a `layer`, the text is its cleaned words. Without, it is as it was written."""
    if layer is None:
        return Book.of("", "", text, language)
    words = text.split()
    return Book.of_words("", "", words, spelt=not are_codes(layer, words))


def score_on_shelf(
    profiles: dict[Side, Profile], pairs: list[Sides], shelf: Shelf
) -> list[tuple[PairOutcome, dict[str, Any] | None]]:
    """Each pair's score; and the shelf's own reading, unless the texts are of another kind."""
    sound = {side: profile for side, profile in profiles.items() if not profile.fault}
    place = {side: number for number, side in enumerate(sound)}
    scored = [pair for pair in pairs if pair[0] in sound and pair[1] in sound]
    centred, distances = len(sound) >= _FEWEST_TEXTS and bool(misfit([*sound.values()])), {}
    if scored:
        scale = OnShelf(shelf, [*sound.values()], centred).fit(np.arange(len(sound)))
        couples = np.array([(place[one], place[two]) for one, two in scored])
        distances = dict(zip(scored, _distances(scale, couples).tolist(), strict=True))
    found = []
    for pair in pairs:
        one, two, score = profiles[pair[0]], profiles[pair[1]], distances.get(pair)
        reading = read_profiles(one, two, shelf, score)
        outcome = PairOutcome("too_short", {"measure": SHELF, "reason": reading.reason})
        if score is not None:
            value = {"measure": SHELF, "score": score, "words": [one.words, two.words]}
            outcome = PairOutcome("ok", value | {"on_shelf": bool(reading.on_shelf)})
        found.append((outcome, None if centred else reading.to_dict()))
    return found


def score_by_measure(
    books: dict[str, Book], pairs: list[Sides], measure: str | OwnCode, language: str
) -> list[PairOutcome]:
    """The measure is fitted on all the texts, and is told nothing of their authors."""
    name = measure if isinstance(measure, str) else measure.name
    usable = {title: book for title, book in books.items() if not book.shortfall}

    def between(couples: IntArray) -> FloatArray:
        chosen, every = measure if isinstance(measure, str) else measure.build(), len(usable)
        scale = open_measure(chosen, list(usable.values()), language).fit(np.arange(every))
        if isinstance(chosen, str):
            return _distances(scale, couples)
        rows = scale.rows(np.arange(every)).values
        return np.array([float(chosen(rows[a].copy(), rows[b].copy())) for a, b in couples])

    try:
        return _mean_distances(name, {t: len(b.plain) for t, b in usable.items()}, pairs, between)
    except InputError as error:
        return [PairOutcome("too_short", {"measure": name, "reason": str(error)})] * len(pairs)
    except (Exception, SystemExit) as error:
        return [PairOutcome("failed", error=with_traceback(error))] * len(pairs)


def score_by_embeddings(
    name: str, means: dict[str, FloatArray], words: dict[str, int], pairs: list[Sides]
) -> list[PairOutcome]:
    """The cosine distance of the texts' mean vectors, about the mean of them all."""

    def between(couples: IntArray) -> FloatArray:
        vectors = np.array(list(means.values()))
        rows = unit(vectors - vectors.mean(axis=0))
        return np.array([1 - rows[a] @ rows[b] for a, b in couples])

    return _mean_distances(name, {title: words[title] for title in means}, pairs, between)


def _mean_distances(
    name: str, words: dict[str, int], pairs: list[Sides], between: Callable[[IntArray], FloatArray]
) -> list[PairOutcome]:
    """A pair's score is the mean over a text of each side, so a larger side lies no closer.

    `words` has the length of each text that can be measured, in the order that `between` knows.
    """
    place = {title: number for number, title in enumerate(words)}
    kept = [[[title for title in side if title in place] for side in pair] for pair in pairs]
    couples = [(place[a], place[b]) for one, two in kept for a in one for b in two]
    enough = couples and len(words) >= _FEWEST_TEXTS
    distances = iter(between(np.array(couples)).tolist() if enough else ())
    outcomes = []
    for pair, sides in zip(pairs, kept, strict=True):
        if not (all(sides) and enough):
            reason = f"The measure {name} needs {_FEWEST_TEXTS} texts in the study for its scale."
            if not all(sides):
                reason = f"{'+'.join(pair[sides.index([])])} is too short for the measure {name}."
            outcomes.append(PairOutcome("too_short", {"measure": name, "reason": reason}))
            continue
        score = statistics.fmean(itertools.islice(distances, len(sides[0]) * len(sides[1])))
        lengths = [round(statistics.harmonic_mean([words[t] for t in side])) for side in sides]
        found = PairOutcome("ok", {"measure": name, "score": score, "words": lengths})
        lost = PairOutcome("failed", error=f"{name} gave {score}, which is no distance")
        outcomes.append(found if math.isfinite(score) else lost)
    return outcomes


def _distances(scale: Scale, couples: IntArray) -> FloatArray:
    """A block at a time, since all texts against all may not fit in memory."""
    found = []
    for block in np.split(np.sort(couples, axis=1), range(_BLOCK, len(couples), _BLOCK)):
        (one, rows), (two, columns) = (np.unique(side, return_inverse=True) for side in block.T)
        found.append(scale.pairwise(one, two)[rows, columns])
    return np.concatenate(found)
