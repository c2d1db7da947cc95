"""A table with a passage, or a tagged word, in each row."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence

from runner.io.formats.editions.collector import Token, layers_of
from runner.io.formats.everyday.tagged import without_tags
from runner.io.limits import open_archive, refusing_damage
from runner.io.passage import LAYERS, Passage
from runner.io.scripture import book_id
from runner.io.source import Source
from runner.io.tables import MissingColumnError, Row, column_name, has_column, parse_table
from tasks.errors import InputError

TEXT_COLUMNS = ("text", "passage", "content", "sentence", "verse_text", "dialogue", "speech")
_WORD_COLUMNS = ("word", "token", "form")
_TAG_COLUMNS = ("pos", "upos", "tag")
_COUNT_COLUMNS = ("count", "freq", "frequency", "rank")
_REFERENCES = ("reference", "ref", "citation", "osisid", "id")
_SPEAKERS = ("speaker", "character", "who")
COLUMNS = (*_REFERENCES, *_SPEAKERS, *LAYERS[1:], "book", "chapter", "verse", "act", "scene")


def is_table(source: Source) -> bool:
    if source.data.startswith(b"PK\x03\x04"):
        with refusing_damage(source.name), open_archive(source.data, source.name) as archive:
            return "xl/workbook.xml" in archive.namelist()
    # A sentence may have "text" between commas, so another known column must stand beside it.
    header = _header(source)
    if (field := source.read_as.field) and re.search(r"[,;\t|]", header):
        return has_column(header, column_name(field))
    if re.search(r"\w \w+ \w+ \w", header):
        return False
    others = (*COLUMNS, "label", "author", "title")
    has_text = has_column(header, "text") and _named(header, others)
    return bool(has_text or _word_column(header))


def read(source: Source) -> Iterator[Passage]:
    header, field = _header(source), source.read_as.field
    by_word = _word_column(header)
    column = column_name(field) if field else by_word or _named(header, TEXT_COLUMNS) or "text"
    try:
        rows = parse_table(source, required=(column,), optional=(*COLUMNS, *_TAG_COLUMNS))
    except MissingColumnError as error:
        raise InputError(f"{error} Or name the column that has the text with --field.") from None
    if column == by_word:
        yield from _joined_words(rows, column)
    else:
        yield from (row_passage(row, column) for row in rows)


def _header(source: Source) -> str:
    return source.opening.lstrip().partition("\n")[0]


def _named(header: str, names: Sequence[str]) -> str | None:
    return next((name for name in names if has_column(header, name)), None)


def _word_column(header: str) -> str | None:
    """In a table with a word in each row. A table of frequencies is none."""
    is_tagged = _named(header, ("lemma", *_TAG_COLUMNS)) and not _named(header, _COUNT_COLUMNS)
    return _named(header, _WORD_COLUMNS) if is_tagged else None


def _joined_words(rows: Sequence[Row], column: str) -> Iterator[Passage]:
    """A passage for each reference, or else one for the whole table."""

    def place(row: Row) -> tuple[str, str]:
        return _reference(row.values | {"id": ""}), _first(row.values, _SPEAKERS)

    for (reference, speaker), group in itertools.groupby(rows, key=place):
        tokens = [
            Token(cells[column], cells["lemma"], _first(cells, _TAG_COLUMNS), cells["morph"])
            for cells in (row.values for row in group)
        ]
        text = " ".join(token.word for token in tokens)
        yield Passage(text, reference, attributes={"speaker": speaker}, layers=layers_of(tokens))


def row_passage(row: Row, column: str = "text") -> Passage:
    cells, text = row.values, without_tags(row.values[column])
    attributes = {"row": str(row.number)}
    if speaker := _first(cells, _SPEAKERS):
        attributes["speaker"] = speaker
    return Passage(text, _reference(cells), attributes=attributes, layers=_layers(text, cells))


def _reference(cells: Mapping[str, str]) -> str:
    book, chapter, verse = cells["book"], cells["chapter"], cells["verse"]
    if chapter and verse:
        known = book_id(book)
        return f"{known}.{chapter}.{verse}" if known else f"{book} {chapter}:{verse}".strip()
    scene = ".".join(filter(None, (cells["act"], cells["scene"])))
    return _first(cells, _REFERENCES[:-1]) or scene or chapter or verse or cells["id"]


def _first(cells: Mapping[str, str], names: tuple[str, ...]) -> str:
    return next((cells[name] for name in names if cells[name]), "")


def _layers(text: str, cells: Mapping[str, str]) -> dict[str, tuple[str, ...]]:
    """The columns lemma, pos and morph have a value for each word, with spaces between."""
    columns = [cells[layer].split() for layer in LAYERS[1:]]
    longest = max(columns, key=len)
    words = text.split() if len(text.split()) == len(longest) else longest
    filled = [values + [""] * (len(longest) - len(values)) for values in columns]
    return layers_of([Token(*values) for values in zip(words, *filled, strict=True)])
