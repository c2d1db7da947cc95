"""What the report says of each pair: its verdict, its cells and its caveats."""

import contextlib
import logging
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from runner.direct.authorship import Authorship, load_shelf
from runner.report.study.caveats import EDITED, Caveat, editing_caveats, hard_lengths, pair_caveats
from runner.report.study.looks import Look
from runner.report.study.verdicts import PairVerdict
from runner.runs.books import Books
from runner.runs.summary import Results
from runner.study.config import Pair
from tasks.errors import InputError

log = logging.getLogger(__name__)

_MOST_WARNINGS = 10


class Count(NamedTuple):
    """Some cells of a pair, under one null."""

    significant: int = 0
    scored: int = 0
    too_short: int = 0
    failed: int = 0
    pending: int = 0

    @property
    def unscored(self) -> str:
        counts = {"too short": self.too_short, "failed": self.failed, "pending": self.pending}
        return ", ".join(f"{count:,} {status}" for status, count in counts.items() if count)


@dataclass(frozen=True)
class PairEntry:
    number: int
    verdict: PairVerdict
    counts: dict[str, dict[str, Count]]
    """By null, then by kind of method. Supervised ones flag far more, so are counted apart."""
    words: list[int]
    """Of each text, as the n-gram methods count them; none if there are no such methods."""
    caveats: list[Caveat]
    look: Look | None
    authorship: Authorship | None
    """The shelf's reading, where the verdict rests on it."""
    shelved: list[str]
    """The books that helped to build that shelf."""

    @property
    def pair(self) -> Pair:
        return self.verdict.pair

    @property
    def flagged_under(self) -> list[str]:
        return [null for null, of in self.counts.items() if any(c.significant for c in of.values())]


def count_cells(cells: pd.DataFrame, *by: str) -> pd.DataFrame:
    """The fields of `Count`, for each group of cells."""
    flags = {name: cells["status"] == name.replace("scored", "ok") for name in Count._fields[1:]}
    return cells.assign(**flags).groupby(list(by))[list(Count._fields)].sum()


def pair_entries(
    results: Results,
    verdicts: list[PairVerdict],
    nulls: list[str],
    looks: dict[str, Look],
    books: Books,
) -> list[PairEntry]:
    """An entry for each of `verdicts`, in the order of the study's pairs."""
    manifest, entries = results.manifest, []
    numbers = {name: number for number, name in enumerate(manifest.pairs)}
    counted = count_cells(results.cells, "pair", "null", "kind")
    counts = {key: Count(*values) for key, *values in counted.itertuples()}
    hard = hard_lengths(manifest, results.cells)
    for verdict in sorted(verdicts, key=lambda verdict: numbers[verdict.pair.name]):
        pair, name = verdict.pair, verdict.pair.name
        kinds = ("clustering", "supervised")
        own = {n: {k: counts[name, n, k] for k in kinds if (name, n, k) in counts} for n in nulls}
        null = next((n for n in nulls if any(count.scored for count in own[n].values())), "")
        caveats = pair_caveats(pair, null, hard) + editing_caveats(manifest, books, name)
        stored = manifest.authorship.get(name) if verdict.row.calibration == "shelf" else None
        reading = _reading(name, stored)
        shelved = _shelved(pair, stored) if stored and reading else []
        words = _words(books, pair) if null else []
        entries.append(
            PairEntry(
                numbers[name], verdict, own, words, caveats, looks.get(name), reading, shelved
            )
        )
    edited = [(e.pair.name, c.text) for e in entries for c in e.caveats if c.topic == EDITED]
    for name, text in edited[:_MOST_WARNINGS]:
        log.warning("%s: %s", name, text)
    return entries


def _words(books: Books, pair: Pair) -> list[int]:
    with contextlib.suppress(InputError, KeyError):
        sides = (pair.text_1, pair.text_2)
        return [sum(books.word_count(book, "ngram") for book in side) for side in sides]
    return []


def _shelved(pair: Pair, stored: dict[str, Any]) -> list[str]:
    if stored["distance"] is None:
        return []
    if "on_shelf" in stored:
        return [book for books in stored["on_shelf"].values() for book in books]
    # A reading in a folder of format 1 does not say, so the books' names must.
    names = {f"{book.author}_{book.title}" for book in load_shelf("en-1").books}
    return [book for book in pair.books if book in names]


def _reading(pair: str, stored: dict[str, Any] | None) -> Authorship | None:
    try:
        return Authorship.from_dict(stored) if stored else None
    except (TypeError, KeyError, ValueError) as error:
        log.warning("The authorship reading of %s in manifest.json is unreadable: %s", pair, error)
        return None


def pair_table(results: Results, nulls: list[str]) -> pd.DataFrame:
    """A row for each pair and null."""
    verdicts, stored = results.answers.verdicts, results.manifest.authorship
    table = verdicts[["pair", "text_1", "text_2", "authors"]].assign(
        authorship_reading=verdicts["reading"].where(verdicts["calibration"] != ""),
        authorship_distance=[stored.get(name, {}).get("distance") for name in verdicts["pair"]],
    )
    table = table.merge(pd.DataFrame({"null": nulls}), how="cross")
    counts = count_cells(results.cells, "pair", "null")
    counts = counts.reindex(pd.MultiIndex.from_frame(table[["pair", "null"]]), fill_value=0)
    table[list(Count._fields)] = counts.to_numpy(int)
    last = ["authorship_reading", "authorship_distance"]
    return table[[*table.columns.drop(last), *last]]


def feature_table(entries: list[PairEntry]) -> pd.DataFrame | None:
    """The important features of every close look."""
    looks = [entry.look for entry in entries if entry.look]
    tables = [look.features for look in looks if look.features is not None and len(look.features)]
    return pd.concat(tables) if tables else None
