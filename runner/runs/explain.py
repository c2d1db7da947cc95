"""Pick one cell of a run, and compute one of its batches again."""

import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from runner.runs.manifest import Manifest
from runner.runs.replay import Replay, Replayer, StoredBatch
from runner.runs.summary import CELL_KEY, load_results
from runner.study.plan import Cell
from tasks.errors import InputError
from tasks.features.importance import Feature, important_features
from tasks.seeds import derive_seed

_UNSCORED = {
    "too_short": "its texts have too few units of that length. Choose a smaller --unit-length.",
    "pending": "it is not finished. Launch the run again to finish it.",
    "failed": "it failed ({error}). Launch the run again to retry it.",
}


@dataclass(frozen=True)
class Examined:
    """A stored batch. It is computed again where `replay` is first read, such as on a worker."""

    folder: Path
    manifest: Manifest
    rows: pd.DataFrame
    """The cell's rows of cells.csv, one for each null."""
    stored: StoredBatch
    is_median: bool

    @functools.cached_property
    def replay(self) -> Replay:
        return self.stored.replay()

    def features(self) -> list[Feature]:
        replay, stored = self.replay, self.stored
        if replay.feature_names is None:
            return []
        seed = derive_seed(stored.scoring.seed, "importance", *stored.cell, stored.batch)
        rng = np.random.default_rng(seed)
        return important_features(replay.matrix, replay.predicted, replay.feature_names, rng)


def explain(
    folder: Path, wanted: dict[str, str | int | None], batch: int | None, *, run_code: bool = False
) -> Examined:
    """Examine the cell that `wanted` picks, by columns of cells.csv."""
    pair = wanted.get("pair")
    results = load_results(folder, pair=None if pair is None else str(pair))
    if pair is not None and pair not in results.manifest.pairs:
        names = ", ".join(results.manifest.pairs)
        raise InputError(f"--pair {pair}: {folder} has no such pair. Choose among: {names}.")
    cell, null = pick_cell(results.cells, wanted)
    batches = results.manifest.config.batches
    if batch is not None and not 0 <= batch < batches:
        raise InputError(f"--batch {batch}: choose a batch from 0 to {batches - 1}.")
    stored = Replayer(folder, results.manifest, run_code=run_code).fetch(cell, null, batch)
    return Examined(folder, results.manifest, rows_of(results.cells, cell), stored, batch is None)


def pick_cell(cells: pd.DataFrame, wanted: dict[str, str | int | None]) -> tuple[Cell, str]:
    """The one cell and null that agree with `wanted`. What it leaves open must have one choice."""
    if cells.empty:
        raise InputError("The run folder holds no such cell yet. Launch the run again to fill it.")
    given: list[str] = []
    for column in CELL_KEY:
        value = wanted.get(column)
        if value is None:
            continue
        matching = cells[cells[column].eq(value).fillna(False)]
        if matching.empty:
            choices = _choices(cells, column)
            scope = f" with {' '.join(given)}" if given else ""
            remedy = f"Choose among: {', '.join(choices)}." if choices else "Leave that flag out."
            raise InputError(
                f"{flag_of(column)} {value}: the run has no such cell{scope}. {remedy}"
            )
        cells = matching
        given.append(f"{flag_of(column)} {value}")
    if len(cells) > 1:
        undecided = [column for column in CELL_KEY if cells[column].nunique(dropna=False) > 1]
        lines = [
            f"  {flag_of(column)}: {', '.join(choices)}"
            for column in undecided
            if len(choices := _choices(cells, column)) > 1
        ]
        raise InputError("\n".join(["More than one cell or null fits. Choose with:", *lines]))
    row = cells.iloc[0]
    if row["status"] != "ok":
        why = _UNSCORED[row["status"]].format(error=row["error"])
        raise InputError(f"The cell {cell_of(row)} has nothing to show: {why}")
    return cell_of(row), row["null"]


def cell_of(row: pd.Series) -> Cell:
    numbers = (row[column] for column in ("n", "unit_length", "features"))
    return Cell(
        row["pair"], row["method"], row["tokens"], *(0 if pd.isna(k) else int(k) for k in numbers)
    )


def rows_of(table: pd.DataFrame, cell: Cell) -> pd.DataFrame:
    for column, value in cell._asdict().items():
        # What a neural cell lacks, its method already implies.
        if value:
            table = table[table[column].eq(value).fillna(False)]
    return table


def _choices(cells: pd.DataFrame, column: str) -> list[str]:
    values = [value for value in cells[column].dropna().unique() if value != ""]
    return [str(value) for value in (values if column == "pair" else sorted(values))]


def flag_of(column: str) -> str:
    return "--" + column.replace("_", "-")
