"""Colours and matplotlib settings that every figure shares."""

import contextlib
from collections.abc import Iterator
from typing import Any

import matplotlib as mpl

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
INK = "#1f2328"
MUTED = "#59636e"
GREY = "#b4bac1"
PALE = "#eceef1"

SIDE_COLOURS = (BLUE, ORANGE)
SERIES_COLOURS = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, INK)
SERIES_MARKERS = ("o", "s", "^", "D", "v", "P", "X")
# Reversed, so that a stronger result is darker against the blank cells.
MCC_COLOURMAP = "viridis_r"

RC_PARAMS: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial", "sans-serif"],
    "font.size": 9,
    # Names and features are the user's text: `$x_1$` is no formula.
    "text.parse_math": False,
    "text.usetex": False,
    # Hinting gains little at this resolution, and takes a quarter of a figure's time.
    "text.hinting": "no_hinting",
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    # A fixed place spares a pass that measures every tick label.
    "axes.titley": 1.0,
    "axes.formatter.use_mathtext": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "figure.facecolor": "white",
    "savefig.bbox": "standard",
    "savefig.dpi": 150,
    "svg.fonttype": "none",
    "svg.hashsalt": "runner",
}


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """Apply `RC_PARAMS`, and leave the caller's own settings alone. Also a decorator."""
    with mpl.rc_context(RC_PARAMS):
        yield
