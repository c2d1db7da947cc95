"""The recurrence test's power, false alarms and cost, on authors that it was not tuned on.

    python -m benchmarks.recurrence FOLDER [power] [alarms] [shapes] [cost]

FOLDER holds the folders that benchmarks/recurrence_texts.py names.
"""

import argparse
import functools
import itertools
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.recurrence_texts import FOLDERS, Book, read_half
from runner.direct.recurrence import recurrence_test
from tasks import defaults
from tasks.arrays import BoolArray, IntArray
from tasks.calibration.theories import alarm_on, invent_blocks
from tasks.seeds import derive_seed
from tasks.significance import wilson_high, wilson_low
from tasks.significance.recurrence import ViewedText, block_bounds
from tasks.text.masks import builtin_mask

Rng = np.random.Generator
Books = Callable[[str], list[Book]]
Theory = Callable[[IntArray, Rng], IntArray]
"""From the bounds of a book's chapters to a label for each word."""

_WORDS = 60_000
_FEWEST_CHAPTERS = 14
_SPLICES = (
    (60_000, 0.1, False),
    (60_000, 0.03, False),
    (5_000, 0.1, False),
    (60_000, 0.1, True),
)


def blocks(chapters: IntArray, rng: Rng) -> IntArray:
    return invent_blocks(chapters[-1], rng.choice([0.03, 0.1, 0.25, 0.5]), rng)


def whole_chapters(chapters: IntArray, rng: Rng) -> IntArray:
    """Three to six blocks: single chapters in half of the trials, else up to half of the book."""
    total, count = len(chapters) - 1, int(rng.integers(3, 7))
    inside = count if rng.random() < 0.5 else int(rng.integers(count, total // 2 + 1))
    lengths = 1 + rng.multinomial(inside - count, np.full(count, 1 / count))
    gaps = np.sort(rng.choice(total - inside + 1, count, replace=False))
    labels = np.zeros(total, np.int64)
    for end, length in zip(gaps + lengths.cumsum(), lengths, strict=True):
        labels[end - length : end] = 1
    return np.repeat(labels, np.diff(chapters))


def regular(chapters: IntArray, rng: Rng) -> IntArray:
    total = len(chapters) - 1
    turned = (np.arange(total) + rng.integers(total)) % total
    return np.repeat(turned * 2 * rng.integers(2, 8) // total % 2, np.diff(chapters))


def chapters_by_lot(chapters: IntArray, rng: Rng, labels: int) -> IntArray:
    return np.repeat(rng.integers(labels, size=len(chapters) - 1), np.diff(chapters))


def at_the_edges(chapters: IntArray, rng: Rng) -> IntArray:
    """The last chapter, one or two others, and in half of the trials the first."""
    labels = np.zeros(len(chapters) - 1, np.int64)
    labels[rng.choice(np.arange(2, len(labels) - 2), rng.integers(1, 3), replace=False)] = 1
    labels[0], labels[-1] = rng.integers(2), 1
    return np.repeat(labels, np.diff(chapters))


def crowded(chapters: IntArray, rng: Rng) -> IntArray:
    """All blocks lie within three chapters."""
    first = rng.integers(len(chapters) - 3)
    start, end = chapters[first], chapters[first + 3]
    return np.pad(invent_blocks(end - start, 0.5, rng), (start, chapters[-1] - end))


def many_short(chapters: IntArray, rng: Rng) -> IntArray:
    return invent_blocks(chapters[-1], 0.2, rng, blocks=40)


ALARMS: dict[str, Theory] = {"invented blocks": blocks, "invented whole chapters": whole_chapters}
SHAPES: dict[str, Theory] = {
    "regular runs of chapters": regular,
    "each chapter by lot, two labels": functools.partial(chapters_by_lot, labels=2),
    "each chapter by lot, four labels": functools.partial(chapters_by_lot, labels=4),
    "chapters at the text's edges": at_the_edges,
    "blocks crowded into three chapters": crowded,
    "forty short blocks": many_short,
}


def counted(words: list[str], language: str) -> tuple[ViewedText, BoolArray]:
    """The text without the words that `partition` masks by default, and which were kept."""
    masked = {word for mask in defaults.MASKS for word in builtin_mask(mask, FOLDERS[language][0])}
    kept = np.array([word not in masked for word in words])
    return ViewedText.of([word for word in words if word not in masked]), kept


def splice(host: Book, guest: Book, labels: IntArray, rng: Rng) -> list[str]:
    """A stretch of the host, with blocks that each come from their own place in the guest."""
    bounds, inside = block_bounds(labels), int(labels.sum())
    start = int(rng.integers(len(host.words) - (len(labels) - inside) + 1))
    skips = iter(np.sort(rng.integers(len(guest.words) - inside + 1, size=len(bounds))))
    words: list[str] = []
    used = 0
    for label, length in zip(labels[bounds[:-1]], np.diff(bounds), strict=True):
        if label:
            at = used + next(skips)
            words += guest.words[at : at + length]
            used += length
        else:
            words += host.words[start : start + length]
            start += length
    return words


def power(books: Books, trials: int) -> Iterator[tuple[str, list[bool]]]:
    for words, share, same_author in _SPLICES:
        pairs = [
            (host, guest)
            for host in books("English")
            for guest in books("English")
            if host is not guest and (host.author == guest.author) == same_author
            if len(host.words) >= words
        ]
        source = "another book of the author" if same_author else "another author"
        found = []
        for trial in range(trials // (10 if same_author else 4)):
            rng = np.random.default_rng(derive_seed(source, words, str(share), trial))
            labels = invent_blocks(words, share, rng)
            host, guest = pairs[rng.integers(len(pairs))]
            text, kept = counted(splice(host, guest, labels, rng), "English")
            found.append(bool(alarm_on(text)(labels[kept], rng)))
        yield f"English, {source} has {share:.0%} of {words:,} words", found


def false_alarms(
    books: Books, trials: int, theories: dict[str, Theory], languages: tuple[str, ...]
) -> Iterator[tuple[str, list[bool]]]:
    """The books share the trials. A theory with too few blocks is drawn again."""
    for language in languages:
        usable = [book for book in books(language) if len(book.chapters) > _FEWEST_CHAPTERS]
        alarms: dict[str, list[bool]] = {name: [] for name in theories}
        for number, book in enumerate(usable):
            last = max(_FEWEST_CHAPTERS, int(np.searchsorted(book.chapters, _WORDS)))
            chapters = book.chapters[: last + 1]
            text, kept = counted(book.words[: chapters[-1]], language)
            alarm = alarm_on(text)
            for name, theory in theories.items():
                rng = np.random.default_rng(derive_seed(language, name, number))
                while len(alarms[name]) < trials * (number + 1) // len(usable):
                    if (raised := alarm(theory(chapters, rng)[kept], rng)) is not None:
                        alarms[name].append(raised)
        for name, outcomes in alarms.items():
            yield f"{language}, {len(usable)} books, {name}", outcomes


def print_cost(books: Books) -> None:
    words = [word for book in books("English") for word in book.words]
    for length, count in ((150_000, 5), (1_500_000, 5), (150_000, 500), (1_500_000, 500)):
        labels = invent_blocks(length, 0.25, np.random.default_rng(0), count)
        bounds = block_bounds(labels)
        passages = [" ".join(words[a:b]) for a, b in itertools.pairwise(bounds)]
        start = time.process_time()
        recurrence_test(passages, labels[bounds[:-1]])
        seconds = time.process_time() - start
        tracemalloc.start()
        recurrence_test(passages, labels[bounds[:-1]])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{length:,} words, {len(passages):,} blocks: {seconds:.1f} s, {peak / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", default=["power", "alarms", "shapes", "cost"])
    parser.add_argument("--trials", type=int, default=1000, help="a quarter as many for power")
    parser.add_argument("--tuning", action="store_true", help="use the other half of the authors")
    given = parser.parse_args()
    books = functools.cache(functools.partial(read_half, given.folder, held_out=not given.tuning))
    rows = {
        "power": power(books, given.trials),
        "alarms": false_alarms(books, given.trials, ALARMS, tuple(FOLDERS)),
        "shapes": false_alarms(books, given.trials, SHAPES, ("English", "Hebrew")),
    }
    if unknown := set(given.parts) - {*rows, "cost"}:
        parser.error(f"there is no part {min(unknown)}")
    print("| text and theory | significant | 95% interval | trials |\n|---|---|---|---|")
    for part in filter(rows.__contains__, given.parts):
        for name, outcomes in rows[part]:
            share, trials = float(np.mean(outcomes)), len(outcomes)
            interval = f"{wilson_low(share, trials):.1%} to {wilson_high(share, trials):.1%}"
            print(f"| {name} | {share:.1%} | {interval} | {trials:,} |", flush=True)
    if "cost" in given.parts:
        print_cost(books)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
