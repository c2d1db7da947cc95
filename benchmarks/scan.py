"""How often the scan is right on authors whom its shelf has never seen. See docs/scan.md."""

import argparse
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from runner.io.authors import group_by_author
from runner.io.documents import open_document
from runner.io.reading import Reading
from tasks.arrays import IntArray
from tasks.authorship.measures.frequent import cast_words
from tasks.authorship.scan.finding import scan_alone, scan_on_shelf
from tasks.authorship.scan.scanner import Scanner, learn_scanner
from tasks.authorship.tokens import MARKS, code_tokens
from tasks.coded import Coded

_FOLDS = 5
# The words of the whole text, those of each foreign block, the blocks, and trials for each book.
_SPLICES = (
    *((100_000, 10_000, 1, 3), (100_000, 5_000, 1, 1), (100_000, 30_000, 1, 1)),
    *((100_000, 10_000, 3, 1), (100_000, 10_000, 5, 1), (20_000, 5_000, 1, 1)),
)


class Book(NamedTuple):
    author: str
    name: str
    tokens: Coded
    starts: IntArray  # of each word among the tokens, and then their number

    @property
    def words(self) -> int:
        return len(self.starts) - 1

    def cut(self, start: int, stop: int) -> IntArray:
        return self.tokens.codes[self.starts[start] : self.starts[stop]]


def _read(folders: Sequence[Path], exclude: Sequence[str], language: str) -> list[Book]:
    works, reading = group_by_author(folders, exclude=exclude).works, Reading(language=language)
    texts = [code_tokens(open_document(w.path, reading, quiet=True).text, language) for w in works]
    # One numbering for all, so that books can be spliced.
    kinds = Coded.of(kind for text in texts for kind in text.kinds)
    numberings = np.split(kinds.codes, np.cumsum([len(text.kinds) for text in texts]))
    return [
        Book(
            str(work.author),
            work.name,
            Coded(kinds.kinds, numbers[text.codes]),
            np.flatnonzero(np.append(~text.among(MARKS), True)),
        )
        for work, text, numbers in zip(works, texts, numberings, strict=False)
    ]


def _splice(
    host: Book, donor: Book, total: int, block: int, blocks: int, rng: np.random.Generator
) -> tuple[Coded, list[int]]:
    """One block goes anywhere; several go at even distances. Also where each block starts."""
    own = total - block * blocks
    first = int(rng.integers(host.words - own + 1))
    taken = rng.integers(donor.words - block * blocks + 1) + block * np.arange(blocks)
    cuts = [rng.integers(own + 1)] if blocks == 1 else (np.arange(blocks) + 0.5) * own // blocks
    edges = [0, *map(int, cuts), own]
    pieces = [host.cut(first, first + edges[1])]
    for start, at, to in zip(taken, edges[1:], edges[2:], strict=False):
        pieces += [donor.cut(start, start + block), host.cut(first + at, first + to)]
    starts = [edge + block * before for before, edge in enumerate(edges[1:-1])]
    return Coded(host.tokens.kinds, np.concatenate(pieces)), starts


def _trials(
    book: Book, others: Sequence[Book], scanner: Scanner, language: str, rng: np.random.Generator
) -> Iterator[tuple[str, float]]:
    flagged = bool(scan_on_shelf(book.tokens, scanner).flagged)
    if flagged:
        print(f"Flagged as it stands: {book.name}")
    yield "one author, whole book: flagged", flagged
    for words in (words for words in (10_000, 20_000, 50_000) if words <= book.words):
        start = int(rng.integers(book.words - words + 1))
        piece = Coded(book.tokens.kinds, book.cut(start, start + words))
        yield f"one author, {words:,} words: flagged", bool(scan_on_shelf(piece, scanner).flagged)
    cases = [(*case, False) for *case, trials in _SPLICES for _ in range(trials)]
    for total, block, blocks, same in [*cases, (100_000, 10_000, 1, True)]:
        donors = [o for o in others if (o.author == book.author) == same and o is not book]
        donors = [donor for donor in donors if donor.words >= block * blocks]
        if book.words < total - block * blocks or not donors:
            continue
        text, starts = _splice(book, donors[rng.integers(len(donors))], total, block, blocks, rng)
        case = f"{blocks} × {block:,} in {total:,}{', the same author' if same else ''}"
        found = scan_on_shelf(text, scanner)
        yield f"{case}: flagged", bool(found.flagged)
        if blocks > 1 or same:
            continue
        errors = np.abs(np.subtract(found.strongest[:2], [starts[0], starts[0] + block]))
        yield f"{case}: flagged and placed", bool(found.flagged) and errors.max() <= block / 4
        if block == 10_000:
            yield from ((f"{case}: words off", float(error)) for error in errors)
            plain = Coded(text.kinds, text.codes[~text.among(MARKS)])
            classes = [kind for kind in text.kinds if kind.startswith("<")]
            alone = scan_alone(plain, {*classes, *cast_words(language)}).strongest
            errors = np.abs(np.subtract(alone[:2], [starts[0], starts[0] + block]))
            yield f"{case}: placed without a shelf", errors.max() <= block / 4


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scan", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="books of known authorship")
    parser.add_argument("--language", default="en")
    parser.add_argument("--exclude", nargs="+", default=[], metavar="AUTHOR_TITLE")
    arguments = parser.parse_args()
    books = _read(arguments.folders, arguments.exclude, arguments.language)
    authors, rng = sorted({book.author for book in books}), np.random.default_rng(0)
    results: defaultdict[str, list[float]] = defaultdict(list)
    for fold in range(_FOLDS):
        held = [book for book in books if book.author in authors[fold::_FOLDS]]
        scanner = learn_scanner([b for b in books if b.author not in authors[fold::_FOLDS]])
        if scanner is None:
            parser.error("There are too few long books to hold any out.")
        for book in (book for book in held if book.words >= scanner.words[0]):
            for name, value in _trials(book, held, scanner, arguments.language, rng):
                results[name].append(value)
    for name, values in sorted(results.items()):
        if name.endswith("words off"):
            print(f"{name}: median {np.median(values):.0f}, 90% {np.quantile(values, 0.9):.0f}")
        else:
            print(f"{name}: {sum(values):.0f} of {len(values)} ({np.mean(values):.0%})")


if __name__ == "__main__":
    main()
