"""Annotated texts with fixed columns and a word on each line: CoNLL-U and MorphGNT."""

import itertools
import re
from collections.abc import Iterator

from runner.io.formats.editions.collector import Token, layers_of
from runner.io.passage import Passage
from runner.io.scripture import NEW_TESTAMENT
from runner.io.source import Source
from tasks import defaults
from tasks.errors import InputError
from tasks.text.characters import unify_line_ends

_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_COMMENT = re.compile(r"#\s*([\w.]+)\s*=\s*(.*)")
_ID = re.compile(r"(\d{1,9})(?:([-.])(\d{1,9}))?")
_MORPHGNT = re.compile(r"(\d\d)(\d\d)(\d\d)\s+(\S\S)\s+(\S{8})\s+(\S.*)")
_SIGLA = re.compile("[⸀-⸅][12]?")  # they point to the apparatus

Line = tuple[int, str]


def read_conllu(source: Source) -> Iterator[Passage]:
    """Words are as written, such as French `du`. The other layers have its parts, `de` and `le`."""
    columns: tuple[str, ...] = _COLUMNS
    blocks = itertools.groupby(_lines(source), key=lambda line: bool(line[1].strip()))
    sentences = (list(lines) for is_sentence, lines in blocks if is_sentence)
    for count, lines in enumerate(sentences, 1):
        comments = {found[1]: found[2] for _, line in lines if (found := _COMMENT.match(line))}
        columns = tuple(comments.get("global.columns", "").split()) or columns
        rows = [_row(line, columns, source) for line in lines if not line[1].startswith("#")]
        text, tokens = _sentence(rows, source.read_as.boundaries != defaults.BOUNDARIES)
        speaker = (comments.get("speaker") or comments.get("speaker_id", "")).strip()
        yield Passage(
            text,
            comments.get("sent_id", "").strip() or str(count),
            attributes={"speaker": speaker} if speaker else {},
            layers=layers_of(tokens),
        )


def _row(line: Line, columns: tuple[str, ...], source: Source) -> dict[str, str]:
    cells = line[1].rstrip().split("\t") if "\t" in line[1] else line[1].split()
    row = dict(zip(columns, cells, strict=False))
    if len(cells) != len(columns) or not _ID.fullmatch(row.get("ID", "1")):
        raise _misfit(source, line, f"CoNLL-U's {len(columns)} columns")
    return {column: "" if cell == "_" else cell for column, cell in row.items()}


def _sentence(rows: list[dict[str, str]], keep_apart: bool) -> tuple[str, list[Token]]:
    pieces, tokens, written_until = [], [], 0
    for count, row in enumerate(rows, 1):
        first, mark, last = re.split(r"([-.])|$", row.get("ID", str(count)), maxsplit=1)
        form = row.get("FORM", "")
        if mark == ".":  # a word that the annotators supplied
            continue
        if int(first) > written_until:
            glued = "SpaceAfter=No" in row.get("MISC", "") and not keep_apart
            pieces.append(form if glued else f"{form} ")
        if mark:
            written_until = int(last)
        else:
            pos = row.get("UPOS") or row.get("XPOS", "")
            tokens.append(Token(form, row.get("LEMMA", ""), pos, row.get("FEATS", "")))
    return "".join(pieces).strip(), tokens


def read_morphgnt(source: Source) -> Iterator[Passage]:
    rows = []
    for line in _lines(source):
        if row := _MORPHGNT.fullmatch(line[1].strip()):
            rows.append(row)
        elif line[1].strip() and not line[1].startswith("#"):
            raise _misfit(source, line, "MorphGNT's reference, part of speech, parsing and word")
    for (book, chapter, verse), words in itertools.groupby(
        rows, key=lambda row: row.group(1, 2, 3)
    ):
        tokens = []
        for row in words:
            written, *forms = row[6].split()
            lemma = "".join(forms[-1:])
            tokens.append(Token(_SIGLA.sub("", written), lemma, row[4].rstrip("-"), row[5]))
        yield Passage(
            " ".join(token.word for token in tokens),
            f"{_book(int(book))}.{int(chapter)}.{int(verse)}",
            layers=layers_of(tokens),
        )


def _book(number: int) -> str:
    """Matthew is 1 in the files' lines, 61 in their names, and 40 in a whole Bible."""
    index = number - (61 if number > 60 else 40 if number >= 40 else 1)
    return NEW_TESTAMENT[index] if 0 <= index < len(NEW_TESTAMENT) else f"Book{number}"


def _lines(source: Source) -> Iterator[Line]:
    return enumerate(unify_line_ends(source.text).split("\n"), 1)


def _misfit(source: Source, line: Line, expected: str) -> InputError:
    return InputError(
        f"{source.name}, line {line[0]}: {line[1][:60]!r} does not have {expected}. "
        "Repair the line, or name the file's format with --format."
    )
