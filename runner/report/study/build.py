"""Write report.html, figures/ and tables/ from a run's results."""

from dataclasses import replace
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from runner.execution import Executor
from runner.execution.in_process import InProcessExecutor
from runner.out_folder import OutFolder
from runner.report import wording
from runner.report.figures import style
from runner.report.page import render_page
from runner.report.study import findings
from runner.report.study.confusion import HEADINGS, MEASURES, confusion_table, confusions
from runner.report.study.disagreement import beside_others, disputed_cells, tallies
from runner.report.study.generated import GeneratedFiles
from runner.report.study.latex import latex_tables
from runner.report.study.looks import MOST_LOOKS, look_at_pairs
from runner.report.study.map_figure import Panel, map_figure
from runner.report.study.maps import SignificanceMap, State, significance_maps
from runner.report.study.methods_paragraph import cleaning_steps, methods_paragraph
from runner.report.study.naming import GROUPS, books_of, method_name, with_kinds
from runner.report.study.overview import failures
from runner.report.study.overview_figure import overview_figure, significant_shares
from runner.report.study.pairs import PairEntry, feature_table, pair_entries, pair_table
from runner.report.study.power import auc_figure, power_figure, power_table
from runner.report.study.published import differences
from runner.report.study.verdicts import STYLE_MEANS, best_settings, first_screen
from runner.runs.manifest import Manifest
from runner.runs.replay import Replayer
from runner.runs.summary import Results
from runner.study.plan import Cell
from tasks import phrases

MOST_PAIRS = 500
"""The page and its figures list no more. Its counts and rates, and the tables, are of all pairs."""
# A map with more rows than this does not fit a printed page.
_ROWS_IN_A_FIGURE = 60


def build_report(results: Results, executor: Executor | None = None) -> None:
    """Close looks and figures are made by `executor`, or else in this process."""
    manifest, answers, executor = results.manifest, results.answers, executor or InProcessExecutor()
    screen, files = first_screen(results), GeneratedFiles(results.folder)
    cells = with_kinds(results.cells, manifest)
    nulls = wording.by_trust(cells["null"].unique()) or wording.by_trust(manifest.config.nulls)
    files.table(pair_table(results, nulls), "pairs")
    # The findings lead with a null that has something to say, even early in a run.
    lead = (wording.by_trust(cells.loc[cells["status"] == "ok", "null"].unique()) or nulls)[0]

    listed = list(screen.verdicts)[:MOST_PAIRS]
    replayer = Replayer(results.folder, manifest)
    looks, held = look_at_pairs(replace(results, cells=cells), listed, replayer, files, executor)
    results = replace(results, cells=cells.assign(held_back=held))
    verdicts = [screen.verdicts[name] for name in listed]
    entries = pair_entries(results, verdicts, nulls, looks, replayer.books)
    if (features := feature_table(entries)) is not None:
        files.table(features, "important_features")
    test = _of_the_papers_test(files, results, entries, lead) if len(cells) else {}
    aucs = _save_aucs(files, answers.leaderboard, _synthetic(manifest)) if answers.rankable else []

    page = render_page(
        "report.html",
        manifest=manifest,
        pictures=files.draw_figures(executor),
        warnings=findings.warnings(results),
        screen=screen,
        style_means=STYLE_MEANS,
        leaders=best_settings(results),
        rankable=answers.rankable,
        aucs=aucs,
        has_cells=bool(test),
        nulls=nulls,
        lead=lead,
        remarks=findings.remarks(results, entries, lead),
        entries=entries,
        numbers={entry.pair.name: entry.number for entry in entries},
        most_pairs=MOST_PAIRS,
        most_looks=MOST_LOOKS,
        cleaning=cleaning_steps(manifest),
        errors=failures(results),
        methods=methods_paragraph(results),
        wording=wording,
        phrases=phrases,
        method_name=method_name,
        books_of=books_of,
        **test,
    )
    OutFolder(results.folder, record=".page-files").replace("report.html", page.encode())
    files.remove_stale()


def _of_the_papers_test(
    files: GeneratedFiles, results: Results, entries: list[PairEntry], lead: str
) -> dict[str, Any]:
    """Save its maps and tables, and return what the page needs of them."""
    manifest, cells = results.manifest, results.cells
    note, names = _synthetic(manifest), [entry.pair.name for entry in entries]
    listed = cells[cells["pair"].isin(names)]
    shares = significant_shares(listed, [entry.pair for entry in entries], lead)
    draw = partial(overview_figure, shares, f"{lead} null{note}")
    maps, panels = significance_maps(listed, names, manifest.config.fdr), _panels(entries)
    _save_maps(files, maps, panels, note)
    both = beside_others(cells, lead, manifest.config.fdr)
    files.table(disputed_cells(both), "null_disagreements")
    return {
        "cell_count": len(cells.drop_duplicates(list(Cell._fields))),
        "warnings_on_test": findings.warnings_on_test(results, lead),
        "headline": findings.headline(results, lead),
        "details": findings.details(results, entries, lead),
        "overview": files.figure(draw, "overview", on_page=True),
        "map_data": _map_data(manifest, entries, maps, panels, lead),
        "held_back": int(cells.loc[cells["null"] == lead, "held_back"].sum()),
        "comparisons": tallies(both),
        "power": _save_power(files, cells, note),
        **_save_confusion(files, results),
    }


def _synthetic(manifest: Manifest) -> str:
    return " (synthetic texts)" if manifest.synthetic else ""


def _panels(entries: list[PairEntry]) -> dict[str, Panel]:
    labels, panels = [(entry.pair.name, books_of(entry.pair, " / ")) for entry in entries], {}
    for authors, heading in GROUPS.items():
        if rows := [i for i, entry in enumerate(entries) if entry.pair.authors == authors]:
            panels[authors] = Panel(heading.capitalize(), rows, [labels[row] for row in rows])
    return panels


def _save_maps(
    files: GeneratedFiles, maps: list[SignificanceMap], panels: dict[str, Panel], note: str
) -> None:
    """One figure for a map, or one for each group of pairs where they do not fit together."""
    sheets = {"": list(panels.values())}
    if sum(len(panel.rows) for panel in panels.values()) > _ROWS_IN_A_FIGURE:
        sheets = {
            authors + (f"_{start // _ROWS_IN_A_FIGURE + 1}" if start else ""): [
                panel.part(start, start + _ROWS_IN_A_FIGURE)
            ]
            for authors, panel in panels.items()
            for start in range(0, len(panel.rows), _ROWS_IN_A_FIGURE)
        }
    for grid in maps:
        for suffix, sheet in sheets.items():
            if any((grid.states[panel.rows] != State.NOT_ASKED).any() for panel in sheet):
                features = grid.features and f"f{grid.features}"
                name = _joined("map", grid.method, grid.tokens, features, grid.null, suffix)
                files.figure(partial(map_figure, grid, sheet, note), name)


def _joined(*parts: object) -> str:
    return "_".join(str(part) for part in parts if part)


def _map_data(
    manifest: Manifest,
    entries: list[PairEntry],
    maps: list[SignificanceMap],
    panels: dict[str, Panel],
    lead: str,
) -> dict[str, Any]:
    def worth(place: int) -> tuple[object, ...]:
        grid = maps[place]
        reached, is_clustering = grid.states.max(), not manifest.methods[grid.method].supervised
        found = (grid.states == State.SIGNIFICANT).mean()
        return reached > State.TOO_SHORT, grid.null == lead, reached, is_clustering, found

    colours = mpl.colormaps[style.MCC_COLOURMAP](np.linspace(0, 1, 51))
    return {
        "alpha": manifest.config.alpha,
        "colours": [to_hex(colour) for colour in colours],
        "pairs": [
            {"name": e.pair.name, "books": books_of(e.pair, " / "), "number": e.number}
            for e in entries
        ],
        "groups": [{"heading": panel.heading, "rows": panel.rows} for panel in panels.values()],
        "maps": [grid.for_page() for grid in maps],
        "opening": max(range(len(maps)), key=worth, default=None),
    }


def _save_confusion(files: GeneratedFiles, results: Results) -> dict[str, Any]:
    table = confusion_table(results)
    files.table(table, "confusion")
    tables = confusions(table)
    published = any(confusion.has_published for confusion in tables)
    note = differences(results.manifest, results.cells) if published else ""
    synthetic = "The texts are synthetic." if results.manifest.synthetic else ""
    for confusion in tables:
        for measure in MEASURES:
            latex = latex_tables(confusion, measure, note if confusion.has_published else synthetic)
            files.text(latex, f"confusion_{measure}_{confusion.null}.tex")
    return {"confusions": tables, "differences": note, "headings": HEADINGS, "measures": MEASURES}


def _by_features(table: pd.DataFrame) -> list[tuple[int, pd.DataFrame]]:
    """The rows of each f, the largest first. Neural methods have none, and stand beside each."""
    counts = sorted(table["features"].dropna().unique(), reverse=True) or [0]
    return [(f, table[table["features"].fillna(f) == f]) for f in counts]


def _save_aucs(files: GeneratedFiles, board: pd.DataFrame, note: str) -> list[tuple[str, str]]:
    """The figures' scopes and names."""
    saved = []
    for features, rows in _by_features(board[board["kind"] != "measure"].dropna(subset="auc")):
        if len(rows) > rows["method"].nunique():
            scope = f"f = {features}" if features else "neural methods"
            draw = partial(
                auc_figure, rows, f"AUC on the known pairs, with its interval: {scope}{note}"
            )
            name = _joined("auc", features and f"f{features}")
            saved.append((scope, files.figure(draw, name, on_page=True)))
    return saved


def _save_power(files: GeneratedFiles, cells: pd.DataFrame, note: str) -> list[tuple[str, str]]:
    """The figures' scopes and names, the one for the leading null and the largest f first."""
    table, saved = power_table(cells), []
    if len(table):
        files.table(table, "power")
    for null in wording.by_trust(table["null"].unique()):
        for features, rows in _by_features(table[table["null"] == null]):
            if rows["true_positives"].any():
                scope = f"{null} null" + (f", f = {features}" if features else "")
                draw = partial(
                    power_figure, rows, f"MCC of the true positives, mean ± sd: {scope}{note}"
                )
                name = _joined("power", features and f"f{features}", null)
                saved.append((scope, files.figure(draw, name, on_page=True)))
    return saved
