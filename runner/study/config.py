"""What a study may say. Unknown keys are errors; defaults are the paper's values."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    field_validator,
    model_validator,
)

from runner.io.counting import Counting
from runner.io.read_as import ReadAs
from runner.study.config_neural import Neural, Section
from runner.study.own_code import OwnCode
from tasks import classify, defaults
from tasks.authorship import measures
from tasks.significance import NULLS, SAMPLERS
from tasks.text.cleaning import DIACRITICS, ENTITIES, Cleaning

INHERITED_KEYS = ("sampler", "commingle")
"""Unless the user sets them, a run folder keeps the values that it began with."""

AUTO, NEURAL = "auto", "neural"
MEASURES = (AUTO, *measures.MEASURES, NEURAL)
STYLE = "style"
"""The name under which the style test is stored, beside the measures."""
OWN_KEYS = {"methods": "estimator", "measures": "function"}
_MOST_STYLE_PAIRS = 1000


def _listed(separator: str) -> BeforeValidator:
    """Accept `500` and `500,1000` where a list is expected."""

    def as_list(value: Any) -> Any:
        if isinstance(value, str):
            return [part.strip() for part in value.split(separator) if part.strip()]
        return [] if value is None else value

    return BeforeValidator(as_list)


def _one_of(choices: Any) -> AfterValidator:
    def check(name: str) -> str:
        if name not in choices:
            raise ValueError(f"choose among {', '.join(choices)}")
        return name

    return AfterValidator(check)


def _file_stem(name: str) -> str:
    if name in (".", "..") or any(mark in name for mark in "/\\\0"):
        raise ValueError("give a text's name in the corpus folder, not a path")
    return name


_Commas = _listed(",")
_Distinct = AfterValidator(lambda values: list(dict.fromkeys(values)))
_Name = Annotated[str, Field(min_length=1, max_length=200)]
_Books = Annotated[
    list[Annotated[_Name, AfterValidator(_file_stem)]], _listed("+"), Field(min_length=1)
]
_Orders = Annotated[list[Annotated[int, Field(ge=1, le=20)]], _Commas, _Distinct]
_Share = Annotated[float, Field(gt=0, le=1)]


class Pair(Section):
    name: _Name
    text_1: _Books
    text_2: _Books
    authors: Literal["same", "different", "unknown"] = "unknown"
    genre_differs: bool = False

    @property
    def books(self) -> list[str]:
        return self.text_1 + self.text_2

    @field_validator("authors", mode="before")
    @classmethod
    def _any_case(cls, value: Any) -> Any:
        return value.strip().lower() or "unknown" if isinstance(value, str) else value

    @field_validator("genre_differs", mode="before")
    @classmethod
    def _unsure_is_no(cls, value: Any) -> Any:
        return False if value is None or str(value).lower() in ("", "unsure") else value


class Grid(Section):
    measures: Annotated[list[str], _Commas, _Distinct] = [AUTO]
    methods: Annotated[list[str], _Commas, _Distinct] = list(defaults.STUDY_METHODS)
    own: list[OwnCode] = []
    word_ngrams: _Orders = [1, 2, 3, 4]
    char_ngrams: _Orders = [1, 2, 3, 4, 5, 6]
    unit_lengths: Annotated[
        list[Annotated[int, Field(ge=1, le=1_000_000)]], _Commas, _Distinct, Field(min_length=1)
    ] = [10, 50, 100, 250, 500, 750, 1000, 2000]
    features: Annotated[list[Annotated[int, Field(ge=1, le=10_000)]], _Commas, _Distinct] = [
        defaults.FEATURES
    ]

    @property
    def neural_methods(self) -> list[str]:
        table = method_table(self.own)
        return [name for name in self.methods if table[name].weighting is None]

    @property
    def embeds(self) -> bool:
        return bool(self.neural_methods) or NEURAL in self.measures

    @property
    def ngram_methods(self) -> list[str]:
        return [name for name in self.methods if name not in self.neural_methods]

    @model_validator(mode="before")
    @classmethod
    def _own_code_apart(cls, grid: Any) -> Any:
        """Leave only its name among the methods or measures."""
        if not isinstance(grid, dict) or not isinstance(grid.get("own", []), list):
            return grid
        grid = grid | {"own": list(grid.get("own", []))}
        for key, kind in OWN_KEYS.items():
            if isinstance(grid.get(key), list):
                grid["own"] += [entry for entry in grid[key] if isinstance(entry, dict)]
                grid[key] = [e.get("name", kind) if isinstance(e, dict) else e for e in grid[key]]
        return grid

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        taken = Counter([*classify.METHODS, *MEASURES, STYLE, *(code.name for code in self.own)])
        if twice := [name for name, count in taken.items() if count > 1]:
            raise ValueError(f"the name {twice[0]} is taken: give your own code another")
        for (key, kind), ours in zip(OWN_KEYS.items(), (classify.METHODS, MEASURES), strict=True):
            known = [*ours, *(code.name for code in self.own if getattr(code, kind))]
            if unknown := [name for name in getattr(self, key) if name not in known]:
                raise ValueError(
                    f"grid.{key} has no {unknown[0]!r}: choose among {', '.join(known)}, or give "
                    f"your own as {{name: mine, {kind}: mine.py:NAME}}"
                )
        if not self.methods and not self.measures:
            raise ValueError("give methods, or measures, or both")
        if self.ngram_methods and not (self.features and (self.word_ngrams or self.char_ngrams)):
            raise ValueError("n-gram methods need features, and word_ngrams or char_ngrams")
        return self


class _Methods(dict[str, classify.Method]):
    def __missing__(self, name: str) -> classify.Method:
        """METHOD@RIVAL is a neural method, on the vectors of another encoder."""
        method, _, rival = name.partition("@")
        if not rival:
            raise KeyError(name)
        return replace(self[method], title=f"{self[method].title or method} ({rival})")


def method_table(own: Iterable[OwnCode]) -> dict[str, classify.Method]:
    """Our methods and a user's, by name. Nothing is imported for it."""
    return _Methods(classify.METHODS | {code.name: code.method() for code in own if code.estimator})


class Synthetic(Section):
    words: int = Field(default=60_000, ge=100, le=5_000_000)


class Tracking(Section):
    batch_metrics: bool = False
    artifacts: str | None = None


class Config(Section):
    name: _Name
    corpus: Path = Path("corpus")
    download: bool = False
    synthetic: Synthetic | None = None
    pairs: list[Pair] = Field(min_length=1)
    known_authors: dict[_Name, _Books] = {}
    shelf: str | None = None
    style: bool | None = None

    language: str = defaults.LANGUAGE
    encoding: str | None = None
    format: str | None = None
    layer: str = defaults.LAYER
    speaker: Annotated[list[str], _Commas] = []
    select: str | None = None
    field: str | None = None
    spelling: str = defaults.SPELLING
    boundaries: str = defaults.BOUNDARIES
    entities: Annotated[str, _one_of(ENTITIES)] = defaults.STUDY_ENTITIES
    spacy_model: str = defaults.SPACY_MODEL
    lemmas: bool = False
    diacritics: Annotated[str, _one_of(DIACRITICS)] = defaults.DIACRITICS
    masks: Annotated[list[str], _Commas] = list(defaults.STUDY_MASKS)
    cull: float = Field(default=defaults.STUDY_CULL, ge=0, le=10_000)
    keep: str | list[str] | None = None
    punctuation: bool = False

    grid: Grid = Grid()
    blocks: int | None = Field(default=None, ge=1, le=10_000)
    mean_blocks: float = Field(default=defaults.MEAN_BLOCKS, ge=0.1, le=10_000)
    commingle: Annotated[str, _one_of(("once", "each-batch"))] = defaults.COMMINGLE
    batches: int = Field(default=defaults.BATCHES, ge=1, le=10_000)
    sample_share: _Share = defaults.SAMPLE_SHARE
    train_share: float = Field(default=defaults.TRAIN_SHARE, gt=0, lt=1)
    starts: int = Field(default=defaults.STARTS, ge=1, le=1000)
    rounds: int = Field(default=defaults.ROUNDS, ge=1, le=10_000)
    feature_share: _Share = defaults.FEATURE_SHARE
    surrogates: int = Field(default=defaults.SURROGATES, ge=1, le=1_000_000)
    sampler: Annotated[str, _one_of(SAMPLERS)] = defaults.SAMPLER
    nulls: Annotated[
        list[Annotated[str, _one_of(NULLS)]], _Commas, _Distinct, Field(min_length=1)
    ] = list(defaults.STUDY_NULLS)
    fdr: Literal["across", "within"] = "across"
    alpha: float = Field(default=defaults.ALPHA, gt=0, lt=1)
    seed: int = Field(default=defaults.SEED, ge=0, lt=2**63)
    neural: Neural = Neural()
    tracking: Tracking = Tracking()

    @property
    def books(self) -> list[str]:
        return list(dict.fromkeys(book for pair in self.pairs for book in pair.books))

    @property
    def tests_style(self) -> bool:
        """Unless it is asked for, the test is spared where it would be nearly all the work."""
        cheap = bool(self.grid.methods) or len(self.pairs) <= _MOST_STYLE_PAIRS
        return cheap if self.style is None else self.style

    @property
    def measures_as_written(self) -> bool:
        """Whether measures get cased, punctuated text. If not, they get the cleaned words."""
        usual = defaults.LAYER, defaults.BOUNDARIES, defaults.DIACRITICS
        return (self.layer, self.boundaries, self.diacritics) == usual

    def for_style(self) -> Self:
        """With the defaults of `compare`, so that the style test agrees with that command."""
        usual = {
            "entities": defaults.ENTITIES,
            "masks": list(defaults.MASKS),
            "cull": defaults.CULL,
        }
        if self.keep is not None:
            del usual["masks"], usual["cull"]
        unset = {key: value for key, value in usual.items() if key not in self.model_fields_set}
        return self.model_copy(update=unset)

    def read_as(self) -> ReadAs:
        return ReadAs(**{field.name: getattr(self, field.name) for field in fields(ReadAs)})

    def counting(self) -> Counting:
        """The keys that are options of the commands too. The grid gives the n-grams."""
        return Counting(**self.model_dump(include={field.name for field in fields(Counting)}))

    def cleaning(self) -> Cleaning:
        """Of the words that n-gram methods count. It reads the masks' files."""
        return self.counting().cleaning(checked=False)

    def classifier_options(self) -> classify.Options:
        keys = {"sample_share", "train_share", "starts", "rounds", "feature_share"}
        return classify.Options(**self.model_dump(include=keys))

    @model_validator(mode="after")
    def _no_text_has_two_authors(self) -> Self:
        named = Counter(book for books in self.known_authors.values() for book in set(books))
        if twice := [book for book, count in named.items() if count > 1]:
            raise ValueError(f"known_authors gives {twice[0]} two authors: keep one")
        return self

    @field_validator("pairs")
    @classmethod
    def _names_differ(cls, pairs: list[Pair]) -> list[Pair]:
        for name, count in Counter(pair.name for pair in pairs).items():
            if count > 1:
                raise ValueError(f"{count} pairs are named {name}: give each its own name")
        return pairs
