"""What the driver does alone, which no number of workers can shorten.

Each is set against the `runner` command of another installation, if BASELINE_RUNNER names one.
"""

import itertools
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import yaml

from benchmarks.commands import RUNNER, run_runner
from benchmarks.rows import Row

_FULL = ["--grid=full", "--cpus=2", "--set=synthetic.words=130000", "--set=entities=none"]
_FULL += ["--set=grid.methods=tfidf-kmeans,zscore-kmeans,tfidf-imposters"]


def _against_baseline(name: str, target: float, cost: Callable[[Path, Path], float]) -> Row | str:
    with tempfile.TemporaryDirectory() as scratch:
        ours = cost(RUNNER, Path(scratch, "ours"))
        if baseline := os.environ.get("BASELINE_RUNNER"):
            return Row(name, ours, cost(Path(baseline), Path(scratch, "theirs")), target)
    return f"{name}: {ours:.2f} s of CPU"


def share_of_full(_corpus: Path) -> Iterator[Row | str]:
    """All 75,600 n-gram cells of `full`, with their 20 batches, on Ray."""

    def cost(runner: Path, folder: Path) -> float:
        launch = ("-P", Path(__file__).with_name("quick_workers.py"), "launch", *_FULL)
        return run_runner(*launch, folder=folder, runner=runner.with_name("python")).driver_seconds

    yield _against_baseline("the driver's CPU time for `full`", 3, cost)


def tiny_cells(count: int) -> dict[str, object]:
    """A study of `count` pairs with one cell each, so that little but the bookkeeping is left."""
    books = [f"{name}_{number}" for number in range(40) for name in ("Ash", "Birch", "Cedar")]
    chosen = itertools.islice(((a, b) for i, b in enumerate(books) for a in books[:i]), count)
    pairs = [
        {"name": f"{a}-{b}", "text_1": a, "text_2": b}
        | {"authors": "same" if a[0] == b[0] else "different"}
        for a, b in chosen
    ]
    grid = {
        "methods": ["tfidf-kmeans"],
        "word_ngrams": [1],
        "char_ngrams": [],
        "unit_lengths": [50],
    }
    study = {"name": "tiny", "synthetic": {"words": 2000}, "entities": "none", "batches": 2}
    return study | {"pairs": pairs, "grid": grid, "commingle": "once"}


def many_pairs(_corpus: Path) -> Iterator[Row | str]:
    """The style test costs more than a tiny cell, so launches without it are timed too."""

    def cost(runner: Path, folder: Path, count: int = 600, *options: str) -> float:
        folder.mkdir(exist_ok=True)
        (folder / "tiny.yaml").write_text(yaml.safe_dump(tiny_cells(count)))
        launch = ("launch", "--grid=tiny.yaml", "--in-process", *options)
        return run_runner(*launch, folder=folder, runner=runner).cpu_seconds

    yield _against_baseline("a launch of 600 pairs with one tiny cell each", 2, cost)
    for count in (600, 5000):
        with tempfile.TemporaryDirectory() as scratch:
            seconds = cost(RUNNER, Path(scratch), count, "--set=style=false")
        yield f"The same with {count:,} pairs and no style test: {seconds:.0f} s of CPU"
