"""What a format's reader is given, and what it must offer."""

import codecs
import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

from runner.io.limits import refusing_damage
from runner.io.passage import Passage
from runner.io.read_as import ReadAs
from tasks.text.decoding import decode

OPENING_BYTES = 16_384
PROLOGUE = r"(?:\s|<\?[^>]*>|<!--.*?-->)*+"
"""What may stand before the first tag of HTML or XML."""


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    read_as: ReadAs
    member: str = ""
    """Its path in a ZIP archive."""
    depth: int = 0
    """How many files it lies within."""
    is_utf8: bool = False
    """Whatever the options or its own markup say, as when it was a string in memory."""
    later_pages: tuple["Source", ...] = ()
    """Where each page of a book has a file of its own, those after this one."""
    warnings: list[str] = field(default_factory=list, compare=False)
    """What its reader has to tell the user."""

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    @cached_property
    def text(self) -> str:
        return self.decode()

    def decode(self, declared: str | None = None, language: str | None = None) -> str:
        return decode(
            self.data,
            name=self.name,
            encoding=self.encoding,
            language=language or self.read_as.language,
            declared=declared,
            warn=self.warn,
        )

    def part(self, name: str, data: bytes) -> "Source":
        """A file inside this one, whose warnings are this one's."""
        return replace(
            self, name=f"{self.name} ({name})", data=data, member=name, depth=self.depth + 1
        )

    @property
    def encoding(self) -> str | None:
        return "utf-8" if self.is_utf8 else self.read_as.encoding

    @cached_property
    def opening(self) -> str:
        """The start of the text, decoded well enough to tell its format. It never fails."""
        start = self.data[:OPENING_BYTES].removeprefix(codecs.BOM_UTF8)
        wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = start.decode("utf-16" if wide else "utf-8", "replace")
        return text.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")

    @property
    def suffix(self) -> str:
        return PurePath(self.member or self.name).suffix.lower()


@dataclass(frozen=True)
class Format:
    name: str
    """What `--format` calls it."""
    suffixes: tuple[str, ...]
    detect: Callable[[Source], bool]
    """Quick, and by the content: every plain novel passes through all of these."""
    read: Callable[[Source], Iterable[Passage]]
    lined: bool = False
    """Whether its passages, joined by line ends, are line for line the file."""
    selects: bool = False
    """Whether `read` honours `--select`."""


def lazy_reader(
    package: str, module: str, function: str = "read"
) -> Callable[[Source], list[Passage]]:
    """A reader whose module, with its libraries, is imported only for a file that needs it."""

    def read(source: Source) -> list[Passage]:
        reader = getattr(importlib.import_module(f"{package}.{module}"), function)
        with refusing_damage(source.name):
            return list(reader(source))

    return read
