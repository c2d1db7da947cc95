"""Where a pair's distance falls."""

from matplotlib.figure import Figure

from tasks.authorship.reading import Authorship


def authorship_figure(result: Authorship) -> Figure | None:
    if result.distance is None:
        return None
    figure = Figure(figsize=(7, 2), layout="constrained")
    axes = figure.subplots()
    axes.axvline(result.distance)
    axes.set(xlim=(0, 2), xlabel="distance", yticks=[], title=f"Reading: {result.reading}")
    return figure
