"""What the results of all commands share: notes, JSON, tables, a folder of files and a page."""

import copy
import html
import importlib
import json
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from runner.errors import naming_keywords
from runner.files import write_text
from runner.out_folder import OutFolder
from runner.spreadsheets import write_csv

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """Printed, it gives the terminal's sentences. A notebook shows its page."""

    REPORT: ClassVar[str]
    """The package that presents it. Its modules load on first use, as figures are slow to import.

    `wording` has `OUT_FILES` and `paragraphs(result)`. `tables` has `tables(result)`. `page` has
    `render(result, folder)`, which returns the page, and writes any other file into the folder.
    A small report has all four in one module.
    """

    notes: tuple[str, ...] = field(default=(), repr=False)
    """Every caution, the warnings that were logged during the work among them."""
    logged: ClassVar[tuple[str, ...]] = ()
    """Those of the notes that come from the log alone."""

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"notes": list(self.notes)}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """The tables that `save` writes, by their files' names without `.csv`."""
        import pandas as pd

        tables = self._report("tables").tables(self)
        return {name: pd.DataFrame(table) for name, table in tables.items()}

    def save(self, folder: str | Path) -> Path:
        """Write what `--out` writes, and return the page's path. No file of yours is replaced."""
        names = self._report("wording").OUT_FILES
        with (
            naming_keywords({"folder"}, out="folder"),
            OutFolder(Path(folder)).staged(names) as scratch,
        ):
            for name, table in self._report("tables").tables(self).items():
                write_csv(table, scratch / f"{name}.csv")
            write_text(scratch / "result.json", self.to_json() + "\n")
            write_text(scratch / "report.html", self._report("page").render(self, scratch))
        return Path(folder) / "report.html"

    def noting(self, warnings: Iterable[str]) -> Self:
        """A copy that has these among its notes."""
        new = tuple(line for line in dict.fromkeys(warnings) if line not in self.notes)
        noted = copy.copy(self)
        vars(noted).update(notes=(*self.notes, *new), logged=(*self.logged, *new))
        return noted

    def unlogged(self) -> Self:
        """A copy without the notes that the log has shown already."""
        bare = copy.copy(self)
        vars(bare).update(notes=tuple(n for n in self.notes if n not in self.logged), logged=())
        return bare

    def __str__(self) -> str:
        blocks = self._report("wording").paragraphs(self)
        return "\n\n".join("\n".join(block) for block in blocks if block)

    def _repr_html_(self) -> str:
        # In a frame, so that the page's style and scripts leave the notebook alone.
        return (
            f'<iframe sandbox="allow-scripts" title="Result" srcdoc="{html.escape(self._page())}" '
            'style="width:100%;height:36em;border:0;background:white"></iframe>'
        )

    def _page(self) -> str:
        with tempfile.TemporaryDirectory() as scratch:
            return self._report("page").render(self, Path(scratch))

    def _report(self, module: str) -> Any:
        report = importlib.import_module(self.REPORT)
        is_package = hasattr(report, "__path__")
        return importlib.import_module(f"{self.REPORT}.{module}") if is_package else report
