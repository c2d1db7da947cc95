"""A theory of a text's parts: a table of labelled passages, or a text with a table of ranges."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from runner.io.account import log_how_read
from runner.io.detection import named_format
from runner.io.document import Document
from runner.io.documents import open_document
from runner.io.formats.editions.records import json_rows
from runner.io.formats.editions.table import COLUMNS, row_passage
from runner.io.labels import column_labels
from runner.io.passage import Passage
from runner.io.ranges import find_spans
from runner.io.read_as import ReadAs
from runner.io.selection import select
from runner.io.source import Source
from runner.io.tables import (
    TABLE_SUFFIXES,
    MissingColumnError,
    Row,
    column_name,
    parse_table,
    read_table,
    table_source,
)
from runner.io.texts import name_of
from tasks.errors import InputError
from tasks.text.cleaning import Cleaning

_LABELLED = ("table", "json")


class Theory(NamedTuple):
    document: Document
    labels: list[str | None]
    """For each passage; None where it is in no range."""
    rows: list[int | None]
    """The row of the table that gave each label."""
    notes: list[str]


def read_theory(
    path: Path | Document, ranges: Path | None, read_as: ReadAs, cleaning: Cleaning | None = None
) -> Theory:
    if ranges:
        theory = _by_ranges(path, ranges, read_as)
    elif isinstance(path, Document):
        table = open_document(path, read_as, quiet=True)
        if not table.source or table.ranges or table.format not in _LABELLED:
            raise InputError(
                f"{path.name} has no labels. Give ranges, a table of start, end, label."
            )
        source = replace(table.source, read_as=table.read_as, warnings=[])
        theory = _by_passages(Path(table.name), table.read_as, source)
    else:
        theory = _by_passages(path, read_as)
    log_how_read([theory.document], cleaning)
    return theory


def _by_passages(path: Path, read_as: ReadAs, source: Source | None = None) -> Theory:
    remedy = (
        "If it is the text itself, add --ranges with a table of its ranges (start, end, label)."
    )
    if not source and (
        path.is_dir() or named_format(read_as.format or "table").name not in _LABELLED
    ):
        raise InputError(f"{path} is no table of labelled passages. {remedy}")
    source, format = source or table_source(path, read_as), named_format("json")
    if format.detect(source):
        rows, column = json_rows(source)[0], "text"
        if not any(row.values["label"] for row in rows):
            raise InputError(f"{path} has no field `label` beside its texts. {remedy}")
    else:
        format, column = named_format("table"), column_name(read_as.field or "text")
        try:
            rows = parse_table(source, required=(column, "label"), optional=COLUMNS)
        except InputError as error:
            if path.suffix.lower() in TABLE_SUFFIXES:
                raise
            raise InputError(f"{error} {remedy}") from None
    label_of = _labels(path, rows)
    parsed = replace(format, read=lambda _: (row_passage(row, column) for row in rows))
    document = select(source, parsed, path.name)
    numbers = [int(passage.attributes["row"]) for passage in document.passages]
    notes = []
    if empty := [row.number for row in rows if not row.values[column]]:
        notes.append(
            f"Some passages have a label but no text ({len(empty):,}), as at row {empty[0]}."
        )
    theory = Theory(document, [label_of[number] for number in numbers], [*numbers], notes)
    return _checked(theory, path, label_of)


def _by_ranges(path: Path | Document, table: Path, read_as: ReadAs) -> Theory:
    try:
        rows = _rows(table, read_as, ("start", "end", "label"))
    except MissingColumnError as error:
        try:
            rows = _rows(table, read_as, ("range", "label"))
        except MissingColumnError:
            raise InputError(f"{error} The columns range, label will do as well.") from None
    label_of = _labels(table, rows)
    whole = document = open_document(path, read_as, quiet=True)
    chosen = document.read_as.speaker or document.read_as.select
    if chosen and document.format != "xml" and not document.unit:
        # A range may begin in a scene in which the speaker is silent.
        everyone = replace(document.read_as, speaker=(), select=None)
        if isinstance(path, Path):
            whole = open_document(path, everyone, quiet=True)
        elif source := document.source:
            whole = open_document(source.name, everyone, quiet=True, data=source.data)
    spans, notes = find_spans(table, rows, whole)
    numbers: list[int | None] = [None] * len(whole.passages)
    for span in spans:
        numbers[span.first : span.last + 1] = [span.row] * (span.last + 1 - span.first)
    if whole is not document:
        numbers = _carried_over(numbers, whole, document)
    if outside := [at for at, number in enumerate(numbers) if number is None]:
        notes.append(
            f"Lines of text that are in no range are left out ({len(outside):,})."
            if document.unit == "line"
            else f"Passages that are in no range are left out ({len(outside):,}, the first at "
            f"{document.cite(outside[0])})."
        )
    labels = [None if number is None else label_of[number] for number in numbers]
    return _checked(Theory(document, labels, numbers, notes), path, label_of)


def _carried_over(rows: list[int | None], whole: Document, chosen: Document) -> list[int | None]:
    """The rows of the chosen passages: each has that of its line, or else of its reference."""
    row_of: dict[tuple[str, str], int | None] = {}
    for (file, passage), row in zip(_by_file(whole), rows, strict=True):
        for place in (passage.reference, passage.attributes.get("place", passage.reference)):
            row_of.setdefault((file, place), row)
    return [
        row_of.get((file, p.attributes.get("place", "")), row_of.get((file, p.reference)))
        for file, p in _by_file(chosen)
    ]


def _by_file(document: Document) -> list[tuple[str, Passage]]:
    return [(part.name, p) for part in document.parts or (document,) for p in part.passages]


def _rows(table: Path, read_as: ReadAs, required: Sequence[str]) -> list[Row]:
    return read_table(
        table, required=required, encoding=read_as.encoding, language=read_as.language
    )


def _labels(table: Path, rows: Sequence[Row]) -> dict[int, str]:
    numbers = (row.number for row in rows)
    return dict(zip(numbers, column_labels(table, rows, "label"), strict=True))


def _checked(theory: Theory, path: Path | Document, label_of: dict[int, str]) -> Theory:
    found = set(theory.labels)
    if lost := [label for label in dict.fromkeys(label_of.values()) if label not in found]:
        lacking = f"{name_of(path)} has no text with the label {lost[0]!r}."
        if len(found - {None}) < 2:
            raise InputError(f"{lacking} Fill in its passages.")
        theory.notes.append(lacking)
    return theory
