"""Read a table as spreadsheets save it: CSV, TSV or xlsx, wherever its header row is."""

import csv
import io
import logging
import re
import unicodedata
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from runner.io.read_as import ReadAs
from runner.io.source import Source
from tasks.errors import InputError

log = logging.getLogger(__name__)

MAX_TABLE_BYTES = 200_000_000
MAX_SHEET_CELLS = 20_000_000
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")

_HEADER_ROWS = 50  # how far down a header may stand
_DELIMITERS = ",;\t|"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_RESAVE = "Save it as CSV or xlsx."

Grid = list[list[str]]


class MissingColumnError(InputError):
    pass


@dataclass(frozen=True)
class Row:
    number: int  # as a spreadsheet shows it
    values: dict[str, str]


def read_table(
    path: Path,
    *,
    required: Sequence[str],
    optional: Sequence[str] = (),
    encoding: str | None = None,
    language: str = "en",
) -> list[Row]:
    """The rows below the header that names every `required` column. Empty rows are skipped."""
    source = table_source(path, ReadAs(encoding=encoding, language=language))
    rows = parse_table(source, required=required, optional=optional)
    for warning in source.warnings:
        log.warning("%s", warning)
    return rows


def has_column(header: str, name: str) -> bool:
    """Whether a table's first line names this column, whatever its delimiter."""
    return name in _column_names(
        [cell.strip(' "') for cell in re.split(f"[{_DELIMITERS}]", header)]
    )


def parse_table(source: Source, *, required: Sequence[str], optional: Sequence[str]) -> list[Row]:
    """The same for a table that has been read already."""
    path, data = Path(source.name), source.data
    if data.startswith(b"PK\x03\x04"):
        grid = _workbook_grid(path, source, required)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or password-protected Office file. {_RESAVE}")
    else:
        grid = _delimited_grid(path, source.text, required)
    return _rows(path, grid, required, optional)


def table_source(path: Path, read_as: ReadAs) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give a table's path.") from None
    if len(data) > MAX_TABLE_BYTES:
        raise _too_large(path)
    if not data.strip():
        raise InputError(f"{path} is empty. Give a table with a header and rows.")
    return Source(str(path), data, read_as)


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path} is over the limit for a table ({MAX_TABLE_BYTES // 10**6} MB unpacked, "
        f"{MAX_SHEET_CELLS:,} cells). Keep only the rows and columns that are needed."
    )


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()


def column_name(cell: str) -> str:
    """One name for `Verse Text` and `verse_text`."""
    return re.sub(r"[\s_-]+", "_", _tidy(cell).casefold())


def _column_names(cells: Sequence[str]) -> list[str]:
    return list(map(column_name, cells))


def _header_index(grid: Grid, required: Sequence[str]) -> int | None:
    for index, cells in enumerate(grid[:_HEADER_ROWS]):
        if set(required) <= set(_column_names(cells)):
            return index
    return None


def _no_header(path: Path, grids: Sequence[Grid], required: Sequence[str]) -> InputError:
    rows = [cells for grid in grids for cells in grid[:_HEADER_ROWS] if any(map(_tidy, cells))]
    nearest = max(rows, key=lambda cells: len(set(required) & {*_column_names(cells)}), default=[])
    missing = [name for name in required if name not in _column_names(nearest)]
    found = ", ".join(repr(_tidy(cell)[:30]) for cell in nearest[:8]) or "nothing"
    return MissingColumnError(
        f"{path} has no column named {' or '.join(missing)} (found {found}). "
        f"Give it a header row with the columns {', '.join(required)}."
    )


def _delimited_grid(path: Path, text: str, required: Sequence[str]) -> Grid:
    # The limit is global and 128 kB by default, which is less than a long chapter.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TABLE_BYTES))
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    top = text.split("\n", _HEADER_ROWS)[:_HEADER_ROWS]
    # The delimiter is the one that reveals the header: counting commas fails on prose.
    tops = [
        [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in top]
        for delimiter in _DELIMITERS
    ]
    for delimiter, grid in zip(_DELIMITERS, tops, strict=True):
        header = _header_index(grid, required)
        if header is not None:
            return _split(path, text, delimiter, header)
    raise _no_header(path, tops, required)


def _parse(text: str, delimiter: str) -> tuple[Grid, bool]:
    """The rows up to the first whose quotation marks do not pair, and whether there is none."""
    grid: Grid = []
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        grid.extend(reader)
    except csv.Error:
        return grid, False
    return grid, True


def _split(path: Path, text: str, delimiter: str, header_line: int) -> Grid:
    quoted, well_quoted = _parse(text, delimiter)
    if not well_quoted:
        # Spaces between a closing quotation mark and the delimiter may be mere padding.
        unpadded = re.sub(rf'(?m)(?<=")[^\S\t\n]+(?={re.escape(delimiter)}|$)', "", text)
        quoted, well_quoted = _parse(unpadded, delimiter)
    if delimiter == "\t":
        # TSV is often written with no quoting. There a line of dialogue opens a quotation that,
        # read as CSV's, would swallow the rows up to its end.
        literal = [line.split("\t") for line in text.removesuffix("\n").split("\n")]
        widths = {len(cells) for cells in literal[header_line:] if any(map(_tidy, cells))}
        if len(widths) == 1 and (not well_quoted or len(quoted) < len(literal)):
            return literal
    if not well_quoted:
        raise InputError(
            f"{path}, row {len(quoted) + 1}: a cell starts with a quotation mark but does not end "
            'with one. Put the whole cell in quotation marks and double those inside it (""), '
            "or save the table from a spreadsheet."
        )
    return quoted


def _workbook_grid(path: Path, source: Source, required: Sequence[str]) -> Grid:
    sheets = _read_sheets(path, source.data)
    fitting = [name for name, grid in sheets.items() if _header_index(grid, required) is not None]
    if not fitting:
        raise _no_header(path, list(sheets.values()), required)
    if len(fitting) > 1:
        source.warn(f"{path} has several sheets with these columns; reading {fitting[0]!r} only.")
    grid = sheets[fitting[0]]
    # A note to the right of the table is no stray cell, as it would be in CSV.
    width = max(map(len, grid))
    for cells in grid[:_HEADER_ROWS]:
        cells += [""] * (width - len(cells))
    return grid


def _read_sheets(path: Path, data: bytes) -> dict[str, Grid]:
    import openpyxl  # slow to import, and most tables are CSV

    sheets: dict[str, Grid] = {}
    cells = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
                raise _too_large(path)
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in sorted(workbook.worksheets, key=lambda s: s.sheet_state != "visible"):
            sheet.reset_dimensions()  # some programs declare a wrong size, which would cut rows off
            grid = sheets[sheet.title] = []
            for values in sheet.iter_rows(values_only=True):
                cells += len(values) + 1
                if cells > MAX_SHEET_CELLS:
                    raise _too_large(path)
                grid.append([_cell_text(value) for value in values])
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{path} is not a readable xlsx workbook ({error}). {_RESAVE}") from None
    return sheets


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # Excel stores a control character in a cell, such as a carriage return, as _x000D_.
    return re.sub(r"_x00[01][0-9A-F]_", " ", str(value))


def _rows(path: Path, grid: Grid, required: Sequence[str], optional: Sequence[str]) -> list[Row]:
    top = _header_index(grid, required)
    if top is None:
        raise _no_header(path, [grid], required)
    header = _column_names(grid[top])
    wanted = [*required, *optional]
    for name in wanted:
        if header.count(name) > 1:
            raise InputError(f"{path} has several columns named {name}. Rename all but one.")
    places = {name: header.index(name) for name in wanted if name in header}
    named = max(place for place, name in enumerate(header) if name) + 1
    rows = []
    for number, raw in enumerate(grid[top + 1 :], start=top + 2):
        cells = [_tidy(cell) for cell in raw]
        if not any(cells):
            continue
        # An unquoted delimiter pushes the last cells out past the columns that have names.
        if len(cells) > len(header) and any(cells[named:]):
            raise InputError(
                f"{path}, row {number}: there are more cells than the header has columns. Name "
                "every column, and put a cell that holds the delimiter in quotation marks."
            )
        cells += [""] * (len(header) - len(cells))
        values = {name: cells[places[name]] if name in places else "" for name in wanted}
        if all(values[name].casefold() == name for name in required):
            continue  # the header again, where two tables were joined
        rows.append(Row(number, values))
    if not rows:
        raise InputError(f"{path} has a header but no rows. Add the rows below it.")
    return rows
