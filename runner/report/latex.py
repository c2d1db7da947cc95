"""Confusion tables as LaTeX that needs no package."""

from typing import Any

from runner.report.confusion import HEADINGS, MEASURES, Confusion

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


def latex_table(confusion: Confusion, measure: str, note: str) -> str:
    headings = [
        _stacked(HEADINGS[group].replace(", ", ",\n").split("\n")) for group in confusion.groups
    ]
    lines = [
        r"\begin{table}",
        r"\centering\scriptsize",
        rf"\begin{{tabular}}{{lr{'r' * len(headings)}}}",
        r"\hline",
        " & ".join(["Method", "$f$", *headings]) + r" \\",
        r"\hline",
    ]
    for row in confusion.rows:
        method = [row.method, *([f"cells: {', '.join(row.unscored)}"] if row.unscored else [])]
        rates = [_rate(row.rates.get((measure, group))) for group in confusion.groups]
        lines.append(" & ".join([_stacked(method, "l"), row.features, *rates]) + r" \\[2pt]")
    caption = (
        f"{measure.capitalize()} rates under the {confusion.null} null: the share of "
        f"{MEASURES[measure]}, with counts and 95% Wilson intervals. Too short cells count as not "
        f"significant; failed and pending ones are left out. {note}"
    )
    lines += [r"\hline", r"\end{tabular}", rf"\caption{{{escape(caption)}}}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _rate(rate: dict[str, Any] | None) -> str:
    if rate is None or rate["rate"] is None:
        return "--"
    printed = rate["published_rate"]
    published = "" if printed is None else f" (published: {printed:.1f}%)"
    interval = f"{rate['rate_low']:.1f}--{rate['rate_high']:.1f}"
    counts = f"{rate['significant']}/{rate['out_of']}"
    return _stacked([f"{rate['rate']:.1f}%{published}", f"{counts}; {interval}"])


def _stacked(lines: list[str], align: str = "r") -> str:
    body = r" \\ ".join(map(escape, lines))
    return rf"\begin{{tabular}}[t]{{@{{}}{align}@{{}}}}{body}\end{{tabular}}"
