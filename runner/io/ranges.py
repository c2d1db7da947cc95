"""A table of ranges: by line numbers or by references, with both ends included."""

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from runner.io.document import Document
from runner.io.line_ranges import DASH, LINES, LIST, WHOLE, Span, by_lines, overlap, where_is
from runner.io.locating import Found, Index, Key, NotFoundError, parse_reference
from runner.io.passage import TOKENS, Lines
from runner.io.tables import Row
from tasks.errors import InputError
from tasks.phrases import listed

log = logging.getLogger(__name__)


def within(text: Document, typed: str) -> Document:
    """The passages of one range, such as `Isa 40–66`, `lines 1–900` or `1–5; 9`."""
    spans, notes = find_spans(f"The range {typed!r}", [Row(1, {"range": typed.strip()})], text)
    for note in notes:
        log.info("%s", note)
    if not (kept := {at for span in spans for at in range(span.first, span.last + 1)}):
        raise InputError(f"The range {typed!r} has nothing of {text.name} in it. Correct it.")
    return replace(_only(text, kept), name=f"{text.name} ({typed})", ranges=(*text.ranges, typed))


def _only(text: Document, kept: set[int]) -> Document:
    if isinstance(text.passages, Lines):
        lines = text.passages.only(kept)
        running = " ".join(str(lines).split()) if text.format == TOKENS else str(lines).strip()
        return replace(text, passages=lines, text=running)
    if not text.parts:
        return replace(text, passages=tuple(text.passages[at] for at in sorted(kept)), text="")
    parts, start = [], 0
    for part in text.parts:
        if own := {at for at in range(len(part.passages)) if start + at in kept}:
            # The range cannot be found again in one file, so the file is never read again.
            parts.append(replace(_only(part, own), source=None))
        start += len(part.passages)
    return Document.joined(text.name, parts)


def find_spans(
    table: Path | str, rows: Sequence[Row], text: Document
) -> tuple[list[Span], list[str]]:
    """The passages that each row covers, in the text's order, and notes on how it was read."""
    cells = [cell for row in rows for cell in _ends(row)]
    if isinstance(text.passages, Lines) or (
        text.lines and all(map(LINES.match, _first_cells(rows)))
    ):
        return by_lines(table, rows, text), []
    notes = []
    if text.lines and all(WHOLE.fullmatch(cell) for cell in cells):
        # The file has line numbers and numbers of its own. Ranges cover most of a text.
        if not _fits_its_own_numbers(max(int(re.split("[.,]", cell)[0]) for cell in cells), text):
            note = "The ranges are read as the file's line numbers. For chapters, write `ch. 5`."
            return by_lines(table, rows, text), [note]
        notes.append("The ranges are read as the text's own numbers. For lines, write `line 5`.")
    elif text.unit:
        notes.append(f"{text.name} has no references, so the ranges count its {text.unit}s.")
    index = Index(text)
    spans = [span for row in rows for span in _by_references(table, row, index)]
    return _without_overlap(table, spans, text, notes), notes


def _first_cells(rows: Sequence[Row]) -> list[str]:
    return [row.values.get("range") or row.values.get("start", "") for row in rows]


def _ends(row: Row) -> list[str]:
    if "range" in row.values:
        return [end for part in LIST.split(row.values["range"]) for end in DASH.split(part)]
    return [row.values["start"], row.values["end"]]


def _fits_its_own_numbers(highest: int, text: Document) -> bool:
    own = (parse_reference(passage.reference).path[:1] for passage in text.passages)
    return (str(highest),) in own and highest <= text.lines / 2 + 1


def _by_references(table: Path | str, row: Row, index: Index) -> Iterator[Span]:
    where = where_is(table, row.number)
    try:
        if "range" in row.values:
            pairs: list[tuple[Found, Found]] = []
            for typed in LIST.split(row.values["range"].strip("; ")):
                pairs.append(_range(typed, index, pairs[-1][1].key if pairs else None))
        else:
            typed = row.values["start"]
            start = index.find(typed, is_end=False)
            typed = row.values["end"] or typed
            pairs = [(start, index.find(typed, is_end=True, after=start.key))]
    except NotFoundError as error:
        raise InputError(
            f"{where}: {typed[:60]!r} {error}. Correct the range, or check that this is the "
            "edition that it was made for."
        ) from None
    for start, end in pairs:
        if end.last < start.first:
            raise InputError(
                f"{where}: the range ends before it starts, or has nothing of this edition in it. "
                "Correct the range."
            )
        yield Span(start.first, end.last, row.number, (start.half, end.half))


def _range(typed: str, index: Index, before: Key | None) -> tuple[Found, Found]:
    """A sentence's id may have hyphens of its own, so each dash is tried."""
    cuts = [(typed[: dash.start()], typed[dash.end() :]) for dash in DASH.finditer(typed)]
    # Only with hyphens and letters can the whole be an id: "1-2" is never chapter 1, verse 2.
    is_id = not cuts or ("-" in typed and re.search(r"[^\W\d]\S*-|-\S*[^\W\d]", typed))
    errors = []
    for first, last in cuts + ([(typed, "")] if is_id else []):
        try:
            start = _following(first, index, before, is_end=False)
            if last or first is not typed:
                return start, _following(last, index, start.key, is_end=True)
            return start, _following(first, index, before, is_end=True)
        except NotFoundError as error:
            errors.append(error)
    raise errors[0]


def _following(typed: str, index: Index, before: Key | None, is_end: bool) -> Found:
    """In `1:1–5`, the 5 is a verse of the same chapter."""
    key = parse_reference(typed)
    if before and not key.work and 0 < len(key.path) < len(before.path) and typed[0].isdigit():
        path = before.path[: -len(key.path)] + key.path
        return index.find_key(Key(before.work, path), is_end)
    return index.find(typed, is_end=is_end, after=before)


def _without_overlap(
    table: Path | str, spans: list[Span], text: Document, notes: list[str]
) -> list[Span]:
    """A verse that two ranges share by halves goes to the one that has its start."""
    spans = sorted(spans, key=lambda span: (span.first, span.halves[0], span.last))
    halved = [
        at for s in spans for at, half in zip((s.first, s.last), s.halves, strict=True) if half
    ]
    kept: list[Span] = []
    for span in spans:
        if kept and span.first <= (before := kept[-1]).last:
            shared = {passage.reference for passage in text.passages[span.first : before.last + 1]}
            if len(shared) > 1 or not (before.halves[1] or span.halves[0]):
                raise overlap(table, before.row, span.row, text.cite(span.first))
            span = replace(span, first=before.last + 1)
        if span.first <= span.last:
            kept.append(span)
    if verses := list(dict.fromkeys(map(text.cite, halved))):
        notes.append(
            f"Verses are not divided: {listed(verses, 8)} "
            f"{'goes' if len(verses) == 1 else 'each go'} whole to the range that has its first "
            "part."
        )
    return kept
