"""The answer for one questioned text."""

import itertools
from dataclasses import dataclass, field

import numpy as np

from tasks.arrays import BoolArray, FloatArray
from tasks.authorship.attribution.candidates import Candidates
from tasks.authorship.attribution.record import Record, keep_record
from tasks.authorship.attribution.rule import FEWEST_WITHOUT_SHELF, Answer, Rule, set_rule
from tasks.authorship.attribution.scales import Case
from tasks.authorship.books import Book
from tasks.authorship.profiles import CodedText
from tasks.authorship.shelf_limits import MARGIN
from tasks.authorship.texts import profile_counted


@dataclass(frozen=True)
class Rank:
    author: str
    distance: float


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
    left_out: list[str] = field(default_factory=list)
    """The candidates' books that share much of their wording with the text."""
    record: Record | None = None


def attribute_text(text: Book, candidates: Candidates, *, record: bool = True) -> Attributed:
    """`text.title` is its name. With `record`, the procedure is tried on the candidates' books."""
    name, words = text.title, len(text.plain)
    if text.words < candidates.block:
        reason = (
            f"It is too short: {text.words:,} words count, and {candidates.block:,} are needed."
        )
        return Attributed(name, words, None, "unclear", reason)
    kept = candidates.apart_from(text.tokens)
    left_out = [f"{b.author}_{b.title}" for b in itertools.compress(candidates.books, ~kept)]
    count = len(set(candidates.library.author[kept]))
    if count < (1 if candidates.shelf else 2):
        reason = "Too few candidates are left without the books that share its wording."
        return Attributed(name, words, None, "unclear", reason, left_out=left_out)

    coded, length = CodedText.of(text.tokens, candidates.features), _trial_length(text.words)
    case = Case(candidates.profile(coded)[None], np.array([text.words]), length, kept)
    distances = candidates.measure([case])[0][0]
    ranking = [
        Rank(candidates.authors[author], round(float(distances[author]), 4))
        for author in np.argsort(distances, kind="stable")[:count]
    ]
    if fault := _fault(text, coded, candidates, kept):
        return Attributed(name, words, None, "unclear", f"It {fault}.", ranking, left_out=left_out)

    trials, known = candidates.trials(length, kept), candidates.known_pairs(text.words, kept)
    rule = set_rule(trials, known, count)
    answer = rule.answer(distances)
    can_name = candidates.shelf is not None or count >= FEWEST_WITHOUT_SHELF
    names = [(book.author, book.title) for book in candidates.books]
    return Attributed(
        name=name,
        words=words,
        author=ranking[0].author if answer == "named" else None,
        answer=answer,
        reason=_reason(answer, ranking, distances, rule, can_name),
        ranking=ranking,
        name_below=round(rule.name_below, 4) if rule.name_below > 0 else None,
        none_above=round(rule.none_above, 4) if np.isfinite(rule.none_above) else None,
        left_out=left_out,
        record=keep_record(trials, known, names, length) if record else None,
    )


def _trial_length(words: int) -> int:
    """Two significant figures, so that texts of nearly one length share their trials."""
    return round(words, 2 - len(str(words)))


def _fault(text: Book, coded: CodedText, candidates: Candidates, kept: BoolArray) -> str | None:
    """A text of another kind is far from everyone, which says nothing of who wrote it."""
    if candidates.shelf:
        return profile_counted(text.tokens, text.verse, candidates.shelf, candidates.block).fault
    least = min(map(_coverage, itertools.compress(candidates.coded, kept)))
    # The features are the candidates' own words, so any other text has somewhat fewer of them.
    if (coverage := _coverage(coded)) < MARGIN**3 * least:
        return (
            f"is unlike the candidates' books: only {coverage:.0%} of its words are among their "
            "common words; it may be in another language"
        )
    return None


def _coverage(text: CodedText) -> float:
    return float((text.singles < text.width).sum() / text.words)


def _reason(
    answer: Answer, ranking: list[Rank], distances: FloatArray, rule: Rule, can_name: bool
) -> str:
    nearest = ranking[0].author
    if answer == "named":
        return f"It is closer to {nearest} than a stranger's text usually comes to any candidate."
    if answer == "none of these":
        return (
            f"Even {nearest}, the nearest, is further away than an author's own texts usually are."
        )
    if not can_name:
        return (
            f"{nearest} is nearest. With no shelf, it takes {FEWEST_WITHOUT_SHELF} candidates to "
            "tell how near a stranger would come: add other authors of the same kind."
        )
    if distances.min() < rule.name_below:
        return f"{nearest} and {ranking[1].author} are about equally near."
    return f"{nearest} is nearest, but a text by someone else could come as near."
