"""`commingle: once | each-batch`, and the cells that a single draw holds back."""

import numpy as np
import pytest

from runner.execution.scoring import Scoring
from runner.runs.reach import held_back
from runner.runs.replay import Replayer
from runner.runs.summary import CELL_KEY
from runner.study.config_file import load_config
from runner.study.plan import Cell
from tests.runner.report.made_up import made_up_run, pair, scores
from tests.runner.study.harness import launch_here

pytestmark = pytest.mark.usefixtures("no_report")


def test_the_built_in_grids_choose_as_documented():
    chosen = {grid: load_config(grid).commingle for grid in ("full", "public", "replication")}
    assert chosen == {"full": "once", "public": "once", "replication": "once"}


def test_each_batch_is_scored_and_replayed_in_its_own_commingling(study, tmp_path):
    results = launch_here(study, tmp_path / "out", "commingle=each-batch", pairs=["AB"]).results
    manifest, replayer = results.manifest, Replayer(tmp_path / "out")
    batches = results.batches.query("unit_length == 50 and null == 'calibrated'")
    layouts = set()
    for *key, null, batch, p in batches[[*CELL_KEY, "batch", "p"]].itertuples(index=False):
        cell = Cell(*key[:3], *map(int, key[3:]))
        replay, own = replayer.replay(cell, null, batch), manifest.commingling(cell, batch)
        layouts.add(own)
        positions = replay.units["position"].to_numpy()
        assert replay.result.pvalue == p
        assert (np.diff(positions) > 0).all()
        assert (replay.reference == own.reference()[positions]).all()
        assert (replay.reference == (replay.units["book"] == "Birch_1")).all()
        in_book = own.order()[positions] - own.units_1 * replay.reference
        assert (replay.units["first_word"] == 1 + 50 * in_book).all()
    assert len(layouts) == manifest.config.batches


@pytest.mark.parametrize("method", ["tfidf-imposters", "neural-cosine"])
def test_moving_the_labels_is_the_same_as_commingling_the_units_anew(study, method):
    each, once = (
        Scoring.of(load_config(study, overrides=[f"commingle={how}"]))
        for how in ("each-batch", "once")
    )
    cell = Cell("AB", method, "word", 1, 50, 12)
    rows = np.random.default_rng(0).random((170, 12), dtype=np.float32)
    first = each.commingler.first(cell, 100, 70)
    own = each.commingler.for_batch(cell, 3, first)
    assert own != first
    moved = each.classify(cell, 3, rows[first.order()], first)
    anew = once.classify(cell, 3, rows[own.order()], own)
    assert (moved.labels == anew.labels).all()
    assert (moved.reference == anew.reference).all()
    assert (first.positions_in(own)[moved.units] == anew.units).all()


@pytest.mark.parametrize(
    ("blocks", "commingle", "held"),
    [(1, "once", True), (5, "once", False), (1, "each-batch", False)],
)
def test_a_single_block_holds_back_a_batch_of_few_units(tmp_path, blocks, commingle, held):
    results = made_up_run(
        tmp_path,
        [pair("D")],
        lambda cell, null: scores(70, 0.2 if cell.unit_length == 1000 else 0.001, m=12),
        blocks=blocks,
        commingle=commingle,
        sample_share=0.024,
        nulls=["calibrated"],
    )
    assert held_back(results.manifest, results.cells).tolist() == [False, held]


def test_each_batch_finds_the_cell_that_one_block_held_back(shared, study, tmp_path):
    settings = ["grid.methods=tfidf-kmeans", "grid.word_ngrams=1", "grid.char_ngrams="]
    settings += ["grid.unit_lengths=1000", "nulls=calibrated", "style=false", "grid.measures="]
    options = {"corpus": shared / "corpus", "pairs": ["D48"]}
    once = launch_here("public", tmp_path / "once", *settings, "commingle=once", **options).results
    each = launch_here(
        "public", tmp_path / "each", *settings, "commingle=each-batch", **options
    ).results
    assert once.cells["mcc"].item() == each.cells["mcc"].item() > 98
    assert (once.cells["significant"].item(), each.cells["significant"].item()) == (False, True)
    assert held_back(once.manifest, once.cells).item()
