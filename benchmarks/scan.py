"""How often the scan is right on authors whom it has never seen. See docs/error-rates.md."""

import argparse
import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from runner.io.authors import group_by_author
from runner.io.documents import read
from tasks.authorship.books import Book
from tasks.authorship.measures import LIKENESS, open_measure
from tasks.authorship.scan import finding, lengths
from tasks.authorship.scan.scanner import Scanner, learn_scanner
from tasks.coded import Coded

Trials = Iterator[tuple[str, float]]

_FOLDS = 5
# The words of the whole text, those of each foreign block, the blocks, and trials for each book.
_SPLICES = (
    *((100_000, 10_000, 1, 3), (100_000, 5_000, 1, 1), (100_000, 30_000, 1, 1)),
    *((100_000, 10_000, 3, 1), (100_000, 10_000, 5, 1), (20_000, 5_000, 1, 1)),
)
_likeness = functools.partial(open_measure, LIKENESS, language="")


def _joined(*spans: tuple[Book, int, int]) -> Book:
    pieces = [
        book.cut(np.array([start]), np.array([stop]))[0].tokens for book, start, stop in spans
    ]
    kinds = Coded.of(kind for piece in pieces for kind in piece.kinds)
    numberings = np.split(kinds.codes, np.cumsum([len(piece.kinds) for piece in pieces]))
    codes = [numbers[piece.codes] for numbers, piece in zip(numberings, pieces, strict=False)]
    return Book.of_words("", "", Coded(kinds.kinds, np.concatenate(codes)))


def _piece(book: Book, words: int, rng: np.random.Generator) -> Book:
    start = int(rng.integers(book.words - words + 1))
    return _joined((book, start, start + words))


def _splice(
    host: Book, donor: Book, total: int, block: int, blocks: int, rng: np.random.Generator
) -> tuple[Book, int]:
    """One block goes anywhere; several go at even distances. Also where the first starts."""
    own = total - block * blocks
    first = int(rng.integers(host.words - own + 1))
    taken = rng.integers(donor.words - block * blocks + 1) + block * np.arange(blocks)
    cuts = [rng.integers(own + 1)] if blocks == 1 else (np.arange(blocks) + 0.5) * own // blocks
    edges = [0, *map(int, cuts), own]
    spans = [(host, first, first + edges[1])]
    for start, at, to in zip(taken, edges[1:], edges[2:], strict=False):
        spans += [(donor, start, start + block), (host, first + at, first + to)]
    return _joined(*spans), edges[1]


def _placing(case: str, found: finding.Finding, start: int, stop: int) -> Trials:
    best = found.stretches[0]
    errors = abs(best.start - start), abs(best.stop - stop)
    yield f"{case}: placed", (placed := max(errors) <= (stop - start) / 4)
    if found.threshold is not None:
        yield f"{case}: flagged", bool(found.flagged)
        yield f"{case}: flagged and placed", placed and bool(found.flagged)
    if found.flagged:
        yield from ((f"{case}: words off", error) for error in errors)
        yield "a true edge lies in its range", best.earliest_start <= start <= best.latest_start
        yield "a true edge lies in its range", best.earliest_stop <= stop <= best.latest_stop


def _shelf_trials(
    book: Book, others: Sequence[Book], scanner: Scanner, rng: np.random.Generator
) -> Trials:
    def flagged(text: Book) -> bool:
        return bool(finding.scan_on_shelf(text.tokens, scanner).flagged)

    if alarm := flagged(book):
        print(f"Flagged as it stands: {book.name}")
    yield "one author, whole book: flagged", alarm
    for words in (words for words in (10_000, 20_000, 50_000) if words <= book.words):
        yield f"one author, {words:,} words: flagged", flagged(_piece(book, words, rng))
    cases = [(*case, False) for *case, trials in _SPLICES for _ in range(trials)]
    for total, block, blocks, same in [*cases, (100_000, 10_000, 1, True)]:
        donors = [o for o in others if (o.author == book.author) == same and o is not book]
        donors = [donor for donor in donors if donor.words >= block * blocks]
        if book.words < total - block * blocks or not donors:
            continue
        text, start = _splice(book, donors[rng.integers(len(donors))], total, block, blocks, rng)
        case = f"{blocks} × {block:,} in {total:,}{', the same author' if same else ''}"
        if blocks > 1 or same:
            yield f"{case}: flagged", flagged(text)
        else:
            yield from _placing(
                case, finding.scan_on_shelf(text.tokens, scanner), start, start + block
            )


def _on_shelf(held: Sequence[Book], rest: Sequence[Book], rng: np.random.Generator) -> Trials:
    if (scanner := learn_scanner(rest)) is None:
        raise SystemExit("There are too few long books to hold any out. Try --words.")
    for book in (book for book in held if book.words >= scanner.words[0]):
        yield from _shelf_trials(book, held, scanner, rng)


def _among_others(
    held: Sequence[Book], rest: Sequence[Book], rng: np.random.Generator, words: int, most: int
) -> Trials:
    """A passage of each book as it stands, and one with a quarter by another author."""
    window, block = finding.usual_window(words), words // 4
    others = lengths.of_length([rest[at] for at in rng.permutation(len(rest))], words, window)[
        :most
    ]
    clean, spliced = [], []
    for book in (book for book in held if book.words >= words):
        clean.append(_piece(book, words, rng))
        if donors := [
            other for other in held if other.author != book.author and other.words >= block
        ]:
            spliced.append(_splice(book, donors[rng.integers(len(donors))], words, block, 1, rng))
    if clean and len(others) >= lengths.FEWEST_OTHERS:
        found = finding.scan_among(clean + [text for text, _ in spliced], others, _likeness, window)
        yield from (("one author: flagged", bool(one.flagged)) for one in found[: len(clean)])
        for one, (text, start) in zip(found[len(clean) :], spliced, strict=True):
            yield from _placing("a quarter by another", one, start, start + block)
            alone = finding.scan_alone(text, _likeness, window)
            yield from _placing("a quarter by another, no others", alone, start, start + block)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scan", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="books of known authorship")
    parser.add_argument("--language", default="en")
    parser.add_argument("--exclude", nargs="+", default=[], metavar="AUTHOR_TITLE")
    parser.add_argument("--words", type=int, help="scan so many words with --others, not a shelf")
    parser.add_argument("--others", type=int, default=20, help="how many, at most")
    given = parser.parse_args()
    language, works = given.language, group_by_author(given.folders, exclude=given.exclude).works
    books = [
        Book.of(str(work.author), work.title, read(work.path, language=language).text, language)
        for work in works
    ]
    authors, rng = sorted({book.author for book in books}), np.random.default_rng(0)
    trials = functools.partial(_among_others, words=given.words, most=given.others)
    results: defaultdict[str, list[float]] = defaultdict(list)
    for fold in range(_FOLDS):
        held = [book for book in books if book.author in authors[fold::_FOLDS]]
        rest = [book for book in books if book not in held]
        for name, value in (trials if given.words else _on_shelf)(held, rest, rng):
            results[name].append(value)
    for name, values in sorted(results.items()):
        if name.endswith("words off"):
            print(f"{name}: median {np.median(values):.0f}, 90% {np.quantile(values, 0.9):.0f}")
        else:
            print(f"{name}: {sum(values):.0f} of {len(values)} ({np.mean(values):.0%})")


if __name__ == "__main__":
    main()
