"""Many texts on a plane: by their distances, and by the principal components of their words."""

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from runner.direct.distances.result import Distances
from runner.report.figures import style
from runner.report.figures.layout import add_axes, fitted, text_width
from tasks.arrays import FloatArray

STRAY_INK = "#b2182b"
_MOST_NAMED, _CROWD, _MOST_LABELS, _MOST_WORDS = 30, 100, 60, 24
_GAPS = 0.06, 0.15, 0.3, 0.45, 0.6
_MAP, _MARGIN = np.array([8.6, 6.4]), 0.3  # inches

Label = tuple[str, FloatArray, str]
"""Its text, its point and its colour."""


@style.styled()
def map_figure(result: Distances) -> Figure:
    figure, axes, labels = _draw_texts(result, points := _in_inches(result.map.points))
    _label(axes, labels, points)
    return figure


@style.styled()
def pca_figure(result: Distances) -> Figure:
    """A word lies in the direction of the texts that use it most."""
    pca = result.pca
    heaviest = np.argsort(-np.hypot(*(pca.loadings * pca.explained**0.5).T))[:_MOST_WORDS]
    words = pca.loadings[heaviest] * pca.explained**0.5
    words *= np.abs(pca.points).max() / np.abs(words).max()
    every = _in_inches(np.vstack([pca.points, words, [0, 0]]))
    points, words, origin = every[: len(pca.points)], every[len(pca.points) : -1], every[-1]
    figure, axes, labels = _draw_texts(result, points)
    for word in words:
        axes.plot(*np.array([origin, word]).T, color=style.GREY, linewidth=0.4, zorder=0)
    named = [(f"“{pca.words[n]}”", at, style.MUTED) for n, at in zip(heaviest, words, strict=True)]
    _label(axes, named + labels, points)
    across, up = (f"component {n}: {s:.0%} of the variance" for n, s in enumerate(pca.explained, 1))
    axes.set(xlabel=across, ylabel=up)
    return figure


def spots(result: Distances) -> FloatArray:
    """Where each text is on the map's picture, in percent from its left and its top."""
    shares = (_in_inches(result.map.points) + _MARGIN) / (_MAP + 2 * _MARGIN)
    return np.asarray(100 * np.column_stack([shares[:, 0], 1 - shares[:, 1]]))


def marked_name(result: Distances, text: int) -> str:
    return "* " * (text in result.strays) + result.names[text]


def styles(result: Distances) -> dict[str | None, tuple[str, str]]:
    """A colour and a marker for each author. Grey is for no author, and for those past the 49th."""
    colours, markers = style.SERIES_COLOURS, style.SERIES_MARKERS
    kinds = [(c, markers[(n + turn) % 7]) for turn in range(7) for n, c in enumerate(colours)]
    authors = [author for author, _ in Counter(result.authors).most_common() if author]
    return dict.fromkeys(result.authors, (style.GREY, "o")) | dict(
        zip(authors, kinds, strict=False)
    )


def _in_inches(points: FloatArray) -> FloatArray:
    """At one scale both ways."""
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    return np.asarray(points / np.max(np.abs(points) / (_MAP / 2 - 0.4)) + _MAP / 2)


def _draw_texts(result: Distances, points: FloatArray) -> tuple[Figure, Axes, list[Label]]:
    """With the labels that there is room for: of texts that go against their names first."""
    figure = Figure(figsize=tuple(_MAP + 2 * _MARGIN))
    axes = add_axes(figure, _MARGIN, _MARGIN, *_MAP)
    authors = np.array([result.authors[text] for text in result.measured], dtype=object)
    by_style: dict[tuple[str, str], list[int]] = {}
    colours = styles(result)
    for place, author in enumerate(authors):
        by_style.setdefault(colours[author], []).append(place)
    size = float(np.clip(4000 / len(points), 5, 36))
    for (colour, marker), places in by_style.items():
        axes.scatter(
            points[places, 0], points[places, 1], s=size, color=colour, marker=marker, linewidths=0
        )
    stray = np.isin(result.measured, result.strays)
    across, up = points[stray].T
    axes.scatter(across, up, 4 * size, facecolors="none", edgecolors=STRAY_INK, lw=0.9)
    axes.set(xlim=(0, _MAP[0]), ylim=(0, _MAP[1]), xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color=style.GREY)
    labels = [
        (marked_name(result, text), at, STRAY_INK if marked else style.INK)
        for text, at, marked in zip(result.measured, points, stray, strict=True)
    ]
    first, rest = (list(itertools.compress(labels, kind)) for kind in (stray, ~stray))
    counts = Counter(filter(None, authors))
    if len(points) > _MOST_NAMED and len(counts) > 1:
        groups = [(a, _central(points[authors == a]), style.INK) for a in counts if counts[a] > 1]
        alone = [label for label, a in zip(labels, authors, strict=True) if counts[a] < 2]
        crowded = groups and len(points) > _CROWD and len(alone) > len(groups)
        first, rest = first[: _MOST_LABELS // 3], groups if crowded else groups + alone
    return figure, axes, (first + rest)[:_MOST_LABELS]


def _central(points: FloatArray) -> FloatArray:
    return np.asarray(points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()])


def _label(axes: Axes, labels: Sequence[Label], points: FloatArray) -> None:
    """Each label takes the nearest free place, and gets a line if that is not next to its point."""
    taken = np.column_stack([points, np.full((len(points), 2), 0.045)])  # centres and half sizes
    turns = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    for name, point, ink in labels:
        text = fitted(name, 1.8, 8)
        half = np.array([text_width(text, 8) / 2, 0.065])
        # It may cover points, though never a label, where there is no other room.
        for first, gap, turn in itertools.product((0, len(points)), _GAPS, turns):
            centre, others = point + turn * (half + gap), taken[first:]
            free = (np.abs(others[:, :2] - centre) >= others[:, 2:] + half).any(axis=1).all()
            if free and (centre > half).all() and (centre + half < _MAP).all():
                taken = np.vstack([taken, [*centre, *half]])
                box = {"facecolor": "white", "alpha": 0.7, "pad": 0.5, "linewidth": 0}
                across, up = centre
                axes.text(across, up, text, ha="center", va="center", size=8, c=ink, bbox=box)
                if gap > 0.1:
                    line = np.array([point, point + turn * gap]).T
                    axes.plot(*line, color=style.GREY, linewidth=0.5, zorder=0)
                break
