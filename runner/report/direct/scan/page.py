"""The page and figure of `scan`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from runner.direct.scan.result import CAUTION, Place, Scan
from runner.report.direct.scan import wording
from runner.report.direct.seams import draw_jumps, edge_excerpt, label_along, mark
from runner.report.figures import style
from runner.report.figures.layout import add_axes, fitted, save_figure
from runner.report.page import render_page

_PANEL = 2.8  # inches


def render(result: Scan, folder: Path) -> str:
    seams = [
        edge_excerpt(seam.name, f"starts below the rule. {wording.seam_doubt(seam)}", seam.edge)
        for seam in result.seams
    ]
    edges = [
        edge_excerpt(f"Stretch {number}", f"{verb} at the rule. {wording.doubt(at)}", at.edge)
        for number, stretch in enumerate(result.leading, 1)
        for verb, at in (("starts", stretch.starts), ("ends", stretch.ends))
        if at
    ]
    return render_page(
        "scan.html",
        result=result,
        says=wording,
        caution=CAUTION,
        figure=save_figure(scan_figure(result), folder / "figures", "scan"),
        excerpts={"seams": seams, "edges": edges},
    )


@style.styled()
def scan_figure(result: Scan) -> Figure:
    panels = [_curve, *[_jumps] * bool(result.seams), *[_rolling] * bool(result.rolling)]
    figure = Figure(figsize=(9, _PANEL * len(panels)))
    last = result.curve[-1]
    references = [(point.start, point.from_) for point in result.curve] + [(last.end, last.to)]
    for number, draw in enumerate(panels):
        axes = add_axes(figure, 0.75, 0.35 + _PANEL * number, 6.9, _PANEL - 0.9)
        draw(axes, result)
        for stretch in result.stretches:
            axes.axvspan(stretch.start, stretch.end, color=style.VERMILION, alpha=0.1, linewidth=0)
        label_along(axes, references)
    return figure


def _curve(axes: Axes, result: Scan) -> None:
    scores = [point.score for point in result.curve]
    axes.plot(_middles(result.curve), scores, color=style.BLUE, linewidth=1.3)
    for number, stretch in enumerate(result.leading, 1):
        colour = style.VERMILION if stretch.flagged else style.MUTED
        axes.hlines(stretch.score, stretch.start, stretch.end, color=colour, linewidth=2.5)
        mark(axes, str(number), _middles([stretch])[0], stretch.score, colour)
    if result.threshold is not None:
        axes.axhline(result.threshold, color=style.INK, linewidth=0.8, linestyle="--")
        axes.text(1.01, result.threshold, "threshold", va="center", size=8)
    top = max(result.strongest.score, result.threshold or 0, *scores)
    axes.set(ylim=(0, 1.15 * top or 1), ylabel="score")
    axes.set_title("How far each part departs from the rest")


def _jumps(axes: Axes, result: Scan) -> None:
    draw_jumps(axes, result.boundaries, {str(n): [seam] for n, seam in enumerate(result.seams, 1)})


def _rolling(axes: Axes, result: Scan) -> None:
    """A line for each candidate; those who are most often nearest get a colour."""
    rankings = [window.resembles.ranking for window in result.rolling]
    wins = Counter(next(iter(ranking)) for ranking in rankings if ranking)
    colours = dict(
        zip((name for name, _ in wins.most_common()), style.SERIES_COLOURS, strict=False)
    )
    middles, lines = _middles(result.rolling), {}
    for name in dict.fromkeys(name for ranking in rankings for name in ranking):
        distances = [ranking.get(name, np.nan) for ranking in rankings]
        look = {"color": colours[name], "zorder": 3} if name in colours else {"color": style.GREY}
        marker = "." if len(middles) < 20 else ""
        (lines[name],) = axes.plot(middles, distances, marker=marker, linewidth=1.1, **look)
    shown = {fitted(name, 0.95, 8): lines[name] for name in colours}
    if others := [name for name in lines if name not in colours]:
        shown["others" if others[1:] else fitted(others[0], 0.95, 8)] = lines[others[0]]
    axes.legend(shown.values(), shown, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)
    axes.invert_yaxis()
    axes.set_ylabel("distance")
    axes.set_title("Whom each part resembles (higher is nearer)")


def _middles(places: Sequence[Place]) -> list[float]:
    return [(place.start + place.end) / 2 for place in places]
