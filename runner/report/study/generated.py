"""Save a report's figures and tables. One that the user has edited stays as it is."""

import gc
import io
import itertools
import logging
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from runner.execution import Executor
from runner.out_folder import OutFolder
from runner.report.figures.layout import Picture, picture_of, safe_name
from runner.report.page import embed_png
from runner.spreadsheets import csv_bytes

log = logging.getLogger(__name__)

_FOLDERS = ("figures", "tables")
# A drawn figure is a cycle that holds 10 MB of pixels, which Python alone is slow to collect.
_FIGURES_BETWEEN_SWEEPS = 10
_drawn_here = itertools.count(1)


class Drawing(NamedTuple):
    picture: Picture
    inline: str
    """The picture as a data URI, if the page shows it."""


def drawing_of(figure: Figure, *, on_page: bool) -> Drawing:
    if next(_drawn_here) % _FIGURES_BETWEEN_SWEEPS == 0:
        gc.collect()
    picture = picture_of(figure)
    png: Any = io.BytesIO(picture.png)
    return Drawing(picture, embed_png(png) if on_page else "")


class _ToDraw(NamedTuple):
    name: str
    draw: Callable[[], Figure]
    on_page: bool

    def __str__(self) -> str:
        return f"The tables are written, and `runner report` tries again, but drawing {self.name}"


def _draw(work: _ToDraw) -> Drawing:
    return drawing_of(work.draw(), on_page=work.on_page)


class GeneratedFiles:
    def __init__(self, folder: Path) -> None:
        self._out = OutFolder(folder, record=".report-files")
        self._current: set[str] = set()
        self._file_names: set[str] = set()
        self._due: list[_ToDraw] = []

    def figure_name(self, name: str) -> str:
        """Reserve a name. Pairs `a` and `A` would share a file where letter case does not count."""
        while safe_name(name).casefold() in self._file_names:
            name += "_"
        self._file_names.add(safe_name(name).casefold())
        return safe_name(name)

    def figure(self, draw: Callable[[], Figure], name: str, *, on_page: bool = False) -> str:
        """Note a figure for `draw_figures`, and return its name there."""
        self._due.append(_ToDraw(self.figure_name(name), draw, on_page))
        return self._due[-1].name

    def draw_figures(self, executor: Executor) -> dict[str, str]:
        """Returns the data URIs of those on the page, by name."""
        drawn = executor.map_unordered(_draw, self._due)
        return {work.name: self.save(drawing, work.name) for work, drawing in drawn}

    def save(self, drawing: Drawing, name: str) -> str:
        for kind, data in (("png", drawing.picture.png), ("svg", drawing.picture.svg)):
            self._out.write(self._claim(f"figures/{name}.{kind}"), data)
        drawing.picture.warn_of_missing_letters()
        return drawing.inline

    def table(self, table: pd.DataFrame, name: str) -> None:
        self._out.write(self._claim(f"tables/{name}.csv"), csv_bytes(table))

    def text(self, text: str, file_name: str) -> None:
        self._out.write(self._claim(f"tables/{file_name}"), text.encode())

    def remove_stale(self) -> None:
        """Delete what earlier reports wrote and this one did not."""
        # Going by the folders and not by the record, a damaged one can name nothing outside.
        for folder in _FOLDERS:
            for path in (self._out.path / folder).glob("*"):
                name = f"{folder}/{path.name}"
                if name not in self._current and self._out.may_replace(name):
                    path.unlink(missing_ok=True)

    def _claim(self, wanted: str) -> str:
        """`wanted`, or a name beside it if the user has made that file theirs."""
        name = PurePosixPath(wanted)
        while not self._out.may_replace(str(name)):
            name = name.with_stem(f"{name.stem}.new")
        if str(name) != wanted:
            log.warning(
                f"{self._out.path / wanted} has been edited, so it stays as it is, and may be out "
                f"of date. The current one is {name.name}."
            )
        self._current.add(str(name))
        return str(name)
