"""Where the nulls give the same cell different verdicts."""

import pandas as pd

from runner.report.study.naming import in_method_order
from runner.report.wording import TINY_CLUSTER
from runner.study.plan import Cell

_KEY = list(Cell._fields)
_VERDICT = ["null", "significant", "p", "p_corrected"]
_OTHER = [f"other_{column}" for column in _VERDICT]


def beside_others(cells: pd.DataFrame, lead: str, fdr: str) -> pd.DataFrame:
    """Each cell under the leading null, beside each other null that scored it."""
    scored = cells[cells["status"] == "ok"].rename(columns={f"p_fdr_{fdr}": "p_corrected"})
    others = scored.loc[scored["null"] != lead, _KEY + _VERDICT].set_axis(_KEY + _OTHER, axis=1)
    return in_method_order(scored[scored["null"] == lead].merge(others, on=_KEY))


def disputed_cells(both: pd.DataFrame) -> pd.DataFrame:
    columns = [*_KEY, "mcc", "smaller_cluster", *_VERDICT, *_OTHER]
    return both.loc[both["significant"] != both["other_significant"], columns]


def tallies(both: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each other null, counts of cells by method and token kind."""
    lead, other = both["significant"], both["other_significant"]
    flags = {
        "scored": True,
        "both": lead & other,
        "only_lead": lead & ~other,
        "only_other": other & ~lead,
        "same_author": other & ~lead & (both["authors"] == "same"),
        "tiny": other & ~lead & (both["smaller_cluster"] < TINY_CLUSTER),
    }
    return {
        null: rows.groupby(["method", "tokens"], sort=False)[list(flags)].sum()
        for null, rows in both.assign(**flags).groupby("other_null")
    }
