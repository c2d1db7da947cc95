"""The options that say how a file is read, and which of its words are wanted."""

from dataclasses import dataclass

from runner.io.passage import LAYERS
from runner.options import ReadOptions
from tasks.errors import InputError
from tasks.text.cleaning import Cleaning
from tasks.text.decoding import check_encoding
from tasks.text.language import check_language

COUNTING = ("language", "layer", "spelling", "boundaries")
"""The options that all texts of one analysis must share. The rest choose a file's passages."""


@dataclass(frozen=True)
class ReadAs(ReadOptions):
    def __post_init__(self) -> None:
        named = [self.speaker] if isinstance(self.speaker, str) else self.speaker or ()
        object.__setattr__(self, "speaker", tuple(named))
        if not all(isinstance(name, str) and name.strip() for name in self.speaker):
            raise InputError("--speaker is empty. Give a speaker's name or id.")
        if self.layer not in LAYERS:
            raise InputError(f"--layer is {self.layer!r}. Choose among {', '.join(LAYERS)}.")
        if self.field is not None and not (isinstance(self.field, str) and self.field.strip()):
            raise InputError("--field is empty. Give the name of a JSON field, or of a column.")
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
