"""The runs under a study's parent: each pair's verdict, each method, and each pair by method."""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from runner.runs.cache import content_key
from runner.runs.summary import Results
from runner.spreadsheets import csv_bytes
from runner.study.config import Pair
from runner.tracking.records import ORDER, Point, as_text, run_status

_NOTES = {
    "child": (
        "One pair under one method. MCC runs from 50 (chance) to 100. Each step of a `cell/` "
        "metric is one setting, by rising MCC, so the latest values are those of `best_setting`. "
        "The artifact `cells.csv` names each step. The parent run has the report and the maps."
    ),
    "method": (
        "How well one method tells the known pairs by two authors from those by one, at its "
        "`best_setting`. AUC runs from 0.5 (chance) to 1. The best of many settings is flattered."
    ),
    "verdict": (
        "One pair's verdict. `reading` and `likelihood_ratio` are about authorship: a ratio above "
        "1 favours one author. The `style_` metrics only say whether the two texts differ."
    ),
}


@dataclass(frozen=True)
class Child:
    role: str
    params: dict[str, str]
    content: object
    """What changes whenever the points or the files would."""
    points: Callable[[], Iterable[Point]]
    """By rising step within each key."""
    files: Callable[[], dict[str, bytes]] = dict
    status: str = "FINISHED"

    @property
    def key(self) -> tuple[str | None, str | None]:
        return self.params.get("pair"), self.params.get("method")

    @property
    def name(self) -> str:
        pair, method = self.key
        return (f"{pair} {method or 'verdict'}" if pair else str(method))[:250]

    @property
    def digest(self) -> str:
        return content_key(self.params, self.content)

    def tags(self) -> dict[str, str]:
        pair, method = self.key
        # Methods, then disputed pairs, then known ones. A pair's verdict stands above its methods.
        rank = {None: 1, "unknown": 2}.get(self.params.get("authors"), 3)
        tags = {"pair": pair, "method": method, "mlflow.note.content": _NOTES[self.role]}
        tags[ORDER] = f"{rank} {pair or ''}  {method or ''}"
        return {key: value for key, value in tags.items() if value}


def _rows(table: pd.DataFrame) -> list[Any]:
    """Plain tuples, with None for what is missing: pandas is too slow for thousands of groups."""
    return list(table.astype(object).where(table.notna(), None).itertuples(index=False))


def _csv(rows: list[Any], **first: list[int]) -> bytes:
    return csv_bytes(first | dict(zip(rows[0]._fields, zip(*rows, strict=True), strict=True)))


def _setting(row: Any) -> str:
    ngrams = f"{row.tokens} {row.n}-grams, f = {row.features}, " if row.tokens else ""
    return f"{ngrams}unit length {row.unit_length}" if row.unit_length else "whole texts"


def _figures(row: Any, *keys: str) -> list[Point]:
    values = ((key, getattr(row, key)) for key in keys)
    return [Point(key, float(v)) for key, v in values if v is not None and math.isfinite(v)]


def _pair_params(pair: Pair) -> dict[str, str]:
    return {
        "pair": pair.name,
        "authors": pair.authors,
        "text_1": as_text("+".join(pair.text_1)),
        "text_2": as_text("+".join(pair.text_2)),
        "genre_differs": "yes" if pair.genre_differs else "no",
    }


def answer_children(results: Results) -> Iterator[Child]:
    """`results` must hold every pair."""
    by_method = defaultdict(list)
    for row in _rows(results.answers.leaderboard):
        by_method[row.method].append(row)
    for method, rows in by_method.items():
        best, table = rows[0], {"leaderboard.csv": _csv(rows)}
        params = {"method": method, "kind": best.kind, "settings": str(len(rows))}
        params |= {"best_setting": _setting(best)} if best.auc is not None else {}
        figures = "auc auc_low auc_high found false_alarms cllr same_pairs different_pairs"
        yield Child("method", params, rows, _figures(best, *figures.split()).copy, table.copy)
    for row in _rows(results.answers.verdicts):
        params = _pair_params(results.manifest.pairs[row.pair])
        params |= {key: getattr(row, key) or "" for key in ("reading", "measure", "reason")}
        figures = "likelihood_ratio score p_known style_mcc style_p style_significant"
        yield Child("verdict", params, row, _figures(row, *figures.split()).copy)


def cell_children(results: Results) -> Iterator[Child]:
    config = results.manifest.config
    batches = None
    if config.tracking.batch_metrics:
        batches = results.batches.groupby(["pair", "method"], observed=True).indices
    hashes = pd.util.hash_pandas_object(results.cells, index=False).to_numpy()
    every_row, p_fdr = _rows(results.cells), f"p_fdr_{config.fdr}"
    for key, places in results.cells.groupby(["pair", "method"], sort=False).indices.items():
        rows = [every_row[place] for place in places]
        ok = sorted((row for row in rows if row.status == "ok"), key=lambda row: (row.mcc, -row.p))
        params = _pair_params(results.manifest.pairs[key[0]])
        params |= {"method": key[1], "fdr": config.fdr, "batches": str(config.batches)}
        params |= {"best_setting": _setting(ok[-1])} if ok else {}
        for null, row in _lowest_p(ok, p_fdr).items():
            params[f"{null}_lowest_p_setting"] = _setting(row)
        own = None if batches is None else results.batches.iloc[batches.get(key, [])]
        cells = _Cells(rows, ok, p_fdr, own, config.batches)
        content = int(hashes[places].sum()), own is None
        status = run_status({row.status for row in rows})
        yield Child("child", params, content, cells.points, cells.files, status)


def _lowest_p(ok: list[Any], p_fdr: str) -> dict[str, Any]:
    return {row.null: row for row in sorted(ok, key=lambda row: -getattr(row, p_fdr))}


@dataclass(frozen=True)
class _Cells:
    """One pair's cells under one method."""

    rows: list[Any]
    ok: list[Any]
    """The scored ones, by rising MCC."""
    p_fdr: str
    batches: pd.DataFrame | None
    batch_count: int

    @functools.cached_property
    def steps(self) -> dict[str, int]:
        """By setting. MLflow shows a metric's last step, so the best setting comes last."""
        falling = dict.fromkeys(map(_setting, itertools.chain(reversed(self.ok), self.rows)))
        return {setting: step for step, setting in enumerate(reversed(falling))}

    def files(self) -> dict[str, bytes]:
        steps = [self.steps[_setting(row)] for row in self.rows]
        return {"cells.csv": _csv(self.rows, step=steps)}

    def points(self) -> Iterator[Point]:
        for status in ("ok", "too_short", "failed", "pending"):
            settings = {_setting(row) for row in self.rows if row.status == status}
            yield Point(f"cells_{status}", len(settings))
        if not self.ok:
            return
        stepped = sorted(((self.steps[_setting(r)], r) for r in self.ok), key=lambda each: each[0])
        mcc = {step: row.mcc for step, row in stepped}
        yield Point("best_mcc", self.ok[-1].mcc)
        yield Point("mean_mcc", sum(mcc.values()) / len(mcc))
        yield from (Point("cell/mcc", value, step) for step, value in mcc.items())
        for null, lowest in _lowest_p(self.ok, self.p_fdr).items():
            own = {step: row for step, row in stepped if row.null == null}
            yield Point(f"{null}_significant_cells", sum(row.significant for row in own.values()))
            yield Point(f"{null}_lowest_p_fdr", getattr(lowest, self.p_fdr))
            yield Point(f"{null}_mcc_at_lowest_p", lowest.mcc)
            if best := own.get(max(mcc)):
                yield Point(f"{null}_p_fdr_at_best_mcc", getattr(best, self.p_fdr))
            for column in ("p", "p_fdr_across", "p_fdr_within"):
                key = f"cell/{column}_{null}"
                yield from (Point(key, getattr(row, column), step) for step, row in own.items())
        if self.batches is not None:
            yield from self._batch_points(_rows(self.batches))

    def _batch_points(self, batches: list[Any]) -> list[Point]:
        scored = {(_setting(row), row.null) for row in self.ok}
        points: dict[tuple[str, int], float] = {}
        for row in batches:
            if (_setting(row), row.null) in scored:
                step = self.steps[_setting(row)] * self.batch_count + row.batch
                points |= {("batch/mcc", step): row.mcc, (f"batch/p_{row.null}", step): row.p}
        return [Point(key, value, step) for (key, step), value in sorted(points.items())]
