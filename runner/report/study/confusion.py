"""The confusion tables: one long table for CSV, and one per null for the page and LaTeX."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from runner.report.study.naming import in_method_order, method_name
from runner.report.study.published import published_rates
from runner.report.wording import by_trust
from runner.runs.summary import Results

MEASURES = {
    "binary": "pairs with at least one significant cell",
    "total": "cells that are significant",
}
HEADINGS = {
    "different": "True positives",
    "same": "False positives",
    "same_genre": "False positives, same genre",
    "unknown": "Unknown authors",
}
_UNSCORED = {"too_short": "too short", "failed": "failed", "pending": "pending"}


@dataclass(frozen=True)
class ConfusionRow:
    method: str
    features: str
    rates: dict[tuple[str, str], dict[str, Any]]
    """Rows of the long table, by measure and group."""
    unscored: list[str]


@dataclass(frozen=True)
class Confusion:
    null: str
    groups: list[str]
    rows: list[ConfusionRow]
    has_published: bool


def confusion_table(results: Results) -> pd.DataFrame:
    """The rates with their negatives and, for the paper's pairs, the published rate."""
    table = in_method_order(results.rates).reset_index(drop=True)
    after = table.columns.get_loc("significant") + 1
    table.insert(after, "not_significant", table["out_of"] - table["significant"])
    return table.assign(published_rate=published_rates(table, results.manifest))


def confusions(table: pd.DataFrame) -> list[Confusion]:
    groups = [group for group in HEADINGS if (table["group"] == group).any()]
    found = []
    for null in by_trust(table["null"]):
        of_null = table[table["null"] == null]
        families = of_null.groupby(["method", "tokens", "features"], sort=False, dropna=False)
        rows = [_row(method, tokens, f, family) for (method, tokens, f), family in families]
        found.append(Confusion(null, groups, rows, bool(of_null["published_rate"].notna().any())))
    return found


def _row(method: str, tokens: str, features: int, family: pd.DataFrame) -> ConfusionRow:
    records = family.astype(object).where(family.notna(), None).to_dict("records")
    # Same-genre pairs are among the same-author pairs, and both measures count the same cells.
    once = family[(family["measure"] == "total") & (family["group"] != "same_genre")]
    return ConfusionRow(
        method_name(method, tokens),
        "" if pd.isna(features) else str(features),
        {(record["measure"], record["group"]): record for record in records},
        [f"{count:,} {name}" for key, name in _UNSCORED.items() if (count := once[key].sum())],
    )
