"""Whether a text is enough like the shelf's books for their distances to apply to it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import regex

from tasks.arrays import BoolArray, FloatArray, IntArray, Matrix
from tasks.coded import Coded

# A text may fall this far short of the shelf's own worst held-out passage.
MARGIN = 0.9
LEAST_VERSE_LIMIT = 0.01
MOST_REPEATED = 0.4
# Nearly all novels lie within this mean squared z-score of their shelf's centre. A passage lies
# further out than its book, by up to the second figure at 5,000 words.
_FURTHEST_BOOK, _FURTHEST_PASSAGE = 0.35, 0.14
# A few novelists lie a little past that limit, and their books are still a shelf's kind.
_BOTH_REMOTE = 1.3

# Counted by the word and not by the line, which many formats do not keep.
# Of capitalised words in a row, every second one counts. The capital is sought first, for speed.
_CAPITAL_IN_SENTENCE = regex.compile(r"(\p{Lu}(?<=[\p{Ll},;]\s+.)\p{Ll}+)\b(?:\s+\p{Lu}\p{Ll}+\b)?")


@dataclass(frozen=True)
class Limits:
    coverage: float
    order: float
    verse: float


def coverage_and_order(
    rates: Matrix, is_pair: BoolArray, chosen: BoolArray | bool = True
) -> tuple[FloatArray, FloatArray]:
    """The share of words that are common on the shelf, and how often they form its common pairs."""
    kinds = np.array([~is_pair & chosen, is_pair & chosen], dtype=np.float32)
    coverage, in_pairs = (kinds @ rates.T).astype(np.float64)
    return coverage, in_pairs / np.maximum(coverage, 1e-6) ** 2


def remoteness(scores: Matrix, variances: Matrix, words: IntArray, block: int) -> FloatArray:
    """How far texts lie from the shelf's centre. Past 1, they are of another kind than its books.

    `variances` are those of each z-score among a text's blocks, whose noise is no remoteness.
    """
    blocks = words / block
    offset = (scores**2).mean(axis=1) - variances.mean(axis=1) / np.maximum(blocks - 1, 1)
    limit = _FURTHEST_BOOK + _FURTHEST_PASSAGE * np.sqrt(5000 / words)
    return np.where(blocks < 2, 0, np.maximum(offset, 0) / limit)


def of_another_kind(one: FloatArray | float, other: FloatArray | float) -> BoolArray:
    """By their `remoteness`. Two such texts are close for their kind, whoever wrote them."""
    return np.asarray(one * other > _BOTH_REMOTE)


def verse_share(text: str, tokens: Iterable[str]) -> float:
    """The share of tokens that are very common words with a capital in mid-sentence."""
    coded = Coded.of(tokens)
    counts = coded.counts()
    commonest = {coded.kinds[k] for k in np.argsort(-counts, kind="stable")[:40] if counts[k]}
    capitals = sum(word.lower() in commonest for word in _CAPITAL_IN_SENTENCE.findall(text))
    return capitals / max(len(coded), 1)


def learn_limits(coverage: FloatArray, order: FloatArray, verse: FloatArray) -> Limits:
    return Limits(
        coverage=MARGIN * float(coverage.min()),
        order=MARGIN * float(order.min()),
        verse=max(LEAST_VERSE_LIMIT, 2 * float(verse.max())),
    )


def unlikeness(limits: Limits, coverage: float, order: float, verse: float) -> str | None:
    """How a text is unlike the shelf, if it is."""
    if coverage < limits.coverage:
        return (
            f"only {coverage:.0%} of its words are among the shelf's common words, where "
            f"{limits.coverage:.0%} are needed; it may be in another language, or another kind "
            "of writing"
        )
    if order < limits.order:
        return (
            "its words and punctuation do not follow one another as the shelf's do; it may be "
            "shuffled, unpunctuated or a list"
        )
    if verse > limits.verse:
        return "it has capitals in mid-sentence, as verse and headings do"
    return None
