"""Measures of the distance between texts, by name."""

from collections.abc import Sequence

from tasks.authorship.books import Book
from tasks.authorship.measures.frequent import FORMULAS, Distance, Formula, Frequent, unscaled
from tasks.authorship.measures.likeness import Likeness
from tasks.authorship.measures.protocol import Measure
from tasks.features.vocabulary import Vocabulary

LIKENESS, SHELF = "likeness", "shelf"
MEASURES = (SHELF, LIKENESS, *FORMULAS)
PLAIN = Vocabulary(features=None)


def open_measure(
    measure: str | Distance, books: Sequence[Book], language: str, vocabulary: Vocabulary = PLAIN
) -> Measure:
    """Any but the shelf's, which is `OnShelf`. No book may have a `shortfall`."""
    if measure == LIKENESS:
        return Likeness(books, vocabulary, language)
    if isinstance(measure, str):
        return Frequent(FORMULAS[measure], books, vocabulary, language)
    formula = Formula(f"your function {measure_name(measure)}", unscaled(measure))
    return Frequent(formula, books, vocabulary, language)


def measure_name(measure: str | Distance) -> str:
    return measure if isinstance(measure, str) else getattr(measure, "__name__", "function")
