"""manifest.json: all that decides a run's numbers, and the guard against mixing two runs."""

import dataclasses
import functools
import logging
import uuid
from collections.abc import Collection
from importlib import metadata
from typing import Any, Self

from pydantic import BaseModel, Field, field_validator, model_validator

from runner.runs.encoders import IMPLIED, Record
from runner.study.config import INHERITED_KEYS, Config, Pair, method_table
from runner.study.own_code import OwnRecord
from runner.study.plan import Cell, Commingler, Stream
from tasks.classify import Method
from tasks.significance import pinned_null
from tasks.text.commingling import Commingling

log = logging.getLogger(__name__)

FORMAT_VERSION = 2
METHOD_VERSION = 1
"""Raise this when features, classifiers or seeds change what a batch gives."""

DISTRIBUTION = "sequential-stylometry"
_PACKAGES = "ray numpy scipy numba scikit-learn spacy transformers torch mlflow pydantic"

# Keys that add work, place it, or only change how stored batches are summed up. Masks and models
# are compared by content instead, so that they may move.
_FREE_KEYS = {"name", "corpus", "download", "pairs", "grid", "nulls", "fdr", "alpha", "tracking"}
_FREE_KEYS |= {
    "encoding",
    "masks",
    "keep",
    "spacy_model",
    "neural",
    "known_authors",
    "shelf",
    "style",
}

# What a run did before each of these keys existed. A new fixed key needs its line here.
_IMPLIED: dict[str, Any] = {
    "sampler": "independent",
    "commingle": "once",
    "format": None,
    "layer": "word",
    "speaker": [],
    "select": None,
    "field": None,
    "spelling": "keep",
    "boundaries": "characters",
    "keep": None,
    "punctuation": False,
}


class TextRecord(BaseModel):
    sha256: str
    """Of the text as it was read: decoded, and without Gutenberg's boilerplate."""
    file: str | None = None
    file_sha256: str | None = None
    words: dict[Stream, str] = {}
    """The names of its files in words/."""


class ComminglingRecord(BaseModel):
    pair: str
    unit_length: int
    stream: Stream
    units_1: int
    units_2: int
    points: tuple[int, ...]
    sizes: tuple[int, ...]

    def commingling(self) -> Commingling:
        return Commingling(self.units_1, self.units_2, self.points, self.sizes)


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    run_id: str = Field(default_factory=lambda: uuid.uuid4().hex, pattern="^[0-9a-f]{32}$")
    config: Config
    """That of the latest launch. The folder may hold more pairs and settings."""
    synthetic: bool = False
    pairs: dict[str, Pair] = {}
    settings: dict[str, Any] = {}
    """What every result in the folder shares."""
    neural_settings: dict[str, Any] = {}
    model_revision: str | None = None
    rival_settings: dict[str, dict[str, Any]] = {}
    """Like `neural_settings`, for each of `neural.rivals`."""
    null_versions: dict[str, int] = {}
    own_code: dict[str, OwnRecord] = {}
    texts: dict[str, TextRecord] = {}
    comminglings: list[ComminglingRecord] = []
    """Those of batch 0. With `commingle: each-batch`, the others follow from the seed."""
    authorship: dict[str, dict[str, Any]] = {}
    packages: dict[str, str] = {}
    """Those of the latest launch that computed something."""
    earlier_packages: list[dict[str, str]] = []
    mlflow_store: str | None = None
    """The SQLite file that holds this run's records, unless they went to a server."""

    @model_validator(mode="before")
    @classmethod
    def _migrate(cls, content: Any) -> Any:
        """Spell out what an earlier release left unsaid, or today's defaults would fill it in."""
        if "format_version" not in content:
            return content
        spelled_out = {part: _IMPLIED | content[part] for part in ("config", "settings")}
        return content | spelled_out | {"format_version": FORMAT_VERSION}

    @field_validator("neural_settings")
    @classmethod
    def _with_implied(cls, record: Record) -> Record:
        return record and IMPLIED | record

    @property
    def encoders(self) -> dict[str, Record]:
        """By the names of `Neural.encoders`."""
        return ({"": self.neural_settings} if self.neural_settings else {}) | self.rival_settings

    @property
    def kept_words(self) -> frozenset[str] | None:
        """The words of `keep`, which the folder holds so that it needs no file of them."""
        return frozenset(self.settings.get("keep") or ()) or None

    def null_as_run(self, null: str) -> str:
        """The name in NULLS of the version of `null` that this run uses."""
        return pinned_null(null, self.null_versions[null]) if null in self.null_versions else null

    @property
    def methods(self) -> dict[str, Method]:
        """Every method that the folder may hold, by name. A user's own cannot be run from here."""
        table = method_table(self.own_code.values())
        neural = [name for name, method in table.items() if method.weighting is None]
        names = [f"{name}@{rival}" for rival in self.rival_settings for name in neural]
        table.update({name: table[name] for name in names})
        return table

    @functools.cached_property
    def _records(self) -> dict[tuple[str, int, Stream], ComminglingRecord]:
        return {(r.pair, r.unit_length, r.stream): r for r in self.comminglings}

    def __copy__(self) -> Self:
        copy = super().__copy__()
        vars(copy).pop("_records", None)  # The copy may be given other comminglings.
        return copy

    def commingling(self, cell: Cell, batch: int = 0) -> Commingling:
        first = self._records[cell.pair, cell.unit_length, cell.stream].commingling()
        return Commingler.of(self.config).for_batch(cell, batch, first)

    def add_comminglings(self, drawn: dict[tuple[str, int, Stream], Commingling]) -> None:
        kept = [record for key, record in self._records.items() if key not in drawn]
        del vars(self)["_records"]
        self.comminglings = kept + [
            ComminglingRecord(pair=pair, unit_length=length, stream=stream, **dataclasses.asdict(c))
            for (pair, length, stream), c in drawn.items()
        ]

    def note_packages(self) -> None:
        current = package_versions()
        if self.packages and self.packages != current:
            self.earlier_packages.append(self.packages)
        self.packages = current


def package_versions() -> dict[str, str]:
    versions = {}
    for name in (DISTRIBUTION, *_PACKAGES.split()):
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return versions


def fixed_settings(config: Config) -> dict[str, Any]:
    """The config's keys that may not change in a run folder. A new key is fixed by default."""
    return config.model_dump(mode="json", exclude=_FREE_KEYS) | {"method_version": METHOD_VERSION}


def _continuing(stored: Manifest, new: Manifest) -> Manifest:
    """`new`, with the methods that `stored` began with wherever the user asked for no other."""
    unasked = [key for key in INHERITED_KEYS if key not in new.config.model_fields_set]
    kept = {key: getattr(stored.config, key) for key in unasked}
    for null in new.null_versions:
        stored.null_as_run(null)  # Refuses a version that this release does not have.
    added = {null: v for null, v in new.null_versions.items() if null not in stored.null_versions}
    return new.model_copy(
        update={
            "config": new.config.model_copy(update=kept),
            "settings": new.settings | kept,
            "null_versions": stored.null_versions | added,
        }
    )


def conflicts(stored: Manifest, new: Manifest, *, embedded_by: Collection[str]) -> list[str]:
    """Why `new` could not stand beside `stored`, which has results of the encoders named."""
    new = _continuing(stored, new)
    found = _changed(stored.settings, new.settings)
    for name in sorted(embedded_by):
        changes = _changed(stored.encoders.get(name, {}), new.encoders.get(name, {}))
        found += [f"for the rival {name}, {change}" if name else change for change in changes]
    # Without neural methods the model is not looked up, so only its name can be compared.
    if "" in embedded_by and not new.neural_settings:
        keys = {"model", "tokenizer", "revision", "long_units", "text"}
        before, after = (m.config.neural.model_dump(include=keys) for m in (stored, new))
        found += [f"neural.{change}" for change in _changed(before, after)]
    for name, text in new.texts.items():
        if stored.texts.get(name, text).sha256 != text.sha256:
            found.append(f"the text {name} has changed")
    for name, pair in new.pairs.items():
        old = stored.pairs.get(name, pair)
        if (old.text_1, old.text_2) != (pair.text_1, pair.text_2):
            found.append(f"the pair {name} has other texts")
    return found


def _changed(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    return [
        f"{key} has changed"
        if isinstance(value, list) or isinstance(before[key], list)
        else f"{key} was {before[key]}, is {value}".replace("None", "not set")
        for key, value in after.items()
        if key in before and before[key] != value
    ]


def merged(stored: Manifest, new: Manifest) -> Manifest:
    """`stored`, extended by a launch that does not conflict with it."""
    asked, new = new, _continuing(stored, new)
    kept = [f"{key}: {v}" for key, v in new.settings.items() if asked.settings[key] != v]
    for null, version in asked.null_versions.items():
        if new.null_versions[null] != version:
            kept.append(f"version {new.null_versions[null]} of the null {null}")
    if kept:
        log.info(f"This run keeps the methods that it began with ({'; '.join(kept)}).")
    texts = {
        name: text.model_copy(update={"words": stored.texts.get(name, text).words | text.words})
        for name, text in new.texts.items()
    }
    return stored.model_copy(
        update={
            "config": new.config,
            "pairs": stored.pairs | new.pairs,
            "settings": stored.settings | new.settings,
            "neural_settings": new.neural_settings or stored.neural_settings,
            "model_revision": new.model_revision or stored.model_revision,
            "rival_settings": stored.rival_settings | new.rival_settings,
            "null_versions": new.null_versions,
            "own_code": stored.own_code | new.own_code,
            "texts": stored.texts | texts,
        }
    )
