"""What `distances` finds."""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from runner.direct.result import Result
from runner.progress import showing_progress
from tasks.arrays import FloatArray, IntArray
from tasks.authorship.books import Book
from tasks.authorship.many.frequencies import Components, Frequencies
from tasks.authorship.many.neighbours import agreeing, nearest_texts
from tasks.authorship.measures.protocol import Rows
from tasks.features.vocabulary import Vocabulary

if TYPE_CHECKING:
    from tasks.authorship.many.plane import Plane
    from tasks.authorship.many.tree import Tree

_TABLE_WORDS, _PCA_WORDS = 5000, 100  # as in stylo


@dataclass(frozen=True, eq=False)
class Distances(Result):
    """Every list, row and column is in the order of `names`."""

    REPORT = "runner.report.direct.distances"

    names: list[str]
    matrix: FloatArray
    """NaN for a text in `unmeasured`, and 0 from any text to itself."""
    readings: NDArray[np.object_] | None = field(repr=False)
    """`same`, `unclear` or `different` for each pair; None without known pairs."""
    authors: list[str | None] = field(repr=False)
    words: list[int] = field(repr=False)
    counted: str = field(repr=False)
    measure: str
    description: str = field(repr=False)
    unmeasured: dict[str, str]
    """Why a text has no distances, by its name."""
    seed: int = field(repr=False)
    rows: Rows = field(repr=False)
    books: list[Book] = field(repr=False)
    vocabulary: Vocabulary = field(repr=False)
    consensus: "Tree | None" = field(default=None, repr=False)
    """The groups that most of the trees at `feature_counts` have."""
    feature_counts: tuple[int, ...] = field(default=(), repr=False)

    @cached_property
    def measured(self) -> IntArray:
        """The places in `names` of the texts that the tree and the map hold."""
        return np.flatnonzero([name not in self.unmeasured for name in self.names])

    @cached_property
    def nearest(self) -> list[int | None]:
        """For each text, the place of the nearest one; None for a text in `unmeasured`."""
        places = self.measured.tolist()
        found = dict(zip(places, nearest_texts(self._measured_matrix), strict=True))
        return [places[found[at]] if at in found else None for at in range(len(self.names))]

    @property
    def agreement(self) -> tuple[int, int]:
        """How many texts lie nearest to one by their author, and how many have one to lie near."""
        found = agreeing(self.nearest, self.authors)
        return sum(found.values()), len(found)

    @cached_property
    def strays(self) -> list[int]:
        """The places of the texts whose nearest is not by their author, though it could be."""
        return [text for text, agrees in agreeing(self.nearest, self.authors).items() if not agrees]

    @cached_property
    def contradictions(self) -> list[tuple[int, int]]:
        """The pairs that read `same` under two authors' names, or `different` under one."""
        if self.readings is None:
            return []
        authors = np.array([author or "" for author in self.authors])
        against = np.where(authors[:, None] == authors, "different", "same") == self.readings
        against &= np.outer(authors != "", authors != "")
        return [(one, other) for one, other in np.argwhere(np.triu(against, 1)).tolist()]

    @cached_property
    def frequencies(self) -> Frequencies:
        most = max(_TABLE_WORDS, self.vocabulary.features or 0)
        return Frequencies.of(self.books, replace(self.vocabulary, features=most))

    @cached_property
    def pca(self) -> Components:
        """Of the `measured` texts, on the words that were asked for, or the 100 commonest."""
        table, vocabulary = self.frequencies, self.vocabulary
        most = vocabulary.features or (None if vocabulary.keep else _PCA_WORDS)
        return Components.of(table.words[:most], table.rates[self.measured, :most])

    @cached_property
    def tree(self) -> "Tree":
        """The dendrogram, worked out on first use."""
        from tasks.authorship.many.tree import RESAMPLES, grow_tree

        with showing_progress("Resampling the tree", RESAMPLES) as advance:
            return grow_tree(self._measured_matrix, self.rows, self.seed, advance)

    @cached_property
    def map(self) -> "Plane":
        """The two-dimensional map, worked out on first use."""
        from tasks.authorship.many.plane import lay_out

        return lay_out(self._measured_matrix, self.seed)

    @cached_property
    def _measured_matrix(self) -> FloatArray:
        return self.matrix[np.ix_(self.measured, self.measured)]

    def to_dict(self) -> dict[str, Any]:
        matrix = self.matrix.round(6).astype(object)
        matrix[np.isnan(self.matrix)] = None
        return {
            "names": self.names,
            "matrix": matrix.tolist(),
            "readings": None if self.readings is None else self.readings.tolist(),
            "authors": self.authors,
            "words": self.words,
            "nearest": [None if other is None else self.names[other] for other in self.nearest],
            "measure": self.measure,
            "description": self.description,
            "unmeasured": self.unmeasured,
            "strays": [self.names[text] for text in self.strays],
            "contradictions": [[self.names[text] for text in p] for p in self.contradictions],
        } | super().to_dict()

    def to_json(self) -> str:
        """On one line: indented, a matrix would take a line for each number."""
        return json.dumps(self.to_dict(), allow_nan=False)
