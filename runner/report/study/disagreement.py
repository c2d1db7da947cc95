"""Where the nulls give the same cell different verdicts."""

from dataclasses import dataclass

import pandas as pd

from runner.report.study.naming import in_method_order, method_name
from runner.report.wording import TINY_CLUSTER, by_trust
from runner.study.plan import Cell

_KEY = list(Cell._fields)
_VERDICT = ["significant", "p", "p_corrected"]
_COLUMNS = [*_KEY, "mcc", "smaller_cluster", "null", *_VERDICT]
_COLUMNS += [f"other_{column}" for column in ("null", *_VERDICT)]


@dataclass(frozen=True)
class Disagreements:
    """Counts of the cells that both nulls scored."""

    name: str
    scored: int
    both: int
    only_lead: int
    only_other: int
    only_other_tiny: int
    only_other_same_author: int


@dataclass(frozen=True)
class NullComparison:
    """The null that the report leads with, against another."""

    lead: str
    other: str
    overall: Disagreements
    by_method: list[Disagreements]
    disputed: pd.DataFrame


def compare_nulls(cells: pd.DataFrame, fdr: str) -> list[NullComparison]:
    scored = cells[cells["status"] == "ok"].rename(columns={f"p_fdr_{fdr}": "p_corrected"})
    nulls = by_trust(scored["null"].unique())
    comparisons = []
    for other in nulls[1:]:
        theirs = scored.loc[scored["null"] == other, [*_KEY, "null", *_VERDICT]]
        theirs = theirs.rename(columns={name: f"other_{name}" for name in ("null", *_VERDICT)})
        both = in_method_order(scored[scored["null"] == nulls[0]].merge(theirs, on=_KEY))
        by_method = [
            _tally(method_name(*key), rows)
            for key, rows in both.groupby(["method", "tokens"], sort=False)
        ]
        disputed = both.loc[both["significant"] != both["other_significant"], _COLUMNS]
        overall = _tally("all", both)
        comparisons.append(NullComparison(nulls[0], other, overall, by_method, disputed))
    return comparisons


def disputed_cells(comparisons: list[NullComparison]) -> pd.DataFrame:
    tables = [comparison.disputed for comparison in comparisons]
    return pd.concat(tables) if tables else pd.DataFrame(columns=_COLUMNS)


def _tally(name: str, cells: pd.DataFrame) -> Disagreements:
    lead, other = cells["significant"], cells["other_significant"]
    only_other = cells[other & ~lead]
    return Disagreements(
        name,
        scored=len(cells),
        both=int((lead & other).sum()),
        only_lead=int((lead & ~other).sum()),
        only_other=len(only_other),
        only_other_tiny=int((only_other["smaller_cluster"] < TINY_CLUSTER).sum()),
        only_other_same_author=int((only_other["authors"] == "same").sum()),
    )
