"""Confusion tables as LaTeX that needs no package."""

import textwrap
from collections import defaultdict
from typing import Any

from runner.report.study.confusion import HEADINGS, MEASURES, Confusion, ConfusionRow

# In characters. With these, a table fits the text of LaTeX's `article`.
_HEADING_WIDTH = 10
_METHOD_WIDTH = 16

_ESCAPES = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def escape(text: str) -> str:
    # A blank line would end the paragraph that the text stands in.
    return " ".join(text.split()).translate(_ESCAPES)


def latex_tables(confusion: Confusion, measure: str, note: str) -> str:
    """A table for each f, since the full grid's rows would overrun a page."""
    by_features = defaultdict(list)
    for row in confusion.rows:
        by_features[row.features].append(row)
    tables = []
    for features, rows in by_features.items():
        at = f", at {features} features" if features else ""
        caption = (
            f"{measure.capitalize()} rates under the {confusion.null} null{at}: the share of "
            f"{MEASURES[measure]}, with counts and 95% Wilson intervals. Too short cells count as "
            f"not significant; failed and pending ones are left out. {note}"
        )
        tables.append(_table(rows, confusion.groups, measure, caption))
    return "\n".join(tables)


def _table(rows: list[ConfusionRow], groups: list[str], measure: str, caption: str) -> str:
    headings = [_stacked(textwrap.wrap(HEADINGS[group], _HEADING_WIDTH)) for group in groups]
    lines = [
        r"\begin{table}",
        r"\centering\scriptsize\setlength{\tabcolsep}{4pt}",
        rf"\begin{{tabular}}{{@{{}}l{'r' * len(headings)}@{{}}}}",
        r"\hline",
        " & ".join(["Method", *headings]) + r" \\",
        r"\hline",
    ]
    for row in rows:
        method = textwrap.wrap(row.method, _METHOD_WIDTH, break_on_hyphens=False)
        if row.unscored:
            method += [f"cells: {row.unscored[0]}", *row.unscored[1:]]
        rates = [_rate(row.rates.get((measure, group))) for group in groups]
        lines.append(" & ".join([_stacked(method, "l"), *rates]) + r" \\ \noalign{\smallskip}")
    lines += [r"\hline", r"\end{tabular}", rf"\caption{{{escape(caption)}}}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _rate(rate: dict[str, Any] | None) -> str:
    if rate is None or rate["rate"] is None:
        return "--"
    printed = rate["published_rate"]
    published = [] if printed is None else [f"published: {printed:.1f}%"]
    interval = f"{rate['rate_low']:.1f}--{rate['rate_high']:.1f}"
    counts = f"{rate['significant']}/{rate['out_of']}"
    return _stacked([f"{rate['rate']:.1f}%", counts, interval, *published])


def _stacked(lines: list[str], align: str = "r") -> str:
    body = r" \\ ".join(map(escape, lines))
    return rf"\begin{{tabular}}[t]{{@{{}}{align}@{{}}}}{body}\end{{tabular}}"
