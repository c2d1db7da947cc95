"""A shelf as JSON: versioned, checked on loading, and holding no run of text beyond two words."""

import base64
import binascii
import json
from dataclasses import asdict
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from tasks.authorship.known_pairs import PERCENTILES, KnownPairs
from tasks.authorship.likeness import Limits
from tasks.authorship.samples import PARTS
from tasks.authorship.shelf import FEWEST_AUTHORS, Shelf, ShelvedBook
from tasks.authorship.space import Space
from tasks.authorship.tokens import TOKENS_VERSION
from tasks.errors import InputError

FORMAT = "runner-shelf"
# Raise this with any change to the profile or the distance: the known pairs depend on both.
FORMAT_VERSION = 1
_STEPS = 127
_REBUILD = "Build it again with `runner shelf build`."

_Share = Annotated[float, Field(ge=0, le=2)]
_Percentiles = Annotated[
    list[_Share], Field(min_length=len(PERCENTILES), max_length=len(PERCENTILES))
]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class _Level(_Strict):
    noise: float = Field(ge=1)
    same: _Percentiles
    different: _Percentiles


class _Stored(_Strict):
    format: str
    version: int
    tokens_version: int
    language: str = Field(min_length=1)
    scope: str = Field(min_length=1)
    books: list[ShelvedBook]
    limits: Limits
    known: list[_Level] = Field(min_length=1)
    features: list[str] = Field(min_length=1)
    mean: list[_Share]
    scale: list[Annotated[float, Field(ge=1e-7, le=2)]]
    parts: list[str]  # for each book, its rows of Space.parts as signed bytes in base 64

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not len(set(self.features)) == len(self.features) == len(self.mean) == len(self.scale):
            raise ValueError("features, mean and scale do not match")
        if len(self.parts) != len(self.books):
            raise ValueError("parts and books do not match")
        if len({book.author for book in self.books}) < FEWEST_AUTHORS:
            raise ValueError("it has too few authors")
        rising = [[level.noise for level in self.known]]
        rising += [kind for level in self.known for kind in (level.same, level.different)]
        if any(values != sorted(values) for values in rising):
            raise ValueError("the known pairs are out of order")
        return self


def dump_shelf(shelf: Shelf) -> str:
    steps = np.round(shelf.space.parts * _STEPS).astype(np.int8).reshape(len(shelf.books), -1)
    stored = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "tokens_version": TOKENS_VERSION,
        "language": shelf.language,
        "scope": shelf.scope,
        "books": [asdict(book) for book in shelf.books],
        "limits": {name: round(limit, 4) for name, limit in asdict(shelf.limits).items()},
        "known": [
            {name: np.round(values, 4).tolist() for name, values in vars(level).items()}
            for level in shelf.known
        ],
        "features": shelf.features,
        "mean": shelf.space.mean.astype(float).round(6).tolist(),
        "scale": shelf.space.scale.astype(float).round(6).tolist(),
        "parts": [base64.b64encode(book.tobytes()).decode() for book in steps],
    }
    lines = (f'"{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in stored.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def parse_shelf(data: bytes, name: str) -> Shelf:
    stored = _validated(data, name)
    try:
        steps = [np.frombuffer(base64.b64decode(p, validate=True), np.int8) for p in stored.parts]
        parts = np.array(steps).reshape(len(stored.books) * PARTS, len(stored.features))
    except (binascii.Error, ValueError) as error:
        raise InputError(f"The shelf {name} is damaged: its parts are cut. {_REBUILD}") from error
    authors = np.unique([book.author for book in stored.books], return_inverse=True)[1]
    space = Space(
        mean=np.array(stored.mean, dtype=np.float32),
        scale=np.array(stored.scale, dtype=np.float32),
        parts=(parts / _STEPS).astype(np.float32),
        part_authors=np.repeat(authors, PARTS),
    )
    known = [KnownPairs(k.noise, np.array(k.same), np.array(k.different)) for k in stored.known]
    return Shelf(
        stored.language, stored.scope, stored.books, stored.features, space, known, stored.limits
    )


def _validated(data: bytes, name: str) -> _Stored:
    try:
        values = json.loads(data)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        raise InputError(
            f"{name} is not a shelf, or not all of one. Name a file that `runner shelf build` "
            "wrote."
        )
    if (values.get("version"), values.get("tokens_version")) != (FORMAT_VERSION, TOKENS_VERSION):
        raise InputError(f"The shelf {name} was built by another version of runner. {_REBUILD}")
    try:
        return _Stored.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "its contents"
        raise InputError(
            f"The shelf {name} is damaged at {place}: {fault['msg']}. {_REBUILD}"
        ) from error
