import json
import weakref

import numpy as np
import pandas as pd
import pytest

from runner.runs.books import Books
from runner.runs.cache import content_key
from runner.runs.replay import Replayer
from runner.runs.store import RunFolder
from runner.study.plan import Cell
from tasks.errors import InputError
from tasks.neural.encoder import Encoder
from tests.runner.study.harness import launch_here
from tests.runner.study.test_tracking import check_records
from tests.tasks.neural.tiny_star import as_sentence_model, build_tiny_star

pytestmark = pytest.mark.usefixtures("no_report")

NEURAL = ["grid.methods=neural-kmeans,neural-cosine", "grid.unit_lengths=100"]
MINILM = "sentence-transformers/all-MiniLM-L6-v2"


def star(folder, **options):
    model, tokenizer = build_tiny_star(folder, **options)
    return [*NEURAL, f"neural.model={model}", f"neural.tokenizer={tokenizer}"]


def test_minilm_on_real_books_gives_each_unit_its_own_vector(
    shared, study, tmp_path, store, monkeypatch
):
    import torch
    from transformers import AutoModel, AutoTokenizer

    monkeypatch.setattr("runner.runs.books.CHUNK_WORDS", 1000)
    for book in ("Austen_Emma", "Kipling_JungleBook"):
        words = (shared / f"corpus/{book}.txt").read_text().replace("’", "'").split()[5000:9000]
        (tmp_path / f"books/{book}.txt").write_text(" ".join(words))
    settings = ["pairs=[{name: D, text_1: Austen_Emma, text_2: Kipling_JungleBook}]", *NEURAL]
    settings += [f"neural.model={MINILM}", "neural.pooling=mean", "neural.text=cased"]
    settings += ["neural.precision=float32"]
    results = launch_here(study, tmp_path / "out", *settings).results
    assert (results.cells["mcc"] > 90).tolist() == [True] * 4
    assert len(results.manifest.model_revision) == 40
    check_records(store, tmp_path / "out")

    replay = Replayer(tmp_path / "out").replay(
        Cell("D", "neural-cosine", "", 0, 100, 0), "paper", 0
    )
    tokenizer, model = AutoTokenizer.from_pretrained(MINILM), AutoModel.from_pretrained(MINILM)
    for unit in replay.units.iloc[::9].itertuples():
        words = (tmp_path / f"books/{unit.book}.txt").read_text().split()[unit.first_word - 1 :]
        with torch.no_grad():
            states = model(**tokenizer(" ".join(words[:100]), return_tensors="pt"))[0]
        np.testing.assert_allclose(replay.matrix[unit.Index], states[0].mean(0), atol=1e-4)


def test_embeddings_are_cached_by_model_and_options(study, tmp_path, monkeypatch):
    calls, embed = [], Encoder.embed
    monkeypatch.setattr(Encoder, "embed", lambda self, units: calls.append(1) or embed(self, units))
    launch_here(study, tmp_path / "a", *star(tmp_path / "star"))
    assert len(calls) == 3
    copy = star(tmp_path / "copy")
    launch_here(study, tmp_path / "b", *copy, "seed=1")
    launch_here(study, tmp_path / "a", *copy)
    assert len(calls) == 3
    launch_here(study, tmp_path / "c", *copy, "neural.long_units=truncate")
    assert len(calls) == 6

    with pytest.raises(InputError, match=r"neural\.pooling was pooler, is mean"):
        launch_here(study, tmp_path / "a", *copy, "neural.pooling=mean")
    with (tmp_path / "copy/model/config.json").open("a") as config:
        config.write("\n")
    with pytest.raises(InputError, match=r"the revision of neural\.model was"):
        launch_here(study, tmp_path / "a", *copy)


def test_a_model_without_a_pooler_is_refused_and_the_remedy_resumes(study, tmp_path):
    launch_here(study, tmp_path / "out", "grid.unit_lengths=100")
    settings = star(tmp_path / "star", pooler=False)
    with pytest.raises(InputError, match=r"Set neural\.pooling to mean"):
        launch_here(study, tmp_path / "out", *settings)
    results = launch_here(study, tmp_path / "out", *settings, "neural.pooling=mean").results
    assert (results.count("ok"), results.count("pending")) == (8 + 4, 0)


def test_a_book_that_cannot_be_embedded_fails_only_its_pairs(study, tmp_path, monkeypatch):
    opening, embed = (tmp_path / "books/Birch_1.txt").read_text()[:100], Encoder.embed
    settings = star(tmp_path / "star")
    with monkeypatch.context() as broken:
        broken.setattr(Encoder, "embed", lambda e, u: 1 / 0 if opening in u[0] else embed(e, u))
        cells = launch_here(study, tmp_path / "out", *settings).results.cells
    assert cells.groupby("pair")["status"].agg(set).to_dict() == {"AB": {"failed"}, "AA": {"ok"}}
    assert launch_here(study, tmp_path / "out", *settings).results.count("ok") == 4


def test_a_run_keeps_the_pooling_and_precision_that_it_began_with(study, tmp_path, monkeypatch):
    def launch(out, *more):
        results = launch_here(study, tmp_path / out, *settings, *more).results
        return [results.manifest.neural_settings[f"neural.{k}"] for k in ("pooling", "precision")]

    settings = star(tmp_path / "star")
    monkeypatch.setattr("runner.runs.encoders.quickest_precision", lambda: "float32")
    assert launch("old") == ["pooler", "float32"]
    # As format 2 wrote it, and named its embeddings.
    manifest = json.loads((tmp_path / "old/manifest.json").read_text())
    record = {"neural.pooling": "pooler", "neural.long_units": "window", "neural.text": "words"}
    record["the revision of neural.model"] = manifest["model_revision"]
    (tmp_path / "old/manifest.json").write_text(json.dumps(manifest | {"neural_settings": record}))
    name = content_key(manifest["texts"]["Ash_1"]["words"]["neural"], content_key(record))
    assert (tmp_path / "old/embeddings" / name).is_dir()

    as_sentence_model(tmp_path / "star/model", {"pooling_mode": "mean"})
    monkeypatch.setattr("runner.runs.encoders.quickest_precision", lambda: "bfloat16")
    used, load = [], Encoder.__init__
    monkeypatch.setattr(Encoder, "__init__", lambda e, *given: load(e, *given) or used.append(e))
    assert launch("old", "grid.unit_lengths=200") == ["pooler", "float32"]
    assert launch("new") == ["mean", "bfloat16"]
    seen = [(e.options.pooling, e.window, str(e.model.dtype)) for e in used]
    assert seen == [("pooler", 64, "torch.float32"), ("mean", 32, "torch.bfloat16")]
    with pytest.raises(InputError, match=r"neural\.precision was float32, is bfloat16"):
        launch("old", "neural.precision=bfloat16")


def test_each_rival_has_its_own_rows_and_one_model_is_held_at_a_time(study, tmp_path, monkeypatch):
    def vectors(out, method):
        books = Books(tmp_path / out, RunFolder(tmp_path / out).read_manifest())
        return books.material(Cell("AB", method, "", 0, 100, 0))

    settings = star(tmp_path / "star")
    keys = {key: str(tmp_path / "star" / key) for key in ("model", "tokenizer")} | {"name": "mean"}
    rival = f"neural.rivals={json.dumps([keys | {'pooling': 'mean'}])}"
    held, load = weakref.WeakSet(), Encoder.__init__

    def load_alone(encoder, *given):
        assert not held
        held.add(encoder)
        load(encoder, *given)

    monkeypatch.setattr(Encoder, "__init__", load_alone)
    results = launch_here(study, tmp_path / "both", *settings, rival).results
    names = {f"neural-{method}{at}" for method in ("kmeans", "cosine") for at in ("", "@mean")}
    assert results.count("ok") == 8
    assert names <= set(pd.read_csv(tmp_path / "both/leaderboard.csv")["method"])

    monkeypatch.setenv("RUNNER_CACHE_DIR", str(tmp_path / "empty"))
    launch_here(study, tmp_path / "alone", *settings, "neural.pooling=mean")
    expected = vectors("alone", "neural-cosine")
    assert np.array_equal(vectors("both", "neural-cosine@mean"), expected)
    assert not np.allclose(vectors("both", "neural-cosine"), expected)
    with pytest.raises(InputError, match=r"for the rival mean, neural\.pooling was mean, is cls"):
        launch_here(study, tmp_path / "both", *settings, rival.replace('g": "mean', 'g": "cls'))
    with pytest.raises(InputError, match="the `model` of the rival absent: "):
        launch_here(study, tmp_path / "both", *settings, "neural.rivals=./no/absent")
