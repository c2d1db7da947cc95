"""Other texts can set a threshold only for a text of about their own length."""

import itertools
import math
from collections.abc import Sequence

from tasks.authorship.books import Book
from tasks.authorship.scan.finding import FEWEST_WINDOWS
from tasks.coded import Coded

FEWEST_OTHERS = 3
NEARLY_AS_LONG, _SHORTEST = 0.75, 0.25  # of the scanned text
_ENOUGH_UNJOINED = 8


def shortest_other(words: int, window: int) -> int:
    return max(math.ceil(_SHORTEST * words), FEWEST_WINDOWS * window)


def of_length(others: Sequence[Book], words: int, window: int) -> list[Book]:
    """Those that are nearly as long. If they are few, one author's shorter texts are joined.

    A text that is much longer than its kind may be a collection, whose pieces differ in subject.
    """
    long = [other for other in others if other.words >= NEARLY_AS_LONG * words]
    if len(long) < _ENOUGH_UNJOINED:
        groups: dict[object, list[list[Book]]] = {}
        for short in (other for other in others if other not in long):
            own = groups.setdefault(short.author or short, [[]])
            if sum(book.words for book in own[-1]) >= words:
                own.append([])
            own[-1].append(short)
        long += map(_joined, itertools.chain(*groups.values()))
    return [other for other in long if other.words >= shortest_other(words, window)]


def _joined(books: Sequence[Book]) -> Book:
    tokens = Coded.of(itertools.chain(*(book.tokens for book in books)))
    plain = Coded.of(itertools.chain(*(book.plain for book in books)))
    return Book(books[0].author, books[0].title, tokens, plain, spelt=books[0].spelt)
