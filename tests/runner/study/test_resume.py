import json
import shutil

import pandas as pd
import pytest

from runner.execution import scoring
from runner.runs.cache import Cache
from runner.runs.replay import Replayer
from runner.runs.summary import CELL_KEY, load_results
from runner.study import views
from runner.study.plan import Cell
from tasks.errors import InputError
from tests.runner.study.harness import RUNNER, launch_here, mlflow_runs, run, unshared

pytestmark = pytest.mark.usefixtures("no_report")


@pytest.fixture
def scored(monkeypatch):
    jobs, original = [], scoring._score
    monkeypatch.setattr(scoring, "_score", lambda job, *a: jobs.append(job) or original(job, *a))
    return jobs


def test_a_cell_is_the_same_alone_and_in_a_grid(study, tmp_path):
    grid = launch_here(study, tmp_path / "grid", "grid.features=20,40").results.batches
    narrow = ["grid.features=20", "grid.unit_lengths=100", "grid.word_ngrams=", "nulls=calibrated"]
    alone = launch_here(study, tmp_path / "alone", *narrow, pairs=["AA"]).results.batches
    assert len(alone) == 2 * 4
    assert len(alone.merge(grid)) == len(alone)
    reseeded = launch_here(study, tmp_path / "other", *narrow, "seed=1", pairs=["AA"])
    assert not reseeded.results.batches["p"].equals(alone["p"])


def test_added_pairs_settings_and_nulls_reuse_what_is_done(study, tmp_path, scored, store):
    out = tmp_path / "out"
    launch_here(study, out, "grid.unit_lengths=100", "nulls=paper", pairs=["AB"])
    first = {job.cell for job in scored}
    scored.clear()
    launch_here(study, out)
    assert {job.nulls for job in scored if job.cell in first} == {("calibrated",)}
    launch_here(study, tmp_path / "at-once")
    for name in ("cells.csv", "rates.csv"):
        assert (out / name).read_text() == (tmp_path / "at-once" / name).read_text()
    client, _, children = mlflow_runs(store, out)
    assert len(children) == 4
    assert {len(client.get_metric_history(c.info.run_id, "cell/mcc")) for c in children} == {4}

    scored.clear()
    launch_here(study, out, "grid.unit_lengths=50", pairs=["AA"])
    assert scored == []
    assert (out / "cells.csv").read_text() == (tmp_path / "at-once/cells.csv").read_text()


def test_a_change_is_refused_by_name_and_touches_nothing(study, tmp_path):
    out = tmp_path / "out"
    (tmp_path / "mask.txt").write_text("ba\n")
    launch_here(study, out, "masks=mask.txt")
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}

    def refused(expected, *overrides):
        with pytest.raises(InputError, match=expected):
            launch_here(study, out, "masks=mask.txt", *overrides)

    refused("seed was 0, is 1", "seed=1")
    refused("surrogates was 200, is 300", "surrogates=300")
    refused("batches was 4, is 5", "batches=5")
    refused("entities was capitals, is none", "entities=none")
    refused("blocks was 4, is not set", "blocks=null")
    refused("the pair AB has other texts", "pairs=[{name: AB, text_1: Ash_2, text_2: Birch_1}]")
    (tmp_path / "mask.txt").write_text("be\n")
    refused("masks has changed")
    with (tmp_path / "books/Ash_2.txt").open("a") as book:
        book.write(" ba")
    refused("the text Ash_2 has changed")
    assert before == {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}


def test_the_deciding_rule_may_change_without_computing(study, tmp_path, scored):
    before = launch_here(study, tmp_path / "out").results.cells
    scored.clear()
    launch_here(study, tmp_path / "out", "fdr=within", "alpha=0.6")
    assert scored == []
    cells = pd.read_csv(tmp_path / "out/cells.csv")
    expected = (cells["p_fdr_within"] < 0.6) & (cells["p_wilson_high"] < 0.6)
    assert cells["significant"].tolist() == expected.tolist() != before["significant"].tolist()


def test_a_run_of_the_earlier_calibrated_goes_on_with_it(study, tmp_path, monkeypatch):
    from tasks.significance import NULLS

    out = tmp_path / "out"
    with monkeypatch.context() as earlier:
        earlier.setitem(NULLS, "calibrated", NULLS["calibrated-v1"])
        stored = launch_here(study, out).results
    assert stored.manifest.null_versions["calibrated"] == 1
    assert views.report(out).results.cells.equals(stored.cells)
    extended = launch_here(study, out, "grid.unit_lengths=200").results
    assert extended.manifest.null_versions["calibrated"] == 1
    cell = Cell("AA", "tfidf-imposters", "word", 1, 200, 40)
    assert Replayer(out).replay(cell, "calibrated", 0).result.null == "calibrated-v1"


def test_a_folder_without_results_takes_new_settings(study, tmp_path, store):
    launch_here(study, tmp_path / "out", "grid.unit_lengths=1000")
    cells = launch_here(study, tmp_path / "out", "sample_share=0.5").results.cells
    statuses = cells[cells["unit_length"] == 1000].groupby("method")["status"].first()
    assert statuses.to_dict() == {"tfidf-kmeans": "ok", "tfidf-imposters": "too_short"}
    assert mlflow_runs(store, tmp_path / "out")[1].data.params["sample_share"] == "0.5"


def test_a_book_is_cleaned_once_for_all_runs(study, tmp_path, monkeypatch):
    launch_here(study, tmp_path / "first")
    monkeypatch.setattr("runner.study.preparation._clean", lambda work: pytest.fail(str(work)))
    shutil.copytree(tmp_path / "books", tmp_path / "moved")
    assert launch_here(study, tmp_path / "second", "corpus=moved").results.count("ok") == 16


@pytest.mark.parametrize("damaged", [["out"], ["cache"], ["out", "cache"]])
def test_damaged_words_are_never_used(study, tmp_path, damaged, caplog):
    launch_here(study, tmp_path / "out", "grid.unit_lengths=100")
    for file in (file for folder in damaged for file in (tmp_path / folder).glob("words/*")):
        with file.open("r+") as words:
            words.truncate(9000)
    resumed, fresh = (launch_here(study, tmp_path / name).results for name in ("out", "fresh"))
    assert resumed.cells.equals(fresh.cells)
    assert set(fresh.cells.query("unit_length == 50 and method == 'tfidf-kmeans'")["m"]) == {64}
    assert ("has changed since it was stored" in caplog.text) == ("out" in damaged)


def test_words_without_a_checksum_must_fill_the_recorded_units(study, tmp_path):
    launch_here(study, tmp_path / "out", "grid.unit_lengths=100")
    shutil.rmtree(tmp_path / "out/.checksums")
    next((tmp_path / "out/words").iterdir()).write_text("a few words")
    with pytest.raises(InputError, match="have changed: they fill 80 units, not 160"):
        launch_here(study, tmp_path / "out")


def test_a_changed_embedding_is_not_read_back(tmp_path, monkeypatch):
    monkeypatch.setenv("RUNNER_CACHE_DIR", str(tmp_path / "cache"))
    name = "embeddings/book/250-0.npy"
    Cache(tmp_path / "run").store(name, b"vectors")
    (tmp_path / "run" / name).write_bytes(b"Vectors")
    assert Cache(tmp_path / "run").read(name) == b"vectors"
    (tmp_path / "cache" / name).write_bytes(b"Vectors")
    assert Cache(tmp_path / "next").read(name) is None


def test_a_moved_folder_replays_every_batch_without_corpus_or_cache(study, tmp_path):
    launch_here(study, tmp_path / "out")
    shutil.move(tmp_path / "out", tmp_path / "moved")
    words = {path.stem: path.read_text().split() for path in (tmp_path / "books").iterdir()}
    shutil.rmtree(tmp_path / "books")
    shutil.rmtree(tmp_path / "cache")
    replayer = Replayer(tmp_path / "moved")
    batches = load_results(tmp_path / "moved").batches
    for *key, null, batch, p in batches[[*CELL_KEY, "batch", "p"]].itertuples(index=False):
        assert replayer.replay(Cell(*key[:3], *map(int, key[3:])), null, batch).result.pvalue == p

    replay = replayer.replay(Cell("AB", "tfidf-kmeans", "word", 1, 50, 40), "paper", 1)
    assert (replay.units["book"] == "Birch_1").tolist() == replay.reference.tolist()
    for row, unit in zip(replay.matrix, replay.units.itertuples(), strict=True):
        passage = words[unit.book][unit.first_word - 1 :][:50]
        assert [name in passage for name in replay.feature_names] == (row > 0).tolist()


def test_someone_elses_files_are_not_overwritten(study, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/report.html").write_text("mine")
    with pytest.raises(InputError, match=r"report\.html would be overwritten"):
        launch_here(study, tmp_path / "out")
    (tmp_path / "out/manifest.json").write_text("{}")
    with pytest.raises(InputError, match="is not a run's manifest"):
        launch_here(study, tmp_path / "out")
    assert (tmp_path / "out/report.html").read_text() == "mine"


def test_a_later_format_or_a_damaged_ledger_is_refused(study, tmp_path):
    out = tmp_path / "out"
    launch_here(study, out, "grid.unit_lengths=100")
    (out / "ledger.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match=r"ledger\.sqlite is damaged"):
        load_results(out)
    (out / "manifest.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(InputError, match="format version 99"):
        load_results(out)


def test_a_lost_ledger_does_not_empty_the_tables(study, tmp_path):
    out = tmp_path / "out"
    launch_here(study, out, "grid.unit_lengths=100")
    cells = (out / "cells.csv").read_text()
    (out / "ledger.sqlite").unlink()
    for attempt in (lambda: views.report(out), lambda: launch_here(study, out, "seed=3")):
        with pytest.raises(InputError, match=r"ledger\.sqlite is missing"):
            attempt()
    assert (out / "cells.csv").read_text() == cells


def test_a_full_disk_leaves_the_folder_resumable(study, tmp_path):
    (tmp_path / "disk").mkdir()
    settings = ["batches=150", "grid.features=30,40"]
    launch = [RUNNER, "launch", "--grid", study, "--in-process", "--out", "disk/out"]
    launch += [word for setting in settings for word in ("--set", setting)]
    script = (
        'mount -t tmpfs -o size=330k none disk; "$@" || status=$?; cp -r disk/out .; exit $status'
    )
    done = run(*unshared("mount", script, "sh"), *launch, cwd=tmp_path, expect=1)
    assert "The disk is full" in done.stderr
    assert "same command again" in done.stderr
    assert load_results(tmp_path / "out").count("pending") > 0
    for folder in ("out", "undisturbed"):
        launch_here(study, tmp_path / folder, *settings)
    assert (tmp_path / "out/cells.csv").read_text() == (
        tmp_path / "undisturbed/cells.csv"
    ).read_text()
