"""What `distances` prints, and the files that it writes."""

from typing import NamedTuple

import numpy as np

from runner.direct.distances.result import Distances
from runner.out_folder import figure_files
from tasks.phrases import aligned, listed

OUT_FILES = (
    *("report.html", "result.json", "distances.csv", "readings.csv", "texts.csv", "groups.csv"),
    *("loadings.csv", "contradictions.csv", "tree.nwk", "consensus.nwk"),
    *("table_with_frequencies.txt", "wordlist.txt"),
    *figure_files("dendrogram", "consensus", "map", "pca", "matrix"),
)
_MOST_LINES, _MOST_NAMED = 100, 8


class Neighbour(NamedTuple):
    text: str
    author: str | None
    words: int
    nearest: str | None
    distance: float | None
    reading: str | None
    stray: bool
    """Its nearest is not by its author, who has another text here."""


class Contradiction(NamedTuple):
    text_1: str
    text_2: str
    distance: float
    reading: str


def paragraphs(result: Distances) -> list[list[str]]:
    return [table(result), [*sentences(result), *result.notes]]


def contradictions(result: Distances) -> list[Contradiction]:
    names, readings = result.names, result.readings
    return [
        Contradiction(names[a], names[b], round(float(result.matrix[a, b]), 4), readings[a, b])
        for a, b in result.contradictions
        if readings is not None
    ]


def neighbours(result: Distances) -> list[Neighbour]:
    rows, strays = [], set(result.strays)
    for place, other in enumerate(result.nearest):
        own = result.names[place], result.authors[place], result.words[place]
        if other is None:
            rows.append(Neighbour(*own, None, None, None, False))
        else:
            reading = None if result.readings is None else result.readings[place, other]
            distance = round(float(result.matrix[place, other]), 4)
            rows.append(Neighbour(*own, result.names[other], distance, reading, place in strays))
    return rows


def table(result: Distances) -> list[str]:
    rows = [("text", "nearest", "distance", "" if result.readings is None else "reading")]
    rows += [
        (row.text + " *" * row.stray, row.nearest, f"{row.distance:.3f}", row.reading or "")
        for row in neighbours(result)
        if row.nearest
    ]
    rows, more = rows[: _MOST_LINES + 1], len(rows) - _MOST_LINES - 1
    lines = aligned(rows)
    lines += [f"… and {more:,} more. --out and --json give them all."] if more > 0 else []
    return lines + [f"{name} {why}." for name, why in list(result.unmeasured.items())[:_MOST_LINES]]


def sentences(result: Distances) -> list[str]:
    count = len(result.measured)
    pairs = count * (count - 1) // 2
    first = f"{count:,} texts make {pairs:,} pair{'s' if pairs > 1 else ''}."
    if result.readings is not None:
        upper = result.readings[np.ix_(result.measured, result.measured)][np.triu_indices(count, 1)]
        same, different = (int((upper == reading).sum()) for reading in ("same", "different"))
        first += (
            f" Of these, {same:,} are probably by one author (same), {different:,} probably by two "
            f"(different), and {pairs - same - different:,} are unclear."
        )
    said = [first]
    right, able = result.agreement
    if able and len(set(result.authors)) > 1:
        and_named = ", and whose nearest has an author" * (None in result.authors)
        strays = [result.names[text] for text in result.strays]
        said.append(
            f"Of the {able:,} texts whose author has another here{and_named}, {right:,} lie "
            "nearest to one by that author."
            + f" The rest, marked *: {listed(strays, _MOST_NAMED)}."
            * bool(strays)
        )
    if against := contradictions(result):
        named = [f"{pair.text_1} and {pair.text_2} ({pair.reading})" for pair in against]
        said.append(
            f"Pairs whose reading goes against the authors' names: {listed(named, _MOST_NAMED)}."
        )
    return [*said, result.description]
