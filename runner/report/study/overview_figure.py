"""Every pair's result in one picture: the share of its cells that are significant."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from runner.report.figures import style
from runner.report.figures.layout import add_axes, add_text
from runner.report.study.map_figure import LABEL_SIZE, pair_label
from runner.report.study.naming import GROUPS, books_of
from runner.study.config import Pair

_COLOURS = {"different": style.ORANGE, "same": style.BLUE, "unknown": style.GREEN}
_ROWS_IN_ONE_COLUMN = 20
# In inches.
_COLUMN, _LABEL, _BAR, _TOP, _ROW = 5.6, 3.55, 1.75, 0.7, 0.16


def significant_shares(cells: pd.DataFrame, pairs: Sequence[Pair], null: str) -> pd.DataFrame:
    """A row for each pair, by falling share. NaN where no cell of that kind was scored."""
    scored = cells[(cells["null"] == null) & (cells["status"] == "ok")]
    rows = [(pair.authors, books_of(pair, " / ")) for pair in pairs]
    table = pd.DataFrame(rows, [pair.name for pair in pairs], ["authors", "books"])
    for kind in ("clustering", "supervised"):
        table[kind] = 100 * scored[scored["kind"] == kind].groupby("pair")["significant"].mean()
    return table.sort_values(["clustering", "supervised"], ascending=False, kind="stable")


@style.styled()
def overview_figure(shares: pd.DataFrame, title: str) -> Figure:
    """A bar for each pair's clustering methods, and a ring for its supervised ones."""
    groups = []
    for authors, heading in GROUPS.items():
        if len(group := shares[shares["authors"] == authors]):
            labels = map(pair_label, group.index, group["books"])
            groups += [
                pd.DataFrame({"label": [heading.capitalize()]}),
                group.assign(label=[*labels]),
            ]
    rows = pd.concat(groups, ignore_index=True)
    columns = 1 + (len(rows) > _ROWS_IN_ONE_COLUMN)
    count = math.ceil(len(rows) / columns)
    figure = Figure(figsize=(_COLUMN * columns, _TOP + _ROW * count + 0.1))
    add_text(figure, 0.15, 0.15, f"Significant cells, {title}", weight="bold")
    key = "bar: clustering;  ring: supervised methods;  cross: not scored"
    add_text(figure, 0.15, 0.35, key, size=8, color=style.MUTED)
    for column in range(columns):
        axes = add_axes(figure, _COLUMN * column + _LABEL, _TOP, _BAR, _ROW * count)
        axes.set(xlim=(0, 100), ylim=(count - 0.5, -0.5), yticks=[], xticks=[0, 50, 100])
        _draw_rows(axes, rows.iloc[column * count : (column + 1) * count])
    return figure


def _draw_rows(axes: Axes, rows: pd.DataFrame) -> None:
    places, is_pair = np.arange(len(rows)), rows["authors"].notna().to_numpy()
    for place, label in enumerate(rows["label"]):
        weight = "normal" if is_pair[place] else "bold"
        axes.text(
            -4, place, label, size=LABEL_SIZE, weight=weight, ha="right", va="center_baseline"
        )
    barred = rows["clustering"].notna().to_numpy()
    colours = rows["authors"][barred].map(_COLOURS).tolist()
    # The outline keeps a bar of no length in sight.
    widths = rows["clustering"][barred]
    axes.barh(
        places[barred], widths, 0.7, color=colours, edgecolor=colours, clip_on=False, zorder=3
    )
    unscored = np.where(is_pair & ~barred & rows["supervised"].isna(), 0, np.nan)
    for values, marker in ((rows["supervised"], "o"), (unscored, "x")):
        axes.plot(values, places, marker, ms=4, mec=style.MUTED, mfc="w", clip_on=False, zorder=4)
    axes.xaxis.tick_top()
    axes.xaxis.set_major_formatter("{x:.0f}%")
    axes.spines["bottom"].set_visible(False)
    axes.grid(axis="x", color=style.PALE)
