"""From batches to cells to rates, and the three tables that hold them."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from runner.out_folder import OutFolder
from runner.runs.answers import Answers, answers_of
from runner.runs.ledger import open_ledger
from runner.runs.manifest import Manifest
from runner.runs.store import RunFolder
from runner.spreadsheets import csv_bytes
from runner.study.plan import BATCH_VALUES, Cell
from tasks.arrays import FloatArray
from tasks.significance import benjamini_hochberg, is_significant, wilson_high

CELL_KEY = [*Cell._fields, "null"]
CELL_COLUMNS = [
    *CELL_KEY,
    *("status", "mcc", "mcc_sd", "p", "p_wilson_high", "p_fdr_across", "p_fdr_within"),
    *("significant", "smaller_cluster", "m", "error"),
]
RATE_KEY = ["method", "tokens", "features", "null"]
_UNSCORED = ["too_short", "failed", "pending"]
_RATE_COLUMNS = [*RATE_KEY, "measure", "group", "significant", "out_of"]
_RATE_COLUMNS += ["rate", "rate_low", "rate_high", *_UNSCORED]


@dataclass(frozen=True)
class Results:
    folder: Path
    manifest: Manifest
    cells: pd.DataFrame
    """A row per cell and null. Unlike cells.csv, it has the `pending` ones too."""
    batches: pd.DataFrame
    rates: pd.DataFrame
    pair_results: pd.DataFrame
    """A row for each pair under each measure, and under the style test."""

    @functools.cached_property
    def answers(self) -> Answers:
        return answers_of(self.manifest, self.cells, self.pair_results)

    def count(self, status: str) -> int:
        """How many cells have `status` under some null. Unfinished work on pairs counts too."""
        rows = self.cells[self.cells["status"] == status]
        whole = (self.pair_results["status"] == status).sum() * (status in ("failed", "pending"))
        return len(rows.drop_duplicates(list(Cell._fields))) + int(whole)


def load_results(folder: Path, *, pair: str | Sequence[str] | None = None) -> Results:
    """Sum up what the run folder holds, or what it holds of some pairs."""
    paths, pairs = RunFolder(folder), [pair] if isinstance(pair, str) else pair
    with open_ledger(paths.ledger, _manifest(paths)[0].config.batches) as ledger:
        rows, scores = ledger.read(pairs)
        whole = ledger.read_pairs(pairs)
    # Read after the ledger, so that it knows every pair there even while a launch adds some.
    manifest, rank = _manifest(paths)
    order = rows.assign(pair=rows["pair"].map(rank.get)).sort_values(CELL_KEY).index.to_numpy()
    rows, scores = rows.iloc[order].reset_index(drop=True), scores[order]
    cells = summarise_cells(rows, scores, manifest)
    batches = _batch_table(cells, scores)
    return Results(folder, manifest, cells, batches, rates(cells, manifest), whole)


def _manifest(folder: RunFolder) -> tuple[Manifest, dict[str, int]]:
    """With each pair's place in it. It is parsed again only if its file has changed."""
    stamps = [
        (found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns)
        for found in (path.stat() for path in [folder.manifest] if path.is_file())
    ]
    return _parsed(folder.path, folder.ledger.exists(), *stamps)


@functools.lru_cache(maxsize=1)
def _parsed(folder: Path, *_state: object) -> tuple[Manifest, dict[str, int]]:
    manifest = RunFolder(folder).read_manifest()
    return manifest, {name: place for place, name in enumerate(manifest.pairs)}


def summarise_cells(rows: pd.DataFrame, scores: FloatArray, manifest: Manifest) -> pd.DataFrame:
    config = manifest.config
    ok = (rows["status"] == "ok").to_numpy()
    m, mcc, p, smaller = np.moveaxis(scores[ok], -1, 0)
    done = rows[ok].assign(
        mcc=mcc.mean(axis=1),
        mcc_sd=mcc.std(axis=1, ddof=1) if config.batches > 1 else np.nan,
        p=p.mean(axis=1),
        smaller_cluster=smaller.mean(axis=1),
        m=m[:, 0],
    )
    if ok.any():
        done["p_wilson_high"] = wilson_high(done["p"].to_numpy(), config.surrogates)
        done["p_fdr_within"] = benjamini_hochberg(p, axis=1).mean(axis=1)
        mean_p, across = done["p"].to_numpy(), np.empty(len(done))
        for family in done.groupby(["pair", *RATE_KEY]).indices.values():
            across[family] = benjamini_hochberg(mean_p[family])
        done["p_fdr_across"] = across
        deciding = done[f"p_fdr_{config.fdr}"].to_numpy()
        done["significant"] = is_significant(deciding, mean_p, config.surrogates, config.alpha)

    cells = rows.join(done.drop(columns=rows.columns)).reindex(columns=CELL_COLUMNS)
    cells["significant"] = cells["significant"].eq(True)
    cells["error"] = cells["error"].fillna("").astype(str)
    for column in ("n", "features", "m"):
        cells[column] = cells[column].where(cells[column] > 0).astype("Int64")
    return cells


def _batch_table(cells: pd.DataFrame, scores: FloatArray) -> pd.DataFrame:
    row, batch = np.nonzero(~np.isnan(scores[:, :, 0]))
    # Categories keep the full grid's three million rows small.
    keys = cells[CELL_KEY].astype(dict.fromkeys(["pair", "method", "tokens", "null"], "category"))
    table = keys.iloc[row].reset_index(drop=True).assign(batch=batch)
    for index, measure in enumerate(BATCH_VALUES):
        table[measure] = scores[row, batch, index]
    return table.astype({"m": np.int64})


def rates(cells: pd.DataFrame, manifest: Manifest) -> pd.DataFrame:
    """Binary and total rates. Failed and pending cells are counted beside a rate, not in it."""
    pairs = [manifest.pairs[name] for name in cells["pair"].unique()]
    groups = {
        "different": [p.name for p in pairs if p.authors == "different"],
        "same": [p.name for p in pairs if p.authors == "same"],
        "same_genre": [p.name for p in pairs if p.authors == "same" and not p.genre_differs],
        "unknown": [p.name for p in pairs if p.authors == "unknown"],
    }
    flags = {status: cells["status"] == status for status in _UNSCORED}
    flags["scored"] = cells["status"] == "ok"
    by_pair = (
        cells.assign(**flags)
        .groupby([*RATE_KEY, "pair"], dropna=False)[["significant", *flags]]
        .sum()
        .reset_index()
    )
    rows = []
    for key, family in by_pair.groupby(RATE_KEY, dropna=False):
        for group, names in groups.items():
            members = family[family["pair"].isin(names)]
            if members.empty:
                continue
            significant, scored = members["significant"], members["scored"]
            # A pair that may yet be scored is no miss, though its other cells are too short.
            decided = (scored > 0) | (members["failed"] + members["pending"] == 0)
            unscored = members[_UNSCORED].to_numpy().sum(axis=0)
            for measure, found, among in (
                ("binary", significant > 0, decided),
                ("total", significant, scored + members["too_short"]),
            ):
                hits, out_of = int(found.sum()), int(among.sum())
                rows.append(
                    (*key, measure, group, hits, out_of, *_percent(hits, out_of), *unscored)
                )
    return pd.DataFrame(rows, columns=_RATE_COLUMNS).astype({"features": "Int64"})


@functools.cache
def _percent(hits: int, out_of: int) -> tuple[float, float, float]:
    if out_of == 0:
        return np.nan, np.nan, np.nan
    interval = binomtest(hits, out_of).proportion_ci(method="wilson")
    return 100 * hits / out_of, 100 * interval.low, 100 * interval.high


def write_tables(results: Results) -> None:
    folder, out = RunFolder(results.folder), OutFolder(results.folder, record=".table-files")
    out.replace(folder.cells.name, csv_bytes(results.cells[results.cells["status"] != "pending"]))
    out.replace(folder.rates.name, csv_bytes(results.rates))
    for name in ("verdicts", "scores", "leaderboard"):
        out.replace(getattr(folder, name).name, csv_bytes(getattr(results.answers, name)))
    out.replace(folder.batches.name, results.batches.to_parquet(index=False))
