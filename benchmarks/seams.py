"""How often the seam test is right, on novels and on two known cases. See docs/error-rates.md."""

import argparse
import itertools
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import runner
from benchmarks.recurrence_texts import FOLDERS
from runner.direct.boundaries import find_boundaries
from runner.direct.settings import Settings
from tasks import defaults
from tasks.significance.seams import FEWEST_PLACES, Jumps, WordCounts, cut_pieces, rank_theory

_NOVELS = {name: FOLDERS[name] for name in ("English", "French", "German")} | {
    "Russian": ("ru", ("problems/russian",))
}
_CHAPTERS, _MOST_WORDS = 30, 200_000
_PLACES = {0.1: "first tenth", 1 / 3: "to a third", 2 / 3: "middle third", 0.9: "to nine tenths"}
_CASES = {
    "Isaiah": ("osis/Isa.xml", ("Isa 1-39", "Isa 40-66"), {"language": "he", "layer": "lemma"}),
    "Pericles": ("tei/pericles.xml", ("1-2", "3-5"), {}),
}


class Novel(NamedTuple):
    author: str
    chapters: list[list[str]]


def _read(path: Path, language: str) -> Novel:
    """The chapters that `partition` finds, in the words that it counts."""
    document = runner.read(path, language=language)
    trace, found = document.trace(Settings(language=language).cleaning()), find_boundaries(document)
    breaks = np.take(trace.starts, list(found[0].names) if found[0].marked else [0])
    bounds = cut_pieces(WordCounts(trace.words), breaks, marked=True)
    pieces = itertools.pairwise(bounds[bounds <= _MOST_WORDS])
    return Novel(path.stem.partition("_")[0], [trace.words[start:stop] for start, stop in pieces])


def _jumps(chapters: Sequence[list[str]]) -> Jumps:
    words = WordCounts(itertools.chain.from_iterable(chapters))
    return Jumps(words, np.cumsum([0, *map(len, chapters)]))


def _significant(jumps: Jumps, *seams: int) -> bool:
    rank, places = rank_theory(jumps, seams)
    return rank / places <= defaults.ALPHA


def _false_alarms(novel: Novel, rng: np.random.Generator) -> Iterator[tuple[str, bool]]:
    jumps, count = _jumps(novel.chapters), len(novel.chapters)
    curve = jumps.curve()
    for at, jump in enumerate(curve, 1):
        place = next((name for share, name in _PLACES.items() if at / count <= share), "last tenth")
        alarm = (curve >= jump).mean() <= defaults.ALPHA
        yield from ((f"one author, a seam: {where}", alarm) for where in ("anywhere", place))
    for length in (2, count // 4):
        for start in (1, int(rng.integers(2, count - length - 1)), count - length - 1):
            where = "next to an end" if start in (1, count - length - 1) else "inside"
            yield f"one author, a block {where}", _significant(jumps, start, start + length)


def _splices(
    host: Novel, novels: Sequence[Novel], rng: np.random.Generator
) -> Iterator[tuple[str, bool]]:
    def run(novel: Novel, length: int) -> list[list[str]]:
        return novel.chapters[rng.integers(len(novel.chapters) - length + 1) :][:length]

    def foreign(length: int) -> list[list[str]]:
        donors = [n for n in novels if n.author != host.author and len(n.chapters) >= length]
        return run(donors[rng.integers(len(donors))], length)

    for name, lengths in {"5 to 25": range(5, 26), "1 to 4": range(1, 5)}.items():
        for is_last in (True, False):
            length = int(rng.choice(lengths))
            if _CHAPTERS - length <= len(host.chapters):
                own, other = run(host, _CHAPTERS - length), foreign(length)
                first, second = (own, other) if is_last else (other, own)
                found = _significant(_jumps(first + second), len(first))
                yield f"another author has {name} of 30 chapters, at one end", found
    if len(host.chapters) >= _CHAPTERS - (length := int(rng.integers(2, 9))):
        own, at = run(host, _CHAPTERS - length), int(rng.integers(1, _CHAPTERS - length))
        found = _significant(_jumps(own[:at] + foreign(length) + own[at:]), at, at + length)
        yield "another author has 2 to 8 of 30 chapters, inside", found


def _cases(folder: Path) -> None:
    for name, (file, ranges, options) in _CASES.items():
        document = runner.read(folder / "editions" / file, **options)
        with tempfile.TemporaryDirectory() as scratch:
            theory = Path(scratch) / "ranges.csv"
            theory.write_text("range,label\n{},A\n{},B\n".format(*ranges))
            test = runner.partition(document, ranges=theory, surrogates=100).seam
        assert test is not None
        print(f"{name}: {test.stated[0].name} ranks {test.rank} of {test.places}, p = {test.p:.3f}")
        print("  scan's seams:", ", ".join(seam.name for seam in runner.scan(document).seams))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.seams", description=__doc__)
    parser.add_argument("folder", type=Path, help="it holds the folders of books, and editions/")
    parser.add_argument("--only", nargs="+", choices=[*_NOVELS, "cases"])
    arguments = parser.parse_args()
    for language in arguments.only or [*_NOVELS, "cases"]:
        if language == "cases":
            _cases(arguments.folder)
            continue
        code, names = _NOVELS[language]
        paths = (
            path for name in names for path in sorted(arguments.folder.glob(f"{name}/*_*.txt"))
        )
        novels = [_read(path, code) for path in paths if path.stem != "Kipling_Ballads"]
        novels = [novel for novel in novels if len(novel.chapters) > FEWEST_PLACES + 1]
        rng, results = np.random.default_rng(0), defaultdict(list)
        for novel in novels:
            for name, value in (*_false_alarms(novel, rng), *_splices(novel, novels, rng)):
                results[name].append(value)
        print(f"{language}: {len(novels)} novels, by {len({n.author for n in novels})} authors")
        for name, values in sorted(results.items()):
            print(f"  {name}: {sum(values)} of {len(values)} ({np.mean(values):.1%})", flush=True)


if __name__ == "__main__":
    main()
