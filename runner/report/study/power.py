"""By n and unit length: the AUC on the known pairs, and the paper's MCC of the true positives."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from runner.report.figures import style
from runner.report.figures.layout import add_axes, add_text, fitted, text_width
from runner.report.study.naming import in_method_order, method_name

_KEY = ["method", "tokens", "features", "null", "n", "unit_length"]
_PANEL_WIDTH, _PANEL_HEIGHT = 4.5, 2.7


def power_table(cells: pd.DataFrame) -> pd.DataFrame:
    """For each setting and null: the significant different-author pairs, and the false alarms."""
    different, same = (cells["authors"] == authors for authors in ("different", "same"))
    flags = {"different": different, "same": same, "alarm": same & cells["significant"]}
    table = (
        cells.assign(mcc=cells["mcc"].where(different & cells["significant"]), **flags)
        .groupby(_KEY, dropna=False, observed=True)
        .agg(
            true_positives=("mcc", "count"),
            pairs=("different", "sum"),
            mcc_mean=("mcc", "mean"),
            mcc_sd=("mcc", "std"),
            false_positives=("alarm", "sum"),
            same_author_pairs=("same", "sum"),
        )
    )
    return in_method_order(table[table["pairs"] > 0].reset_index())


def power_figure(table: pd.DataFrame, title: str) -> Figure:
    """`table` holds one null and one f. A method that flags every pair has high MCCs too."""

    def flagged(rows: pd.DataFrame) -> str:
        found, pairs, alarms, same = (
            rows[name].sum()
            for name in ("true_positives", "pairs", "false_positives", "same_author_pairs")
        )
        of_one = f"{alarms / same:.0%} by one" if same else "none by one is known"
        return f"flags {found / pairs:.0%} of cells by two authors; {of_one}"

    mean, sd = table["mcc_mean"], table["mcc_sd"]
    lines = table.assign(value=mean, low=mean - sd, high=mean + sd)
    return _panels(lines, title, "MCC", [50, 75, 100], flagged)


def auc_figure(leaderboard: pd.DataFrame, title: str) -> Figure:
    """`leaderboard` holds methods at one f."""
    lines = leaderboard.rename(columns={"auc": "value", "auc_low": "low", "auc_high": "high"})
    lines = in_method_order(lines.sort_values(["n", "unit_length"]))
    return _panels(
        lines, title, "AUC", [0.5, 0.75, 1], lambda rows: f"best {rows['value'].max():.2f}"
    )


@style.styled()
def _panels(
    table: pd.DataFrame,
    title: str,
    what: str,
    ticks: list[float],
    note: Callable[[pd.DataFrame], str],
) -> Figure:
    """A panel for each method and token kind, with a line for each n."""
    panels = list(table.groupby(["method", "tokens"], sort=False, observed=True))
    ns = sorted(table["n"].dropna().unique())
    figure = Figure(figsize=(2 * _PANEL_WIDTH, 0.45 + _PANEL_HEIGHT * math.ceil(len(panels) / 2)))
    add_text(figure, 0.2, 0.2, title, size=10, weight="bold")
    reach = np.append(table[["value", "low", "high"]].to_numpy(float, na_value=np.nan), ticks)
    limits = np.nanmin(reach) - ticks[-1] / 50, np.nanmax(reach) + ticks[-1] / 50
    for place, ((method, tokens), rows) in enumerate(panels):
        left, top = _PANEL_WIDTH * (place % 2) + 0.75, 0.45 + _PANEL_HEIGHT * (place // 2)
        add_text(figure, left, top + 0.12, fitted(method_name(method, tokens), 3.6, 9))
        add_text(figure, left, top + 0.3, note(rows), size=8, color=style.MUTED)
        axes = add_axes(figure, left, top + 0.45, 3.05, 1.65)
        lengths = sorted(rows["unit_length"].unique())
        series = list(rows.groupby(rows["n"].fillna(0)))
        for line, (n, of_n) in enumerate(series):
            nudge = 0.4 * ((line + 0.5) / len(series) - 0.5)
            places = np.searchsorted(lengths, of_n["unit_length"]) + nudge
            # The same n has the same colour in every panel.
            _draw_line(axes, places, of_n, ns.index(n) if n else -1, f"n = {n}" if n else "")
        axes.set(ylim=limits, yticks=ticks)
        _frame(axes, lengths, what)
        if tokens:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1, borderaxespad=0.1)
    return figure


def _draw_line(axes: Axes, places: np.ndarray, rows: pd.DataFrame, look: int, label: str) -> None:
    colour = style.SERIES_COLOURS[look % len(style.SERIES_COLOURS)]
    marker = style.SERIES_MARKERS[look % len(style.SERIES_MARKERS)]
    value, low, high = rows[["value", "low", "high"]].to_numpy(float, na_value=np.nan).T
    axes.vlines(places, low, high, color=colour, linewidth=0.6, alpha=0.6)
    axes.plot(places, value, color=colour, marker=marker, markersize=3.5, linewidth=1, label=label)


def _frame(axes: Axes, lengths: list[int], what: str) -> None:
    room = (text_width(str(lengths[-1]), 8) + 0.04) * len(lengths)
    step = math.ceil(room / 3.05)
    axes.set_xticks(range(0, len(lengths), step), map(str, lengths[::step]))
    axes.set(xlim=(-0.5, len(lengths) - 0.5))
    axes.set_xlabel("unit length ℓ, in words", size=8, color=style.MUTED)
    axes.set_ylabel(what, size=8, color=style.MUTED)
    axes.xaxis.set_label_coords(0.5, -0.16)
    axes.yaxis.set_label_coords(-0.14, 0.5)
