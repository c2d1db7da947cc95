"""Save a report's files and note them, so that the next one removes those and no others."""

import gc
import hashlib
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from runner.files import write_text
from runner.report.figures import save_figure
from runner.spreadsheets import write_csv

_FOLDERS = ("figures", "tables")
_LISTING = ".report-files"
# A drawn figure is a cycle that holds 10 MB of pixels, which Python alone is slow to collect.
_FIGURES_BETWEEN_SWEEPS = 10


class GeneratedFiles:
    """The listing has a line for each file, with its hash: one that the user edited is theirs."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._listing = folder / _LISTING
        self._current: dict[Path, str] = {}
        self._figures: set[str] = set()

    def figure(self, figure: Figure, name: str) -> Path:
        # Pairs `a` and `A` would share a file where letter case does not count.
        while name.casefold() in self._figures:
            name += "_"
        self._figures.add(name.casefold())
        png = save_figure(figure, self._folder / "figures", name)
        self._add(png, png.with_suffix(".svg"))
        if len(self._figures) % _FIGURES_BETWEEN_SWEEPS == 0:
            gc.collect()
        return png

    def table(self, table: pd.DataFrame, name: str) -> None:
        path = self._folder / "tables" / f"{name}.csv"
        write_csv(table, path)
        self._add(path)

    def text(self, text: str, file_name: str) -> None:
        path = self._folder / "tables" / file_name
        write_text(path, text)
        self._add(path)

    def _add(self, *paths: Path) -> None:
        # Noted at once, so that an interrupted report is cleared up after too.
        with self._listing.open("a", encoding="utf-8") as listing:
            for path in paths:
                self._current[path] = self._line(path)
                listing.write(self._current[path] + "\n")

    def remove_stale(self) -> None:
        """Delete what earlier reports wrote and this one did not."""
        self._listing.touch()
        known = set(self._listing.read_text(encoding="utf-8", errors="replace").splitlines())
        # Going by the folders and not by the listing, a damaged one can name nothing outside.
        names = {line.partition(" ")[2] for line in known}
        for path in (path for name in _FOLDERS for path in (self._folder / name).glob("*")):
            ours = self._name(path) in names and path.is_file() and self._line(path) in known
            if ours and path not in self._current:
                path.unlink()
        self._listing.write_text("".join(f"{line}\n" for line in self._current.values()), "utf-8")

    def _name(self, path: Path) -> str:
        return path.relative_to(self._folder).as_posix()

    def _line(self, path: Path) -> str:
        return f"{hashlib.sha256(path.read_bytes()).hexdigest()} {self._name(path)}"
