"""The options that say how a file is read, and which of its words are wanted."""

from dataclasses import dataclass

from runner.io.passage import LAYERS
from tasks import defaults
from tasks.errors import InputError
from tasks.text.cleaning import Cleaning
from tasks.text.decoding import check_encoding
from tasks.text.language import check_language

COUNTING = ("language", "layer", "spelling", "boundaries")
"""The options that all texts of one analysis must share. The rest choose a file's passages."""


@dataclass(frozen=True)
class Reading:
    encoding: str | None = None
    language: str = defaults.LANGUAGE
    format: str | None = None
    layer: str = defaults.LAYER
    speaker: tuple[str, ...] = ()
    select: str | None = None
    spelling: str = defaults.SPELLING
    boundaries: str = defaults.BOUNDARIES
    field: str | None = None

    def __post_init__(self) -> None:
        named = [self.speaker] if isinstance(self.speaker, str) else self.speaker or ()
        object.__setattr__(self, "speaker", tuple(named))
        if not all(isinstance(name, str) and name.strip() for name in self.speaker):
            raise InputError("--speaker is empty. Give a speaker's name or id.")
        if self.layer not in LAYERS:
            raise InputError(f"--layer is {self.layer!r}. Choose among {', '.join(LAYERS)}.")
        check_language(self.language)
        if self.encoding:
            check_encoding(self.encoding)

    def cleaning(self) -> Cleaning:
        """The cleaning that drops no word."""
        return Cleaning(
            entities="none",
            language=self.language,
            spelling=self.spelling,
            boundaries=self.boundaries,
        )
