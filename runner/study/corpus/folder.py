"""Find and read texts by name in a corpus folder."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from runner.io.document import Document, Passage
from runner.io.documents import open_document
from runner.io.folders import LAST_RESORT, is_document, is_hidden, untyped_name
from runner.io.read_as import ReadAs
from runner.io.tables import column_name, read_table
from runner.study.corpus.catalogue import catalogue, fetchable, is_spooky, known_texts
from tasks.errors import InputError
from tasks.text.characters import normalise

SPOOKY_TABLE = "train.csv"
SPOOKY_SOURCE = "https://www.kaggle.com/c/spooky-author-identification/data"


def find_text(corpus: Path, name: str) -> Path | None:
    """The file of a text: NAME.txt, else NAME in another format or letter case.

    Failing that, Austen_Emma is Emma in the subfolder Austen, and a Spooky text is train.csv.
    """
    exact = corpus / f"{name}.txt"
    try:
        if exact.is_file():
            return exact
        entries = sorted(exact.parent.iterdir())
        found = _named(entries, exact.stem)
        for folder in () if found else entries:
            prefix, wanted = f"{_fold(folder.name)}_", _fold(exact.stem)
            if wanted.startswith(prefix) and folder.is_dir():
                found += _named(sorted(folder.iterdir()), wanted.removeprefix(prefix))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(
            f"Cannot look for {name} in {corpus}: {error.strerror}. Check the name and the folder."
        ) from None
    if not found and is_spooky(name):
        found = [path for path in entries if _fold(path.name) == SPOOKY_TABLE]
    if len(found) > 1:
        raise InputError(
            f"{corpus} has several files for the text {name}: "
            f"{', '.join(path.name for path in found)}. Keep one, or rename the others."
        )
    return found[0] if found else None


def _named(entries: Sequence[Path], name: str) -> list[Path]:
    wanted = _fold(name)
    alike = [path for path in entries if _fold(path.name).startswith(wanted)]
    files = [
        path
        for path in alike
        if wanted in (_fold(untyped_name(path)), _fold(path.name))
        and path.is_file()
        and not is_hidden(path.name)
    ]
    found = list(filter(is_document, files)) or [
        f for f in files if f.suffix.lower() in LAST_RESORT
    ]
    found = [path for path in found if untyped_name(path) == name] or found
    return [path for path in found if path.suffix.lower() == ".txt"] or found


def open_text(corpus: Path, name: str, read_as: ReadAs) -> Document:
    path = find_text(corpus, name)
    if path is None:
        raise InputError(f"A text is missing.\n{describe_missing(corpus, [name])}")
    if is_spooky(name) and _fold(path.name) == SPOOKY_TABLE:
        text = _read_spooky(path, name.removeprefix("spooky_"), read_as)
        return whole_text(name, "table", text, read_as)
    return open_document(path, read_as, quiet=True)


def whole_text(name: str, format: str, text: str, read_as: ReadAs) -> Document:
    """A text that has no file of its own."""
    if read_as.speaker or read_as.select:
        raise InputError(f"{name} has no speakers or elements. Leave `speaker` and `select` out.")
    return Document(name, format, (Passage(text, name),), text, read_as)


def read_text(corpus: Path, name: str, **read_as: Any) -> str:
    return open_text(corpus, name, ReadAs(**read_as)).text


def describe_missing(corpus: Path, names: Sequence[str]) -> str:
    """A line for each text: its title, where to get it, and the path where it goes."""
    return "\n".join(f"  {name}: {_how_to_supply(corpus, name)}" for name in names)


def _how_to_supply(corpus: Path, name: str) -> str:
    path = corpus / f"{name}.txt"
    entry = known_texts().get(name)
    if entry is None:
        return f"check the name's spelling, or save the text as {path}"
    book = f"{entry.title}, by {entry.author}."
    if fetchable(name):
        grid = "" if name in catalogue() else " --grid replication"
        return (
            f"{book} Project Gutenberg's book {entry.gutenberg_id}: "
            f"`runner corpus fetch{grid}` saves it as {path}"
        )
    if is_spooky(name):
        return f"{book} Download it from {SPOOKY_SOURCE} and unpack it as {corpus / SPOOKY_TABLE}"
    return f"{book} In copyright: save your own copy as {path}"


def _read_spooky(path: Path, author: str, read_as: ReadAs) -> str:
    """One author's sentences in the table's order, each a paragraph."""
    column = column_name(read_as.field or "text")
    rows = read_table(path, required=(column, "author"), encoding=read_as.encoding)
    sentences = []
    for row in rows:
        written_by = normalise(row.values["author"]).upper()
        if not is_spooky(f"spooky_{written_by}"):
            raise InputError(
                f"{path}, row {row.number}: the author is {row.values['author']!r}, not EAP, HPL "
                f"or MWS. Correct it, or download the file again from {SPOOKY_SOURCE}."
            )
        if written_by == author:
            sentences.append(row.values[column])
    if not any(sentences):
        raise InputError(
            f"{path} has no text whose author is {author}. Use the file from {SPOOKY_SOURCE}."
        )
    return normalise("\n\n".join(sentences))


def _fold(name: str) -> str:
    # macOS writes the accents of file names decomposed.
    return unicodedata.normalize("NFC", name).casefold()
