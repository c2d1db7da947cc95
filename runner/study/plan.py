"""From a config to its cells, and from unfinished cells to work items. Nothing here does I/O."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from runner.study.config import Config, Grid, method_table
from tasks.errors import InputError
from tasks.seeds import derive_seed
from tasks.significance import check_size
from tasks.text.commingling import Commingling, commingle

MOST_CELLS = 1_000_000
MOST_TESTS = 40_000_000
ITEM_SECONDS = 2.0
"""Long enough to hide Ray's overhead, short enough that a lost machine loses little."""

BATCH_VALUES = ("m", "mcc", "p", "smaller_cluster")
"""What is kept of a batch under each null. Their order is part of the ledger's format."""

Stream = Literal["ngram", "neural", "style", "written"]
"""Which words of a book are read: by n-gram methods, encoders, the style test, or measures."""
Source = tuple[str, int, str]


class Cell(NamedTuple):
    """One pair at one setting. Neural cells have no tokens (""), n (0) or features (0)."""

    pair: str
    method: str
    tokens: str
    n: int
    unit_length: int
    features: int

    @property
    def stream(self) -> Stream:
        return "ngram" if self.tokens else "neural"

    @property
    def encoder(self) -> str:
        """The rival's name in METHOD@RIVAL; empty for `neural.model`, and for n-grams."""
        return self.method.partition("@")[2]

    @property
    def counting(self) -> tuple[str, str, int, int]:
        """Cells that agree in this share one matrix of counts or embeddings."""
        return self.pair, self.tokens, self.n, self.unit_length

    @property
    def source(self) -> Source:
        """Cells that agree in this read the same words (unit length 0) or embeddings."""
        return self.pair, 0 if self.tokens else self.unit_length, self.encoder

    def __str__(self) -> str:
        setting = f"{self.tokens} {self.n}-grams, f = {self.features}, " if self.tokens else ""
        return f"{self.pair}, {self.method}, {setting}unit length {self.unit_length}"


class Job(NamedTuple):
    """Some batches of one cell, each to be tested against `nulls`."""

    cell: Cell
    nulls: tuple[str, ...]
    batches: tuple[int, ...]


class PairOutcome(NamedTuple):
    """What a measure or the style test found for a whole pair."""

    status: Literal["ok", "too_short", "failed"]
    value: Mapping[str, Any] = {}
    error: str | None = None


@dataclass(frozen=True)
class WorkItem:
    """One Ray task: jobs of one pair that read the same words or embeddings."""

    jobs: tuple[Job, ...]
    seconds: float
    attempt: int = 1

    @property
    def source(self) -> Source:
        return self.jobs[0].cell.source


def cells_per_pair(grid: Grid, encoders: int = 1) -> int:
    orders = len(grid.word_ngrams) + len(grid.char_ngrams)
    per_length = orders * len(grid.features) * len(grid.ngram_methods)
    per_length += encoders * len(grid.neural_methods)
    return per_length * len(grid.unit_lengths)


def plan_cells(config: Config) -> list[Cell]:
    grid = config.grid
    count = cells_per_pair(grid, len(config.neural.encoders())) * len(config.pairs)
    tests = count * config.batches * len(config.nulls)
    if count > MOST_CELLS or tests > MOST_TESTS:
        raise InputError(
            f"grid: {count:,} cells and {tests:,} tests are more than one run folder holds "
            f"({MOST_CELLS:,} and {MOST_TESTS:,}). Split the study with --pairs and --out."
        )
    orders = [("word", n) for n in grid.word_ngrams] + [("char", n) for n in grid.char_ngrams]
    # Methods of one weighting follow each other, and share its matrix.
    table = method_table(grid.own)
    methods = sorted(grid.ngram_methods, key=lambda name: str(table[name].weighting))
    neural = config.neural.with_rivals(grid.neural_methods)
    cells = []
    for pair in config.pairs:
        for (tokens, n), length, features, method in itertools.product(
            orders, grid.unit_lengths, grid.features, methods
        ):
            cells.append(Cell(pair.name, method, tokens, n, length, features))
        for length, method in itertools.product(grid.unit_lengths, neural):
            cells.append(Cell(pair.name, method, "", 0, length, 0))
    return cells


@dataclass(frozen=True)
class Commingler:
    """Draws a run's comminglings. All the methods of a pair and unit length get the same."""

    seed: int
    blocks: int | None
    mean_blocks: float
    each_batch: bool

    @classmethod
    def of(cls, config: Config) -> "Commingler":
        return cls(config.seed, config.blocks, config.mean_blocks, config.commingle == "each-batch")

    def first(self, cell: Cell, units_1: int, units_2: int) -> Commingling:
        """That of batch 0, which the manifest stores."""
        return _draw(self, units_1, units_2, cell.pair, cell.unit_length)

    def for_batch(self, cell: Cell, batch: int, first: Commingling) -> Commingling:
        if batch == 0 or not self.each_batch:
            return first
        return _draw(self, first.units_1, first.units_2, cell.pair, cell.unit_length, batch)


@functools.lru_cache(maxsize=1024)
def _draw(rules: Commingler, units_1: int, units_2: int, *key: str | int) -> Commingling:
    rng = np.random.default_rng(derive_seed(rules.seed, "commingling", *key))
    return commingle(units_1, units_2, rng, blocks=rules.blocks, mean_blocks=rules.mean_blocks)


class PairLayouts:
    """Each pair's first comminglings, given how many words its books have in each stream."""

    def __init__(self, config: Config, word_count: Callable[[str, Stream], int]) -> None:
        self.config = config
        self.methods = method_table(config.grid.own)
        self.drawn: dict[tuple[str, int, Stream], Commingling] = {}
        self._word_count = word_count
        self._pairs = {pair.name: pair for pair in config.pairs}
        self._options = config.classifier_options()

    def commingling(self, cell: Cell) -> Commingling:
        key = (cell.pair, cell.unit_length, cell.stream)
        if key not in self.drawn:
            pair = self._pairs[cell.pair]
            units_1, units_2 = (
                sum(self._word_count(book, cell.stream) // cell.unit_length for book in side)
                for side in (pair.text_1, pair.text_2)
            )
            self.drawn[key] = Commingler.of(self.config).first(cell, units_1, units_2)
        return self.drawn[key]

    def labelled(self, cell: Cell) -> int:
        """The m of the cell's tests; 0 if it is too short to have any."""
        texts, method = self.commingling(cell), self.methods[cell.method]
        sizes = (texts.units_1, texts.units_2, self._options)
        return 0 if method.too_short(*sizes) else method.labelled(*sizes)

    def split(self, jobs: Sequence[Job]) -> tuple[list[Job], list[Job]]:
        """The jobs that are too short, and the rest. Refuses tests past the limit on size."""
        sizes = [self.labelled(job.cell) for job in jobs]
        check_size(max(sizes, default=0), self.config.surrogates)
        too_short = [job for job, m in zip(jobs, sizes, strict=True) if not m]
        return too_short, list(itertools.compress(jobs, sizes))


def pack(
    jobs: Iterable[Job],
    batch_seconds: Callable[[Job], float],
    counting_seconds: Callable[[Cell], float],
) -> Iterator[WorkItem]:
    """Group jobs into items of about ITEM_SECONDS: many cheap cells, or part of a dear one."""
    held: list[Job] = []
    seconds = 0.0
    for job in jobs:
        if held and held[-1].cell.source != job.cell.source:
            yield WorkItem(tuple(held), seconds)
            held, seconds = [], 0.0
        each = batch_seconds(job)
        size = max(1, round(ITEM_SECONDS / each))
        for start in range(0, len(job.batches), size):
            piece = job._replace(batches=job.batches[start : start + size])
            if not held or held[-1].cell.counting != job.cell.counting:
                seconds += counting_seconds(job.cell)
            held.append(piece)
            seconds += each * len(piece.batches)
            if seconds >= ITEM_SECONDS:
                yield WorkItem(tuple(held), seconds)
                held, seconds = [], 0.0
    if held:
        yield WorkItem(tuple(held), seconds)
