"""Read many files once each, on this machine's cores or on a Ray cluster."""

import contextlib
import functools
import gc
import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeGuard

from runner.direct.library.measuring import Measuring
from runner.direct.quoting import written
from runner.errors import WorkError
from runner.io.account import Account, account_of
from runner.io.document import Document
from runner.io.documents import open_document
from runner.io.limits import read_limited
from runner.io.selection import NothingSelectedError
from runner.io.texts import name_of
from tasks.authorship.books import Book, excerpt
from tasks.authorship.fingerprints import Fingerprint
from tasks.authorship.texts import Profile, profile_counted
from tasks.coded import Coded
from tasks.errors import InputError
from tasks.text.language import language_warning

# Starting a process costs as much as reading a few megabytes.
_BYTES_FOR_A_CORE = 4_000_000
# The shelf travels with each batch.
_BATCH_BYTES = 2_000_000
_SPREAD_WORDS = 5000


@dataclass(frozen=True)
class Piece:
    """A whole text, or a sample of it."""

    book: Book
    reference: str
    """Of a sample."""
    profile: Profile | None
    fingerprint: Fingerprint


@dataclass(frozen=True)
class Counted:
    """What is kept of a file."""

    pieces: list[Piece]
    account: Account
    language_warning: str | None
    spread: Coded
    """Words from all over the text, which show its edition's habits."""


@dataclass(frozen=True)
class FileOutcome:
    place: int
    counted: Counted | InputError
    warnings: list[str]


@dataclass(frozen=True)
class _Batch:
    texts: dict[int, Path | Document]
    data: dict[int, bytes] = field(default_factory=dict, repr=False)


def count_files(
    texts: Sequence[Path | Document], how: Measuring, sample: int | None, address: str | None
) -> Iterator[FileOutcome]:
    """An outcome for each text, as they arrive."""
    sizes = [text.stat().st_size if _is_file(text) else 0 for text in texts]
    # The largest go first, so that no core is left alone with one at the end.
    batches, room = list[_Batch](), 0
    for place in sorted(range(len(texts)), key=lambda place: -sizes[place]):
        if room <= 0:
            batches.append(_Batch({}))
            room = _BATCH_BYTES
        batches[-1].texts[place] = texts[place]
        room -= sizes[place]
    count = functools.partial(_count_batch, how=how, sample=sample)
    if address:
        done = _on_ray(count, batches, address)
    else:
        done = _on_cores(count, batches, min(sum(sizes) // _BYTES_FOR_A_CORE + 1, len(batches)))
    for outcomes in done:
        yield from outcomes


_Count = Callable[[_Batch], list[FileOutcome]]


def _is_file(text: Path | Document) -> TypeGuard[Path]:
    return isinstance(text, Path) and text.is_file()


def _on_cores(count: _Count, batches: list[_Batch], most: int) -> Iterator[list[FileOutcome]]:
    # Unlike multiprocessing's, these workers do not run the user's script again.
    from joblib.externals import loky

    from runner.execution.connection import ONE_THREAD

    if (cores := min(loky.cpu_count(), most)) < 2:
        yield from map(count, batches)
        return
    # Looking for cycles among the remembered words would take a tenth of a worker's time.
    rarely = {"initializer": gc.set_threshold, "initargs": (100_000,)}
    pool = loky.ProcessPoolExecutor(cores, env=ONE_THREAD, **rarely)
    try:
        yield from pool.map(count, batches)
    except loky.BrokenProcessPool as error:
        raise WorkError(f"A process that read the texts was lost. {error}") from error
    finally:
        pool.shutdown(kill_workers=True)


def _on_ray(count: _Count, batches: list[_Batch], address: str) -> Iterator[list[FileOutcome]]:
    from runner.execution import open_executor

    # The cluster's workers may not see our disk.
    loaded = (
        _Batch(batch.texts, {n: read_limited(t) for n, t in batch.texts.items() if _is_file(t)})
        for batch in batches
    )
    with open_executor(address=address) as executor:
        for _, outcomes in executor.map_unordered(count, loaded):
            yield outcomes


def _count_batch(batch: _Batch, how: Measuring, sample: int | None) -> list[FileOutcome]:
    outcomes = []
    for place, text in batch.texts.items():
        with _kept_warnings() as warnings:
            counted: Counted | InputError
            try:
                counted = _count(text, batch.data.get(place), how, sample)
            except InputError as error:
                counted = error
        outcomes.append(FileOutcome(place, counted, warnings))
    return outcomes


def _count(
    text: Path | Document, data: bytes | None, how: Measuring, sample: int | None
) -> Counted:
    document = open_document(text, how.options, quiet=True, data=data)
    pieces = list(_samples(document, how, sample)) if sample else []
    words = Coded.of(document.words(how.cleaning)) if pieces else None
    if words is None:
        pieces = [_piece(how.book(document), "", how)]
        words = pieces[0].book.plain
    if not len(words):
        raise NothingSelectedError(f"{name_of(text)} has no words to count.")
    spread = excerpt(words, slice(None, None, len(words) // _SPREAD_WORDS + 1))
    profile = pieces[0].profile
    in_doubt = how.options.layer == "word" and (profile is None or profile.fault)
    return Counted(
        pieces,
        account_of(document, how.cleaning, words=len(words)),
        language_warning(list(spread), how.options.language) if in_doubt else None,
        spread,
    )


def _samples(document: Document, how: Measuring, size: int) -> Iterator[Piece]:
    trace = document.trace(how.cleaning)
    for start in range(0, len(trace.words) - size + 1, size):
        span = start, start + size
        book = how.book(document, written(trace, *span), trace.words[slice(*span)])
        yield _piece(book, trace.cite(*span), how)


def _piece(book: Book, reference: str, how: Measuring) -> Piece:
    profile = profile_counted(book.tokens, book.verse, how.shelf) if how.shelf else None
    return Piece(book.packed(), reference, profile, book.fingerprint)


@contextlib.contextmanager
def _kept_warnings() -> Iterator[list[str]]:
    """A worker's log reaches nobody, so its warnings travel with its result."""
    kept: list[str] = []

    class Keeper(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            kept.append(record.getMessage())

    log = logging.getLogger("runner.io")
    before = log.handlers, log.propagate
    log.handlers, log.propagate = [Keeper(logging.WARNING)], False
    try:
        yield kept
    finally:
        log.handlers, log.propagate = before
