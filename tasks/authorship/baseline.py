"""Cosine Delta on the commonest words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import regex

from tasks.arrays import FloatArray

PRONOUNS = frozenset(
    [
        "i",
        "me",
        "my",
        "mine",
        "myself",
        "we",
        "us",
        "our",
        "ours",
        "ourselves",
        "you",
        "your",
        "yours",
        "yourself",
        "yourselves",
        "he",
        "him",
        "his",
        "himself",
        "she",
        "her",
        "hers",
        "herself",
        "it",
        "its",
        "itself",
        "they",
        "them",
        "their",
        "theirs",
        "themselves",
    ]
)


def count_words(text: str) -> Counter[str]:
    return Counter(regex.findall(r"\p{L}+", text.lower()))


@dataclass(frozen=True)
class CosineDelta:
    words: list[str]
    mean: FloatArray
    sd: FloatArray

    def distance(self, counts_1: Counter[str], counts_2: Counter[str]) -> float:
        one, two = ((_roots(c, self.words) - self.mean) / self.sd for c in (counts_1, counts_2))
        return float(1 - one @ two / np.linalg.norm(one) / np.linalg.norm(two))


def fit_cosine_delta(books: Sequence[Counter[str]]) -> CosineDelta:
    spread = Counter(word for book in books for word in book)
    total = sum(books, Counter[str]())
    words = [
        word
        for word, _ in total.most_common()
        if word not in PRONOUNS and spread[word] >= 0.7 * len(books)
    ][:1500]
    roots = np.array([_roots(book, words) for book in books])
    return CosineDelta(words, roots.mean(axis=0), roots.std(axis=0))


def _roots(counts: Counter[str], words: Sequence[str]) -> FloatArray:
    return np.sqrt(np.array([counts[word] for word in words]) / counts.total())
