"""Authorship on the field's own problems, beside plain Cosine Delta (docs/error-rates.md).

FOLDER has federalist/{known,disputed}, caesar/{known,anonymous,others}, french-plays and russian.
"""

import argparse
import itertools
import logging
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

from runner import attribute, authorship, distances, read, text
from runner.io.authors import group_by_author
from runner.io.document import Document

MEASURES = (None, "cosine-delta")
CANDIDATES, QUESTIONED_WORDS, WORK_WORDS = 8, 2000, (1500, 30_000)
PAULINE = ("Ga", "Php", "1Th", "Eph", "Col", "1Ti", "2Ti", "Tit", "Heb")

Rows = Iterator[tuple[str, str]]


def federalist(folder: Path, measure: str | None) -> Rows:
    disputed = sorted((folder / "disputed").iterdir())
    found = attribute(disputed, candidates=folder / "known", measure=measure).texts
    first = sum(text.ranking[0].author.lower() == "madison" for text in found)
    names = [text.author.lower() for text in found if text.author]
    yield "Federalist: disputed papers with Madison first", f"{first} of {len(found)}"
    yield (
        "… named as his; as another's",
        f"{names.count('madison')}; {len(names) - names.count('madison')}",
    )
    record = max(found, key=lambda text: text.words).record
    assert record
    yield "… signed papers with the right author first, held out", f"{record.shares.first:.0%}"


def caesar(folder: Path, measure: str | None) -> Rows:
    own = {"Caesar": sorted((folder / "known").glob("caesar*"))}
    hirtius = read(folder / "known" / "hirtius_gall8.txt").text.split(" ")
    one, two = (text(" ".join(half.tolist())) for half in np.array_split(np.array(hirtius), 2))
    found = attribute(two, candidates=own | {"Hirtius": [one]}, language="la", measure=measure)
    yield "Hirtius's second half: nearest", found.texts[0].ranking[0].author
    books = [
        folder / "known" / "hirtius_gall8.txt",
        own["Caesar"][-1],
        *sorted((folder / "anonymous").iterdir()),
    ]
    others = folder / "others"
    for each in attribute(
        books, candidates=own, others=others, language="la", measure=measure
    ).texts:
        yield f"Is {each.name} by Caesar?", f"{each.answer} ({each.ranking[0].distance:.2f})"


def pauline(folder: Path, measure: str | None) -> Rows:
    books = {path.name.split("-")[1]: path for path in sorted(folder.glob("*-morphgnt.txt"))}
    paul = {"Paul": [books.pop(name) for name in ("Ro", "1Co", "2Co")]}
    letters = [books.pop(name) for name in PAULINE]
    others = [path for name, path in books.items() if name not in ("2Th", "Phm")]
    found = attribute(letters, candidates=paul, others=others, language="grc", measure=measure)
    order = sorted(zip((each.ranking[0].distance for each in found.texts), PAULINE, strict=True))
    said = ", ".join(f"{name} {distance:.2f}" for distance, name in order)
    yield "Distance to Romans and Corinthians", said


def pairs(folder: Path, language: str, measure: str | None) -> Rows:
    found = distances(folder, language=language, measure=measure)
    upper, authors = np.triu_indices(len(found.names), 1), np.array(found.authors)
    two = (authors[:, None] != authors)[upper]
    yield f"{folder.name}: AUC", f"{roc_auc_score(two, found.matrix[upper]):.3f}"
    assert found.readings is not None
    for kind, chosen in (("two authors", two), ("one author", ~two)):
        shares = (np.mean(found.readings[upper][chosen] == r) for r in ("same", "different"))
        yield f"… {kind} read same; different", "; ".join(f"{share:.1%}" for share in shares)


def alone(folder: Path, language: str, measure: str | None) -> Rows:
    """Two texts and nothing else, which only a shelf can measure."""
    works = [(w.author, read(w.path, language=language)) for w in group_by_author(folder).works]
    two = [(a, b) for (one, a), (other, b) in itertools.combinations(works, 2) if one != other]
    same = (
        "" if measure else f"{np.mean([authorship(*pair).reading == 'same' for pair in two]):.1%}"
    )
    yield "… two alone, by two authors, read same", same


def ragged(folder: Path, language: str, measure: str | None, corpora: int) -> Rows:
    """Each candidate has one or two works, of very unequal lengths."""
    words = {
        author: [read(work.path, language=language).text.split(" ") for work in works]
        for author, works in group_by_author(folder).by_author.items()
    }
    shortest, longest = np.log(WORK_WORDS).tolist()
    rng, own, strangers = np.random.default_rng(0), [], []

    def passage(work: list[str], length: float, name: str) -> Document:
        start = rng.integers(max(len(work) - int(length), 0) + 1)
        return text(" ".join(work[start : start + int(length)]), name)

    for _ in range(corpora):
        able = rng.permutation([author for author in words if len(words[author]) > 1]).tolist()
        chosen, candidates, asked = able[: min(CANDIDATES, len(words) - 2)], {}, []
        for author in chosen:
            last, *rest = (words[author][n] for n in rng.permutation(len(words[author])))
            lengths = np.exp(rng.uniform(shortest, longest, int(rng.integers(1, 3))))
            works = enumerate(zip(rest, lengths, strict=False))
            candidates[author] = [passage(work, size, f"work {n}") for n, (work, size) in works]
            asked.append(passage(last, QUESTIONED_WORDS, author))
        absent = rng.permutation([author for author in words if author not in chosen])
        for n, author in zip(range(CANDIDATES), itertools.cycle(absent), strict=False):
            work = words[author][rng.integers(len(words[author]))]
            asked.append(passage(work, QUESTIONED_WORDS, f"stranger {n}"))
        found = attribute(
            asked, candidates=candidates, language=language, measure=measure, shelf="none"
        ).texts
        for author, each in zip(chosen, found, strict=False):
            wrong = each.author not in (None, author)
            own.append(
                [
                    each.ranking[0].author == author,
                    each.author == author,
                    wrong,
                    each.answer == "none of these",
                ]
            )
        strangers += [each.author is not None for each in found[len(chosen) :]]
    shares = "; ".join(f"{share:.1%}" for share in np.mean(own, axis=0))
    yield f"Ragged {folder.name}: right author first; right name; wrong name; none of these", shares
    yield f"… a stranger is named, of {len(strangers)}", f"{np.mean(strangers):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.problems", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--morphgnt", type=Path, help="a folder with MorphGNT's files")
    parser.add_argument(
        "--ragged", nargs=2, action="append", default=[], metavar=("FOLDER", "LANGUAGE")
    )
    parser.add_argument("--corpora", type=int, default=30, help="ragged ones, from each folder")
    given = parser.parse_args()
    logging.disable(logging.WARNING)
    plays, russian = given.folder / "french-plays", given.folder / "russian"
    problems = [
        partial(federalist, given.folder / "federalist"),
        partial(caesar, given.folder / "caesar"),
        *([partial(pauline, given.morphgnt)] if given.morphgnt else []),
        partial(pairs, plays, "fr"),
        partial(alone, plays, "fr"),
        partial(pairs, russian, "ru"),
        *(
            partial(ragged, Path(folder), language, corpora=given.corpora)
            for folder, language in [(russian, "ru"), (plays, "fr"), *given.ragged]
        ),
    ]
    print("| | default | Cosine Delta |\n|---|---|---|")
    for problem in problems:
        for (name, ours), (_, plain) in zip(*map(problem, MEASURES), strict=True):
            print(f"| {name} | {ours} | {plain} |", flush=True)


if __name__ == "__main__":
    main()
