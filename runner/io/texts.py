"""What a user may give as a text: a path or a Document. It is resolved here, once."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from runner.io.document import Document
from runner.io.read_as import COUNTING, ReadAs
from tasks.errors import InputError

Text = str | Path | Document
Texts = Text | Iterable[Text] | Mapping[str, Text | Iterable[Text]]
"""One text, several, or each author's name with his or her texts."""
Options = TypeVar("Options", bound=ReadAs)

UNNAMED = "text"
_LONGEST_PATH = 1024
# Several lines, or five words that have neither a folder nor a suffix.
_PROSE = re.compile(r"\n|^(?!.*(/|\.\w+$))(\S+ +){4}")


def as_text(text: Text) -> Path | Document:
    if isinstance(text, Document):
        return text
    if not isinstance(text, str | os.PathLike):
        raise InputError(
            f"A text is a path or a Document, not {type(text).__name__}. "
            "runner.text() makes a Document from a string or a list of tokens."
        )
    is_prose = isinstance(text, str) and (len(text) > _LONGEST_PATH or _PROSE.search(text))
    if is_prose and not os.path.lexists(text):
        raise InputError(
            f"A string is taken for a path, and {str(text)[:40]!r}… is none. "
            "runner.text() makes a Document from a string."
        )
    return Path(text)


def as_texts(texts: Texts) -> list[Path | Document]:
    if isinstance(texts, Mapping):
        return [text for some in texts.values() for text in as_texts(some)]
    if isinstance(texts, str) or not isinstance(texts, Iterable):
        return [as_text(texts)]
    return list(map(as_text, texts))


def name_of(text: Text) -> str:
    """For messages: a path as it was typed, or a Document's name."""
    return printable(text.name if isinstance(text, Document) else str(text))


def printable(name: str) -> str:
    """A file's name may hold bytes that are no text, and that no report could store."""
    return name.encode(errors="replace").decode()


def same_text(one: Text, other: Text) -> bool:
    """Whether both are one file or one Document. Two ranges of a file are two texts."""
    if isinstance(one, Document) or isinstance(other, Document):
        return one == other
    return Path(one).resolve() == Path(other).resolve()


def as_read(texts: Iterable[Text], read_as: Options) -> Options:
    """A call's options. What it leaves at the default is as its Documents were read."""
    documents, default = [text for text in texts if isinstance(text, Document)], ReadAs()
    for key in COUNTING:
        unset = getattr(default, key)
        names = {getattr(document.read_as, key): document.name for document in documents}
        names.pop(unset, None)
        if len(names) > 1:
            found = " and ".join(f"{name} with {key}={value!r}" for value, name in names.items())
            raise InputError(f"The texts were read differently: {found}. Read them alike.")
        if names and getattr(read_as, key) == unset:
            read_as = replace(read_as, **{key: next(iter(names))})
    return read_as
