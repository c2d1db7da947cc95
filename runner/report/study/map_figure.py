"""Draw a significance map. All of it goes on one bare axes measured in inches, for speed."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from runner.report.figures import style
from runner.report.figures.layout import fitted, text_width, wrapped
from runner.report.study.maps import SignificanceMap, State
from runner.report.study.naming import method_name
from runner.report.wording import TINY_CLUSTER

_MARGIN = 0.2
_ROW = 0.16
_HEADING = 0.3
LABEL_SIZE = 7.5
_LONGEST_LABEL = 3.4
_NARROWEST = 7.2
# A state's fill, mark and name. The marks keep the states apart in black and white too.
_LOOKS = {
    State.NOT_SIGNIFICANT: ("white", None, "not significant"),
    State.TOO_SHORT: ("#d0d4d9", "_", "too short"),
    State.FAILED: ("#f2b190", "x", "failed"),
    State.PENDING: ("#d6ecf9", "|", "pending"),
    State.NOT_ASKED: (style.PALE, None, "not in the grid"),
}


@dataclass(frozen=True)
class Panel:
    """Rows of a map that stand together, each with its pair's name and books."""

    heading: str
    rows: Sequence[int]
    labels: Sequence[tuple[str, str]]

    def part(self, start: int, stop: int) -> "Panel":
        return Panel(self.heading, self.rows[start:stop], self.labels[start:stop])


@style.styled()
def map_figure(grid: SignificanceMap, panels: Sequence[Panel], note: str = "") -> Figure:
    labels = [[pair_label(*label) for label in panel.labels] for panel in panels]
    left = _MARGIN + 0.08 + max(text_width(text, LABEL_SIZE) for rows in labels for text in rows)
    column = float(np.clip(5 / len(grid.settings), 0.16, 0.5))
    width = max(left + column * len(grid.settings) + _MARGIN, _NARROWEST)
    features = f", f = {grid.features}" if grid.features else ""
    title = f"{method_name(grid.method, grid.tokens)}{features}, {grid.null} null{note}"
    lines = wrapped(title, width - 2 * _MARGIN, 10, bold=True)
    top = 0.15 + 0.18 * len(lines)
    bottom = top + sum(_HEADING + _ROW * len(panel.rows) for panel in panels)
    height = bottom + 1.65

    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), autoscale_on=False)
    axes.set_axis_off()
    axes.text(_MARGIN, 0.15, "\n".join(lines), size=10, weight="bold", va="top")
    for panel, names in zip(panels, labels, strict=True):
        top += _HEADING
        axes.text(left, top - 0.07, panel.heading, size=8.5)
        for row, name in enumerate(names):
            _write(axes, left - 0.06, top + _ROW * (row + 0.5), name, ha="right")
        _draw_cells(axes, grid, panel.rows, left, top, column)
        top += _ROW * len(panel.rows)
    _draw_settings(axes, grid.settings, left, bottom, column)
    _draw_key(axes, grid, bottom + 0.9)
    return figure


def pair_label(name: str, books: str) -> str:
    name = fitted(name, _LONGEST_LABEL, LABEL_SIZE)
    room = _LONGEST_LABEL - text_width(f"{name}   ", LABEL_SIZE)
    if room < 1.2:
        return name
    if text_width(books, LABEL_SIZE) > room:
        # Each side is shortened on its own, so that the slash between them stays.
        books = " / ".join(_brief(side, room / 2 - 0.08) for side in books.split(" / "))
    return f"{fitted(books, room, LABEL_SIZE)}   {name}"


def _brief(side: str, width: float) -> str:
    first, *others = side.split(" + ")
    if others and text_width(side, LABEL_SIZE) > width:
        side = f"{first} +{len(others)}"
    return fitted(side, width, LABEL_SIZE)


def _write(axes: Axes, x: float, y: float, text: str, **options: object) -> None:
    axes.text(x, y, text, {"size": LABEL_SIZE, "va": "center_baseline", **options})


def _draw_cells(
    axes: Axes, grid: SignificanceMap, rows: Sequence[int], left: float, top: float, column: float
) -> None:
    states = grid.states[rows]
    colours = mpl.colormaps[style.MCC_COLOURMAP]((grid.values["mcc"][rows] - 50) / 50)
    xs = left + column * np.arange(states.shape[1] + 1)
    ys = top + _ROW * np.arange(states.shape[0] + 1)

    def mark(where: np.ndarray, marker: str) -> None:
        down, across = np.nonzero(where)
        if down.size:
            _mark(axes, xs[across] + column / 2, ys[down] + _ROW / 2, marker)

    for state, (fill, marker, _) in _LOOKS.items():
        colours[states == state] = to_rgba(fill)
        if marker:
            mark(states == state, marker)
    mark(grid.held_back[rows], "v")
    mark(grid.tiny[rows], "o")
    axes.imshow(colours, extent=(xs[0], xs[-1], ys[-1], ys[0]), aspect="auto", interpolation="none")
    rules = [[(x, ys[0]), (x, ys[-1])] for x in xs] + [[(xs[0], y), (xs[-1], y)] for y in ys]
    axes.add_collection(LineCollection(rules, colors="#c8cdd3", linewidths=0.4))
    ns = [n for n, _ in grid.settings]
    edges = [0, *(np.flatnonzero(np.diff(ns)) + 1), len(ns)]
    frame = [rules[edge] for edge in edges] + [rules[len(xs)], rules[-1]]
    axes.add_collection(LineCollection(frame, colors=style.MUTED, linewidths=0.8))


def _mark(axes: Axes, xs: np.ndarray | float, ys: np.ndarray | float, marker: str) -> None:
    size = 3.5 if marker == "o" else 5
    axes.plot(xs, ys, ls="", marker=marker, ms=size, mfc="white", mec=style.INK, mew=0.7, zorder=3)


def _draw_settings(
    axes: Axes, settings: Sequence[tuple[int, int]], left: float, top: float, column: float
) -> None:
    upright = max(text_width(str(length), LABEL_SIZE) for _, length in settings) > column - 0.06
    for place, (_, length) in enumerate(settings):
        x = left + column * (place + 0.5)
        _write(axes, x, top + 0.06, str(length), ha="center", va="top", rotation=90 * upright)
    _write(axes, left - 0.06, top + 0.06, "unit length ℓ", ha="right", va="top", color=style.MUTED)
    below = top + (0.56 if upright else 0.3)
    for n, group in itertools.groupby(n for n, _ in settings):
        span = column * len(list(group))
        if n:
            text = f"n = {n}" if span > 0.45 else str(n)
            _write(axes, left + span / 2, below, text, ha="center", weight="bold")
        left += span


def _draw_key(axes: Axes, grid: SignificanceMap, top: float) -> None:
    ramp = np.linspace(0, 1, 64)[None]
    extent = (_MARGIN, _MARGIN + 1.8, top + 0.3, top + 0.14)
    axes.imshow(ramp, style.MCC_COLOURMAP, extent=extent, aspect="auto", interpolation="none")
    _write(axes, _MARGIN, top, "significant, by MCC")
    for share, align in ((0, "left"), (0.5, "center"), (1, "right")):
        _write(axes, _MARGIN + 1.8 * share, top + 0.41, f"{50 + 50 * share:.0f}", ha=align)
    entries = [
        look
        for state, look in _LOOKS.items()
        if state == State.NOT_SIGNIFICANT or (grid.states == state).any()
    ]
    if grid.held_back.any():
        entries.append(("white", "v", "held back by its one draw"))
    if grid.tiny.any():
        entries.append(("white", "o", f"smaller cluster under {TINY_CLUSTER:.0%}"))
    for place, (fill, marker, name) in enumerate(entries):
        x, y = 2.6 + 1.9 * (place // 3), top + 0.21 * (place % 3)
        axes.plot(x, y, marker="s", ms=10, mfc=fill, mec=style.GREY, mew=0.5)
        if marker:
            _mark(axes, x, y, marker)
        _write(axes, x + 0.14, y, name)
