"""How often `attribute` is right on authors whom the shelf has not seen (docs/error-rates.md).

Every author is a candidate, with two books. Passages of a third are questioned. No one shelf can
lack all the candidates, so each distance comes from a shelf without the two authors concerned.
The thresholds come from the known pairs of the other authors, and from the candidates' books.
"""

import argparse
import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from runner.direct.shelf import read_books
from runner.io.read_as import ReadAs
from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.attribution.rule import Trials, set_rule
from tasks.authorship.books import Book
from tasks.authorship.holdout import HeldOut, hold_out
from tasks.authorship.known_pairs import at_noise, pair_noise, tabulate
from tasks.authorship.measures.on_shelf import pooled_words
from tasks.authorship.profiles import CodedText
from tasks.authorship.samples import WHOLE, Samples, draw_samples

LENGTHS = (1000, 2500, 5000)
PASSAGES = 8
TURNS = 3


def measure(books: Sequence[Book]) -> list[str]:
    samples = draw_samples(books)
    whole = samples.length == WHOLE
    authors, words, count = samples.author[whole], samples.words[whole], len(samples.authors)
    turns = [_turn(authors, turn) for turn in range(TURNS)]
    distances, known_pairs = _distances(books, samples, [kept for kept, _ in turns])
    outcomes: dict[int, list[list[bool]]] = {length: [] for length in LENGTHS}
    for author in range(count):
        unseen = (samples.author[known_pairs.pairs] != author).all(axis=1)
        table = tabulate(samples, known_pairs.where(unseen))
        for (kept, questioned), by_length in zip(turns, distances, strict=True):
            pooled = min(pooled_words(words[kept & (authors == n)]) for n in range(count))
            for book, (length, found) in itertools.product(
                np.flatnonzero(questioned & (authors == author)),
                zip(LENGTHS, by_length, strict=True),
            ):
                known = at_noise(table, float(pair_noise(np.array([length, pooled]))))
                trials, rows = _trials(found, kept, authors), found[book]
                with_author = set_rule(trials, known, count)
                without = set_rule(trials.without(author), known, count - 1)
                for row in rows:
                    first, answer = row.argmin() == author, with_author.answer(row)
                    absent = without.answer(np.where(np.arange(count) == author, np.inf, row))
                    named, none = answer == "named", "none of these"
                    outcomes[length].append(
                        [
                            first,
                            named and first,
                            named and not first,
                            answer == none,
                            absent == "named",
                            absent == none,
                        ]
                    )
    heads = "words | passages | first | right name | wrong name | none of these"
    lines = [f"| {heads} | absent: a name | absent: none of these |", "|---" * 8 + "|"]
    for length, rows in outcomes.items():
        shares = " | ".join(f"{share:.1%}" for share in np.mean(rows, axis=0))
        lines.append(f"| {length:,} | {len(rows)} | {shares} |")
    return lines


def _turn(author: IntArray, turn: int) -> tuple[BoolArray, BoolArray]:
    """Two books of each author for the candidates, and a third, if there is one, to question."""
    kept, questioned = np.zeros((2, len(author)), dtype=bool)
    for number in np.unique(author):
        own = np.roll(np.flatnonzero(author == number), -turn)
        kept[own[:2]] = questioned[own[2:3]] = True
    return kept, questioned


def _distances(
    books: Sequence[Book], samples: Samples, turns: list[BoolArray]
) -> tuple[FloatArray, HeldOut]:
    """By turn, length, book, passage and candidate. Also the shelf's known pairs."""
    rng = np.random.default_rng(0)
    passages = []
    for book in books:
        text = CodedText.of(book.tokens, samples.features)
        starts = [(s, n) for n in LENGTHS for s in rng.integers(text.words - n + 1, size=PASSAGES)]
        passages.append(np.array([text.profile(*span) for span in starts], dtype=np.float32))
    whole = samples.length == WHOLE
    words, group, authors = (
        np.repeat(LENGTHS, PASSAGES),
        samples.group[whole],
        samples.author[whole],
    )
    found = np.full((len(turns), len(books), len(words), len(samples.authors)), np.inf)
    known_pairs = []
    for fold in itertools.combinations(np.unique(group), 2):
        known_pairs.append(hold_out(samples, fold, [(n, n) for n in samples.lengths]))
        columns, space = samples.fit(~np.isin(samples.group, fold))
        held = np.isin(group, fold)
        rows = np.concatenate([passages[book][:, columns] for book in np.flatnonzero(held)])
        profiles, there = samples.profiles[whole][:, columns], np.unique(authors[held])
        for turn, kept in zip(found, turns, strict=True):
            own = [kept & (authors == author) for author in there]
            means = np.array([profiles[books].mean(axis=0) for books in own])
            pooled = np.array([pooled_words(samples.words[whole][books]) for books in own])
            block = space.between(rows, np.tile(words, held.sum()), means, pooled)
            turn[np.ix_(held, np.arange(len(words)), there)] = block.reshape(
                held.sum(), len(words), -1
            )
    found = found.reshape(len(turns), len(books), len(LENGTHS), PASSAGES, -1)
    return found.swapaxes(1, 2), HeldOut.join(known_pairs)


def _trials(found: FloatArray, kept: BoolArray, authors: IntArray) -> Trials:
    """The candidates' own passages as strangers. On a shelf, the rule needs no more of them."""
    book = np.flatnonzero(kept).repeat(PASSAGES)
    absent = np.concatenate(found[kept])
    absent[np.arange(len(book)), authors[book]] = np.inf
    return Trials(book, authors[book], absent, absent, absent.shape[1])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.attribution", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="three books by each author")
    parser.add_argument("--language", default="en")
    parser.add_argument("--exclude", action="append", default=[], metavar="AUTHOR_TITLE")
    arguments = parser.parse_args()
    read_as = ReadAs(language=arguments.language)
    with threadpool_limits(1):
        print(*measure(read_books(arguments.folders, read_as, exclude=arguments.exclude)), sep="\n")


if __name__ == "__main__":
    main()
