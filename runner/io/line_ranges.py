"""Ranges of line numbers, as people type them and spreadsheets format them."""

import bisect
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from runner.io.document import Document
from runner.io.tables import Row
from tasks.errors import InputError

WHOLE = re.compile(r"(\d{1,12})(?:[.,]0{1,2})?")
# 1.000 is left out: it may be one or a thousand.
_GROUPED = re.compile(r"(?!\d+[.,]000$)(\d{1,3}(?:[.,'’\s]\d{3}){1,3})(?:[.,]0{1,2})?")
_SCIENTIFIC = re.compile(r"\d(?:[.,](\d{1,20}))?[eE]\+?(\d{1,2})")
DASH = re.compile(r"\s*(?:[-‐‑‒–—−]+|\.\.| to )\s*")
LIST = re.compile(r"\s*;\s*|,\s+(?=\d)")
LINES = re.compile(r"^(?:lines?|tokens?|ll?\.)\s*", re.I)


@dataclass(frozen=True)
class Span:
    first: int
    last: int
    row: int
    halves: tuple[str, str] = ("", "")
    """The letters of the half verses at its ends."""


def where_is(table: Path | str, *rows: int) -> str:
    """`table` is a file, or else says which range was typed."""
    if isinstance(table, str):
        return table
    return f"{table}, {'rows' if rows[1:] else 'row'} {' and '.join(map(str, rows))}"


def overlap(table: Path | str, row: int, other: int, place: str) -> InputError:
    return InputError(
        f"{where_is(table, row, other)}: both ranges hold {place}. A range includes its start "
        "and its end; give each passage to one range at most."
    )


def by_lines(table: Path | str, rows: Sequence[Row], text: Document) -> list[Span]:
    ranges = sorted((*pair, row.number) for row in rows for pair in _line_ranges(table, row, text))
    for (_, end, row), (start, _, next_row) in itertools.pairwise(ranges):
        if start <= end:
            raise overlap(table, row, next_row, f"line {start}")
    lines = [int(passage.attributes["line"]) for passage in text.passages]
    return [
        Span(bisect.bisect_left(lines, start), bisect.bisect_right(lines, end) - 1, row)
        for start, end, row in ranges
    ]


def _line_ranges(table: Path | str, row: Row, text: Document) -> Iterator[tuple[int, int]]:
    where = where_is(table, row.number)
    if "range" in row.values:
        parts = [DASH.split(part, maxsplit=1) for part in LIST.split(row.values["range"])]
    else:
        parts = [[row.values["start"], row.values["end"]]]
    for cells in parts:
        start, end = _line_number(where, "start", cells[0]), _line_number(where, "end", cells[-1])
        if start < 1:
            raise InputError(f"{where}: start is 0, but the first line is line 1. Count from 1.")
        if end < start:
            raise InputError(
                f"{where}: end ({end}) comes before start ({start}). Correct the range."
            )
        if end > text.lines:
            raise InputError(
                f"{where}: end is {end}, past the last line of {text.name}, which has no more than "
                f"{text.lines}. Correct the range, or check that this is the text it was made for."
            )
        yield start, end


def _line_number(where: str, column: str, cell: str) -> int:
    cell = LINES.sub("", cell)
    if number := WHOLE.fullmatch(cell) or _GROUPED.fullmatch(cell):
        return int(re.sub(r"\D", "", number[1]))
    if scientific := _SCIENTIFIC.fullmatch(cell):
        value = Decimal(cell.replace(",", "."))
        # 1.23E+03 may be a rounded 1234, whereas 1.234E+03 has all its digits.
        if len(scientific[1] or "") < int(scientific[2]):
            raise InputError(
                f"{where}: {column} is {cell}, which may have been rounded. "
                "Format the column as plain numbers, and save the table again."
            )
        if value == int(value):
            return int(value)
    raise InputError(
        f"{where}: {column} is {repr(cell[:40]) if cell else 'empty'}, but the text has no "
        "references. Give a line number in plain digits, such as 1200."
    )
