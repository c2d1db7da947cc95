"""A shelf as JSON: versioned, checked on loading, and holding no run of text beyond two words."""

import base64
import binascii
import hashlib
import json
import zlib
from dataclasses import asdict
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from tasks.arrays import Matrix
from tasks.authorship.known_pairs import PERCENTILES, KnownPairs
from tasks.authorship.profiles import BLOCK_WORDS
from tasks.authorship.samples import PARTS
from tasks.authorship.scan.stored import StoredScanner, dump_scanner
from tasks.authorship.shelf import FEWEST_AUTHORS, Shelf, ShelvedBook
from tasks.authorship.shelf_limits import Limits
from tasks.authorship.space import Space, from_cosines, unbent
from tasks.authorship.tokens import TOKENS_VERSION
from tasks.errors import InputError

FORMAT = "runner-shelf"
# Raise this with any change to the profile or the distance: the known pairs depend on both.
FORMAT_VERSION = 2
# By version. Version 1 also has no weights, bounds or fingerprints, and its parts are not deflated.
_BLOCK_WORDS = {1: 2500, 2: BLOCK_WORDS}
_STEPS = {1: 127, 2: 6}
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
    same_bound: _Share | None = None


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
    weights: list[Annotated[float, Field(ge=0, le=1000)]] | None = None
    parts: list[str]  # for each book, its unweighted rows of Space.parts as signed bytes
    fingerprints: list[str] | None = None
    scanner: StoredScanner | None = None
    credit: str = ""
    checksum: str | None = None

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not len(set(self.features)) == len(self.features) == len(self.mean) == len(self.scale):
            raise ValueError("features, mean and scale do not match")
        if self.version > 1 and len(self.weights or ()) != len(self.features):
            raise ValueError("features and weights do not match")
        if not len(self.parts) == len(self.fingerprints or self.parts) == len(self.books):
            raise ValueError("parts, fingerprints and books do not match")
        if len({book.author for book in self.books}) < FEWEST_AUTHORS:
            raise ValueError("it has too few authors")
        rising = [[level.noise for level in self.known]]
        rising += [kind for level in self.known for kind in (level.same, level.different)]
        if any(values != sorted(values) for values in rising):
            raise ValueError("the known pairs are out of order")
        return self


def dump_shelf(shelf: Shelf) -> str:
    space = shelf.space
    parts = space.parts / np.maximum(space.weights, 1e-12) * _STEPS[FORMAT_VERSION]
    steps = parts.round().astype(np.int8).reshape(len(shelf.books), -1)
    stored: dict[str, Any] = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "tokens_version": shelf.tokens_version,
        "language": shelf.language,
        "scope": shelf.scope,
        "credit": shelf.credit,
        "books": [asdict(book) for book in shelf.books],
        "limits": {name: round(limit, 4) for name, limit in asdict(shelf.limits).items()},
        "known": [
            {
                name: np.round(values if name == "noise" else unbent(values), 4).tolist()
                for name, values in vars(level).items()
                if values is not None
            }
            for level in shelf.known
        ],
        "features": shelf.features,
        "mean": space.mean.astype(float).round(6).tolist(),
        "scale": space.scale.astype(float).round(6).tolist(),
        "weights": space.weights.astype(float).round(3).tolist(),
        "parts": [_encoded(_deflated(book.tobytes())) for book in steps],
        "fingerprints": [_encoded(f.astype("<u4").tobytes()) for f in shelf.fingerprints or ()],
        "scanner": dump_scanner(shelf.scanner) if shelf.scanner else None,
    }
    stored["checksum"] = _checksum(stored)
    compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    return (
        "{\n" + ",\n".join(f'"{key}": {compact(value)}' for key, value in stored.items()) + "\n}\n"
    )


def parse_shelf(data: bytes, name: str) -> Shelf:
    stored = _validated(data, name)
    try:
        parts = _parts(stored)
        fingerprints = [np.frombuffer(_decoded(f), "<u4") for f in stored.fingerprints or ()]
    except (binascii.Error, zlib.error, ValueError) as error:
        raise InputError(f"The shelf {name} is damaged: its parts are cut. {_REBUILD}") from error
    authors = np.unique([book.author for book in stored.books], return_inverse=True)[1]
    weights = np.array(stored.weights or [1] * len(stored.features), dtype=np.float32)
    space = Space(
        mean=np.array(stored.mean, dtype=np.float32),
        scale=np.array(stored.scale, dtype=np.float32),
        parts=parts * weights,
        part_authors=np.repeat(authors, PARTS),
        weights=weights,
        within_authors=stored.version > 1,
    )
    return Shelf(
        language=stored.language,
        scope=stored.scope,
        books=stored.books,
        features=stored.features,
        space=space,
        known=[
            KnownPairs(
                k.noise, _bent(k.same), _bent(k.different), k.same_bound and _bent(k.same_bound)
            )
            for k in stored.known
        ],
        limits=stored.limits,
        fingerprints=fingerprints or None,
        scanner=stored.scanner.scanner() if stored.scanner else None,
        credit=stored.credit,
        block_words=_BLOCK_WORDS[stored.version],
        tokens_version=stored.tokens_version,
    )


def is_unedited_shelf(data: bytes) -> bool:
    """True too of an empty or cut-off one, and of version 1, which has no checksum to go by."""
    try:
        values = json.loads(data)
    except (ValueError, RecursionError):
        return not data or data.startswith(f'{{\n"format": "{FORMAT}"'.encode())
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        return False
    return values.pop("checksum", None) in (None, _checksum(values))


def _checksum(values: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def _bent(stored: Any) -> Any:
    """A file holds one minus the cosine, cut to 0 and 2."""
    return from_cosines(1 - np.array(stored))[()]


def _parts(stored: _Stored) -> Matrix:
    books, width = list(map(_decoded, stored.parts)), len(stored.features)
    if stored.version > 1:
        books = [zlib.decompressobj().decompress(book, PARTS * width + 1) for book in books]
    steps = np.array([np.frombuffer(book, np.int8) for book in books])
    return (steps.reshape(len(books) * PARTS, width) / _STEPS[stored.version]).astype(np.float32)


def _deflated(data: bytes) -> bytes:
    # The values are few but follow no pattern, so a search for repeats would only add bytes.
    deflater = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
    return deflater.compress(data) + deflater.flush()


def _encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _decoded(text: str) -> bytes:
    return base64.b64decode(text, validate=True)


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
    known_tokens = values.get("tokens_version") in range(1, TOKENS_VERSION + 1)
    if values.get("version") not in range(1, FORMAT_VERSION + 1) or not known_tokens:
        raise InputError(f"The shelf {name} was built by another version of runner. {_REBUILD}")
    try:
        return _Stored.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "its contents"
        raise InputError(
            f"The shelf {name} is damaged at {place}: {fault['msg']}. {_REBUILD}"
        ) from error
