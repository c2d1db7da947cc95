"""The readings of many pairs, and what a user must know of them."""

from collections.abc import Sequence

import numpy as np

from runner.direct.library.gathering import Library
from tasks.arrays import FloatArray, IntArray
from tasks.authorship.books import author_numbers
from tasks.authorship.own_pairs import FEWEST_AUTHORS, judge, pairs_of
from tasks.authorship.reading import READINGS
from tasks.authorship.texts import Profile
from tasks.phrases import listed

_NOT_PROOF = "A reading is evidence, never proof, and among many pairs some will be wrong."
_OWN_SCALE = "These texts set its scale, so each distance changes with the others given."

Copies = Sequence[tuple[int, int]]


def own_readings(
    matrix: FloatArray, library: Library, copies: Copies, *, always: bool
) -> tuple[IntArray | None, str]:
    """From the pairs whose authors are named. With none to give, `always` gives unclear ones."""
    works = author_numbers(work.name for work in library.works)
    for one, other in copies:
        works[works == works[other]] = works[one]
    authors = author_numbers(
        book.author or f"\0{work}" for book, work in zip(library.books, works, strict=True)
    )
    named = np.array([bool(book.author) for book in library.books])
    judged = judge(*pairs_of(matrix, authors, works, [b.words for b in library.books], named))
    readings = np.zeros(matrix.shape, dtype=np.int64)
    readings[np.triu_indices(len(matrix), 1)] = judged.readings
    readings += readings.T
    np.fill_diagonal(readings, READINGS.index("same"))
    unjudged = np.isnan(judged.likelihood_ratio)
    if unjudged.all():
        return readings if always else None, (
            f"{_OWN_SCALE} No reading on authorship was possible: it takes {FEWEST_AUTHORS} named "
            "authors with two texts each, beside a pair's own."
        )
    some = (
        f" For {unjudged.sum():,} pairs there were too few such pairs, or none as short, and those "
        "read unclear."
    )
    return readings, (
        f"{_OWN_SCALE} Each pair is read against the pairs of the other named authors."
        f"{some * bool(unjudged.any())} {_NOT_PROOF}"
    )


def shelf_notes(profiles: Sequence[Profile]) -> tuple[str, list[str]]:
    """What to say of a shelf's readings, and any caution."""
    notes = []
    if own := sum(bool(profile.on_shelf) for profile in profiles):
        notes.append(
            f"The shelf itself holds {own:,} of the texts, in whole or in part. Its error rates "
            "were measured on other authors, so their readings are no independent check."
        )
    if (remote := sum(profile.remoteness > 1 for profile in profiles)) > 1:
        notes.append(
            f"{remote:,} texts are of another kind than most of the shelf's books. Two such texts "
            "lie close whoever wrote them, so the furthest of them never read same."
        )
    return f"Unrelated authors lie near 1. {_NOT_PROOF}", notes


def copies_note(library: Library, copies: Copies) -> str:
    pairs = [f"{library.names[one]} and {library.names[other]}" for one, other in copies]
    return f"These are largely the same text: {listed(pairs, 10)}." if pairs else ""
