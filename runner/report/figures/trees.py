"""The dendrogram of many texts, and their distances in its order."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from runner.direct.distances.result import Distances
from runner.report.figures import style
from runner.report.figures.layout import add_axes, fitted
from runner.report.figures.maps import STRAY_INK, marked_name, styles
from tasks.authorship.many.tree import Tree

MOST_LEAVES = 100
_FIRM = 0.7
_ROW = 0.165  # inches


@style.styled()
def dendrogram_figure(result: Distances, tree: Tree) -> Figure:
    """Beyond MOST_LEAVES texts, the lowest joins are folded, and a leaf is a group."""
    count = len(result.measured)
    spans, placed = tree.spans(), result.measured[tree.order]
    first = max(count - MOST_LEAVES, 0)
    joins = tree.linkage[first:, :2].astype(int)
    leaves = sorted((n for n in joins.flat if n < count + first), key=lambda n: spans[n, 0])
    heights = np.append(np.zeros(count), tree.linkage[:, 2])
    figure = Figure(figsize=(9, _ROW * len(leaves) + 0.9))
    axes = add_axes(figure, 0.3, 0.6, 5.2, _ROW * len(leaves) + 0.1)
    rows, colours = {node: float(row) for row, node in enumerate(leaves)}, styles(result)
    for node, row in rows.items():
        texts = placed[slice(*spans[node])].tolist()
        label = _group_name(result, texts)
        label += f" [{tree.support[node - count]:.0%}]" if node >= count else ""
        author = Counter(result.authors[text] for text in texts).most_common(1)[0][0]
        colour, marker = colours[author]
        axes.plot(0, row, marker, color=colour, ms=4.5, clip_on=False, zorder=3)
        ink = STRAY_INK if node < count and texts[0] in result.strays else style.INK
        beside: dict[str, Any] = {"textcoords": "offset points", "size": 8, "va": "center"}
        axes.annotate(fitted(label, 3.3, 8), (0, row), (7, 0), color=ink, **beside)
    branches, inks = [], []
    for node, (left, right) in enumerate(joins, count + first):
        height, support = heights[node], tree.support[node - count]
        rows[node] = (rows[left] + rows[right]) / 2
        ends = [heights[side] if side >= count + first else 0 for side in (left, right)]
        corners = [(height, rows[left]), (height, rows[right])]
        branches.append([(ends[0], rows[left]), *corners, (ends[1], rows[right])])
        inks.append(style.INK if support >= _FIRM or tree is result.consensus else style.GREY)
        if support >= 0.5 and node < 2 * count - 2:
            place: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "size": 6.5}
            axes.annotate(f"{100 * support:.0f}", (height, rows[node]), (-2, 1.5), **place)
    axes.add_collection(LineCollection(branches, colors=inks, linewidths=0.9))
    axes.set(xlim=(1.04 * heights.max() or 1, 0), ylim=(len(leaves) - 0.4, -0.8), yticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.set_xlabel("mean distance between the two groups that join", color=style.MUTED, size=8)
    if tree is result.consensus:  # its heights are no distances
        axes.xaxis.set_visible(False)
        axes.spines["top"].set_visible(False)
    return figure


@style.styled()
def matrix_figure(result: Distances) -> Figure:
    placed = result.measured[result.tree.order]
    matrix = result.matrix[np.ix_(placed, placed)]
    np.fill_diagonal(matrix, np.nan)
    named = len(placed) <= MOST_LEAVES
    side, margin = float(np.clip(0.4 * len(placed), 2, 6.1)), 1.9 if named else 0.3
    figure = Figure(figsize=(9, side + margin + 0.2))
    axes = add_axes(figure, 1.9, 0.2, side, side)
    image = axes.imshow(matrix.astype(np.float32), cmap="viridis")
    figure.colorbar(image, add_axes(figure, side + 2.05, 0.2, 0.14, min(side, 3)), label="distance")
    size = min(8, 62 * side / len(placed))
    names = [fitted(result.names[text], 1.7, size) for text in placed] if named else []
    axes.set_xticks(range(len(names)), names, rotation=90, size=size)
    axes.set_yticks(range(len(names)), names, size=size)
    axes.tick_params(length=0, labelcolor=style.INK)
    axes.spines[:].set_visible(False)
    return figure


def _group_name(result: Distances, texts: Sequence[int]) -> str:
    if len(texts) == 1:
        return marked_name(result, texts[0])
    authors = Counter(filter(None, (result.authors[text] for text in texts))).most_common()
    if not authors:
        return f"{len(texts):,} texts: {result.names[texts[0]]}, …"
    said = ", ".join(f"{author} {count:,}" for author, count in authors[:2])
    more = ", …" if sum(count for _, count in authors[:2]) < len(texts) else ""
    return f"{len(texts):,} texts: {said}{more}"
