"""Choose a cell of each pair for a close look, and have the workers compute and draw it."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from runner.errors import WorkError
from runner.execution import Executor
from runner.report.figures.close_look import close_look_figure
from runner.report.study.explanation import describe
from runner.report.study.generated import Drawing, GeneratedFiles, drawing_of
from runner.report.study.naming import setting_name
from runner.report.wording import TINY_CLUSTER, by_trust
from runner.runs.explain import Examined, cell_of, rows_of
from runner.runs.manifest import Manifest
from runner.runs.reach import held_back
from runner.runs.replay import Replayer
from runner.runs.summary import Results
from runner.study.plan import Cell
from tasks.errors import InputError

log = logging.getLogger(__name__)

MOST_LOOKS = 120
"""Each adds 60 kB to the page, and most of a second to a worker."""


@dataclass(frozen=True)
class Look:
    """A close look, as far as the page needs it; or why there is none."""

    row: pd.Series
    """The cell's, under the null that is shown."""
    sentences: list[str]
    figure: str = ""
    command: str = ""
    features: pd.DataFrame | None = None
    failure: str = ""

    @property
    def setting(self) -> str:
        return setting_name(cell_of(self.row))


def cells_to_show(cells: pd.DataFrame, manifest: Manifest) -> pd.DataFrame:
    """The most telling cell of each pair that has a significant one, indexed by pair.

    A supervised method has the highest MCC, but learns names and themes. So clustering comes first,
    even where it is not significant; and words come before pieces of words.
    """
    flagged = cells["pair"].isin(cells.loc[cells["significant"], "pair"].unique())
    # Looking at a user's own method would run the code that the folder names.
    rows = cells[flagged & (cells["status"] == "ok") & ~cells["method"].isin(manifest.own_code)]
    trust = {null: place for place, null in enumerate(by_trust(rows["null"].unique()))}
    faults = {
        "supervised": rows["kind"] == "supervised",
        "missed": ~rows["significant"],
        "tiny": rows["smaller_cluster"] < TINY_CLUSTER,
        "doubt": rows["null"].map(trust),
        "opaque": rows["tokens"].map({"word": 0, "char": 1, "": 2}),
        "weak": -rows["mcc"].where(rows["significant"], 0),
        "p": rows["p"],
    }
    order = pd.DataFrame(faults).sort_values(list(faults), kind="stable").index
    return rows.loc[order].drop_duplicates("pair").set_index("pair", drop=False)


class _PairWork(NamedTuple):
    manifest: Manifest
    cells: pd.DataFrame
    row: pd.Series | None
    examined: Examined | None

    def __str__(self) -> str:
        return f"The close look at {self.cells['pair'].iloc[0]}"


def look_at_pairs(
    results: Results, names: list[str], replayer: Replayer, files: GeneratedFiles, on: Executor
) -> tuple[dict[str, Look], pd.Series]:
    """Close looks at the first of these pairs, and which of their cells were held back."""
    cells, manifest = results.cells, results.manifest
    shown, places = cells_to_show(cells, manifest), cells.groupby("pair").indices
    wanted = [name for name in names if name in shown.index][:MOST_LOOKS]
    file_names = {name: files.figure_name(f"close_look_{name}") for name in wanted}
    looks: dict[str, Look] = {}
    held = pd.Series(False, index=cells.index)

    def work() -> Iterator[_PairWork]:
        for name, own in _manifests(manifest, [name for name in names if name in places]):
            rows, row, examined = cells.iloc[places[name]], None, None
            if name in file_names:
                row = shown.loc[name]
                try:
                    stored = replayer.fetch(cell_of(row), row["null"])
                    examined = Examined(
                        results.folder, own, rows_of(rows, stored.cell), stored, True
                    )
                except Exception as error:
                    looks[name] = _no_look(row, error)
            if examined or manifest.config.commingle == "once":
                yield _PairWork(own, rows, row, examined)

    for _, (held_rows, look, drawing) in on.map_unordered(_examine, work()):
        held[held_rows] = True
        if look:
            name = look.row["pair"]
            looks[name] = replace(
                look, figure=files.save(drawing, file_names[name]) if drawing else ""
            )
    for look in looks.values():
        if look.failure:
            log.warning("No close look at %s: %s", cell_of(look.row), look.failure)
    return looks, held


def _manifests(manifest: Manifest, names: list[str]) -> Iterator[tuple[str, Manifest]]:
    """For each pair, a manifest of it alone: sending the whole with each would be quadratic."""
    comminglings: dict[str, list[Any]] = {name: [] for name in manifest.pairs}
    for record in manifest.comminglings:
        comminglings[record.pair].append(record)
    for name in names:
        pair = manifest.pairs[name]
        config = manifest.config.model_copy(update={"pairs": [pair]})
        own = {"config": config, "pairs": {name: pair}, "comminglings": comminglings[name]}
        yield name, manifest.model_copy(update=own | {"texts": {}, "authorship": {}})


def _examine(work: _PairWork) -> tuple[pd.Index, Look | None, Drawing | None]:
    held = work.cells.index[held_back(work.manifest, work.cells)]
    if work.examined is None:
        return held, None, None
    try:
        explanation = describe(work.examined)
    except Exception as error:
        return held, _no_look(work.row, error), None
    sentences = explanation.sentences + [explanation.why_no_features] * (
        not explanation.look.features
    )
    key = {**work.examined.rows.iloc[0][list(Cell._fields)], "batch": explanation.batch}
    features = explanation.feature_table().assign(**key)
    features = features[[*key, *features.columns.drop(list(key))]]
    look = Look(work.row, sentences, command=explanation.command(), features=features)
    return held, look, drawing_of(close_look_figure(explanation.look), on_page=True)


def _no_look(row: pd.Series, error: Exception) -> Look:
    """The stored results stand without it, and the rest of the report is still worth having."""
    cause = str(error) if isinstance(error, InputError | WorkError) else repr(error)
    why = f"Its batch could not be computed again, so there is no close look: {cause}"
    return Look(row, [why], failure=cause)
