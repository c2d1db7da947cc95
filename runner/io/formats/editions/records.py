"""JSON and JSON Lines: records with a text field, or segments that are keyed by reference."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from runner.io.formats.editions.table import TEXT_COLUMNS, row_passage
from runner.io.limits import check_nesting
from runner.io.passage import Passage
from runner.io.source import Source
from runner.io.tables import Row, column_name
from tasks.errors import InputError

_FIELDS = (*TEXT_COLUMNS, "body", "full_text", "paragraphs", "lines")
_STRING = r'"(?:[^"\\\n]|\\.)*+(?:"|\\?\Z)'
_START = re.compile(rf"\s*(?:(?:\[\s*)*\{{\s*{_STRING}\s*:|(?:\[\s*)+{_STRING}\s*,\s*\")")
_TEXT_ENTRY = re.compile(
    rf'(?i)"(?:{"|".join(_FIELDS)}|[^"\s]*\d[^"\s]*)"\s*:\s*\[?(?:\s*{_STRING},?(?!\s*:))+'
)
_SPACE = re.compile(r"[\s\x1e]*")
_NUMBERING = re.compile(r"(?<![\d.:,_-])[\d.:,_-]+[a-z]?$")
_SHORTEST_PROSE = 80  # characters; titles and names are shorter
_LISTED = 8

Place = tuple[str, ...]
Cells = defaultdict[str, str]


def is_json(source: Source) -> bool:
    return bool(_START.match(source.opening))


def has_text(source: Source) -> bool:
    """Whether a JSON file in a folder is a text, and not a list of the texts or a result."""
    return 5 * sum(map(len, _TEXT_ENTRY.findall(source.opening))) > len(source.opening)


def parse_json(source: Source) -> list[Any]:
    """The one value of a JSON file, or the many of JSON Lines."""
    text, decoder, values, at = source.text, json.JSONDecoder(strict=False), [], 0
    try:
        while (space := _SPACE.match(text, at)) and space.end() < len(text):
            value, at = decoder.raw_decode(text, space.end())
            values.append(value)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source.name} is not valid JSON ({error}). Repair it, or get a fresh copy."
        ) from None
    return values


def read(source: Source) -> Iterator[Passage]:
    rows, unread = json_rows(source)
    yield from map(row_passage, rows)
    yield from (Passage(text, kind="other field") for text in unread)


def json_rows(source: Source) -> tuple[list[Row], list[str]]:
    """The file as a table with the column `text`, and the prose that a guessed field leaves out."""
    values = parse_json(source)
    root = values[0] if len(values) == 1 else values
    strings = list(json_strings(root, (), (), source.name))
    letters: Counter[Place] = Counter()
    for _, fields, text in strings:
        letters[fields] += len(text)
    asked = source.read_as.field
    named = _text_fields(letters, asked)
    chosen = named or set(filter(_is_reference, letters))
    if not named and (asked or 10 * sum(map(letters.__getitem__, chosen)) <= 9 * letters.total()):
        raise _no_field(source, letters)
    found, unread = [], []
    for place, fields, text in strings:
        if fields in chosen:
            steps = (str(step + 1) if isinstance(step, int) else step for step in place)
            cells = _cells_beside(root, place) if named else {"reference": ".".join(steps)}
            found.append(defaultdict(str, cells, text=text))
        elif not asked and len(text) >= _SHORTEST_PROSE and "://" not in text[:10]:
            unread.append(text)
    ordered = found if named else _by_number(found)
    return [Row(number, cells) for number, cells in enumerate(ordered, 1)], unread


def _by_number(segments: list[Cells]) -> list[Cells]:
    """Programs sort keys as text, 10 before 2. Books stay in the order in which they come."""
    books: dict[str, int] = {}

    def place(segment: Cells) -> list[int]:
        book = _NUMBERING.sub("", reference := segment["reference"])
        numbers = map(int, re.findall(r"\d{1,30}", reference[len(book) :]))
        return [books.setdefault(book, len(books)), *numbers]

    return sorted(segments, key=place)


def _text_fields(letters: Counter[Place], asked: str | None) -> set[Place]:
    if asked:
        whole, steps = (column_name(asked),), tuple(map(column_name, asked.split(".")))
        found = [fields for fields in letters if _ends(fields, whole) or _ends(fields, steps)]
    else:
        named = ([fields for fields in letters if _ends(fields, (name,))] for name in _FIELDS)
        found = max(named, key=lambda some: sum(map(letters.__getitem__, some)))
    # Beside a post's own text may stand, deeper down, that of a post that it quotes.
    richest = max(found, key=letters.__getitem__, default=())
    return {fields for fields in found if len(fields) == len(richest)}


def json_strings(
    node: Any, place: tuple[Any, ...], fields: Place, name: str
) -> Iterator[tuple[tuple[Any, ...], Place, str]]:
    """Each string, after the keys and indexes that lead to it, and after the keys alone."""
    check_nesting(len(place), name)
    if isinstance(node, str):
        yield place, fields, node.encode(errors="replace").decode()  # half an emoji is no text
    elif isinstance(node, list):
        for index, child in enumerate(node):
            yield from json_strings(child, (*place, index), fields, name)
    elif isinstance(node, dict):
        for key, child in node.items():
            yield from json_strings(child, (*place, key), (*fields, key), name)


def _ends(fields: Place, names: Place) -> bool:
    return tuple(map(column_name, fields[-len(names) :])) == names


def _is_reference(fields: Place) -> bool:
    return not fields or any(map(str.isdigit, fields[-1]))


def _cells_beside(root: Any, place: tuple[Any, ...]) -> dict[str, str]:
    """The plain values of the innermost record on the way to a string."""
    node = record = root
    for step in place:
        node, record = node[step], node if isinstance(node, dict) else record
    plain = ((key, value) for key, value in record.items() if isinstance(value, str | int | float))
    return {column_name(key): str(value) for key, value in plain}


def _no_field(source: Source, letters: Counter[Place]) -> InputError:
    names = list(dict.fromkeys(fields[-1] for fields, _ in letters.most_common() if fields))
    asked = f"field {source.read_as.field!r} with text" if source.read_as.field else "field `text`"
    if not names:
        return InputError(f"{source.name} has no {asked}, nor any other. Check the file.")
    return InputError(
        f"{source.name} has no {asked}. Name the one that has the text with --field. "
        f"Its fields are {', '.join(names[:_LISTED])}{', …' if len(names) > _LISTED else '.'}"
    )
