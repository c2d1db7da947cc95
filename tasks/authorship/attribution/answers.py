"""The answers for questioned texts."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tasks.arrays import BoolArray, FloatArray
from tasks.authorship.attribution.candidates import Bench, Candidates
from tasks.authorship.attribution.record import Record, keep_record
from tasks.authorship.attribution.rule import (
    Answer,
    Rule,
    Trials,
    authors_needed,
    likelihood_ratios,
    set_rule,
)
from tasks.authorship.books import FEWEST_TO_MEASURE, Book
from tasks.authorship.known_pairs import KnownPairs, at_noise, pair_noise
from tasks.authorship.measures.on_shelf import OnShelf, pooled_words
from tasks.authorship.measures.protocol import Measure
from tasks.authorship.shelf_limits import of_another_kind

# Past this, a longer passage tells little more, and a book would give too few.
_LONGEST_TRIAL = 40_000
_ANOTHER_KIND = (
    "is of another kind than the shelf's books, and so are the candidates'. Such texts lie close "
    "whoever wrote them. Give others, texts of this kind by other people, and use no shelf"
)


@dataclass(frozen=True)
class Rank:
    author: str
    distance: float
    likelihood_ratio: float | None = None
    """How many times more usual the distance is for the candidate's texts than for a stranger's."""


@dataclass(frozen=True)
class Attributed:
    """`author` is None unless `answer` is "named". Too short a text has no ranking."""

    name: str
    words: int
    author: str | None
    answer: Answer
    reason: str
    ranking: list[Rank] = field(default_factory=list)
    name_below: float | None = None
    none_above: float | None = None
    """The limits for the nearest candidate."""
    left_out: list[str] = field(default_factory=list)
    """The known books that share much of their wording with the text."""
    record: Record | None = None
    obstacle: str | None = None
    """Why no name, or hardly any, could have been given, whoever wrote the text."""
    measure: str = ""
    tried: dict[str, tuple[list[float], list[float]]] = field(default_factory=dict, repr=False)
    """For each candidate, the distances of his or her own passages, and of strangers'."""


def attribute_texts(
    texts: Sequence[Book],
    candidates: Candidates,
    open_measure: Callable[[Sequence[Book]], Measure],
    *,
    fewest: int = FEWEST_TO_MEASURE,
    record: bool = True,
) -> Iterator[tuple[int, Attributed]]:
    """Each text's place and answer, in any order. Texts of like length share their trials."""
    groups: dict[tuple[int, bytes], list[int]] = {}
    for place, text in enumerate(texts):
        if fault := text.shortfall:
            yield place, _no_answer(text, fault)
        else:
            bits = candidates.apart_from(text).tobytes()
            groups.setdefault((max(_trial_length(text.words), fewest), bits), []).append(place)
    for (length, bits), places in groups.items():
        kept, group = np.frombuffer(bits, bool), [texts[place] for place in places]
        left_out = [book.name for book in itertools.compress(candidates.known, ~kept)]
        answers = _attribute(group, candidates, kept, length, open_measure, record)
        for place, answer in zip(places, answers, strict=True):
            yield place, replace(answer, left_out=left_out)


def _attribute(
    texts: Sequence[Book],
    candidates: Candidates,
    kept: BoolArray,
    length: int,
    open_measure: Callable[[Sequence[Book]], Measure],
    record: bool,
) -> list[Attributed]:
    authors = np.unique(candidates.author[kept])
    count = int((authors < len(candidates.authors)).sum())
    bench = Bench(candidates, kept, texts, length, open_measure) if count else None
    shelf = bench.measure if bench and isinstance(bench.measure, OnShelf) else None
    fitting = shelf if shelf and not shelf.centred else None
    if not bench or (len(authors) < 2 and not fitting):
        why = "shares its wording with so many of the books that too few authors are left"
        if kept.all():
            why = "is too short for the shelf, and without one it takes texts by other authors"
        return [_no_answer(text, why) for text in texts]
    trials, known, remoteness = bench.trials(), None, 0.0
    if fitting:
        remoteness = float(np.median([p.remoteness for p in fitting.profiles[: kept.sum()]]))
        books = list(bench.books_by_author().values())[:count]
        words = np.array([length, min(pooled_words(fitting.words[own]) for own in books)])
        known = at_noise(fitting.shelf.known, float(pair_noise(words)))
    rule = set_rule(trials, known, count)
    tried = {
        author: (_finite(trials.own[trials.author == n]), _finite(trials.absent[:, n]))
        for n, author in enumerate(candidates.authors)
    }
    kept_record = keep_record(trials, known, candidates.known, length) if record else None
    answers = []
    for text, place, distances in zip(texts, bench.texts, bench.distances(), strict=True):
        own = distances[: trials.candidates]
        fault = fitting.profiles[place].fault if fitting else candidates.unlikeness(text)
        if (
            fitting
            and not fault
            and of_another_kind(fitting.profiles[place].remoteness, remoteness)
        ):
            fault = _ANOTHER_KIND
        ratios = np.nan * own if fault else _ratios(own, trials, known, fitting)
        order = np.argsort(own, kind="stable")[:count]
        ranking = [
            Rank(candidates.authors[n], round(float(own[n]), 4), _rounded(ratios[n])) for n in order
        ]
        found = _no_answer(text, fault or "")
        if not fault:
            answer, nearest = rule.answer(distances), order[0]
            below, above = float(rule.name_below[nearest]), float(rule.none_above[nearest])
            found = replace(
                found,
                author=ranking[0].author if answer == "named" else None,
                answer=answer,
                reason=_reason(answer, ranking, distances, rule, trials),
                name_below=round(below, 4) if below > 0 else None,
                none_above=round(above, 4) if math.isfinite(above) else None,
                record=kept_record,
                obstacle=None if known or answer != "unclear" else _obstacle(trials, int(nearest)),
                tried=tried,
            )
        answers.append(replace(found, ranking=ranking, measure=bench.scale.description))
    return answers


def _no_answer(text: Book, fault: str) -> Attributed:
    reason = f"It {fault}."
    return Attributed(text.title, len(text.plain), None, "unclear", reason, obstacle=reason)


def _trial_length(words: int) -> int:
    """Rounded down to 1, 1.5, 2, 3, 5 or 7 times a power of ten."""
    power = 10 ** (len(str(words := min(words, _LONGEST_TRIAL))) - 1)
    return max(
        step * power // 10 for step in (10, 15, 20, 30, 50, 70) if step * power <= 10 * words
    )


def _ratios(
    distances: FloatArray, trials: Trials, known: KnownPairs | None, fitting: OnShelf | None
) -> FloatArray:
    distances = np.minimum(distances, np.finfo(np.float32).max)
    own = likelihood_ratios(trials, distances)
    if not (known and fitting):
        return own
    books = len(fitting.shelf.books)
    ratios = known.likelihood_ratio(distances, books, books)
    # The shelf cannot tell that these candidates are all alike, so their trials have a veto.
    return np.where(own < 1, np.minimum(ratios, 1), ratios)


def _obstacle(trials: Trials, nearest: int) -> str | None:
    if (more := authors_needed(trials, nearest)) == 0:
        return None
    if more is None:
        return (
            "At this length, a stranger's text comes as near as a candidate's own usually does. "
            "A name needs a longer text, or known texts of its kind by more authors."
        )
    return (
        f"The known texts are by too few authors to show how near a stranger comes. Add texts by "
        f"at least {more} more, of the same kind, as candidates or as others."
    )


def _reason(
    answer: Answer, ranking: list[Rank], distances: FloatArray, rule: Rule, trials: Trials
) -> str:
    nearest, number = ranking[0].author, distances[: trials.candidates].argmin()
    if answer == "named":
        return f"It is closer to {nearest} than a stranger's text usually comes to any candidate."
    if answer == "none of these":
        return (
            f"Even {nearest}, the nearest, is further away than an author's own texts usually are."
        )
    if distances.argmin() != number:
        return f"{nearest} is the nearest candidate, but one of the others is nearer still."
    if distances[number] < rule.name_below[number]:
        rival = np.argsort(distances, kind="stable")[1] < trials.candidates
        return (
            f"{nearest} and {ranking[1].author if rival else 'one of the others'} are about "
            "equally near."
        )
    if distances[number] < rule.strangers_end:
        return (
            f"It is closer to {nearest} than the strangers' texts are, but not well within the "
            "range of an author's own. A shared subject or school can do that."
        )
    return f"{nearest} is nearest, but a text by someone else could come as near."


def _finite(values: FloatArray) -> list[float]:
    return list(values[np.isfinite(values)].round(4).tolist())


def _rounded(ratio: float) -> float | None:
    return None if math.isnan(ratio) else float(f"{ratio:.3g}")
