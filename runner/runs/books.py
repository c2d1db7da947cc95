"""The words and embeddings of a run's books, as stored in its folder."""

import contextlib
import io
import itertools
from pathlib import Path
from typing import NamedTuple, get_args

import numpy as np

from runner.execution.scoring import Material, PairWords
from runner.runs.cache import Cache, content_key
from runner.runs.encoders import embeddings_key
from runner.runs.manifest import Manifest
from runner.study.plan import Cell, Stream
from tasks.arrays import FloatArray, Matrix
from tasks.errors import InputError
from tasks.features.units import unit_texts
from tasks.text.conventions import Conventions, convention_warnings, conventions

CHUNK_WORDS = 20_000
"""Part of the folder's format. Fixed chunks also make batches, and so rounding, reproducible."""


class Chunk(NamedTuple):
    """Consecutive units of a book that are embedded and stored together."""

    book: str
    unit_length: int
    start: int
    stop: int
    encoder: str = ""

    @property
    def words(self) -> int:
        return (self.stop - self.start) * self.unit_length


class Books:
    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._cache = Cache(folder)
        self._manifest = manifest
        self._encoders = {n: embeddings_key(record) for n, record in manifest.encoders.items()}
        self._counts: dict[tuple[str, Stream], int] = {}
        self._habits: dict[str, Conventions] = {}

    def has_words(self, book: str, stream: Stream) -> bool:
        name = self._words_name(book, stream)
        if self._cache.read(name) is None:
            return False
        if not self._cache.has_checksum(name):
            self._check_units(book, stream)
        return True

    def store_words(self, book: str, stream: Stream, words: str) -> None:
        self._cache.store(self._words_name(book, stream), words.encode())

    def words(self, book: str, stream: Stream) -> str:
        return self._stored(self._words_name(book, stream)).decode()

    def word_count(self, book: str, stream: Stream) -> int:
        if (book, stream) not in self._counts:
            self._counts[book, stream] = len(self.words(book, stream).split())
        return self._counts[book, stream]

    def convention_warnings(self, pair: str) -> list[str]:
        """How the two texts' stored words differ by edition, and not by writing."""
        sides = self._manifest.pairs[pair].text_1, self._manifest.pairs[pair].text_2
        found = (
            convention_warnings([self._conventions(one), self._conventions(other)])
            for one, other in itertools.product(*sides)
        )
        return next(filter(None, found), [])

    def _conventions(self, book: str) -> Conventions:
        if book not in self._habits:
            stream = next(s for s in get_args(Stream) if s in self._manifest.texts[book].words)
            self._habits[book] = conventions(book, self.words(book, stream).split())
        return self._habits[book]

    def chunks(self, pair: str, unit_length: int, encoder: str = "") -> list[Chunk]:
        """The chunks of text 1's books, then those of text 2's."""
        books = self._manifest.pairs[pair].books
        return [chunk for book in books for chunk in self._chunks_of(book, unit_length, encoder)]

    def mean_embedding(self, book: str, unit_length: int, encoder: str) -> FloatArray:
        vectors = map(self._embeddings, self._chunks_of(book, unit_length, encoder))
        return np.asarray(np.concatenate(list(vectors)).mean(axis=0, dtype=np.float64))

    def _chunks_of(self, book: str, unit_length: int, encoder: str) -> list[Chunk]:
        size = max(1, CHUNK_WORDS // unit_length)
        units = self.word_count(book, "neural") // unit_length
        starts = range(0, units, size)
        return [Chunk(book, unit_length, s, min(s + size, units), encoder) for s in starts]

    def units(self, chunk: Chunk) -> list[str]:
        first, last = chunk.start * chunk.unit_length, chunk.stop * chunk.unit_length
        words = self.words(chunk.book, "neural").split(maxsplit=last)
        return unit_texts(words[first:last], chunk.unit_length)

    def has_embeddings(self, chunk: Chunk) -> bool:
        return self._cache.read(self._chunk_name(chunk)) is not None

    def store_embeddings(self, chunk: Chunk, vectors: Matrix) -> None:
        data = io.BytesIO()
        np.save(data, vectors)
        self._cache.store(self._chunk_name(chunk), data.getvalue())

    def material(self, cell: Cell) -> Material:
        """What a worker needs of the books to score `cell`."""
        if cell.stream == "neural":
            chunks = self.chunks(*cell.source)
            return np.concatenate([self._embeddings(chunk) for chunk in chunks])
        return self.pair_words(cell.pair, "ngram")

    def pair_words(self, pair: str, stream: Stream) -> PairWords:
        sides = self._manifest.pairs[pair].text_1, self._manifest.pairs[pair].text_2
        return PairWords(*(tuple(self.words(book, stream) for book in side) for side in sides))

    def _embeddings(self, chunk: Chunk) -> Matrix:
        name = self._chunk_name(chunk)
        data = self._stored(name)
        with contextlib.suppress(ValueError, EOFError):
            vectors = np.load(io.BytesIO(data))
            if len(vectors) == chunk.stop - chunk.start and np.isfinite(vectors).all():
                return vectors
        raise InputError(f"{self._cache.path(name)} is damaged. Delete it, and launch again.")

    def _check_units(self, book: str, stream: Stream) -> None:
        """Words without a checksum must at least fill the units that the run has recorded."""
        for record in self._manifest.comminglings:
            books = self._manifest.pairs[record.pair].books
            if record.stream == stream and book in books:
                units = sum(self.word_count(name, stream) // record.unit_length for name in books)
                if units != record.units_1 + record.units_2:
                    files = (str(self._cache.path(self._words_name(b, stream))) for b in books)
                    raise InputError(
                        f"The stored words of the pair {record.pair} have changed: they fill "
                        f"{units:,} units, not {record.units_1 + record.units_2:,}. Restore "
                        f"{' and '.join(files)}, or give another --out."
                    )

    def _stored(self, name: str) -> bytes:
        if (data := self._cache.read(name)) is None:
            raise InputError(
                f"{self._cache.path(name)} is missing. Copy the whole run folder, with its "
                "words/ and embeddings/, or launch the run again."
            )
        return data

    def _words_name(self, book: str, stream: Stream) -> str:
        return f"words/{self._manifest.texts[book].words[stream]}.txt"

    def _chunk_name(self, chunk: Chunk) -> str:
        words = self._manifest.texts[chunk.book].words["neural"]
        key = content_key(words, self._encoders[chunk.encoder])
        return f"embeddings/{key}/{chunk.unit_length}-{chunk.start}.npy"
