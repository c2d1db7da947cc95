"""A text's distance to each candidate, beside the candidate's own passages and strangers'."""

import numpy as np
from matplotlib.figure import Figure

from runner.report.figures import style
from runner.report.figures.layout import fitted
from tasks.authorship.attribution.answers import Attributed

_MOST_ROWS = 12
_KINDS = (
    ("the candidate's passages", style.BLUE, -0.17),
    ("strangers' passages", style.ORANGE, 0.17),
)


@style.styled()
def ranking_figure(text: Attributed) -> Figure:
    ranking, rng = text.ranking[:_MOST_ROWS], np.random.default_rng(0)
    figure = Figure(figsize=(7, 1.6 + 0.42 * len(ranking)), layout="constrained")
    axes = figure.subplots()
    for side, (label, colour, shift) in enumerate(_KINDS):
        rows = [text.tried.get(rank.author, ((), ()))[side] for rank in ranking]
        heights = np.repeat(range(len(rows)), [len(row) for row in rows]) + shift
        heights += rng.uniform(-0.1, 0.1, len(heights))
        if len(heights):
            axes.scatter(np.concatenate(rows), heights, 9, colour, alpha=0.55, lw=0, label=label)
    distances, places = [rank.distance for rank in ranking], np.arange(len(ranking))
    axes.vlines(distances, places - 0.38, places + 0.38, style.INK, lw=2.2, label="this text")
    for label, limit, align in (
        ("← a name ", text.name_below, "right"),
        (" too far →", text.none_above, "left"),
    ):
        if limit is not None:
            axes.vlines(limit, -1, 0.45, color=style.MUTED, linewidth=0.7, linestyle="--")
            axes.text(limit, -0.8, label, ha=align, va="center", color=style.MUTED, fontsize=8)
    axes.set_yticks(places, [fitted(rank.author, 1.8, 9) for rank in ranking], color=style.INK)
    axes.tick_params(axis="y", length=0)
    shown = f", to the nearest {len(ranking)}" if len(text.ranking) > len(ranking) else ""
    axes.set(ylim=(len(ranking) - 0.4, -1.1), xlabel=f"distance{shown}")
    axes.set_xlim(0, axes.get_xlim()[1] + 0.1)
    axes.set_title(f"{fitted(text.name, 3, 10)}: {fitted(text.author or text.answer, 2, 10)}")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, markerscale=2)
    return figure
