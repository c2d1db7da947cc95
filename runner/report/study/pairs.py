"""What the report says of each pair: its verdicts, its authorship reading and a close look."""

import functools
import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from runner.direct.authorship import Authorship, load_shelf
from runner.errors import WorkError
from runner.report.figures.close_look import close_look_figure
from runner.report.study.caveats import Caveat, editing_caveats, pair_caveats
from runner.report.study.explanation import Explanation, describe
from runner.report.wording import by_trust, setting_name, side_name
from runner.runs.books import Books
from runner.runs.explain import Examined, cell_of, rows_of
from runner.runs.replay import Replayer
from runner.runs.summary import Results
from runner.study.config import Pair
from tasks.errors import InputError

log = logging.getLogger(__name__)

_Save = Callable[[Callable[[], Figure], str], Path]


@dataclass(frozen=True)
class Count:
    """A pair's cells under one null."""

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
class Look:
    """A close look, as far as the page needs it; or why there is none."""

    null: str
    setting: str
    mcc: float
    sentences: list[str]
    figure: Path | None = None
    command: str = ""
    features: pd.DataFrame | None = None


@dataclass(frozen=True)
class PairEntry:
    pair: Pair
    counts: dict[str, Count]
    caveats: list[Caveat]
    look: Look | None
    authorship: Authorship | None
    shelved: list[str]
    """The books that helped to build the shelf behind that reading."""

    @property
    def books(self) -> str:
        return f"{side_name(self.pair.text_1)} against {side_name(self.pair.text_2)}"


def _shelved(pair: Pair, stored: dict[str, Any]) -> list[str]:
    if stored["distance"] is None:
        return []
    if "on_shelf" in stored:
        return [book for books in stored["on_shelf"].values() for book in books]
    # A reading in a folder of format 1 does not say, so the books' names must.
    names = {f"{book.author}_{book.title}" for book in load_shelf("en-1").books}
    return [book for book in pair.books if book in names]


def pair_entries(results: Results, nulls: list[str], save: _Save) -> list[PairEntry]:
    """An entry for each pair of the run. `save` draws and stores a figure under a name."""
    manifest = results.manifest
    rows_by_pair = results.cells.groupby("pair").indices
    replayer, books = Replayer(results.folder), Books(results.folder, manifest)
    entries = []
    for name, pair in manifest.pairs.items():
        cells = results.cells.iloc[rows_by_pair.get(name, [])]
        counts = {null: _count(cells[cells["null"] == null]) for null in nulls}
        scored_under = [null for null in nulls if counts[null].scored]
        caveats = pair_caveats(manifest, cells, (scored_under or nulls)[0])
        for caveat in editing_caveats(manifest, books, name):
            log.warning("%s: %s", name, caveat.text)
            caveats.append(caveat)
        reading = _reading(name, manifest.authorship.get(name))
        shelved = _shelved(pair, manifest.authorship[name]) if reading else []
        look = _look(results, replayer, cells, save)
        entries.append(PairEntry(pair, counts, caveats, look, reading, shelved))
    return entries


def strongest_cell(cells: pd.DataFrame) -> pd.Series | None:
    """The significant cell of highest MCC, under the most trusted null that finds any."""
    significant = cells[cells["significant"]]
    if significant.empty:
        return None
    rows = significant[significant["null"] == by_trust(significant["null"])[0]]
    # Among equals, a cell with features to read comes before a neural one.
    ranked = rows.assign(neural=rows["tokens"] == "").sort_values(
        ["mcc", "neural", "p"], ascending=[False, True, True], kind="stable"
    )
    return ranked.iloc[0]


def _reading(pair: str, stored: dict[str, Any] | None) -> Authorship | None:
    try:
        return Authorship.from_dict(stored) if stored else None
    except (TypeError, KeyError, ValueError) as error:
        log.warning("The authorship reading of %s in manifest.json is unreadable: %s", pair, error)
        return None


def _count(cells: pd.DataFrame) -> Count:
    statuses = cells["status"].value_counts()
    counts = (int(statuses.get(name, 0)) for name in ("ok", "too_short", "failed", "pending"))
    return Count(int(cells["significant"].sum()), *counts)


def _look(results: Results, replayer: Replayer, cells: pd.DataFrame, save: _Save) -> Look | None:
    row = strongest_cell(cells)
    if row is None:
        return None
    cell, null = cell_of(row), row["null"]
    try:
        rows, stored = rows_of(cells, cell), replayer.fetch(cell, null)
        explanation = describe(Examined(results.folder, results.manifest, rows, stored, True))
    except Exception as error:
        # The stored results stand without it, and the rest of the report is still worth having.
        cause = str(error) if isinstance(error, InputError | WorkError) else repr(error)
        log.warning("No close look at %s: %s", cell, cause)
        why = f"Its batch could not be computed again, so there is no close look: {cause}"
        return Look(null, setting_name(cell), row["mcc"], [why])
    sentences = explanation.sentences + _without_features(explanation)
    figure = save(functools.partial(close_look_figure, explanation.look), f"close_look_{cell.pair}")
    key = {**row[list(cell._fields)].to_dict(), "batch": explanation.batch}
    features = explanation.feature_table().assign(**key)
    features = features[[*key, *features.columns.drop(list(key))]]
    return Look(
        null, setting_name(cell), row["mcc"], sentences, figure, explanation.command(), features
    )


def _without_features(explanation: Explanation) -> list[str]:
    return [] if explanation.look.features else [explanation.why_no_features]


def pair_table(entries: list[PairEntry]) -> pd.DataFrame:
    """A row for each pair and null."""
    return pd.DataFrame(
        {
            "pair": entry.pair.name,
            "text_1": "+".join(entry.pair.text_1),
            "text_2": "+".join(entry.pair.text_2),
            "authors": entry.pair.authors,
            "null": null,
            **vars(count),
            "authorship_reading": entry.authorship and entry.authorship.reading,
            "authorship_distance": entry.authorship and entry.authorship.distance,
        }
        for entry in entries
        for null, count in entry.counts.items()
    )


def feature_table(entries: list[PairEntry]) -> pd.DataFrame | None:
    """The important features of every close look."""
    looks = [entry.look for entry in entries if entry.look]
    tables = [look.features for look in looks if look.features is not None and len(look.features)]
    return pd.concat(tables) if tables else None
