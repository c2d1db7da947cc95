"""What a format's reader is given, and what it must offer."""

import codecs
import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from runner.io.limits import refusing_damage
from runner.io.passage import Passage
from runner.io.reading import Reading
from tasks.text.decoding import decode

OPENING_BYTES = 16_384


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    reading: Reading
    member: str = ""
    """Its path in a ZIP archive."""
    in_memory: bool = False
    """Whether it was a string, so that its data is UTF-8 whatever the options or it may say."""

    @cached_property
    def text(self) -> str:
        language = self.reading.language
        return decode(self.data, name=self.name, encoding=self.encoding, language=language)

    @property
    def encoding(self) -> str | None:
        return "utf-8" if self.in_memory else self.reading.encoding

    @cached_property
    def opening(self) -> str:
        """The start of the text, decoded well enough to tell its format. It never fails."""
        start = self.data[:OPENING_BYTES].removeprefix(codecs.BOM_UTF8)
        wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = start.decode("utf-16" if wide else "utf-8", "replace")
        return text.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()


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


def lazy_reader(module: str, function: str = "read") -> Callable[[Source], list[Passage]]:
    """A reader whose module, with its libraries, is imported only for a file that needs it."""

    def read(source: Source) -> list[Passage]:
        reader = getattr(importlib.import_module(module), function)
        with refusing_damage(source.name):
            return list(reader(source))

    return read
