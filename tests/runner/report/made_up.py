"""Run folders with invented scores, written and read by the real store."""

import numpy as np
from bs4 import BeautifulSoup

from runner.runs.ledger import open_ledger
from runner.runs.manifest import Manifest
from runner.runs.store import RunFolder
from runner.runs.summary import load_results
from runner.study.config import Config
from runner.study.plan import PairOutcome, plan_cells
from tasks.text.commingling import commingle

HOSTILE = ["<b>bold</b>", "</script><i>", "$x_1$", "50%", "=A1", "../x", "a&b #1 {~^\\}"]
SMALL_GRID = {
    "methods": ["tfidf-kmeans"],
    "word_ngrams": [1],
    "char_ngrams": [],
    "unit_lengths": [500, 1000],
}


def pair(name, authors="different", text_1="one", text_2="two"):
    return {"name": name, "text_1": text_1, "text_2": text_2, "authors": authors}


def scores(mcc, p, smaller=0.4, m=100):
    return m, mcc, p, smaller


def made_up_run(folder, pairs, outcome, *, grid=SMALL_GRID, manifest=None, far=(), **settings):
    """`outcome(cell, null)` gives a status, or `scores` for all batches. No words are stored.

    `far` has each pair's score under the measure `auto`.
    """
    config = Config(**{"name": "made up", "batches": 2, **settings}, pairs=pairs, grid=grid)
    record = Manifest(config=config, pairs={p.name: p for p in config.pairs}, **(manifest or {}))
    rng = np.random.default_rng(0)
    record.add_comminglings(
        {
            (p.name, length, "ngram"): commingle(250, 250, rng, blocks=config.blocks or 4)
            for p in config.pairs
            for length in config.grid.unit_lengths
        }
    )
    paths = RunFolder(folder)
    paths.write_manifest(record)
    paths.ledger.unlink(missing_ok=True)
    with open_ledger(paths.ledger, config.batches) as ledger:
        for job in ledger.plan(plan_cells(config), config.nulls):
            for null in job.nulls:
                one, result = job._replace(nulls=(null,)), outcome(job.cell, null)
                if not isinstance(result, str):
                    ledger.record(one, np.tile(result, (1, config.batches, 1)))
                elif result != "pending":
                    ledger.mark([one], result, "MemoryError: <u>" if result == "failed" else None)
        for name in ledger.plan_pairs("auto", "", list(far)):
            value = {"measure": "likeness", "score": far[name], "words": [9000, 9000]}
            ledger.record_pair(name, "auto", PairOutcome("ok", value))
        ledger.commit()
    return load_results(folder)


def known_pairs_run(folder):
    """Clustering tells the authors apart with units of 500 words. Imposters flag every pair.

    The measure misreads S0. Of the disputed pairs, U2 alone is close.
    """

    def outcome(cell, null):
        luck = int(cell.pair[1:]) * 7 % 10 / 10
        if cell.method == "tfidf-imposters":
            return scores(98 + luck, 0.001)
        told = cell.pair.startswith("D") and cell.unit_length == 500
        return scores(85 + luck, 0.001) if told else scores(55 + luck, 0.5)

    kinds = {"D": "different", "S": "same"}
    pairs = [pair(f"{k}{i}", kinds[k], f"{k}{i}a", f"{k}{i}b") for k in kinds for i in range(22)]
    grid = SMALL_GRID | {"methods": ["tfidf-kmeans", "tfidf-imposters"]}
    far = {f"{k}{i}": (k == "D") + i / 50 for k in kinds for i in range(22)}
    far |= {"S0": 1.3, "U0": 1.4, "U1": 1.2, "U2": 0.1}
    authors = {name: [f"{name}_1", f"{name}_2"] for name in ("Ash", "Birch", "Cedar")}
    pairs += [pair(f"U{i}", "unknown", "anon", books) for i, books in enumerate(authors.values())]
    settings = {"nulls": ["shift"], "commingle": "each-batch", "known_authors": authors}
    return made_up_run(folder, pairs, outcome, grid=grid, far=far, **settings)


def page_of(results):
    return BeautifulSoup((results.folder / "report.html").read_text(encoding="utf-8"), "lxml")


def words_of(element):
    return " ".join(element.get_text().split())
