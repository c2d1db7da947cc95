"""A run in a few lines of plain text: its verdicts, its rates, its progress and its failures."""

from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

from runner.files import shell_word
from runner.report.study.verdicts import STYLE_MEANS, first_screen
from runner.runs.store import RunFolder
from runner.runs.summary import RATE_KEY, Results
from runner.study.plan import Cell
from runner.tracking.location import locate_store
from tasks.phrases import aligned

_GROUPS = {"different": "different authors", "same": "same author", "unknown": "authors unknown"}
_MOST_FAILURES = _MOST_VERDICTS = 20


@dataclass(frozen=True)
class Views:
    results: Results
    mlflow_address: str | None
    mlflow_failed: bool


def verdict_lines(results: Results) -> list[str]:
    """The report's first screen."""
    screen = first_screen(results)
    lines, shown = [screen.answer], screen.disputed[:_MOST_VERDICTS]
    rows = [["texts", "authorship", "likelihood ratio", "style"]]
    rows += [[each.books, each.answer, each.evidence, each.style] for each in shown]
    if shown:
        columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
        lines += [f"  {line}" for line in aligned([[*row] for row in zip(*columns, strict=True)])]
    if more := len(screen.disputed) - len(shown):
        lines.append(f"  and {more:,} more, in verdicts.csv")
    return [*lines, *screen.sentences, *[STYLE_MEANS] * any(v.style for v in shown), *screen.best]


def rate_lines(results: Results) -> list[str]:
    """The binary and total rates, each method's at its own largest number of features."""
    rates = results.rates.fillna({"features": 0})
    widest = rates.groupby(["method", "tokens", "null"])["features"].transform("max")
    several = results.rates["features"].nunique() > 1
    groups = [group for group in _GROUPS if (rates["group"] == group).any()]
    rows = [["method", "tokens", "null", *(_GROUPS[group] for group in groups)]]
    for (method, tokens, f, null), family in rates[rates["features"] == widest].groupby(RATE_KEY):
        entries = (_entry(family[family["group"] == group]) for group in groups)
        rows.append([method, f"{tokens}, f = {f}" if several and f else tokens, null, *entries])
    return [
        "The paper's test: pairs with a significant cell, and the share of such cells.",
        *aligned(rows),
    ]


def _entry(rates: pd.DataFrame) -> str:
    if rates.empty:
        return "-"
    binary, total = (rates[rates["measure"] == name].iloc[0] for name in ("binary", "total"))
    gaps = [f"{total[status]} {status}" for status in ("failed", "pending") if total[status]]
    rate = [f"{binary['significant']} of {binary['out_of']}, {total['rate']:.0f}%"]
    return ", ".join((rate if binary["out_of"] else []) + gaps)


def progress_line(results: Results) -> str:
    names = {"ok": "done", "too_short": "too short", "failed": "failed", "pending": "pending"}
    counts = {word: results.count(status) for status, word in names.items()}
    noun = "Cells"
    if results.cells.empty and len(results.pair_results):
        noun, statuses = "Results for whole pairs", results.pair_results["status"]
        counts = {word: int((statuses == status).sum()) for status, word in names.items()}
    parts = [f"{count:,} {word}" for word, count in counts.items() if count or word == "done"]
    return f"{noun}: {', '.join(parts)}."


def failures(results: Results) -> list[tuple[str, list[tuple[str, str]]]]:
    """Each error, the commonest first, with the pair and the name of all that failed by it."""
    cells, whole = (t[t["status"] == "failed"] for t in (results.cells, results.pair_results))
    found: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    rows = cells[["error", *Cell._fields]].fillna({"n": 0, "features": 0})
    for error, *cell in rows.itertuples(index=False):
        found[error][cell[0], str(Cell(*cell))] = None
    for row in whole.itertuples():
        found[row.error][row.pair, f"{row.pair}, {row.name}"] = None
    return sorted(((e, list(failed)) for e, failed in found.items()), key=lambda e: -len(e[1]))


def failure_lines(results: Results) -> list[str]:
    lines = []
    for error, failed in failures(results):
        lines += [f"Failed with {error}", *(f"  {name}" for _, name in failed[:_MOST_FAILURES])]
        if len(failed) > _MOST_FAILURES:
            lines.append(f"  and {len(failed) - _MOST_FAILURES:,} more")
    return lines


def closing_lines(views: Views) -> list[str]:
    """What `launch` and `report` end with."""
    results = views.results
    folder, quoted = RunFolder(results.folder), shell_word(results.folder)
    lines = []
    if results.manifest.synthetic:
        lines.append("These texts are synthetic: generated, so that the truth is known.")
    lines += [*verdict_lines(results), ""]
    has_cells = not results.cells.empty
    lines += [*(rate_lines(results) if has_cells else ()), progress_line(results)]
    if has_cells and "permutation" in results.manifest.null_versions:
        lines.append(
            "A significant same-author pair is a false alarm. `permutation` ignores that "
            "neighbouring passages share a theme, so theme can fool it."
        )
    if results.count("failed"):
        lines.append(
            f"The verdicts and rates leave out what failed. `runner status {quoted}` shows the "
            "errors, and the same launch tries it again."
        )
    if results.count("pending"):
        lines.append("The run is unfinished, and the rates leave out the pending cells.")
    tables = [folder.scores, folder.leaderboard, *[folder.cells, folder.rates] * has_cells]
    names = ", ".join([str(folder.verdicts), *(table.name for table in tables)])
    places = [["Report", str(folder.report)], ["Tables", names]]
    if views.mlflow_address:
        first = (
            ""
            if locate_store(results.manifest, results.folder).is_server
            else f"`runner ui {quoted}`, then "
        )
        places.append(["MLflow", f"{first}{views.mlflow_address}"])
    return [*lines, "", *aligned(places)]
