"""CSV output in which users' text stays text when a spreadsheet opens it."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from runner.files import write_bytes

if TYPE_CHECKING:
    import pandas as pd

Columns = Mapping[str, Iterable[object]]
"""A table without pandas, whose import would take a twentieth of `compare`."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(value: object) -> object:
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return "'" + value
    return value


def records(table: "pd.DataFrame") -> list[dict[Any, Any]]:
    """Its rows for JSON, which has no NaN."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def write_csv(table: "pd.DataFrame | Columns", path: Path) -> None:
    write_bytes(path, csv_bytes(table))


def csv_bytes(table: "pd.DataFrame | Columns") -> bytes:
    """`table` as UTF-8, with an apostrophe before any text that would run as a formula."""
    if isinstance(table, Mapping):
        text = io.StringIO()
        rows = (table.keys(), *zip(*table.values(), strict=True))
        cells = ([_as_text(cell) if cell == cell else "" for cell in row] for row in rows)  # NaN
        csv.writer(text, lineterminator="\n").writerows(cells)
        return text.getvalue().encode()
    safe = table.rename(columns=_as_text)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].astype(object).map(_as_text)
    return safe.to_csv(index=False, lineterminator="\n").encode()
