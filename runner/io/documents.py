"""Open a user's files as Documents, whatever their format, or refuse them by name."""

import functools
import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

from runner.errors import naming_keywords
from runner.io.account import log_how_read
from runner.io.detection import find_format
from runner.io.document import Document
from runner.io.folders import archive_sources, bound, is_archive, list_documents
from runner.io.limits import read_limited
from runner.io.passage import TOKENS, Lines
from runner.io.ranges import within
from runner.io.read_as import COUNTING, ReadAs
from runner.io.selection import NothingSelectedError, select
from runner.io.source import Source
from runner.io.texts import UNNAMED, Text, as_read, as_text, printable
from tasks.errors import InputError
from tasks.text.characters import normalise
from tasks.text.cleaning import Cleaning

log = logging.getLogger(__name__)

_KEYS = [field.name for field in fields(ReadAs)]

File = TypeVar("File", Source, Document)


@naming_keywords(_KEYS)
def read(path: Text, *, range: str | None = None, **reading: Any) -> Document:
    """Read a file as passages with references. A folder or a ZIP of texts is read as one text.

    Args:
        path: A file in any format that `runner` reads, or a folder of such files, or a Document.
        range: Only this part, by its references or lines: `"Isa 40–66"`, `"lines 1–900"`.
        **reading: `language`, `encoding`, `format`, `field`, `layer`, `speaker`, `select`,
            `spelling` and `boundaries`, which mean what the flags of those names mean.

    Returns:
        A Document. It has `text`, `passages` (each with `text`, `reference`, `attributes` and
        `layers`), `words()`, `passage_words()` and `cite(first, last)`.

    Raises:
        InputError: A ValueError that names the file or option at fault.

    Example:
        >>> from pathlib import Path
        >>> from runner import read
        >>> _ = Path("flood.usfm").write_text(
        ...     r"\\id GEN \\c 1 \\s The Flood \\p \\v 1 Rain fell. \\v 2 The river rose."
        ... )
        >>> document = read("flood.usfm")
        >>> document.words()
        ['rain', 'fell', 'the', 'river', 'rose']
        >>> document.cite(0, 1)
        'Gen 1:1–2'
    """
    options = as_read([path], ReadAs(**reading))
    return open_document(path, options, range=range, keep_source=True)


@naming_keywords(_KEYS)
def text(content: str | Iterable[str], name: str = UNNAMED, **reading: Any) -> Document:
    """Make a Document from a string or a list of tokens. It goes wherever a path does.

    Args:
        content: A string is read as a file with that content would be. Of a list, each token is
            one word, in lower case and without the punctuation around it.
        name: What results call it. `Author_Title` names the author, as a file's name does.
        **reading: As for `read`.

    Returns:
        A Document, as from `read`.

    Raises:
        InputError: If it has no words.

    Example:
        >>> from runner import text
        >>> text("It's a dark night.", name="Bulwer_Clifford").words()
        ['it', 'is', 'a', 'dark', 'night']
        >>> text(["It's", "half-dark", "."]).words()
        ["it's", 'half-dark']
    """
    options = ReadAs(**reading)
    if not (isinstance(name, str) and name.strip()):
        raise InputError(f"name is {name!r}. Give the text a name, such as 'Austen_Emma'.")
    if isinstance(content, str):
        data = content.encode(errors="replace")
        return _kept(Source(printable(name), data, options, is_utf8=True), printable(name))
    is_ordered = isinstance(content, Iterable) and not isinstance(content, Set | Mapping)
    tokens: list[Any] = list(content) if is_ordered else [content]
    if not all(isinstance(token, str) for token in tokens):
        raise InputError("text() takes a string, or a list of strings. For a file, use read().")
    lines = normalise("\n".join(" ".join(printable(token).split()) for token in tokens))
    if not any(map(str.isalnum, lines)):
        raise InputError(f"{name} is empty: its tokens have no letters or digits.")
    running = lines.replace("\n", " ")
    document = Document(
        printable(name), TOKENS, Lines(lines), running, unit="token", lines=len(tokens)
    )
    return _as_asked(document, options)


def open_document(
    path: Text,
    read_as: ReadAs,
    cleaning: Cleaning | None = None,
    *,
    quiet: bool = False,
    data: bytes | None = None,
    range: str | None = None,
    keep_source: bool = False,
) -> Document:
    """The passages of a text that `read_as` asks for. The files of a folder or ZIP are joined.

    With `data`, these are the file's bytes, and nothing is read from the disk.
    """
    if isinstance(given := as_text(path), Document):
        document = _as_asked(given, read_as)
    else:
        parts = _open(given, read_as, data, keep_source)
        name = printable(given.name or str(given))
        document = parts[0] if len(parts) == 1 else Document.joined(name, parts)
    if range is not None:
        document = within(document, range)
    if not quiet:
        log_how_read([document], cleaning)
    return document


def open_documents(
    paths: Iterable[Text],
    read_as: ReadAs,
    cleaning: Cleaning | None = None,
    *,
    quiet: bool = False,
) -> list[Document]:
    """Each Document and file among `paths`, and each file in a folder or a ZIP archive.

    The log says how they were read, with the number of words that `cleaning` counts. A `quiet`
    caller gives all its documents to `log_reading` later.
    """
    documents = []
    for one in map(as_text, paths):
        documents += _open(one, read_as) if isinstance(one, Path) else [_as_asked(one, read_as)]
    if not quiet:
        log_how_read(documents, cleaning)
    return documents


def _as_asked(document: Document, read_as: ReadAs) -> Document:
    """A user's Document under a call's options. It keeps the passages that it had chosen."""
    own, default = document.read_as, ReadAs()
    changes = {
        key: getattr(read_as, key)
        for key in _KEYS
        if getattr(read_as, key) != getattr(own, key)
        and (key in COUNTING or getattr(read_as, key) != getattr(default, key))
    }
    for key in changes:
        # The distance between authors has its own rule for spelling, and says so.
        if key != "spelling" and getattr(own, key) != getattr(default, key):
            raise InputError(
                f"{document.name} was read with {key}={getattr(own, key)!r}, but this call has "
                f"{key}={changes[key]!r}. Give both the same."
            )
    if not changes:
        return document
    read_as = replace(own, **changes)
    if document.parts:
        parts = _selected(document.parts, lambda part: _as_asked(part, read_as), document.name)
        return replace(Document.joined(document.name, parts), ranges=document.ranges)
    if document.source and changes.keys() - {"layer", "spelling", "boundaries"}:
        again = _kept(replace(document.source, read_as=read_as), document.name)
        return replace(functools.reduce(within, document.ranges, again), name=document.name)
    if chosen := changes.keys() & {"speaker", "select", "field", "format"}:
        raise InputError(
            f"{document.name} has no file to apply {min(chosen)} to. Give it to read()."
        )
    return replace(document, read_as=read_as)


def _kept(source: Source, name: str) -> Document:
    fresh = replace(source, warnings=[])  # it alone comes to hold the decoded text
    return replace(select(fresh, find_format(fresh), name), source=source)


def _open(
    path: Path, read_as: ReadAs, data: bytes | None = None, keep_source: bool = False
) -> list[Document]:
    def open_one(source: Source) -> Document:
        document = _kept(source, printable(source.member or Path(source.name).name))
        return document if keep_source else replace(document, source=None)

    return _selected(bound(_sources(path, read_as, data), path), open_one, str(path))


def _selected(
    files: Iterable[File], open_one: Callable[[File], Document], folder: str
) -> list[Document]:
    documents, passed_over = [], []
    for file in files:
        try:
            documents.append(open_one(file))
        except NothingSelectedError as error:  # a speaker need not be in every play of a folder
            passed_over.append((file, error))
    if not documents:
        raise passed_over[0][1]
    if passed_over:
        log.warning(
            "%s: left out %d of its files, such as %s, which have nothing that is selected.",
            *(folder, len(passed_over), Path(passed_over[0][0].name).name),
        )
    return documents


def _sources(path: Path, read_as: ReadAs, data: bytes | None) -> Iterator[Source]:
    for file in list_documents(path) if data is None else [path]:
        source = Source(str(file), read_limited(file) if data is None else data, read_as)
        if not is_archive(source):
            yield source
            continue
        for member in archive_sources(source):
            if is_archive(member):
                raise InputError(f"{member.name} is an archive in an archive. Unpack it first.")
            yield member
