"""Seams on the pages of `partition` and `scan`."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from runner.direct.quoting import Edge
from runner.direct.seams import Seam
from runner.report.figures import style
from runner.report.figures.layout import fitted

_TICKS = 6


def draw_jumps(axes: Axes, boundaries: Sequence[Seam], marks: dict[str, Sequence[Seam]]) -> None:
    """A bar for each boundary. Those in `marks` stand out, under their key."""
    width = min(4, 250 / len(boundaries))
    places, jumps = [seam.at for seam in boundaries], [seam.jump for seam in boundaries]
    axes.vlines(places, 0, jumps, color=style.GREY, linewidth=width)
    for label, seams in marks.items():
        for seam in seams:
            axes.vlines(seam.at, 0, seam.jump, color=style.VERMILION, linewidth=width)
            axes.plot(seam.at, seam.jump, "o", color=style.VERMILION, markersize=5)
            mark(axes, label, seam.at, max(seam.jump, 0), style.VERMILION)
    axes.set(ylim=(1.05 * min(0, *jumps), 1.2 * max(0, *jumps) or 1), ylabel="jump")
    axes.set_title("How much the wording changes at each boundary")


def mark(axes: Axes, label: str, x: float, y: float, colour: str) -> None:
    axes.annotate(label, (x, y), (0, 5), textcoords="offset points", ha="center", c=colour, size=8)


def label_along(axes: Axes, places: Sequence[tuple[float, str]]) -> None:
    """Mark the axis with some of these shares of the text, and their references."""
    wanted = (step / (_TICKS - 1) for step in range(_TICKS))
    ticks = dict(min(places, key=lambda place: abs(place[0] - share)) for share in wanted)
    axes.set_xticks(list(ticks), [f"{at:.0%}\n{fitted(to, 1.2, 8)}" for at, to in ticks.items()])
    axes.set_xlim(0, 1)


def edge_excerpt(title: str, note: str, edge: Edge) -> dict[str, object]:
    lines = [*edge.before, *edge.after]
    return {"title": title, "note": note, "lines": lines, "edge": len(edge.before)}
