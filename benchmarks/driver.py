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

_FULL = ["--grid=full", "--cpus=2", "--set=synthetic.words=30000", "--set=batches=2"]
_FULL += ["--set=entities=none", "--set=grid.methods=tfidf-kmeans,zscore-kmeans,tfidf-imposters"]
_PAIRS = [f"{kind}{number:02}" for number in range(1, 6) for kind in "DS"]


def _against_baseline(name: str, target: float, cost: Callable[[Path, Path], float]) -> Row | str:
    with tempfile.TemporaryDirectory() as scratch:
        ours = cost(RUNNER, Path(scratch, "ours"))
        if baseline := os.environ.get("BASELINE_RUNNER"):
            return Row(name, ours, cost(Path(baseline), Path(scratch, "theirs")), target)
    return f"{name}: {ours:.2f} s of CPU"


def share_of_full(_corpus: Path) -> Iterator[Row | str]:
    """Every n-gram cell of `full`, with short texts and 2 batches, on 2 pairs and on 10."""

    def cost(runner: Path, folder: Path) -> float:
        few, many = (
            run_runner(
                *("launch", *_FULL, f"--pairs={','.join(_PAIRS[:count])}"),
                folder=folder / str(count),
                runner=runner,
            ).driver_seconds
            for count in (2, len(_PAIRS))
        )
        each = (many - few) / (len(_PAIRS) - 2)
        print(f"{runner}: the driver takes {few - 2 * each:.1f} s, and {each:.2f} s for each pair")
        return few + (105 - 2) * each

    yield _against_baseline("the driver's CPU time, scaled to the 105 pairs of `full`", 3, cost)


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
    def cost(runner: Path, folder: Path, count: int = 600) -> float:
        folder.mkdir(exist_ok=True)
        (folder / "tiny.yaml").write_text(yaml.safe_dump(tiny_cells(count)))
        launch = ("launch", "--grid=tiny.yaml", "--in-process")
        return run_runner(*launch, folder=folder, runner=runner).cpu_seconds

    yield _against_baseline("a launch of 600 pairs with one tiny cell each", 2, cost)
    with tempfile.TemporaryDirectory() as scratch:
        yield f"The same with 5,000 pairs: {cost(RUNNER, Path(scratch), 5000):.0f} s of CPU"
